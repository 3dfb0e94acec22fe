//! What to compile or run.

use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Phrase, Result};
use crate::paths::conjunctive::check_variables;
use std::str::FromStr;

/// The names of the sources and of the targets, where they are fixed.
pub(crate) type EndNames<'a> = [Option<Vec<&'a str>>; 2];

/// A way to get answers from the views. Each of `Cases`, `Quick`, `Datalog`, `Certain` and `Possible` finds at least
/// those of the one before. `Regular` lies below `Quick`, and `Conjunctive` between `Regular` and `Datalog` with three
/// variables or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The maximal regular rewriting: walks over the views, every expansion of which matches.
    Regular,
    /// The maximal union of conjunctive path queries with n variables.
    Conjunctive,
    /// Two pebbles that know only the source, or only the target.
    Quick,
    /// Q_B^n: every answer that a Datalog program with n variables could find.
    #[default]
    Datalog,
    /// The certain answers themselves. No program has them in general, so this can be run but not compiled.
    Certain,
    /// Walks over the views, some expansion of which matches: an upper bound, not answers.
    Possible,
    /// Those that reasoning by cases proves from one end, a tuple at a time. It needs no template.
    Cases,
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Regular => "regular",
            Self::Conjunctive => "conjunctive",
            Self::Quick => "quick",
            Self::Datalog => "datalog",
            Self::Certain => "certain",
            Self::Possible => "possible",
            Self::Cases => "cases",
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    /// The method with this name, in lower case.
    fn from_str(name: &str) -> Result<Self> {
        let all =
            [Self::Regular, Self::Conjunctive, Self::Cases, Self::Quick, Self::Datalog, Self::Certain, Self::Possible];
        all.into_iter().find(|method| method.name() == name).ok_or_else(|| {
            let help = format!("the methods are {}", all.map(Self::name).join(", "));
            Diagnostic::new(format!("there is no method {}", shown(name))).help(help).into()
        })
    }
}

/// What evaluates a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The bit-parallel kernel, with any sound bound that saves work.
    #[default]
    Auto,
    /// The compiled program, rule for rule, on the embedded ascent evaluator.
    Ascent,
}

/// What to compile or run. Start from the default, which is Q_B^2, and set what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which rewriting.
    pub method: Method,
    /// n: the pebbles of `Datalog`, or the variables of `Conjunctive`.
    pub variables: usize,
    /// False gives Q_B^n exactly as it is defined, which is `-O0`.
    pub optimise: bool,
    /// Only the answers with this source.
    pub from: Option<String>,
    /// Only the answers with this target.
    pub to: Option<String>,
    /// Compiles P_B^n, which reads `start` and `goal` and derives the nullary `certain`. `from` and `to` then fix
    /// those two relations.
    pub boolean: bool,
    /// What `run` evaluates the program with.
    pub engine: Engine,
    /// Only the answers with one of these sources, or with `from`. A program reads them from the unary input `sources`,
    /// so it is the same for any; in SPARQL, they are written into the query.
    pub sources: Option<Vec<String>>,
    /// The same for targets, with the input `targets`.
    pub targets: Option<Vec<String>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Datalog,
            variables: 2,
            optimise: true,
            from: None,
            to: None,
            boolean: false,
            engine: Engine::Auto,
            sources: None,
            targets: None,
        }
    }
}

impl From<Method> for Options {
    fn from(method: Method) -> Self {
        Self { method, ..Self::default() }
    }
}

impl Options {
    /// Whether the source and the target are fixed.
    pub(crate) fn fixed(&self) -> [bool; 2] {
        [self.from.is_some() || self.sources.is_some(), self.to.is_some() || self.targets.is_some()]
    }

    /// Whether the program is wanted exactly as it is defined. The other methods have no such form.
    pub(crate) fn wants_definition(&self) -> bool {
        match self.method {
            Method::Datalog | Method::Quick | Method::Cases => !self.optimise,
            Method::Regular | Method::Conjunctive | Method::Certain | Method::Possible => false,
        }
    }

    /// Whether the sources, and the targets, are a list.
    pub(crate) fn listed(&self) -> [bool; 2] {
        [self.sources.is_some(), self.targets.is_some()]
    }

    /// The names of the source and the target, where they are fixed and no list.
    pub(crate) fn constants(&self) -> [Option<&str>; 2] {
        [self.from.as_deref().filter(|_| self.sources.is_none()), self.to.as_deref().filter(|_| self.targets.is_none())]
    }

    /// The names of the sources and of the targets, where they are fixed.
    pub(crate) fn ends(&self) -> EndNames<'_> {
        [(&self.from, &self.sources), (&self.to, &self.targets)].map(|(one, list)| {
            (one.is_some() || list.is_some())
                .then(|| one.iter().chain(list.iter().flatten()).map(String::as_str).collect())
        })
    }

    /// Whether a run evaluates the compiled program, and not the plan.
    pub(crate) fn runs_the_program(&self) -> bool {
        self.method != Method::Certain && (self.engine == Engine::Ascent || self.wants_definition())
    }

    pub(crate) fn check_for_a_run(&self) -> Result<()> {
        self.check()?;
        let refusal = "P_B^n has no pairs to return; fix both ends to ask about one pair";
        if self.boolean { Err(Error::invalid(refusal)) } else { Ok(()) }
    }

    pub(crate) fn check_for_a_program(&self) -> Result<()> {
        self.check()?;
        let refusal = Diagnostic::new("no program gives the certain answers of every spec, as they are coNP-complete");
        if self.method == Method::Certain { Err(refusal.help(Phrase::RunCertain).into()) } else { Ok(()) }
    }

    pub(crate) fn check(&self) -> Result<()> {
        match (self.method, self.variables) {
            (Method::Datalog, 0) => Err(Error::invalid(Phrase::NoVariables.to_string())),
            (Method::Conjunctive, variables @ (0 | 1)) => check_variables(variables),
            (method, _) if self.boolean && method != Method::Datalog => {
                Err(Error::invalid(Phrase::BooleanNeedsDatalog.to_string()))
            }
            _ => Ok(()),
        }
    }
}
