//! Writes an export's files, and never over anyone else's.

use crate::base::text::shown;
use crate::base::{Diagnostic, Error, OrderedMap, Result};
use itertools::Itertools;
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

pub(super) const SCRIPT: &str = "run";
/// Tells the script what to run, and a later export which files it may replace.
const MANIFEST: &str = "manifest.json";
/// What cargo leaves beside a package. A later export leaves them alone.
const BUILT: [&str; 2] = ["Cargo.lock", "target"];

/// Texts by file name.
pub(super) type Files = OrderedMap<String, String>;

pub(super) struct Folder<'a> {
    path: &'a Path,
    /// The files of an earlier export.
    earlier: Vec<String>,
}

impl<'a> Folder<'a> {
    /// Refuses a folder with anything in it but what an earlier export wrote.
    pub fn claim(path: &'a Path) -> Result<Self> {
        let entries = fs::read_dir(path).and_then(|entries| entries.map_ok(|entry| entry.file_name()).try_collect());
        let names: Vec<_> = match entries {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
            entries => entries.map_err(|cause| cannot_write(path, cause))?,
        };
        let manifest =
            fs::read(path.join(MANIFEST)).ok().and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
        let manifest = manifest.filter(|manifest| manifest["written_by"] == "rpqc").unwrap_or_default();
        let mut earlier = Vec::new();
        for name in names.iter().map(|name| name.to_string_lossy()).sorted() {
            let written = &manifest["checksums"][&*name];
            let is_unchanged = || fs::read(path.join(&*name)).is_ok_and(|bytes| *written == checksum(&bytes));
            if !manifest.is_null() && BUILT.contains(&&*name) {
                continue;
            } else if (!written.is_null() && is_unchanged()) || (name == MANIFEST && !manifest.is_null()) {
                earlier.push(name.into_owned());
                continue;
            }
            let fault =
                if written.is_null() { "is not from an earlier export" } else { "has changed since it was exported" };
            let message = format!("the folder is not empty: it holds {}, which {fault}", shown(&name));
            let help = "nothing was written; name a new or empty folder";
            return Err(Diagnostic::new(message).help(help).in_file(&path.display().to_string()).into());
        }
        Ok(Self { path, earlier })
    }

    /// The earlier export stays until all the new files are whole.
    pub fn fill(self, mut files: Files, mut manifest: Value) -> Result<()> {
        manifest["written_by"] = "rpqc".into();
        manifest["checksums"] = files.iter().map(|(name, text)| (name.clone(), checksum(text.as_bytes()))).collect();
        files.insert(MANIFEST.to_owned(), format!("{manifest:#}\n"));

        let is_new = !self.path.exists();
        let staging = self.path.join(".rpqc-unfinished");
        fs::create_dir_all(self.path)
            .and_then(|()| fs::create_dir(&staging))
            .map_err(|cause| cannot_write(self.path, cause))?;
        let each = |step: &dyn Fn(&str, &str) -> io::Result<()>| {
            files.iter().try_for_each(|(name, text)| {
                step(name, text).map_err(|cause| cannot_write(&self.path.join(name), cause))
            })
        };
        let outcome = each(&|name, text| create(&staging.join(name), text, name == SCRIPT))
            .and_then(|()| self.remove_earlier())
            .and_then(|()| each(&|name, _| fs::rename(staging.join(name), self.path.join(name))));
        // A failure to tidy up would only hide the one that matters.
        _ = fs::remove_dir_all(&staging);
        if outcome.is_err() && is_new {
            _ = fs::remove_dir(self.path);
        }
        outcome
    }

    fn remove_earlier(&self) -> Result<()> {
        let mut paths = self.earlier.iter().map(|name| self.path.join(name));
        paths.try_for_each(|path| fs::remove_file(&path).map_err(|cause| cannot_write(&path, cause)))
    }
}

/// Fails if the file exists, as it does when two names differ only in a case that the file system ignores.
fn create(path: &Path, text: &str, executable: bool) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if executable { 0o777 } else { 0o666 });
    #[cfg(not(unix))]
    let _ = executable;
    options.write(true).create_new(true).open(path)?.write_all(text.as_bytes())
}

pub(super) fn checksum(bytes: &[u8]) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    format!("{:08x}", crc.sum())
}

fn cannot_write(path: &Path, cause: io::Error) -> Error {
    Error::io(format_args!("cannot write {}", path.display()), cause)
}
