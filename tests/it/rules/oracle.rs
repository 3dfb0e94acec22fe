//! Random rules, and what they mean by definition. This shares no code with the crate.

use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, LABELS, Pairs, Path};
use fastrand::Rng;
use itertools::Itertools;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Rule {
    pub label: String,
    /// Whether the path has the label before `middle`, and whether after it.
    own_ends: [bool; 2],
    middle: Path,
}

/// One is printed on each line.
#[derive(Clone, Debug)]
pub struct Rules(pub Vec<Rule>);

impl Rule {
    pub fn new(path: Path, label: &str) -> Self {
        Self { label: label.to_owned(), own_ends: [false; 2], middle: path }
    }

    /// One that may or may not be regular.
    pub fn any(rng: &mut Rng, labels: &[&str]) -> Self {
        loop {
            let (steps, negated_sets) = (rng.usize(1..=2) + usize::from(rng.u8(..4) == 0), rng.u8(..4) == 0);
            let path = random::path(rng, labels, steps, Knobs { two_way: true, negated_sets, ..Knobs::default() });
            if !path.is_nullable() {
                return Self::new(path, labels[rng.usize(..labels.len())]);
            }
        }
    }

    /// One whose middle has only labels that come before its own.
    fn layered(rng: &mut Rng, labels: &[&str], two_way: bool) -> Self {
        loop {
            let (own, own_ends) = (rng.usize(..labels.len()), [rng.u8(..3) == 0, rng.u8(..3) == 0]);
            let steps = rng.usize(1..=2);
            let middle = match rng.u8(..10) {
                0 => Path::Except(labels[own..].iter().map(ToString::to_string).collect()),
                _ if own == 0 => Path::Sequence(Vec::new()),
                1 => Path::Sequence(Vec::new()),
                2 => Path::Repeat(Box::new(Path::parse(labels[rng.usize(..own)])), rng.usize(..3), Some(2)),
                _ => random::path(rng, &labels[..own], steps, Knobs { two_way, ..Knobs::default() }),
            };
            let rule = Self { label: labels[own].to_owned(), own_ends, middle };
            if !rule.path().is_nullable() {
                return rule;
            }
        }
    }

    pub fn path(&self) -> Path {
        let [first, last] = self.own_ends.map(|is_own| is_own.then(|| Path::Label(self.label.clone())));
        match self.own_ends {
            [false, false] => self.middle.clone(),
            _ => Path::Sequence(first.into_iter().chain([self.middle.clone()]).chain(last).collect()),
        }
    }
}

impl Rules {
    /// Regular rules, in which no two steps are equivalent.
    pub fn layered(rng: &mut Rng, labels: &[&str], count: usize, two_way: bool) -> Self {
        Self((0..count).map(|_| Rule::layered(rng, labels, two_way)).collect())
    }

    /// Regular rules, often with symmetric, inverse and equivalent labels.
    pub fn tangled(rng: &mut Rng, labels: &[&str]) -> Self {
        let count = rng.usize(1..=labels.len() + 1);
        let mut rules = Self::layered(rng, labels, count, true);
        for _ in 0..3 {
            let ([one, other], turn) = ([(); 2].map(|()| labels[rng.usize(..labels.len())]), ["", "^"][rng.usize(..2)]);
            let step = |from: &str, to| Rule::new(Path::parse(&format!("{turn}{from}")), to);
            let added =
                if rng.bool() { vec![step(one, other), step(other, one)] } else { vec![Rule::any(rng, labels)] };
            let more = Self([rules.0.clone(), added].concat());
            if super::parsed(&format!("{more}view a query a")).problem(None).is_ok() {
                rules = more;
            }
        }
        rng.shuffle(&mut rules.0);
        rules
    }

    /// The graph with every edge that the rules give.
    pub fn saturated(&self, graph: &Graph) -> Graph {
        let mut graph = Graph(graph.0.iter().cloned().unique().collect());
        loop {
            let before = graph.0.len();
            for rule in &self.0 {
                let pairs = naive::answers(&rule.path(), &graph);
                let given = pairs.into_iter().map(|(tail, head)| (tail, rule.label.clone(), head));
                graph = Graph(graph.0.into_iter().chain(given).unique().collect());
            }
            if graph.0.len() == before {
                return graph;
            }
        }
    }

    /// The pairs that the query selects however the tuples are spelt out. The views are finite, and not nullable.
    /// `None` if there are too many ways to try.
    pub fn certain(&self, spec: &random::Spec, tuples: &Graph) -> Option<Pairs> {
        let nodes = tuples.nodes();
        let words = |(_, view, _): &(usize, String, usize)| {
            let view = &spec.views[view[1..].parse::<usize>().unwrap()];
            naive::words(view, view.longest().unwrap()).into_iter().collect_vec()
        };
        if tuples.0.iter().map(|tuple| words(tuple).len()).product::<usize>() > 200 {
            return None;
        }
        let mut certain: Pairs = nodes.iter().copied().cartesian_product(nodes.iter().copied()).collect();
        for choice in tuples.0.iter().map(words).multi_cartesian_product() {
            let mut database = Graph::default();
            for (number, (&(source, _, target), word)) in tuples.0.iter().zip(&choice).enumerate() {
                let node = |at: usize| match at {
                    0 => source,
                    _ if at == word.len() => target,
                    _ => 100 * (number + 1) + at,
                };
                database.0.extend(naive::line(word).0.into_iter().map(|edge| (node(edge.0), edge.1, node(edge.2))));
            }
            certain = &certain & &naive::answers(&spec.query, &self.saturated(&database));
            if certain.is_empty() {
                break;
            }
        }
        Some(certain)
    }

    /// The path with each label replaced by the paths that imply it. The rules are layered, over [`LABELS`].
    pub fn written_out(&self, path: &Path) -> Path {
        let each = |parts: &[Path]| parts.iter().map(|part| self.written_out(part)).collect();
        match path {
            Path::Label(label) => self.implying(label),
            Path::Except(labels) => {
                let named = LABELS.into_iter().filter(|own| labels.iter().all(|label| label != own));
                let unnamed = Path::Except(LABELS.map(String::from).into());
                Path::Alternatives(named.map(|label| self.implying(label)).chain([unnamed]).collect())
            }
            Path::Inverse(path) => Path::Inverse(Box::new(self.written_out(path))),
            Path::Sequence(parts) => Path::Sequence(each(parts)),
            Path::Alternatives(parts) => Path::Alternatives(each(parts)),
            Path::Repeat(path, least, most) => Path::Repeat(Box::new(self.written_out(path)), *least, *most),
        }
    }

    fn implying(&self, label: &str) -> Path {
        let [alone, after, before, joining] =
            [[false, false], [true, false], [false, true], [true, true]].map(|ends| {
                let rules = self.0.iter().filter(|rule| rule.label == label && rule.own_ends == ends);
                Path::Alternatives(rules.map(|rule| self.written_out(&rule.middle)).collect())
            });
        let once = format!("({before})*/({label}|{alone})/({after})*");
        Path::parse(&format!("{once}/(({joining})/{once})*"))
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // A `Path` has no `&` of its own.
        let text = |rule: &Rule| rule.path().to_string().replace("!(b|c)", "(!b & !c)").replace("!(e)", "(_ & !e)");
        self.0.iter().try_for_each(|rule| writeln!(out, "rule {} => {}", text(rule), rule.label))
    }
}
