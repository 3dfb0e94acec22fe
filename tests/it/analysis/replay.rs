//! Replays witnesses, and runs the methods that verdicts are about.

use crate::support::naive;
use crate::support::random::{self, Graph, Pairs, Path, Spec};
use rpqc::{Example, Method, Options, Problem, Verdict, Witness};
use std::collections::BTreeMap;

pub type Pair = (usize, usize);

/// A random spec with its problem.
pub struct Case {
    pub spec: Spec,
    pub problem: Problem,
}

impl Case {
    pub fn new(spec: Spec) -> Self {
        Self { problem: spec.problem(), spec }
    }

    pub fn run(&self, extensions: &Graph, method: Method, n: usize) -> Pairs {
        let (mut options, extensions) = (Options::from(method), extensions.extensions(self.problem.spec()));
        options.variables = n;
        random::numbered(self.problem.run(&extensions, &options).unwrap().pairs())
    }

    /// By the definition, where that is quick enough.
    pub fn certain(&self, extensions: &Graph) -> Pairs {
        let choices = |(_, view, _): &(usize, String, usize)| {
            let view = &self.spec.views[view[1..].parse::<usize>().unwrap()];
            Some(naive::words(view, view.longest()?).len() as f64)
        };
        match extensions.0.iter().map(choices).product::<Option<f64>>() {
            Some(..100.0) => naive::certain(&self.spec, extensions),
            _ => self.run(extensions, Method::Certain, 2),
        }
    }

    /// The query's answers but for those by the empty path.
    pub fn wanted(&self, database: &Graph) -> Pairs {
        let mut answers = naive::answers(&self.spec.query, database);
        answers.retain(|pair| pair.0 != pair.1 || !self.spec.query.is_nullable());
        answers
    }

    /// Holds a verdict on exactness against a method: its witness if it is "no", and these databases if it is "yes".
    pub fn assert_exactness(&self, verdict: &Verdict, databases: &[Graph], method: impl Fn(&Graph) -> Pairs) {
        let found = |database: &Graph| method(&naive::materialize(&self.spec, database));
        match verdict {
            Verdict::Yes => {
                for database in databases {
                    assert!(self.wanted(database).is_subset(&found(database)), "{}{database:?}", self.spec);
                }
            }
            Verdict::No(witness) => {
                let (database, pair) = database(witness.as_ref().expect("a witness"));
                assert!(self.wanted(&database).contains(&pair), "{}{witness:?}", self.spec);
                assert!(!found(&database).contains(&pair), "{}{witness:?}", self.spec);
            }
            Verdict::Undecided(_) => {}
        }
    }

    /// Holds a verdict that `method` finds all that `ideal` does against its witness, or against these extensions.
    pub fn assert_reaches(
        &self,
        verdict: &Verdict,
        samples: &[Graph],
        ideal: impl Fn(&Graph) -> Pairs,
        method: impl Fn(&Graph) -> Pairs,
    ) {
        match verdict {
            Verdict::Yes => {
                samples.iter().for_each(|tuples| assert_eq!(method(tuples), ideal(tuples), "{}{tuples:?}", self.spec));
            }
            Verdict::No(Some(Witness::Extensions(example))) => {
                let (tuples, pair) = graph(example);
                assert!(ideal(&tuples).contains(&pair), "{}{example:?}", self.spec);
                assert!(!method(&tuples).contains(&pair), "{}{example:?}", self.spec);
            }
            Verdict::No(Some(other)) => panic!("{other:?} is no set of tuples"),
            Verdict::No(None) | Verdict::Undecided(_) => {}
        }
    }

    /// Random extensions, and databases on which the query has answers.
    pub fn samples(&self, rng: &mut fastrand::Rng) -> (Vec<Graph>, Vec<Graph>) {
        let extensions = (0..8).map(|size| random::extensions(rng, &self.spec, 2 + size / 2, 2 + size)).collect();
        let mut words = Vec::from_iter(naive::words(&self.spec.query, 4).into_iter().filter(|word| !word.is_empty()));
        rng.shuffle(&mut words);
        let mut databases: Vec<_> = words.iter().take(6).map(|word| naive::line(word)).collect();
        databases.extend((1..5).map(|nodes| random::graph(rng, nodes, nodes + 2)));
        (extensions, databases)
    }
}

/// The one word of a path that a witness gives.
pub fn word(path: &str) -> naive::Word {
    let path = Path::parse(path);
    let words = naive::words(&path, path.longest().unwrap());
    assert_eq!(words.len(), 1, "{path}");
    words.into_iter().next().unwrap()
}

pub fn database(witness: &Witness) -> (Graph, Pair) {
    match witness {
        Witness::Path(labels) => (naive::line(&word(labels)), (0, word(labels).len())),
        Witness::Database(example) => graph(example),
        other => panic!("{other:?} is no database"),
    }
}

fn graph(example: &Example) -> (Graph, Pair) {
    let number = |name: &str| {
        ["x", "y"].iter().position(|&end| end == name).unwrap_or_else(|| 1 + name[1..].parse::<usize>().unwrap())
    };
    let rows = example.rows.iter().map(|[source, label, target]| (number(source), label.clone(), number(target)));
    (Graph(rows.collect()), (number(&example.pair[0]), number(&example.pair[1])))
}

/// How often each question got each answer, so that a test cannot pass by leaving things undecided.
#[derive(Debug, Default)]
pub struct Tally(BTreeMap<(&'static str, Option<bool>), usize>);

impl Tally {
    pub fn add(&mut self, question: &'static str, answer: Option<bool>) {
        *self.0.entry((question, answer)).or_default() += 1;
    }

    /// Asserts that the question got at least `each` of "yes" and of "no", and was left open at most `open` times.
    pub fn assert(&self, question: &'static str, each: usize, open: usize) {
        let count = |answer| self.0.get(&(question, answer)).copied().unwrap_or(0);
        assert!(count(Some(true)).min(count(Some(false))) >= each && count(None) <= open, "{question}: {self:?}");
    }
}
