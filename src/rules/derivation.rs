//! Which rules turn a walk's labels into a word of a path.

use super::Implied;
use super::bodies::Body;
use super::hierarchy::single_steps;
use crate::automata::{Letter, Nfa};
use crate::base::{Bits, OrderedMap};
use itertools::{Itertools, iproduct};

/// A rule gives an edge between two of the walk's nodes, which are counted from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Application {
    pub rule: usize,
    pub tail: usize,
    pub head: usize,
}

/// A step that a part of the walk implies. That part is followed from one of its nodes to another, which may be earlier.
#[derive(Clone, Copy)]
struct Span {
    step: Letter,
    from: usize,
    to: usize,
}

/// A way through a class's rules: an edge of the walk, or the middle of a body with the spans of its steps.
enum WordPiece<'a> {
    Edge(Span),
    Middle(&'a Body, Vec<Span>, [usize; 2]),
}

/// A state of a class's rules: before a member, after one, or in a state of the middle of a body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum WordPlace {
    Before,
    After,
    Inside(usize, usize),
}

struct Deriver<'a> {
    implied: &'a Implied,
    word: &'a [Letter],
    pending: Vec<Span>,
    /// Each with its class.
    applied: Vec<(usize, Application)>,
}

/// The applications of rules by which the `word` implies one of the `path`, each after those that it needs. `None` if it
/// implies none, or if an automaton is past a limit.
pub(crate) fn derive(implied: &Implied, path: &Nfa, word: &[Letter]) -> Option<Vec<Application>> {
    implied.replaced(path).ok()?;
    let mut deriver = Deriver { implied, word, pending: Vec::new(), applied: Vec::new() };
    let moves = |state: usize, at: usize| deriver.moves_of(path, state, at, word.len());
    let starts = path.initial.iter().map(|state| (state, 0));
    let way = search(starts, moves, |state, at| at == word.len() && path.accepting.contains(state))?;
    deriver.pending.extend(way.into_iter().map(|step| step.2));
    while let Some(span) = deriver.pending.pop() {
        deriver.derive(span)?;
    }
    deriver.applied.sort_by_key(|(class, applied)| (applied.tail.abs_diff(applied.head), *class));
    Some(deriver.applied.into_iter().map(|applied| applied.1).collect())
}

impl<'a> Deriver<'a> {
    /// The step from this node of the walk towards `end`, and the node that it comes to.
    fn next(&self, at: usize, end: usize) -> Option<(Letter, usize)> {
        match at.cmp(&end) {
            std::cmp::Ordering::Less => Some((self.word[at], at + 1)),
            std::cmp::Ordering::Greater => Some((self.word[at - 1].inverse(), at - 1)),
            std::cmp::Ordering::Equal => None,
        }
    }

    /// The nodes up to `end` to which the walk from `from` implies the step, the nearest first.
    fn ends(&self, step: Letter, from: usize, end: usize) -> Vec<usize> {
        let Some((class, is_inverse)) = self.implied.hierarchy.class_of(step) else {
            return self.next(from, end).filter(|next| next.0 == step).map(|next| next.1).into_iter().collect();
        };
        let Some(words) = self.implied.fed.contains(step.index()).then(|| self.implied.automaton(class).ok()).flatten()
        else {
            return Vec::new();
        };
        let inverse = is_inverse.then(|| words.inverse());
        let words = inverse.as_ref().unwrap_or(words);
        let advance = |(states, at): &(Bits, usize)| {
            self.next(*at, end)
                .map(|(letter, next)| (words.step(states, letter), next))
                .filter(|next| !next.0.is_empty())
        };
        let run = std::iter::successors(Some((words.initial.clone(), from)), advance);
        run.filter(|(states, _)| states.intersects(&words.accepting)).map(|(_, at)| at).collect()
    }

    fn moves_of(&self, path: &Nfa, state: usize, from: usize, end: usize) -> Vec<(usize, usize, Span)> {
        let spans = |&(step, next): &(Letter, usize)| {
            self.ends(step, from, end).into_iter().map(move |to| (next, to, Span { step, from, to }))
        };
        path.moves(state).iter().flat_map(spans).collect()
    }

    fn derive(&mut self, span: Span) -> Option<()> {
        let Some((class, is_inverse)) = self.implied.hierarchy.class_of(span.step) else { return Some(()) };
        let wanted = if is_inverse { Span { step: span.step.inverse(), from: span.to, to: span.from } } else { span };
        // The bodies that wait for the member at their end, each with the one at its start, if it has one.
        let (mut waiting, mut current) = (Vec::new(), None);
        for piece in self.pieces(class, wanted)? {
            let mut done = match piece {
                WordPiece::Edge(edge) => edge,
                WordPiece::Middle(body, middle, ends) if body.own_ends[1] => {
                    waiting.push((body, middle, ends, current.take()));
                    continue;
                }
                WordPiece::Middle(body, middle, ends) => {
                    self.apply(class, body, &middle, ends, [current.take(), None])?
                }
            };
            while let Some((body, middle, ends, first)) = waiting.pop() {
                done = self.apply(class, body, &middle, ends, [first, Some(done)])?;
            }
            current = Some(done);
        }
        self.convert(class, current?, wanted.step)
    }

    fn pieces(&self, class: usize, wanted: Span) -> Option<Vec<WordPiece<'a>>> {
        let (bodies, members) = (&self.implied.bodies[class], &self.implied.hierarchy.classes[class].members);
        let moves = |place: WordPlace, at: usize| {
            let WordPlace::Inside(body, state) = place else {
                let starting =
                    bodies.iter().enumerate().filter(|(_, body)| body.own_ends[0] == (place == WordPlace::After));
                let entries = starting.flat_map(|(number, body)| {
                    body.middle.initial.iter().map(move |state| (WordPlace::Inside(number, state), at, None))
                });
                let edge =
                    self.next(at, wanted.to).filter(|next| place == WordPlace::Before && members.contains(&next.0));
                return entries
                    .chain(edge.map(|(step, to)| (WordPlace::After, to, Some(Span { step, from: at, to }))))
                    .collect_vec();
            };
            let Body { middle, own_ends, .. } = &bodies[body];
            let exit = middle.accepting.contains(state).then_some((
                if own_ends[1] { WordPlace::Before } else { WordPlace::After },
                at,
                None,
            ));
            let steps = self.moves_of(middle, state, at, wanted.to).into_iter();
            steps.map(|(next, to, span)| (WordPlace::Inside(body, next), to, Some(span))).chain(exit).collect()
        };
        let way = search([(WordPlace::Before, wanted.from)].into_iter(), moves, |place, at| {
            (place, at) == (WordPlace::After, wanted.to)
        })?;
        let mut pieces = Vec::new();
        for (place, at, span) in way {
            match (place, span, pieces.last_mut()) {
                (WordPlace::Inside(body, _), None, _) => {
                    pieces.push(WordPiece::Middle(&bodies[body], Vec::new(), [at; 2]))
                }
                (WordPlace::Inside(..), Some(span), Some(WordPiece::Middle(_, middle, ends))) => {
                    middle.push(span);
                    ends[1] = at;
                }
                (_, Some(edge), _) => pieces.push(WordPiece::Edge(edge)),
                (_, None, _) => {}
            }
        }
        Some(pieces)
    }

    /// Applies the body's rule to its middle, which lies between `ends`, and to the members at its own ends.
    fn apply(
        &mut self,
        class: usize,
        body: &Body,
        middle: &[Span],
        ends: [usize; 2],
        own: [Option<Span>; 2],
    ) -> Option<Span> {
        let hierarchy = &self.implied.hierarchy;
        let (path, members) = (hierarchy.path_for(body.rule, body.implies), &hierarchy.classes[class].members);
        let spellings = |own: Option<Span>| {
            own.map_or(vec![None], |own| [&own.step].into_iter().chain(members).copied().map(Some).collect())
        };
        let fits = |&(first, last): &(Option<Letter>, Option<Letter>)| {
            let word = first.into_iter().chain(middle.iter().map(|span| span.step)).chain(last);
            word.fold(path.initial.clone(), |states, letter| path.step(&states, letter)).intersects(&path.accepting)
        };
        let (first, last) = iproduct!(spellings(own[0]), spellings(own[1])).find(fits)?;
        own.into_iter()
            .zip([first, last])
            .filter_map(|(own, step)| own.zip(step))
            .try_for_each(|(own, step)| self.convert(class, own, step))?;
        self.pending.extend(middle);
        let span = Span {
            step: body.implies,
            from: own[0].map_or(ends[0], |own| own.from),
            to: own[1].map_or(ends[1], |own| own.to),
        };
        self.record(class, body.rule, span);
        Some(span)
    }

    /// Applies the fewest rules of one step that lead from the span's member to another.
    fn convert(&mut self, class: usize, span: Span, wanted: Letter) -> Option<()> {
        let hierarchy = &self.implied.hierarchy;
        let mut reached = OrderedMap::<Letter, Option<(Letter, usize)>>::from_iter([(span.step, None)]);
        let mut next = 0;
        while !reached.contains_key(&wanted) {
            let step = *reached.get_index(next)?.0;
            for &(rule, member) in &hierarchy.classes[class].rules {
                if single_steps(&hierarchy.path_for(rule, member)).contains(&step) {
                    reached.entry(member).or_insert(Some((step, rule)));
                }
            }
            next += 1;
        }
        let back = std::iter::successors(Some(wanted), |step| Some(reached[step]?.0)).collect_vec();
        for (step, (_, rule)) in back.into_iter().rev().filter_map(|step| Some((step, reached[&step]?))) {
            self.record(class, rule, Span { step, ..span });
        }
        Some(())
    }

    fn record(&mut self, class: usize, rule: usize, Span { step, from, to }: Span) {
        let (tail, head) = step.orient(from, to);
        self.applied.push((class, Application { rule, tail, head }));
    }
}

/// A way through pairs of a state and a node of the walk, as the moves that it takes. It goes depth first, by the last
/// move, which is the longest: that seldom has to be taken back.
fn search<S: Copy + Eq + std::hash::Hash, M: Copy>(
    starts: impl Iterator<Item = (S, usize)>,
    moves: impl Fn(S, usize) -> Vec<(S, usize, M)>,
    is_goal: impl Fn(S, usize) -> bool,
) -> Option<Vec<(S, usize, M)>> {
    let mut reached: OrderedMap<(S, usize), Option<(_, M)>> = starts.map(|start| (start, None)).collect();
    let mut pending = reached.keys().copied().collect_vec();
    let goal = loop {
        let vertex = pending.pop()?;
        if is_goal(vertex.0, vertex.1) {
            break vertex;
        }
        for (state, at, taken) in moves(vertex.0, vertex.1) {
            reached.entry((state, at)).or_insert_with(|| {
                pending.push((state, at));
                Some((vertex, taken))
            });
        }
    };
    let back = std::iter::successors(Some(goal), |vertex| Some(reached[vertex]?.0)).collect_vec();
    Some(back.into_iter().rev().filter_map(|vertex| Some((vertex.0, vertex.1, reached[&vertex]?.1))).collect())
}
