//! An explanation as a Graphviz drawing.

use super::{Explanation, Reason};
use crate::base::OrderedSet;
use crate::base::text::{dot_string, one_line};
use itertools::Itertools;

/// A longer argument would dwarf the drawing.
const MOST_CAPTION_LINES: usize = 14;

impl Explanation {
    /// The tuples that force the pair, or the graph that misses it, in the DOT language. The pair's nodes are filled,
    /// a tuple that hides a choice is dashed, and an invented node is a dot.
    pub fn to_dot(&self) -> String {
        let rows = self.rows();
        let ends = self.ends.iter().map(String::as_str);
        let nodes: OrderedSet<&str> = ends.chain(rows.iter().flat_map(|row| [row[0], row[2]])).collect();
        let mut caption = vec![self.verdict()];
        match &self.reason {
            Reason::Missed { .. } => caption.push(format!(
                "This graph fits every tuple, and in it {} does not select the pair.",
                one_line(&self.query)
            )),
            Reason::Forced { tuples, cases } => {
                caption.extend(
                    Some(self.argument(tuples, cases.as_deref()))
                        .filter(|lines| !tuples.is_empty() && lines.len() <= MOST_CAPTION_LINES)
                        .into_iter()
                        .flatten(),
                );
            }
        }
        // `\l` ends a line that is set flush left.
        let caption =
            caption.iter().map(|line| dot_string(line)).map(|line| format!("{}\\l", &line[1..line.len() - 1])).join("");
        let mut lines = vec![
            "digraph explanation {".to_owned(),
            format!("  graph [rankdir=LR, fontname=\"Helvetica\", labeljust=l, label=\"\\l{caption}\"];"),
            "  node [shape=box, style=rounded, fontname=\"Helvetica\"];".to_owned(),
            "  edge [fontname=\"Helvetica\"];".to_owned(),
        ];
        for (number, name) in nodes.iter().enumerate() {
            let look = match &self.reason {
                _ if self.ends.iter().any(|end| end == name) => ", style=\"rounded,filled\", fillcolor=\"#ffe9a8\"",
                Reason::Missed { invented, .. } if name.starts_with(invented) => ", shape=point, width=0.12",
                _ => "",
            };
            lines.push(format!("  n{number} [label={}{look}];", dot_string(name)));
        }
        for (index, [tail, label, head]) in rows.into_iter().enumerate() {
            let attributes = match &self.reason {
                Reason::Forced { tuples, .. } if tuples[index].paths.len() > 1 => {
                    format!(
                        "label={}, style=dashed",
                        dot_string(&format!("{label}\n{}", tuples[index].paths.join(" or ")))
                    )
                }
                _ => format!("label={}", dot_string(label)),
            };
            let [tail, head] = [tail, head].map(|name| nodes.get_index_of(name).expect("every end is a node"));
            lines.push(format!("  n{tail} -> n{head} [{attributes}];"));
        }
        lines.join("\n") + "\n}\n"
    }
}
