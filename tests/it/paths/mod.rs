//! The rewritings that are path queries, containment, and the SPARQL target.

mod command;
mod conjunctive;
mod containment;
mod papers;
mod regular;
mod sparql;

use crate::support::naive::{self, Word};
use crate::support::random::{self, Graph, Pairs, Path, Spec};
use itertools::Itertools;
use rpqc::{Method, Options, Problem, RewritingKind};

fn problem(spec: &str) -> Problem {
    rpqc::Spec::parse("test.rpq", spec).unwrap().problem(None).unwrap()
}

fn text(problem: &Problem, kind: &RewritingKind) -> String {
    problem.rewrite(kind).unwrap().to_text().unwrap().trim_end().to_owned()
}

fn skeleton(atoms: &str) -> RewritingKind {
    RewritingKind::Skeleton(atoms.parse().unwrap())
}

fn conjunctive(variables: usize) -> Options {
    let mut options = Options::from(Method::Conjunctive);
    options.variables = variables;
    options
}

fn run(problem: &Problem, extensions: &Graph, options: &Options) -> Pairs {
    random::numbered(problem.run(&extensions.extensions(problem.spec()), options).unwrap().pairs())
}

/// The words over the views with at most so many steps, shortest first.
fn view_words(spec: &Spec, length: usize) -> Vec<Word> {
    let ways = if spec.is_two_way() { vec![false, true] } else { vec![false] };
    let steps = (0..spec.views.len()).map(|view| format!("V{view}")).cartesian_product(ways).collect_vec();
    (0..=length).flat_map(|length| (0..length).map(|_| steps.clone()).multi_cartesian_product()).collect()
}

/// Whether the path selects the two ends of the graph that is just this word.
fn matches(path: &Path, word: &Word) -> bool {
    if word.is_empty() {
        path.is_nullable()
    } else {
        naive::answers(path, &naive::line(word)).contains(&(0, word.len()))
    }
}

/// The one word of a printed witness.
fn word_of(witness: &str) -> Word {
    let step = |step: &str| (step.trim_start_matches('^').to_owned(), step.starts_with('^'));
    if witness == "()" { Word::new() } else { witness.split('/').map(step).collect() }
}

/// Checks a verdict on exactness against the query's short words. `answers` evaluates the rewriting.
fn check_exactness(spec: &Spec, verdict: rpqc::Exactness, answers: impl Fn(&Graph) -> Pairs) -> bool {
    let is_found = |word: &Word| answers(&naive::materialize(spec, &naive::line(word))).contains(&(0, word.len()));
    let (exact, found_up_to) = match verdict {
        rpqc::Exactness::Exact => (true, 4),
        rpqc::Exactness::Misses(witness) => {
            let word = word_of(&witness);
            assert!(!word.is_empty() && matches(&spec.query, &word) && !is_found(&word), "{witness}\n{spec}");
            (false, (word.len() - 1).min(4))
        }
        other => panic!("{other:?}\n{spec}"),
    };
    for word in naive::words(&spec.query, found_up_to).iter().filter(|word| !word.is_empty()).take(60) {
        assert!(is_found(word), "{word:?} is missed\n{spec}");
    }
    exact
}
