//! What a program says about itself.

use crate::automata::Automata;
use crate::base::text::{one_line, shell_word};
use crate::base::{Limit, Limits};
use crate::plan::{Method, Options};
use crate::template::Effects;
use itertools::Itertools;

/// `listing` has the lines of the spec that bear on it.
pub(crate) fn header(listing: Vec<String>, options: &Options, perfect: bool) -> Vec<String> {
    let n = options.variables;
    let what = match options.method {
        Method::Datalog if options.boolean => format!("P_B^{n}, the canonical Datalog program with n = {n},"),
        Method::Datalog | Method::Certain => format!("Q_B^{n}, the maximal Datalog rewriting with n = {n},"),
        Method::Quick => "The quick rewriting, with two pebbles from each end,".to_owned(),
        Method::Cases => "The rewriting by cases, from each end,".to_owned(),
        Method::Regular => "The maximal regular rewriting".to_owned(),
        Method::Conjunctive => format!("The maximal union of conjunctive path queries with n = {n}"),
        Method::Possible => "The possibility rewriting".to_owned(),
    };
    let mut lines = vec![format!("{what} of this spec:")];
    lines.extend(listing.into_iter().map(|line| format!("  {line}")));
    lines.push(
        match (options.method, perfect) {
            (Method::Possible, _) => {
                "It is an upper bound: it returns every certain answer, and may return pairs that are none."
            }
            (_, true) => "It is proved to find every certain answer, and returns nothing else.",
            (_, false) => "It returns only certain answers, but is not proved to find every one.",
        }
        .to_owned(),
    );
    for ((end, node), is_listed) in ["source", "target"].into_iter().zip(options.constants()).zip(options.listed()) {
        lines.extend(is_listed.then(|| format!("The {end} is one of a list.")));
        lines.extend(node.iter().map(|node| format!("The {end} is fixed: {}", one_line(node))));
    }
    lines
}

/// The flags that give this program again, in a fixed order. They hold no path of a file.
pub(crate) fn flags(options: &Options, limits: &Limits) -> Vec<String> {
    let mut flags = vec![format!("-m {}", options.method.name())];
    flags.extend(
        matches!(options.method, Method::Datalog | Method::Conjunctive).then(|| format!("-n {}", options.variables)),
    );
    flags.push(format!("-O{}", u8::from(options.optimise)));
    flags.extend(options.boolean.then(|| "--boolean".to_owned()));
    for ((flag, node), is_listed) in ["--from", "--to"].into_iter().zip(options.constants()).zip(options.listed()) {
        flags.extend(is_listed.then(|| format!("{flag}-file FILE")));
        flags.extend(node.iter().map(|node| format!("{flag} {}", shell_word(node))));
    }
    // Past any other limit there is no program at all.
    let shaping =
        [Limit::Budget, Limit::Clauses].into_iter().filter(|&limit| limits.get(limit) != Limits::default().get(limit));
    flags.extend(shaping.map(|limit| format!("--limit {}={}", limit.name(), limits.get(limit))));
    flags
}

/// The paths that decide what a tuple of each view does, for the views that have several.
pub(super) fn choices(automata: &Automata, effects: &Effects) -> Vec<String> {
    let choosing = effects.choices.iter().enumerate().filter(|(_, choices)| choices.len() > 1);
    let lines = choosing.map(|(view, choices)| {
        let paths =
            choices.iter().zip(1..).map(|(choice, number)| format!("{number}. {}", automata.label_path(&choice.word)));
        one_line(&format!("  {}: {}", automata.view_name(view), paths.format("  ")))
    });
    ["The choices that a tuple may hide:".to_owned()].into_iter().chain(lines).collect()
}
