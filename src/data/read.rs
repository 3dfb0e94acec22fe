//! Reading files.

use super::{Extensions, Graph, ReadOptions};
use crate::base::{Diagnostic, Error, Limits, Result};
use crate::syntax::Spec;
use std::fs::File;
use std::io::Read;
use std::path::Path;

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|cause| Error::io(path.display(), &cause))
}

fn rows(name: &str, input: impl Read, mut row: impl FnMut(&str, &str, &str) -> Result<()>) -> Result<Vec<Diagnostic>> {
    let text = std::io::read_to_string(input).map_err(|cause| Error::io(name, &cause))?;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
        match line.split('\t').collect::<Vec<_>>()[..] {
            [source, middle, target] => row(source, middle, target)?,
            _ => return Err(Diagnostic::new("expected three cells").on_line(name, index + 1).into()),
        }
    }
    Ok(Vec::new())
}

impl Spec {
    /// Reads a spec from a file.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        Self::read_from(&path.as_ref().display().to_string(), open(path.as_ref())?, limits)
    }

    /// Reads a spec from a stream.
    pub fn read_from(name: &str, input: impl Read, limits: &Limits) -> Result<Self> {
        Self::parse_within(name, &std::io::read_to_string(input).map_err(|cause| Error::io(name, &cause))?, limits)
    }
}

impl Extensions {
    /// Adds the tuples of a file.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.read_from(&path.as_ref().display().to_string(), open(path.as_ref())?, options)
    }

    /// Adds the tuples of a stream.
    pub fn read_from(&mut self, name: &str, input: impl Read + Send, _: &ReadOptions) -> Result<Vec<Diagnostic>> {
        rows(name, input, |source, view, target| self.insert(source, view, target))
    }
}

impl Graph {
    /// Adds the edges of a file.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Diagnostic>> {
        self.read_from(&path.as_ref().display().to_string(), open(path.as_ref())?, options)
    }

    /// Adds the edges of a stream.
    pub fn read_from(&mut self, name: &str, input: impl Read + Send, _: &ReadOptions) -> Result<Vec<Diagnostic>> {
        rows(name, input, |source, label, target| {
            self.insert(source, label, target);
            Ok(())
        })
    }
}
