//! Safe, stratified Datalog, with the words that explain it.

use crate::base::End;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::fmt;

/// A rule's variable. It displays in upper case, as most dialects write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Var {
    /// The source of the pair that is asked about.
    S,
    /// Its target.
    T,
    /// Any other node: X, Y, Z, W, then X4 and so on.
    Node(u16),
    /// A number from a [`Role::Table`], never a node.
    Tag(u16),
}

impl Var {
    pub(crate) const X: Self = Self::Node(0);
    pub(crate) const Y: Self = Self::Node(1);
}

impl End {
    pub fn var(self) -> Var {
        self.orient(Var::S, Var::T).0
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::S => out.write_str("S"),
            Self::T => out.write_str("T"),
            Self::Node(index @ 0..4) => out.write_str(["X", "Y", "Z", "W"][usize::from(index)]),
            Self::Node(index) => write!(out, "X{index}"),
            Self::Tag(index) => write!(out, "K{index}"),
        }
    }
}

/// A predicate's position in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pred(pub(crate) usize);

/// Where a predicate's facts come from. Rules hold no constants: these roles carry them all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The extension of the view with this number.
    View(usize),
    /// The unary input with this number. In P_B^n of a spec, 0 is `start` and 1 is `goal`. In a rewriting, 0 is
    /// `sources` and 1 is `targets`.
    Marked(usize),
    /// One fact: the node with this name.
    Constant(String),
    /// Fixed rows of numbers.
    Table(Vec<Vec<u32>>),
    /// Rules.
    Derived,
}

/// A relation of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Predicate {
    /// For a view, the user's name. Any other is ours, though it may quote views' names; it need not be unique, and
    /// each target makes it legal.
    pub name: String,
    /// What each column holds, as distinct variables. A column `S` or `T` has that very variable in every atom.
    pub columns: Vec<Var>,
    /// Where its facts come from.
    pub role: Role,
    /// Derived predicates with one family and the same columns may be stored as one relation with a tag: no
    /// negation lies on a cycle through the family.
    pub(crate) family: Option<&'static str>,
    /// One line on what a fact means, unless the comment of its rules says that.
    pub(crate) meaning: Option<String>,
    /// For a table of tags, the names that each row stands for, as words that need no escaping in any comment.
    pub(crate) row_names: Vec<String>,
    /// For a view that an IRI names, the other ways in which a table may write that.
    pub(crate) spellings: Vec<String>,
}

impl Predicate {
    pub(crate) fn new(name: impl Into<String>, columns: impl IntoIterator<Item = Var>, role: Role) -> Self {
        let columns = columns.into_iter().collect();
        Self {
            name: name.into(),
            columns,
            role,
            family: None,
            meaning: None,
            row_names: Vec::new(),
            spellings: Vec::new(),
        }
    }
}

/// The name with all but its letters and digits as `_`.
pub(crate) fn as_word(name: &str) -> String {
    name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).take(80).collect()
}

/// A predicate with a variable for each of its columns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Atom {
    /// [`Program::predicate`] looks it up.
    pub pred: Pred,
    pub(crate) vars: SmallVec<[Var; 4]>,
}

impl Atom {
    /// The variable in each column.
    pub fn vars(&self) -> &[Var] {
        &self.vars
    }
}

impl Pred {
    /// Its position in [`Program::predicates`].
    pub fn index(self) -> usize {
        self.0
    }

    pub(crate) fn of(self, vars: impl IntoIterator<Item = Var>) -> Atom {
        Atom { pred: self, vars: vars.into_iter().collect() }
    }
}

/// A condition in a rule's body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Literal {
    /// The atom is a fact.
    Holds(Atom),
    /// It is none. Its predicate is in an earlier stratum than the rule.
    Not(Atom),
    /// The two variables are different nodes.
    Differ(Var, Var),
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self::Holds(atom)
    }
}

impl Literal {
    pub(crate) fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Holds(atom) | Self::Not(atom) => Some(atom),
            Self::Differ(..) => None,
        }
    }

    pub(crate) fn vars(&self) -> SmallVec<[Var; 4]> {
        match self {
            Self::Holds(atom) | Self::Not(atom) => atom.vars.clone(),
            Self::Differ(one, other) => [*one, *other].into_iter().collect(),
        }
    }
}

/// The head holds wherever all of the body does.
///
/// Invariant: every variable is in a positive atom of the body, and those atoms are in a good order to join them.
/// Only a nullary head may have an empty body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// What it derives.
    pub head: Atom,
    /// Its conditions.
    pub body: Vec<Literal>,
}

impl Rule {
    pub(crate) fn positive(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.body.iter().filter_map(|literal| if let Literal::Holds(atom) = literal { Some(atom) } else { None })
    }

    /// Each use of a variable, in the head and then in the body.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.head.vars.iter().copied().chain(self.body.iter().flat_map(Literal::vars))
    }

    /// The variables that no positive atom binds.
    pub(crate) fn unbound(&self) -> Vec<Var> {
        self.vars().unique().filter(|var| !self.positive().any(|atom| atom.vars.contains(var))).collect()
    }
}

/// Rules with one purpose, and a comment that says it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// One line for people, which may quote the spec.
    pub comment: String,
    /// The rules.
    pub rules: Vec<Rule>,
}

/// A Datalog program over the views: safe, stratified, and without constants in its rules.
///
/// [`print`](Self::print) writes it for the engines that rpqc knows. Its other methods give all that a back end for
/// another needs; `examples/prolog.rs` is one.
#[derive(Clone, Debug)]
pub struct Program {
    /// The query's name.
    pub(crate) name: String,
    /// The lines of the opening comment. They hold the user's text, without line breaks or control characters.
    pub(crate) header: Vec<String>,
    /// Invariant: the views come first, all of them and in order, whether or not a rule reads them. Every derived
    /// predicate has a rule.
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) sections: Vec<Section>,
    /// `answer`, with two columns, or the nullary `certain`.
    pub(crate) output: Pred,
    /// In a program for several queries, each one's name and predicate, sorted by name. Those that can have no answer
    /// share one. Then `output` is the first.
    pub(crate) queries: Vec<(String, Pred)>,
    /// The flags of the command that shape it, whatever the target.
    pub(crate) flags: Vec<String>,
    /// Whether a pair depends only on the tuples of walks forwards from its source to its target.
    pub(crate) is_one_way: bool,
    /// False at `-O0`, where a target should print the rules as they are if it can.
    pub(crate) optimised: bool,
    /// Whether the program is proved to find every certain answer, and no other pair.
    pub(crate) perfect: bool,
}

impl Program {
    /// Whether the program is proved to return exactly the certain answers, on all extensions.
    pub fn is_proved_perfect(&self) -> bool {
        self.perfect
    }

    /// The lines of its opening comment: the method, the spec, and what is proved. They hold no control character.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// Every predicate. The views come first, in the order of the spec.
    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    /// The predicate of an atom.
    ///
    /// # Panics
    /// It may, if `pred` is from another program.
    pub fn predicate(&self, pred: Pred) -> &Predicate {
        &self.predicates[pred.0]
    }

    /// The predicate of the answers, or the nullary goal of P_B^n. Of several [`queries`](Self::queries), the first one's.
    pub fn output(&self) -> Pred {
        self.output
    }

    /// In a program for several queries, each one's name and the predicate of its answers, in the order of the names.
    /// In any other, nothing.
    pub fn queries(&self) -> impl Iterator<Item = (&str, Pred)> + Clone {
        self.queries.iter().map(|(name, pred)| (name.as_str(), *pred))
    }

    pub(crate) fn is_output(&self, pred: Pred) -> bool {
        pred == self.output || self.queries().any(|query| query.1 == pred)
    }

    /// The queries that may have answers, or else the first, so that a target has something to put out.
    pub(crate) fn live_queries(&self) -> Vec<(&str, Pred)> {
        let firing = self.rules().filter(|rule| !rule.positive().contains(&rule.head));
        let live: FxHashSet<_> = firing.map(|rule| rule.head.pred).collect();
        let live = self.queries().filter(|query| live.contains(&query.1)).collect_vec();
        if live.is_empty() { self.queries().take(1).collect() } else { live }
    }

    /// The predicates that some rule reads.
    pub(crate) fn read(&self) -> FxHashSet<Pred> {
        self.rules().flat_map(|rule| &rule.body).filter_map(|literal| Some(literal.atom()?.pred)).collect()
    }

    /// The rules in the groups in which people read them.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    pub(crate) fn preds(&self) -> impl Iterator<Item = (Pred, &Predicate)> + Clone {
        self.predicates.iter().enumerate().map(|(index, predicate)| (Pred(index), predicate))
    }

    /// All the rules.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.sections.iter().flat_map(|section| &section.rules)
    }
}
