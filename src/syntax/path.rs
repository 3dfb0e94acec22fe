//! Paths, kept in an arena so that nothing recurses over the user's nesting, not even `Drop`.

use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ops::Range;

/// A label's number among those that the spec names.
pub(crate) type LabelId = usize;

/// The listed labels or, if `negated`, all others, named or not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LabelSet {
    pub negated: bool,
    pub listed: BTreeSet<LabelId>,
}

impl LabelSet {
    pub fn complement(self) -> Self {
        Self { negated: !self.negated, ..self }
    }

    pub fn add(&mut self, other: &Self) {
        match (self.negated, other.negated) {
            (false, false) => self.listed.extend(&other.listed),
            (true, false) => other.listed.iter().for_each(|label| _ = self.listed.remove(label)),
            (false, true) => *self = Self { negated: true, listed: &other.listed - &self.listed },
            (true, true) => self.listed = &self.listed & &other.listed,
        }
    }

    pub fn intersection(self, other: Self) -> Self {
        let mut outside = self.complement();
        outside.add(&other.complement());
        outside.complement()
    }
}

/// Single steps: the labels taken forwards, and those taken backwards. `None` is a direction that is not mentioned,
/// which `!` leaves alone, as in SPARQL.
pub(crate) type Steps = [Option<LabelSet>; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PathId(usize);

#[derive(Clone, Debug)]
pub(crate) enum Path {
    /// One step forwards. A label that the user wrote has its place in the source.
    Step(LabelSet, Option<Range<usize>>),
    Inverse(PathId),
    Sequence(Vec<PathId>),
    Alternatives(Vec<PathId>),
    Repeat {
        path: PathId,
        least: usize,
        most: Option<usize>,
    },
}

/// Every path of a spec. A `let` shares its path among its uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    path: Path,
    size: usize,
    two_way: bool,
}

impl Paths {
    pub fn get(&self, id: PathId) -> &Path {
        &self.nodes[id.0].path
    }

    /// The number of steps and operators, with every name and count written out.
    pub fn size(&self, id: PathId) -> usize {
        self.nodes[id.0].size
    }

    /// Whether the path was written with a `^`.
    pub fn is_two_way(&self, id: PathId) -> bool {
        self.nodes[id.0].two_way
    }

    pub fn step(&mut self, labels: LabelSet, span: Option<Range<usize>>) -> PathId {
        self.add(Path::Step(labels, span))
    }

    pub fn steps(&mut self, [forwards, backwards]: Steps) -> PathId {
        let forwards = forwards.map(|labels| self.step(labels, None));
        let backwards = backwards.map(|labels| self.step(labels, None)).map(|step| self.inverse(step));
        self.alternatives(forwards.into_iter().chain(backwards).collect())
    }

    pub fn inverse(&mut self, path: PathId) -> PathId {
        self.add(Path::Inverse(path))
    }

    pub fn sequence(&mut self, parts: Vec<PathId>) -> PathId {
        if let [only] = parts[..] { only } else { self.add(Path::Sequence(parts)) }
    }

    pub fn alternatives(&mut self, parts: Vec<PathId>) -> PathId {
        if let [only] = parts[..] { only } else { self.add(Path::Alternatives(parts)) }
    }

    pub fn repeat(&mut self, path: PathId, least: usize, most: Option<usize>) -> PathId {
        self.add(Path::Repeat { path, least, most })
    }

    fn add(&mut self, path: Path) -> PathId {
        let parts = path.parts();
        let copies = if let Path::Repeat { least, most, .. } = path { most.unwrap_or(least).max(1) } else { 1 };
        let own = if let Path::Step(labels, _) = &path { labels.listed.len().max(1) } else { 1 };
        let size = parts.iter().fold(0_usize, |size, &part| size.saturating_add(self.size(part)));
        let two_way = matches!(path, Path::Inverse(_)) || parts.iter().any(|&part| self.is_two_way(part));
        self.nodes.push(Node { size: size.saturating_mul(copies).saturating_add(own), two_way, path });
        PathId(self.nodes.len() - 1)
    }

    /// The path as a set of single steps, if it is written as one.
    pub fn as_steps(&self, root: PathId) -> Option<Steps> {
        let mut steps = Steps::default();
        let (mut pending, mut seen) = (vec![(root, false)], FxHashSet::default());
        while let Some((id, backwards)) = pending.pop() {
            match self.get(id) {
                _ if !seen.insert((id, backwards)) => {}
                Path::Step(labels, _) => steps[usize::from(backwards)].get_or_insert_default().add(labels),
                Path::Inverse(path) => pending.push((*path, !backwards)),
                Path::Alternatives(parts) => pending.extend(parts.iter().map(|&part| (part, backwards))),
                Path::Sequence(_) | Path::Repeat { .. } => return None,
            }
        }
        Some(steps)
    }

    /// The labels that the path asks for by name, each with its place, from left to right.
    pub fn mentions(&self, root: PathId) -> Vec<(LabelId, Range<usize>)> {
        let (mut pending, mut seen, mut found) = (vec![root], FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            match self.get(id) {
                _ if !seen.insert(id) => {}
                Path::Step(labels, Some(span)) => {
                    found.extend(labels.listed.iter().map(|&label| (label, span.clone())))
                }
                path => pending.extend(path.parts().iter().rev()),
            }
        }
        found
    }
}

impl Path {
    fn parts(&self) -> &[PathId] {
        match self {
            Self::Step(..) => &[],
            Self::Inverse(path) | Self::Repeat { path, .. } => std::slice::from_ref(path),
            Self::Sequence(parts) | Self::Alternatives(parts) => parts,
        }
    }
}
