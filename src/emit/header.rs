//! The opening comment of a printed program.

use super::page::Page;
use super::{PrintOptions, Target};
use crate::datalog::{Pred, Program};
use itertools::Itertools;

/// What a target adds to the program's own header.
pub(super) struct TargetNotes<'a> {
    pub target: Target,
    pub print: &'a PrintOptions,
    /// Where the result is.
    pub result: String,
    /// How to run it, and how its engine differs from `rpqc run`.
    pub remarks: Vec<String>,
}

/// The lines that say how to get this text again, and what can run it.
pub(super) fn provenance(target: Target, flags: impl Iterator<Item = String>) -> [String; 3] {
    let flags = [format!("-t {target}")].into_iter().chain(flags).join(" ");
    [String::new(), format!("Options: {flags}"), format!("Needs: {}", target.needs())]
}

impl Program {
    /// `place` says where an input is read from.
    pub(super) fn print_header(&self, page: &mut Page, place: impl Fn(Pred) -> String, notes: TargetNotes) {
        let provenance = provenance(notes.target, self.flags.iter().cloned().chain(notes.print.flags()));
        self.header.iter().chain(&provenance).chain(&notes.remarks).for_each(|line| page.comment(line));
        page.comment("");
        page.comment("Input:");
        let read = self.read();
        for (pred, view) in self.inputs() {
            let kind = if view.is_some() { "view" } else { "the nodes in" };
            let unread = if read.contains(&pred) { "" } else { " (not read)" };
            page.comment(&format!(
                "  {kind} {}: {}{unread}",
                crate::syntax::spell(&self.predicate(pred).name),
                place(pred)
            ));
        }
        page.comment(&format!("Output: {}", notes.result));
        page.gap();
    }
}
