//! Slow oracles that follow the definitions and share no code with the crate.

use super::random::{Graph, LABELS, Pairs, Path, Spec, UNNAMED};
use itertools::Itertools;
use std::collections::BTreeSet;

/// A label, and whether it is taken backwards.
pub type Step = (String, bool);
pub type Word = Vec<Step>;

/// The pairs that `path` selects, by relational algebra. The empty path matches each node that is on an edge.
pub fn answers(path: &Path, graph: &Graph) -> Pairs {
    let edges = |keep: &dyn Fn(&String) -> bool| {
        graph.0.iter().filter(|edge| keep(&edge.1)).map(|edge| (edge.0, edge.2)).collect::<Pairs>()
    };
    let identity = || graph.nodes().into_iter().map(|node| (node, node)).collect::<Pairs>();
    match path {
        Path::Label(label) => edges(&|other| other == label),
        Path::Except(labels) => edges(&|label| !labels.contains(label)),
        Path::Inverse(path) => answers(path, graph).into_iter().map(|(source, target)| (target, source)).collect(),
        Path::Sequence(parts) => parts.iter().fold(identity(), |pairs, part| compose(&pairs, &answers(part, graph))),
        Path::Alternatives(parts) => parts.iter().flat_map(|part| answers(part, graph)).collect(),
        Path::Repeat(path, least, most) => {
            let once = answers(path, graph);
            repeat(identity(), *least, *most, |pairs| compose(pairs, &once))
        }
    }
}

fn compose(left: &Pairs, right: &Pairs) -> Pairs {
    let onwards = |&(source, middle): &_| right.range((middle, 0)..(middle + 1, 0)).map(move |next| (source, next.1));
    left.iter().flat_map(onwards).collect()
}

/// All that comes of `start` by applying `once` between `least` and `most` times.
fn repeat<T: Ord + Clone>(
    start: BTreeSet<T>,
    least: usize,
    most: Option<usize>,
    once: impl Fn(&BTreeSet<T>) -> BTreeSet<T>,
) -> BTreeSet<T> {
    let mut all = (0..least).fold(start, |set, _| once(&set));
    let (mut fresh, mut times) = (all.clone(), least);
    while !fresh.is_empty() && Some(times) != most {
        fresh = &once(&fresh) - &all;
        all.extend(fresh.iter().cloned());
        times += 1;
    }
    all
}

/// The words of `path` with at most `length` steps. A negated set ranges over [`LABELS`] and [`UNNAMED`].
pub fn words(path: &Path, length: usize) -> BTreeSet<Word> {
    let join = |left: &BTreeSet<Word>, right: &BTreeSet<Word>| {
        let fitting = left.iter().cartesian_product(right).filter(|(left, right)| left.len() + right.len() <= length);
        fitting.map(|(left, right)| [&left[..], right].concat()).collect()
    };
    let empty = BTreeSet::from([Word::new()]);
    match path {
        Path::Label(_) | Path::Except(_) if length == 0 => BTreeSet::new(),
        Path::Label(label) => BTreeSet::from([vec![(label.clone(), false)]]),
        Path::Except(labels) => others(labels).map(|label| vec![(label, false)]).collect(),
        Path::Inverse(path) => {
            let turn = |word: Word| word.into_iter().rev().map(|(label, backwards)| (label, !backwards)).collect();
            words(path, length).into_iter().map(turn).collect()
        }
        Path::Sequence(parts) => parts.iter().fold(empty, |left, part| join(&left, &words(part, length))),
        Path::Alternatives(parts) => parts.iter().flat_map(|part| words(part, length)).collect(),
        Path::Repeat(path, least, most) => {
            let once = words(path, length);
            repeat(empty, *least, *most, |left| join(left, &once))
        }
    }
}

fn others(labels: &[String]) -> impl Iterator<Item = String> {
    LABELS.into_iter().chain([UNNAMED]).map(String::from).filter(|label| !labels.contains(label))
}

/// The database that spells `word` from node 0 to node `word.len()`.
pub fn line(word: &[Step]) -> Graph {
    let mut graph = Graph::default();
    spell(&mut graph, word, (0, word.len()), &mut 1);
    graph
}

/// Adds a path between the two ends, through new nodes that are numbered from `fresh`.
fn spell(graph: &mut Graph, word: &[Step], (source, target): (usize, usize), fresh: &mut usize) {
    let inner = *fresh..*fresh + word.len().saturating_sub(1);
    *fresh = inner.end;
    for ((from, to), (label, backwards)) in [source].into_iter().chain(inner).chain([target]).tuple_windows().zip(word)
    {
        graph.0.push(if *backwards { (to, label.clone(), from) } else { (from, label.clone(), to) });
    }
}

/// The views' complete extensions on a database.
pub fn materialize(spec: &Spec, database: &Graph) -> Graph {
    let tuples = |(number, view)| answers(view, database).into_iter().map(move |(x, y)| (x, format!("V{number}"), y));
    Graph(spec.views.iter().enumerate().flat_map(tuples).collect())
}

/// The certain answers: the pairs that the query selects however each tuple is spelt out by a word of its view.
///
/// It takes time exponential in the number of tuples, so keep to about six. Panics unless the views are finite.
pub fn certain(spec: &Spec, extensions: &Graph) -> Pairs {
    let nodes = extensions.nodes();
    let tuples = extensions.0.iter().unique().collect_vec();
    let choices = tuples.iter().map(|(source, view, target)| {
        let view = &spec.views[view[1..].parse::<usize>().expect("a view's name")];
        if source == target && view.is_nullable() {
            return vec![Word::new()];
        }
        let words = words(view, view.longest().expect("a finite view"));
        words.into_iter().filter(|word| !word.is_empty()).collect()
    });
    let mut certain: Pairs = nodes.iter().copied().cartesian_product(nodes.iter().copied()).collect();
    let by_empty_path = |&(source, target): &(usize, usize)| source == target && spec.query.is_nullable();
    for choice in choices.multi_cartesian_product() {
        let (mut database, mut fresh) = (Graph::default(), nodes.last().map_or(0, |last| last + 1));
        for ((source, _, target), word) in tuples.iter().zip(&choice) {
            spell(&mut database, word, (*source, *target), &mut fresh);
        }
        let selected = answers(&spec.query, &database);
        certain.retain(|pair| selected.contains(pair) || by_empty_path(pair));
        if certain.iter().all(by_empty_path) {
            break;
        }
    }
    certain
}

/// Thompson's automaton of a path. It starts in state 0 and accepts in state 1.
#[derive(Clone, Debug)]
pub struct Nfa {
    pub states: usize,
    /// An edge with no step is an ε-edge. A negated set ranges over [`LABELS`] and [`UNNAMED`].
    pub edges: Vec<(usize, Option<Step>, usize)>,
}

impl Nfa {
    pub fn of(path: &Path) -> Self {
        let mut nfa = Self { states: 2, edges: Vec::new() };
        nfa.connect(0, path, false, 1);
        nfa
    }

    /// Adds no edge into `from` and none out of `to`, so that paths may share them.
    fn connect(&mut self, from: usize, path: &Path, backwards: bool, to: usize) {
        match path {
            Path::Label(label) => self.edges.push((from, Some((label.clone(), backwards)), to)),
            Path::Except(labels) => self.edges.extend(others(labels).map(|label| (from, Some((label, backwards)), to))),
            Path::Inverse(path) => self.connect(from, path, !backwards, to),
            Path::Alternatives(parts) => parts.iter().for_each(|part| self.connect(from, part, backwards, to)),
            Path::Sequence(parts) => {
                let parts = if backwards { parts.iter().rev().collect_vec() } else { parts.iter().collect() };
                let end = parts.into_iter().fold(from, |at, part| self.extend(at, part, backwards));
                self.edges.push((end, None, to));
            }
            Path::Repeat(path, least, most) => {
                let mut at = (0..*least).fold(from, |at, _| self.extend(at, path, backwards));
                if let Some(most) = most {
                    for _ in *least..*most {
                        self.edges.push((at, None, to));
                        at = self.extend(at, path, backwards);
                    }
                } else {
                    at = self.extend(at, &Path::Sequence(Vec::new()), backwards);
                    let end = self.extend(at, path, backwards);
                    self.edges.push((end, None, at));
                }
                self.edges.push((at, None, to));
            }
        }
    }

    /// Connects `from` to a new state, and returns that.
    fn extend(&mut self, from: usize, path: &Path, backwards: bool) -> usize {
        let to = self.states;
        self.states += 1;
        self.connect(from, path, backwards, to);
        to
    }

    /// The states after reading `word`, letter by letter and without folding.
    pub fn after(&self, word: &[Step]) -> BTreeSet<usize> {
        let take = |states: &BTreeSet<usize>, step: Option<&Step>| {
            let leaving = self.edges.iter().filter(|edge| states.contains(&edge.0) && edge.1.as_ref() == step);
            leaving.map(|edge| edge.2).collect()
        };
        let close = |states| repeat(states, 0, None, |states| take(states, None));
        word.iter().fold(close(BTreeSet::from([0])), |states, step| close(take(&states, Some(step))))
    }

    pub fn accepts(&self, word: &[Step]) -> bool {
        self.after(word).contains(&1)
    }
}
