//! Labels in views and rules that look like slips of the pen. Those in a query show up as labels that no view matches.

use super::Source;
use super::builder::Builder;
use super::path::LabelId;
use crate::base::Diagnostic;
use crate::base::text::shown;
use itertools::Itertools;
use std::ops::Range;

/// With more labels or a larger spec than this, a program wrote it.
const MOST_LABELS: usize = 500;
const MOST_BYTES: usize = 64 << 10;
/// Short labels, such as the codes of airlines, are all alike.
const LEAST_LENGTH: usize = 4;

/// A warning for each label that is written only once, in a rule or in a part of a view, and is one slip from another.
pub(super) fn warnings(built: &Builder, source: &Source) -> Vec<Diagnostic> {
    let Builder { paths, labels, views, queries, rules, .. } = built;
    if labels.len() > MOST_LABELS || source.text.len() > MOST_BYTES {
        return Vec::new();
    }
    let mut places: Vec<Vec<Range<usize>>> = vec![Vec::new(); labels.len()];
    let mut is_meant = vec![false; labels.len()];
    for view in views.values() {
        let mentions = paths.mentions(view.path);
        if let [(only, _)] = mentions[..] {
            is_meant[only] = true;
        }
        mentions.into_iter().for_each(|(label, span)| places[label].push(span));
    }
    for rule in rules {
        paths.mentions(rule.path).into_iter().for_each(|(label, span)| places[label].push(span));
        places[rule.label].push(rule.span.clone());
    }
    queries.values().flat_map(|query| paths.mentions(query.path)).for_each(|(label, _)| is_meant[label] = true);
    let only_place = |label: LabelId| places[label].iter().all_equal_value().ok().filter(|_| !is_meant[label]);
    let is_settled = |label: LabelId| is_meant[label] || !places[label].iter().all_equal();
    let warning = |label: LabelId| {
        let (span, name) = (only_place(label)?, &labels[label]);
        let other = (0..labels.len()).find(|&other| is_settled(other) && is_a_slip(name, &labels[other]))?;
        let message = format!("the label {} stands nowhere else in the spec", shown(name));
        Some(source.diagnostic(span.clone(), message).help(format!("it is much like {}", shown(&labels[other]))))
    };
    (0..labels.len()).filter_map(warning).take(10).collect()
}

/// Labels that differ in their digits are numbered, and not misspelt.
fn is_a_slip(name: &str, other: &str) -> bool {
    let [digits, other_digits] = [name, other].map(|text| text.bytes().filter(u8::is_ascii_digit));
    let [length, other_length] = [name, other].map(|text| text.chars().count());
    length.abs_diff(other_length) <= 1
        && (LEAST_LENGTH..200).contains(&length.max(other_length))
        && digits.eq(other_digits)
        && strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()) <= 1
}
