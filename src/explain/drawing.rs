//! An explanation as a Graphviz drawing.

use super::shortfall::Shortfall;
use super::summary::MOST_STEPS;
use super::{Explanation, Forcing, NamedRow, Reason};
use crate::base::OrderedSet;
use crate::base::text::{counted, dot_string};
use itertools::Itertools;

/// A longer argument would dwarf the drawing.
const MOST_CAPTION_LINES: usize = 14;
const BLOCKING: &str = ", style=dashed, color=\"#c0392b\", fontcolor=\"#c0392b\"";
const MISSING: &str = ", style=dotted, penwidth=2, color=\"#1e8449\", fontcolor=\"#1e8449\"";

struct Arrow<'a> {
    ends: [&'a str; 2],
    /// Its lines.
    label: Vec<String>,
    look: &'static str,
}

impl<'a> Arrow<'a> {
    fn of([tail, view, head]: &'a NamedRow, remarks: impl IntoIterator<Item = String>, look: &'static str) -> Self {
        Self { ends: [tail, head], label: [view.clone()].into_iter().chain(remarks).collect(), look }
    }
}

impl Explanation {
    /// A drawing in the DOT language, in which the pair's nodes are filled. For a certain answer it has the tuples that force
    /// it, dashed if they hide a choice. For any other pair it has the walk that gets furthest, the tuples that block the
    /// way in red, and a missing tuple in green.
    pub fn to_dot(&self) -> String {
        let (arrows, argument) = match &self.reason {
            Reason::Missed { shortfall, .. } => (missed(shortfall), self.summary(shortfall)),
            Reason::Forced { tuples, .. } if tuples.is_empty() => Default::default(),
            Reason::Forced { tuples, cases } => {
                (tuples.iter().map(forcing).collect(), self.argument(tuples, cases.as_deref()))
            }
        };
        let ends = self.ends.iter().map(String::as_str);
        let nodes: OrderedSet<&str> = ends.chain(arrows.iter().flat_map(|arrow| arrow.ends)).collect();
        let fits = argument.len() <= MOST_CAPTION_LINES && !self.is_brief;
        let caption = [self.verdict()].into_iter().chain(argument.into_iter().filter(|_| fits));
        // `\l` ends a line that is set flush left.
        let caption =
            caption.map(|line| dot_string(&line)).map(|line| format!("{}\\l", &line[1..line.len() - 1])).join("");
        let mut lines = vec![
            "digraph explanation {".to_owned(),
            format!("  graph [rankdir=LR, fontname=\"Helvetica\", labeljust=l, label=\"\\l{caption}\"];"),
            "  node [shape=box, style=rounded, fontname=\"Helvetica\"];".to_owned(),
            "  edge [fontname=\"Helvetica\"];".to_owned(),
        ];
        for (number, name) in nodes.iter().enumerate() {
            let look = if self.ends.iter().any(|end| end == name) {
                ", style=\"rounded,filled\", fillcolor=\"#ffe9a8\""
            } else {
                ""
            };
            lines.push(format!("  n{number} [label={}{look}];", dot_string(&self.prefixes.shortened(name))));
        }
        for Arrow { ends, label, look } in &arrows {
            let [tail, head] = ends.map(|name| nodes.get_index_of(name).expect("every end is a node"));
            let label = dot_string(&label.iter().map(|line| self.prefixes.shortened(line)).join("\n"));
            lines.push(format!("  n{tail} -> n{head} [label={label}{look}];"));
        }
        lines.join("\n") + "\n}\n"
    }
}

fn forcing(Forcing { row, paths, .. }: &Forcing) -> Arrow<'_> {
    if paths.len() > 1 { Arrow::of(row, [paths.join(" or ")], ", style=dashed") } else { Arrow::of(row, [], "") }
}

fn missed(Shortfall { walk, blocks, missing, .. }: &Shortfall) -> Vec<Arrow<'_>> {
    let skipped = if walk.len() > MOST_STEPS { MOST_STEPS / 2..walk.len() - MOST_STEPS / 2 } else { 0..0 };
    let taken = walk.iter().enumerate().filter(|step| !skipped.contains(&step.0)).map(|step| &step.1.0);
    let free = taken.unique().filter(|row| blocks.iter().all(|block| block.row != **row));
    let mut arrows = free.map(|row| Arrow::of(row, [], "")).collect_vec();
    if let (Some(first), Some(last)) = (walk[skipped.clone()].first(), walk[skipped.clone()].last()) {
        let ends = [&*first.0[if first.1 { 2 } else { 0 }], &last.0[if last.1 { 0 } else { 2 }]];
        arrows.push(Arrow {
            ends,
            label: vec![counted(skipped.len(), "step")],
            look: ", color=gray, fontcolor=gray40",
        });
    }
    arrows.extend(blocks.iter().map(|block| Arrow::of(&block.row, [format!("may be {}", block.paths[0])], BLOCKING)));
    arrows.extend(missing.iter().map(|row| Arrow::of(row, ["missing".to_owned()], MISSING)));
    arrows
}
