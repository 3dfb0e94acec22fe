//! Where each tuple was read.

/// The file and the line of the tuples that were read with [`ReadOptions::keep_places`](super::ReadOptions::keep_places).
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    files: Vec<String>,
    /// For each view, the places of its first tuples, each as a file and a line. Both count from 1, and 0 is unknown.
    of_views: Vec<Vec<(u32, u32)>>,
}

impl Places {
    pub(super) fn begin_file(&mut self, name: &str) {
        self.files.push(name.to_owned());
    }

    /// The view's tuple at this position is on this line of the newest file.
    pub(super) fn record(&mut self, view: usize, position: usize, line: usize) {
        self.of_views.resize_with(self.of_views.len().max(view + 1), Vec::new);
        self.of_views[view].resize(position, (0, 0));
        self.of_views[view].push((self.files.len() as u32, line.try_into().unwrap_or(0)));
    }

    pub fn of(&self, view: usize, position: usize) -> (Option<&str>, Option<usize>) {
        let (file, line) = self.of_views.get(view).and_then(|own| own.get(position)).copied().unwrap_or_default();
        (file.checked_sub(1).map(|file| &*self.files[file as usize]), (line > 0).then_some(line as usize))
    }
}
