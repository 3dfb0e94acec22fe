//! What a word can do for a rule that is matched on a graph of which the word is one path.
//!
//! The rule's variables may lie inside the path, and then cut it into segments. All that matters about a segment is
//! its effect on the automata of the rule's atoms, so the words fall into finitely many kinds.

use super::union::Conjunction;
use crate::automata::{Letter, Nfa};
use crate::base::bits::keep_minimal;
use crate::base::{Bits, Meter, OrderedMap, Relation, Result};
use crate::template::Effect;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};
use std::cell::RefCell;
use std::rc::Rc;

struct Segment {
    number: usize,
    /// `None` for the empty word, whose two ends are one node.
    effect: Option<Effect>,
    /// The effect as one set, for comparing.
    runs: Bits,
}

/// A word in segments, with a variable between each two.
type Cut = SmallVec<[Rc<Segment>; 2]>;

/// The most useful ways to cut a word.
#[derive(Clone)]
pub(super) struct Sort(Vec<Cut>);

/// A path of a graph: its two ends, and the kind of its word.
pub(super) type AtomPath<'a> = (usize, usize, &'a Sort);

impl Sort {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether a word of the other kind does all for the rule that a word of this kind does.
    pub fn is_below(&self, other: &Self) -> bool {
        self.0.iter().all(|cut| other.0.iter().any(|better| is_below(cut, better)))
    }
}

fn is_below(cut: &Cut, other: &Cut) -> bool {
    let is_below =
        |(own, other): (&Rc<Segment>, &Rc<Segment>)| Rc::ptr_eq(own, other) || own.runs.is_subset(&other.runs);
    cut.len() == other.len() && cut.iter().zip(other).all(is_below)
}

/// One rule, ready to be matched.
pub(super) struct Matcher {
    /// The automata of the atoms, side by side.
    automaton: Nfa,
    /// Each atom's two variables and accepting states.
    atoms: Vec<(usize, usize, Bits)>,
    /// The number of variables outside the head.
    hidden: usize,
    segments: RefCell<OrderedMap<Bits, Rc<Segment>>>,
    /// Each segment that has been followed by a letter, and the result.
    extended: RefCell<OrderedMap<(usize, Letter), Rc<Segment>>>,
}

impl Matcher {
    pub fn new(rule: &Conjunction) -> Self {
        let variables = rule.variables();
        let place = |variable| variables.partition_point(|&other| other < variable);
        let (mut states, mut initial, mut edges, mut atoms) = (0, Bits::new(), Vec::new(), Vec::new());
        for atom in &rule.atoms {
            let words = atom.words.renamed(states + atom.words.states(), |state| Some(states + state));
            states = words.states();
            initial.union_with(&words.initial);
            edges.extend(words.edges());
            atoms.push((place(atom.from), place(atom.to), words.accepting));
        }
        let automaton = Nfa::new(states, initial, Bits::new(), edges);
        Self {
            automaton,
            atoms,
            hidden: variables.len() - 2,
            segments: RefCell::default(),
            extended: RefCell::default(),
        }
    }

    pub fn empty_word(&self) -> Sort {
        Sort(vec![smallvec![self.empty_segment()]])
    }

    fn empty_segment(&self) -> Rc<Segment> {
        // No effect has a run with the number 0.
        self.intern(Bits::single(0), None)
    }

    fn intern(&self, runs: Bits, effect: Option<Effect>) -> Rc<Segment> {
        let mut segments = self.segments.borrow_mut();
        let number = segments.len();
        segments.entry(runs.clone()).or_insert_with(|| Rc::new(Segment { number, effect, runs })).clone()
    }

    /// The kind of a word with one more letter.
    pub fn after(&self, kind: &Sort, letter: Letter, meter: &mut Meter) -> Result<Sort> {
        meter.spend(kind.len() * (20 + kind.len() * self.comparison_cost()))?;
        let alone = self.extend(&self.empty_segment(), letter, meter)?;
        let mut cuts = Vec::new();
        let mut keep = |cut| keep_minimal(&mut cuts, cut, |one, other| is_below(other, one));
        for cut in &kind.0 {
            let (last, before) = cut.split_last().expect("a cut has a segment");
            keep(before.iter().cloned().chain([self.extend(last, letter, meter)?]).collect());
            if cut.len() <= self.hidden && last.effect.is_some() {
                keep(cut.iter().chain([&alone]).cloned().collect());
            }
        }
        Ok(Sort(cuts))
    }

    /// The steps that comparing two cuts counts for.
    pub fn comparison_cost(&self) -> usize {
        2 + self.automaton.states().pow(2) / 256
    }

    fn extend(&self, segment: &Segment, letter: Letter, meter: &mut Meter) -> Result<Rc<Segment>> {
        if let Some(known) = self.extended.borrow().get(&(segment.number, letter)) {
            return Ok(known.clone());
        }
        let states = self.automaton.states();
        meter.spend(100 + states * (60 + states))?;
        let step = Effect::of_letter(&self.automaton, letter);
        let effect = segment.effect.as_ref().map_or_else(|| step.clone(), |effect| effect.then(&step));
        let effect = effect.closed(&Relation::identity(states));
        let parts = effect.parts().enumerate();
        let runs =
            parts.flat_map(|(part, runs)| runs.pairs().map(move |(from, to)| 1 + (part * states + from) * states + to));
        let extended = self.intern(runs.collect(), Some(effect));
        self.extended.borrow_mut().insert((segment.number, letter), extended.clone());
        Ok(extended)
    }

    /// Whether the rule gives the pair (0, 1) on the graph of these paths between the numbers below `nodes`.
    pub fn matches(&self, nodes: usize, paths: &[AtomPath], meter: &mut Meter) -> Result<bool> {
        // Each entry has cut the first so many paths.
        let mut pending = vec![(0, nodes, Vec::new())];
        while let Some((done, points, segments)) = pending.pop() {
            let Some(&(from, to, kind)) = paths.get(done) else {
                if self.matches_at_ends(points, &segments, meter)? {
                    return Ok(true);
                }
                continue;
            };
            for cut in kind.0.iter().filter(|cut| points + cut.len() - 1 <= nodes + self.hidden) {
                meter.spend(20 + segments.len())?;
                let stops = [from].into_iter().chain(points..points + cut.len() - 1).chain([to]);
                let added = stops.tuple_windows().zip(cut).map(|((tail, head), segment)| (tail, head, &**segment));
                pending.push((done + 1, points + cut.len() - 1, segments.iter().copied().chain(added).collect()));
            }
        }
        Ok(false)
    }

    /// Whether the rule matches with every variable at an end of a segment.
    fn matches_at_ends(&self, points: usize, segments: &[(usize, usize, &Segment)], meter: &mut Meter) -> Result<bool> {
        let reached =
            (0..points).map(|start| self.runs_from(start, points, segments, meter)).collect::<Result<Vec<_>>>()?;
        let ranges = [0..1, 1..2].into_iter().chain(std::iter::repeat_n(0..points, self.hidden));
        for places in ranges.multi_cartesian_product() {
            meter.spend(10 + self.atoms.len())?;
            if self.atoms.iter().all(|(from, to, accepting)| reached[places[*from]][places[*to]].intersects(accepting))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The states in which the automata, started at one point, can be at each.
    fn runs_from(
        &self,
        start: usize,
        points: usize,
        segments: &[(usize, usize, &Segment)],
        meter: &mut Meter,
    ) -> Result<Vec<Bits>> {
        let mut reached = vec![Bits::new(); points];
        let mut pending = vec![(start, self.automaton.initial.clone())];
        while let Some((point, mut states)) = pending.pop() {
            states.subtract(&reached[point]);
            if states.is_empty() {
                continue;
            }
            meter.spend(10 + segments.len() * (2 + states.len()))?;
            reached[point].union_with(&states);
            for (&(tail, head, segment), step) in segments.iter().cartesian_product(Letter::all(1, true)) {
                let (here, there) = step.orient(tail, head);
                match &segment.effect {
                    _ if here != point => {}
                    Some(effect) => pending.extend([
                        (there, effect.across(step).image(&states)),
                        (here, effect.turning(step).image(&states)),
                    ]),
                    None => pending.push((there, states.clone())),
                }
            }
        }
        Ok(reached)
    }
}
