//! Names that are nodes, but were probably not meant to be.

use super::nodes::Nodes;
use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase};

/// What dumps, data frames, spreadsheets and SSSOM write where there is no value.
const NULLS: [&str; 5] = ["\\N", "NULL", "NaN", "#N/A", "sssom:NoTermFound"];

/// A warning for each such word among the nodes from the number `first` on.
pub(super) fn null_words(nodes: &Nodes, first: usize) -> impl Iterator<Item = Diagnostic> {
    let found =
        NULLS.into_iter().filter(move |word| nodes.find_exactly(word).is_some_and(|node| node as usize >= first));
    found.map(|word| {
        Diagnostic::new(format!("{} is read as a node, which joins all the rows that have it", shown(word)))
            .help(format!("if it stands for no value, {}", Phrase::SayNull(word)))
            .as_warning()
    })
}

/// A warning if some whole number is also written with a point, as pandas does in a column with gaps.
pub(super) fn whole_floats(nodes: &Nodes) -> Option<Diagnostic> {
    let is_whole = |name: &&str| name.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let mut wholes = (0..nodes.len() as u32).filter_map(|node| nodes.name(node).strip_suffix(".0")).filter(is_whole);
    let whole = wholes.find(|whole| !whole.is_empty() && nodes.find_exactly(whole).is_some())?;
    let help = "names are compared as text; save a column of integers with gaps as `Int64`, or as Parquet";
    Some(Diagnostic::new(format!("`{whole}.0` and `{whole}` are different nodes")).help(help).as_warning())
}
