//! One line on a terminal that says what is taking long. Anywhere else, and for short work, nothing is shown.

use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that is done sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

struct Line {
    what: String,
    since: Instant,
    spinner: Option<ProgressBar>,
}

static LINE: Mutex<Option<Line>> = Mutex::new(None);

fn line() -> MutexGuard<'static, Option<Line>> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A piece of work, which is shown until this is dropped.
pub(super) struct Stage(());

impl Stage {
    pub fn begin(what: &str) -> Self {
        if io::stderr().is_terminal() && !super::is_quiet() {
            end();
            *line() = Some(Line { what: what.to_owned(), since: Instant::now(), spinner: None });
        }
        Self(())
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        end();
    }
}

/// Changes the words of the line, if there is one.
pub(super) fn reword(words: impl Display) {
    line().iter_mut().for_each(|line| line.what = words.to_string());
}

/// Draws the line, once the work has taken long enough.
pub(super) fn tick() {
    if let Some(Line { what, since, spinner }) = line().as_mut().filter(|line| line.since.elapsed() >= PATIENCE) {
        let new = || {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid");
            ProgressBar::new_spinner().with_style(style).with_elapsed(since.elapsed())
        };
        let spinner = spinner.get_or_insert_with(new);
        spinner.set_message(what.clone());
        spinner.tick();
    }
}

/// Takes the line away for good.
pub(super) fn end() {
    if let Some(Line { spinner: Some(spinner), .. }) = line().take() {
        spinner.finish_and_clear();
    }
}

/// Takes the line away while something else is printed.
pub(super) fn suspend(print: impl FnOnce()) {
    match &*line() {
        Some(Line { spinner: Some(spinner), .. }) => spinner.suspend(print),
        _ => print(),
    }
}
