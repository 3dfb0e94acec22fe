//! Unit propagation, with a lane for each pair.
//!
//! A database that misses a pair keeps the runs from its two ends apart. So a choice that would join them is out, and
//! a tuple with one choice left must take it, which carries both kinds of run further. Two pebbles that know both ends
//! can follow each such step, so a pair that this proves is in Q_B^2, and no template is needed to tell.

use super::Databases;
use super::choices::StepChoice;
use crate::eval::lanes::{Lanes, vectorised};

impl<const W: usize> Databases<'_, W> {
    /// As [`start`](Self::start), for pairs of an origin and another end, whose runs the databases will avoid. Returns
    /// the lanes in which they cannot.
    pub fn start_between(&mut self, pairs: &[[u32; 2]]) -> Lanes<W> {
        self.states.clear();
        self.states.seed(pairs.iter().map(|pair| pair[0]), &self.runs.first);
        self.states.seed(pairs.iter().map(|pair| pair[1]), &self.runs.first_from_other_end());
        self.active = Lanes::first(pairs.len());
        self.frontier.clear();
        let mut wave = std::mem::take(&mut self.wave);
        loop {
            self.states.run();
            self.states.take_noticed(&mut wave);
            if wave.is_empty() {
                break;
            }
            self.frontier.extend(wave.iter().map(|&node| (node, !Lanes::NONE)));
            vectorised::<W, _>(
                #[inline(always)]
                || {
                    for &node in &wave {
                        self.propagate_units_at(node);
                    }
                },
            );
        }
        self.wave = wave;
        self.frontier.sort_unstable_by_key(|entry| self.runs.origin.orient(entry.0, !entry.0).0);
        self.frontier.dedup_by_key(|entry| entry.0);
        self.states.save(&mut self.forced);
        let joined = pairs.iter().enumerate().map(|(lane, pair)| self.accepts(pair[1]) & Lanes::single(lane));
        joined.fold(Lanes::first(pairs.len()) & !self.active, |all, lane| all | lane)
    }

    #[inline(always)]
    fn propagate_units_at(&mut self, node: u32) {
        self.states.settle(node);
        for (step, others) in self.graph.of(node) {
            let choices = &self.runs.choices[step];
            for &other in if choices.is_empty() { &[] } else { others } {
                let (mut some, mut several) = (Lanes::NONE, Lanes::NONE);
                for choice in choices {
                    let allowed = !self.blocked(choice, self.states_at([node, other]));
                    several = several | (some & allowed);
                    some = some | allowed;
                    if (self.active & !several).is_empty() {
                        break;
                    }
                }
                self.active = self.active & some;
                let units = self.active & !several;
                for choice in if units.is_empty() { &[] } else { &choices[..] } {
                    let lanes = units & !self.blocked(choice, self.states_at([node, other]));
                    self.take(choice, [node, other], lanes);
                    self.take_backwards(choice, [node, other], lanes);
                }
            }
        }
    }

    #[inline(always)]
    fn take_backwards(&mut self, choice: &StepChoice, nodes: [u32; 2], lanes: Lanes<W>) {
        let offset = self.runs.states;
        for gain in &choice.gains {
            let lanes = lanes & self.states.at(nodes[gain.side])[(gain.state + offset) as usize];
            for (&node, from) in nodes.iter().zip(&gain.from).filter(|_| !lanes.is_empty()) {
                for state in from {
                    self.states.add(node, &[state + offset], lanes);
                }
            }
        }
    }
}
