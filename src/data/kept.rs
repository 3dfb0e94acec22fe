//! What runs have built from the tuples, and keep for later runs.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

/// An index is as large as the tuples, so only the newest few stay.
const MOST_KEPT: usize = 8;

/// Invariant: it is cleared whenever the tuples change. A clone starts empty.
#[derive(Debug, Default)]
pub(crate) struct KeptIndexes(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Clone for KeptIndexes {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl KeptIndexes {
    /// The entry that fits, if there is one. If not, the next call will find a `new` one.
    pub fn find_or_note<T: Any + Send + Sync>(
        &self,
        fits: impl Fn(&T) -> bool,
        new: impl FnOnce() -> T,
    ) -> Option<Arc<T>> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = entries.iter().filter_map(|entry| Arc::clone(entry).downcast::<T>().ok()).find(|entry| fits(entry));
        if found.is_none() {
            entries.insert(0, Arc::new(new()));
            entries.truncate(MOST_KEPT);
        }
        found
    }

    pub(super) fn clear(&mut self) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }
}
