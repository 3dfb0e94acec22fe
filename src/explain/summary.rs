//! The first screen on a pair that is no answer, as text and as JSON.

use super::shortfall::{Obstacle, Shortfall};
use super::{Explanation, NamedRow};
use crate::base::text::counted;
use itertools::Itertools;
use serde_json::{Value, json};

/// Of a longer walk, the middle is left out.
pub(super) const MOST_STEPS: usize = 8;

impl Explanation {
    pub(super) fn summary(&self, shortfall: &Shortfall) -> Vec<String> {
        let Shortfall { reached, is_possible, walk, blocks, block_count, missing } = shortfall;
        let ([source, target], mut lines) = (&self.ends, Vec::new());
        let setting = if *is_possible { "In one database that fits the tuples, matches" } else { "Matches" };
        let step = |([tail, view, head], backward): &(NamedRow, bool)| match backward {
            false => format!(" -{view}-> {head}"),
            true => format!(" <-{view}- {tail}"),
        };
        let steps = match walk.len().checked_sub(MOST_STEPS + 1) {
            None => walk.iter().map(step).join(""),
            Some(more) => {
                let (first, last) = (&walk[..MOST_STEPS / 2], &walk[walk.len() - MOST_STEPS / 2..]);
                let resumed = &last[0].0[if last[0].1 { 2 } else { 0 }];
                format!(
                    "{} … {} … {resumed}{}",
                    first.iter().map(step).join(""),
                    counted(more + 1, "more step"),
                    last.iter().map(step).join("")
                )
            }
        };
        match (*reached, walk.is_empty()) {
            (0, true) => lines.push(format!("{setting} of the query do not get beyond {source}.")),
            (_, true) => lines.push(format!(
                "{setting} of the query get from {source} to {}, none nearer to {target}.",
                counted(*reached, "other node")
            )),
            _ => {
                let which =
                    if *is_possible { format!("The nearest to {target} is") } else { "The longest is".to_owned() };
                lines.push(format!(
                    "{setting} of the query get from {source} to {}. {which}:",
                    counted(*reached, "other node")
                ));
                lines.push(format!("  {source}{steps}"));
            }
        }
        lines.push(match *block_count {
            _ if !is_possible => format!("No other choice of paths for the tuples is sure to lead on to {target}."),
            1 => "The choice of this tuple blocks them:".to_owned(),
            count if count > blocks.len() => format!("The choices of {count} tuples block them, among them:"),
            _ => "The choices of these tuples block them:".to_owned(),
        });
        let block = |Obstacle { row: [tail, view, head], place, paths: [chosen, better] }: &Obstacle| {
            let place = place.written().map_or(String::new(), |place| format!(" ({place})"));
            format!("  {tail} -{view}-> {head}{place} may be {chosen}, where {better} would lead on")
        };
        lines.extend(blocks.iter().map(block));
        match missing {
            Some([tail, view, head]) => {
                lines.extend([
                    "With this one tuple more, the pair would be certain:".to_owned(),
                    format!("  {tail} -{view}-> {head}"),
                ]);
            }
            None => lines.push("No single tuple was found that would make the pair certain.".to_owned()),
        }
        lines.iter().map(|line| self.prefixes.shortened(line)).collect()
    }
}

impl Shortfall {
    pub(super) fn to_json(&self) -> Value {
        let block = |Obstacle { row, place, paths }: &Obstacle| json!({ "tuple": row, "file": place.file, "line": place.line, "chosen": paths[0], "needed": paths[1] });
        json!({
            "reached": self.reached,
            "walk": self.walk.iter().map(|(row, backward)| json!({ "tuple": row, "backward": backward })).collect_vec(),
            "blocking": self.blocks.iter().map(block).collect_vec(),
            "blocking_count": self.block_count,
            "missing": self.missing,
        })
    }
}
