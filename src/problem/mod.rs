//! The front door: one short method for each job. Nothing in the other modules knows of it.

mod job;
mod query_set;

pub use query_set::QuerySet;

use crate::analysis::{Analysis, Check};
use crate::base::{Diagnostic, Result};
use crate::data::{Extensions, Graph};
use crate::datalog::Program;
use crate::datalog::generate::Asked;
use crate::emit::{PrintOptions, Target};
use crate::eval::{Answers, Bounds, Watch};
use crate::explain::{Explanation, Fruitless, Justifications};
use crate::paths::{Rewriting, RewritingKind};
use crate::plan::{Options, Prepared, Question};
use crate::rules::Extent;
use crate::syntax::Spec;
use crate::template::{Effects, Template, TemplateReport};
use crate::{analysis, explain, paths};
use job::Job;
use std::path::Path;

/// One query of a [`Spec`], with the spec's views. Everything that rpqc can say about them starts here.
///
/// The effects, the template and the proofs are worked out when they are first needed, and then kept. Threads may share
/// a problem.
#[derive(Debug)]
pub struct Problem {
    question: Question,
}

/// The best views to add, and the exact rewriting that they allow.
#[derive(Debug)]
#[non_exhaustive]
pub struct PartialRewriting {
    /// The lines to add to the spec, such as `view c = c`; none if the rewriting is exact already.
    pub view_lines: Vec<String>,
    /// The maximal regular rewriting over the old views and the new, in spec syntax.
    pub path: String,
    /// The problem with those lines added.
    pub problem: Problem,
}

impl Spec {
    /// The problem of answering the named query from the views. Given no name, the spec must have one query.
    ///
    /// # Errors
    /// If there is no such query, no view, or a view with no non-empty word; if the rules are not regular; or if an
    /// automaton is past a limit.
    pub fn problem(&self, query: Option<&str>) -> Result<Problem> {
        Question::named(self, query).map(|question| Problem { question })
    }

    /// For a query that has no answer on the graph between the options' ends, the likeliest cause that is cheap to find.
    pub fn why_no_answer(&self, query: Option<&str>, graph: &Graph, options: &Options) -> Option<Diagnostic> {
        let (walk, relations, names) = crate::eval::walk_on(self, self.0.query(query).ok()?, graph)?;
        let nouns = ["label", "edges"];
        Some(Fruitless { walk: &walk, nodes: &graph.nodes, relations: &relations, names, nouns }.note(&options.ends()))
    }
}

impl Problem {
    /// The spec that this problem is from.
    pub fn spec(&self) -> &Spec {
        &self.question.spec
    }

    /// What is allowed but probably not meant: labels of the query that no view can match.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.question.warnings()
    }

    /// The answers of the rewriting on these extensions, on the threads of rayon's current pool. The extensions may
    /// serve any number of problems with the same views, one after another or at once.
    ///
    /// # Errors
    /// If the options do not fit together, if the extensions are of other views, or past a limit.
    pub fn run<'a>(&self, extensions: &'a Extensions, options: &Options) -> Result<Answers<'a>> {
        Ok(self.run_watched(extensions, options, Watch::default())?.proved)
    }

    /// As [`run`](Self::run), but the search through the choices that tuples hide reports its progress and stops at
    /// the deadline. Compiling, linear programs and the ascent engine do not look at the clock.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_watched<'a>(&self, extensions: &'a Extensions, options: &Options, watch: Watch) -> Result<Bounds<'a>> {
        self.job().run(extensions, options, watch)
    }

    /// For each of the answers that a run on these extensions gave, tuples that alone make it one.
    ///
    /// # Errors
    /// If the extensions are of other views, or past a limit.
    pub fn why<'a>(&'a self, extensions: &'a Extensions, answers: &'a Answers) -> Result<Justifications<'a>> {
        self.job().why(extensions, answers)
    }

    /// For a run that gave no answer, the likeliest cause that is cheap to find.
    pub fn why_no_answer(&self, extensions: &Extensions, options: &Options) -> Option<Diagnostic> {
        self.job().why_no_answer(extensions, options)
    }

    /// Decides whether the pair is a certain answer, and says why.
    ///
    /// # Errors
    /// If the extensions are of other views, or past a limit.
    pub fn explain(&self, extensions: &Extensions, source: &str, target: &str) -> Result<Explanation> {
        extensions.check_views(self.spec())?;
        let (Prepared { automata, cache }, rules) = (self.fed()?, self.question.rules.as_ref().map(|rules| &rules.fed));
        Ok(explain::explain(automata, cache.effects()?, rules, extensions, [source, target]))
    }

    /// The rewriting as a Datalog program over the views.
    ///
    /// # Errors
    /// If the options do not fit together, if the method is `Certain`, or past a limit.
    pub fn compile(&self, options: &Options) -> Result<Program> {
        self.job().compile(options)
    }

    /// The rewriting as a program in the target's language.
    ///
    /// ```
    /// use rpqc::{Options, PrintOptions, Spec, Target};
    ///
    /// let problem = Spec::parse("hops.rpq", "view hop = a; query Q = a+")?.problem(None)?;
    /// let text = problem.print(&Options::default(), Target::Datalog, &PrintOptions::default())?;
    /// assert!(text.contains("answer(S, Y) :- answer(S, X), hop(X, Y)."));
    /// # Ok::<(), rpqc::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Problem::compile`] and [`Program::print`] do; and for SPARQL, if the rewriting is not made of paths.
    pub fn print(&self, options: &Options, target: Target, print: &PrintOptions) -> Result<String> {
        self.job().print(options, target, print)
    }

    /// Fills a folder with the program, its input files, and a Python script `run` that starts the engine and prints
    /// the answers as sorted TSV.
    ///
    /// The folder may be missing, be empty, or hold an earlier export that nobody has changed, which is replaced.
    ///
    /// # Errors
    /// As [`Problem::print`] does; if the extensions are of other views; if `print` has any of SQL's options; if the
    /// folder holds other files; or if it cannot be written.
    pub fn export(
        &self,
        extensions: &Extensions,
        options: &Options,
        target: Target,
        print: &PrintOptions,
        folder: impl AsRef<Path>,
    ) -> Result<()> {
        self.job().export(extensions, options, target, print, folder.as_ref())
    }

    /// Whether these options are proved to give exactly the certain answers, on all extensions. False means only
    /// that no proof was found within the budget.
    pub fn is_proved_perfect(&self, options: &Options) -> bool {
        self.job().is_proved_perfect(options)
    }

    /// The least n ≥ 2 for which the template shows, within the budget, that Q_B^n finds every certain answer.
    /// [`analyze`](Self::analyze) has one more proof, through the regular rewriting.
    pub fn perfect_at(&self) -> Option<usize> {
        self.fed().ok()?.cache.perfect_at()
    }

    /// B, made as small as the budget allows.
    ///
    /// # Errors
    /// If the effects or the template are past a limit.
    pub fn template(&self) -> Result<TemplateReport<'_>> {
        let Prepared { automata, cache } = self.fed()?;
        Ok(TemplateReport { automata, template: cache.reduced()?.clone() })
    }

    /// B on every set of the query automaton's states.
    ///
    /// # Errors
    /// If the effects or the template are past a limit.
    pub fn full_template(&self) -> Result<TemplateReport<'_>> {
        let (automata, limits) = (&*self.fed()?.automata, &self.spec().0.limits);
        let effects = Effects::literal(&automata.query, &automata.views, limits)?;
        Ok(TemplateReport { automata, template: Template::full(&effects, limits)? })
    }

    /// The query, rewritten over the views.
    ///
    /// # Errors
    /// If a conjunctive rewriting is to have fewer than two variables, or past a limit.
    pub fn rewrite(&self, kind: &RewritingKind) -> Result<Rewriting<'_>> {
        let Prepared { automata, cache } = if *kind == RewritingKind::Possible { self.whole()? } else { self.fed()? };
        paths::rewrite(automata, cache, self.whole().map(|whole| (&*whole.automata, &whole.cache)), kind)
    }

    /// The best set of views to add so that the regular rewriting is exact, and that rewriting.
    ///
    /// # Errors
    /// If the search or the rewriting is past a limit.
    pub fn partial_rewriting(&self) -> Result<PartialRewriting> {
        let Prepared { automata, cache } = self.whole()?;
        let (view_lines, spec) = analysis::with_best_views(automata, cache)?;
        let problem = spec.problem(Some(&self.question.definition.name))?;
        let path = problem.rewrite(&RewritingKind::Regular)?.to_text()?.trim_end().to_owned();
        Ok(PartialRewriting { view_lines, path, problem })
    }

    /// Works out what the views can tell about the query, with `variables` as the n of Q_B^n. Each test has the
    /// budget to itself, and what it cannot settle within that is reported as undecided.
    ///
    /// # Errors
    /// If `variables` is 0, or if the automata of the rules are past a limit.
    pub fn analyze(&self, variables: usize) -> Result<Analysis> {
        let Prepared { automata, cache } = self.whole()?;
        analysis::analyze(automata, cache, variables)
    }

    /// Judges `path`, a path over the views in spec syntax.
    ///
    /// # Errors
    /// If it is not such a path, or if the test of soundness is past a limit. The other tests may stay undecided.
    pub fn check(&self, path: &str) -> Result<Check> {
        let Prepared { automata, cache } = self.whole()?;
        analysis::check(automata, cache, path)
    }

    fn fed(&self) -> Result<&Prepared> {
        self.question.prepared(Extent::Fed)
    }

    fn whole(&self) -> Result<&Prepared> {
        self.question.prepared(Extent::Whole)
    }

    fn job(&self) -> Job<'_> {
        Job {
            asked: Asked { spec: self.spec(), questions: vec![&self.question], names: None },
            rules: self.question.rules.as_deref(),
        }
    }
}
