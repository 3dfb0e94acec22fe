//! A proof by cases: whatever the tuples stand for, one of these walks matches the query.

use crate::base::OrderedMap;
use crate::eval::bracket::databases::Databases;
use crate::eval::bracket::layer::Rule;
use itertools::Itertools;

/// Nobody follows more cases than this.
const MOST_CASES: usize = 64;
/// The search gives up after so many walks. It recurses once for each.
const MOST_WALKS: usize = 1_000;

#[derive(Clone, Debug)]
pub(super) struct Case {
    /// Tuples, each with the choice that the walk needs it to take. Sorted.
    pub assumed: Vec<(usize, usize)>,
    pub walk: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub tuple: usize,
    /// Whether it sets out from the tuple's target.
    pub backward: bool,
    /// Whether it comes back to where it set out.
    pub turns: bool,
}

/// Cases that cover all choices, if there are few enough. The tuples must force the pair.
pub(super) fn all(databases: &Databases, ends: [u32; 2]) -> Option<Vec<Case>> {
    Splitter { databases, ends, chosen: vec![None; databases.tuples.len()], walks: 0 }.split()
}

struct Splitter<'a> {
    databases: &'a Databases<'a>,
    ends: [u32; 2],
    chosen: Vec<Option<u32>>,
    walks: usize,
}

/// A node and a state.
type Vertex = (u32, u32);

impl Splitter<'_> {
    fn split(&mut self) -> Option<Vec<Case>> {
        self.walks += 1;
        let tuple = match self.walk() {
            Ok(case) => return Some(vec![case]),
            Err(tuple) => Some(tuple).filter(|_| self.walks < MOST_WALKS)?,
        };
        let mut cases = Vec::new();
        for choice in 0..self.databases.tuples[tuple].choices {
            self.chosen[tuple] = Some(choice);
            let own = self.split()?;
            // Cases that never used the choice cover the other choices too.
            if own.iter().all(|case| case.assumed.iter().all(|assumed| assumed.0 != tuple)) {
                cases = own;
                break;
            }
            cases.extend(own);
        }
        self.chosen[tuple] = None;
        let cases = cases.into_iter().unique_by(|case| case.assumed.clone()).collect_vec();
        Some(cases).filter(|cases| cases.len() <= MOST_CASES)
    }

    /// A shortest walk that matches whatever the undecided tuples stand for; or else the first of those tuples whose
    /// choice could lead further.
    fn walk(&self) -> Result<Case, usize> {
        let Databases { layer, edges, tuples } = self.databases;
        // Each vertex has the one before it, the step between them, and the choice that the step needs.
        let mut reached: OrderedMap<Vertex, Option<(usize, Step, Option<u32>)>> =
            layer.first_states().iter().map(|&state| ((self.ends[0], state), None)).collect();
        let mut blocked = Vec::new();
        for position in 0.. {
            let Some((&(node, state), _)) = reached.get_index(position) else { break };
            if node == self.ends[1] && layer.last_facts().contains(&state) {
                let steps = std::iter::successors(reached[position], |step| reached[step.0]).collect_vec();
                let assumed = steps.iter().filter_map(|(_, step, needed)| Some((step.tuple, (*needed)? as usize)));
                return Ok(Case {
                    assumed: assumed.sorted_unstable().dedup().collect(),
                    walk: steps.iter().rev().map(|step| step.1).collect(),
                });
            }
            for edge in edges.of(node) {
                let (tuple, rules) = (edge.tuple as usize, layer.moves(edge.link, state).collect_vec());
                for (rule, &head) in rules.iter().flat_map(|rule| rule.heads.iter().map(move |head| (rule, head))) {
                    let allows = |other: &&&Rule| other.stays == rule.stays && other.heads.contains(&head);
                    let is_sure = rules.iter().filter(allows).count() == tuples[tuple].choices as usize;
                    let vertex = (if rule.stays { node } else { edge.to }, head);
                    if is_sure || self.chosen[tuple] == Some(rule.choice) {
                        let step = Step { tuple, backward: edge.link % 2 == 1, turns: rule.stays };
                        reached.entry(vertex).or_insert(Some((position, step, (!is_sure).then_some(rule.choice))));
                    } else if self.chosen[tuple].is_none() {
                        blocked.push((tuple, vertex));
                    }
                }
            }
        }
        Err(blocked.into_iter().find(|(_, vertex)| !reached.contains_key(vertex)).expect("the tuples force the pair").0)
    }
}
