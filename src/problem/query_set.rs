//! Several queries of a spec at once.

use super::job::Job;
use crate::base::text::shown;
use crate::base::{Diagnostic, Error, Result};
use crate::data::{Extensions, Graph};
use crate::datalog::Program;
use crate::datalog::generate::Asked;
use crate::emit::{PrintOptions, Target};
use crate::eval::{self, Answers, Bounds, Watch};
use crate::explain::Justifications;
use crate::plan::{Method, Options, Question};
use crate::rules::{Extent, SpecRules};
use crate::syntax::Spec;
use itertools::Itertools;
use std::path::Path;
use std::sync::Arc;

/// A note names this many of the queries that can have no answer.
const NAMES_SHOWN: usize = 3;

/// Several queries of a [`Spec`], whose answers are rows of source, query and target. Its methods are those of a
/// [`Problem`](crate::Problem), and fail as those do. What the queries share is worked out once.
///
/// ```
/// use rpqc::{Extensions, Options, Spec};
///
/// let spec = Spec::parse("kin.rpq", "view mother; rule mother => parent; query mother; query parent")?;
/// let mut kin = Extensions::new(&spec);
/// kin.insert("Ève", "mother", "Marie")?;
///
/// let answers = spec.query_set(spec.queries())?.run(&kin, &Options::default())?;
/// assert!(answers.rows().eq([("Ève", Some("mother"), "Marie"), ("Ève", Some("parent"), "Marie")]));
/// # Ok::<(), rpqc::Error>(())
/// ```
#[derive(Debug)]
pub struct QuerySet {
    spec: Spec,
    rules: Arc<SpecRules>,
    /// Sorted and distinct.
    names: Vec<String>,
    /// For each name, the query, and whether it has a word whose labels the views can all give.
    questions: Vec<(Question, bool)>,
}

impl Spec {
    /// The queries with these names, in any order.
    ///
    /// # Errors
    /// If there is no name or no query of one, if the rules are not regular, or if an automaton is past a limit.
    pub fn query_set(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<QuerySet> {
        let names = names.into_iter().map(|name| name.as_ref().to_owned()).sorted().dedup().collect_vec();
        if names.is_empty() {
            self.0.query(self.queries().next())?;
            return Err(Error::invalid("no query is named"));
        }
        let rules = Arc::new(SpecRules::new(self)?);
        let question = |name: &String| {
            let definition = self.0.query(Some(name))?;
            let is_fed = rules.fed.pruned(&rules.fed.hierarchy.automaton(definition.path)?).states() > 0;
            Ok((Question::new(self, definition, Some(Arc::clone(&rules))), is_fed))
        };
        Ok(QuerySet { questions: names.iter().map(question).collect::<Result<_>>()?, spec: self.clone(), rules, names })
    }
}

#[allow(clippy::missing_errors_doc, reason = "the type's own text says it once")]
impl QuerySet {
    /// The spec that the queries are from.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// One note on all the queries that can have no answer, if there are any.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let hopeless =
            self.questions.iter().filter(|own| !own.1).map(|own| shown(&own.0.definition.name)).collect_vec();
        let rest = (hopeless.len() > NAMES_SHOWN).then(|| format!("and {} more", hopeless.len() - NAMES_SHOWN));
        let (count, names) = (hopeless.len(), hopeless.into_iter().take(NAMES_SHOWN).chain(rest).join(", "));
        let message = format!(
            "{count} of the {} queries can have no answer, as no view leads to their labels: {names}",
            self.names.len()
        );
        (count > 0).then(|| Diagnostic::new(message).in_file(&self.spec.0.source.name)).into_iter().collect()
    }

    /// In the other queries, the labels that no view can match.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let is_matched = |label| self.rules.fed.fed.contains(label);
        let live = self.questions.iter().filter(|own| own.1);
        live.flat_map(|own| crate::automata::unmatched_labels(&self.spec.0, &own.0.definition, is_matched))
            .dedup()
            .collect()
    }

    /// The answers of all the rewritings on these extensions.
    pub fn run<'a>(&self, extensions: &'a Extensions, options: &Options) -> Result<Answers<'a>> {
        Ok(self.run_watched(extensions, options, Watch::default())?.proved)
    }

    /// As [`run`](Self::run), with reports of progress and a deadline.
    pub fn run_watched<'a>(&self, extensions: &'a Extensions, options: &Options, watch: Watch) -> Result<Bounds<'a>> {
        self.job(options).run(extensions, options, watch)
    }

    /// The queries' answers on a graph, with the source or the target fixed if one is given. This needs no view.
    pub fn eval<'a>(&self, graph: &'a Graph, from: Option<&str>, to: Option<&str>) -> Result<Answers<'a>> {
        self.eval_with(
            graph,
            &Options { from: from.map(str::to_owned), to: to.map(str::to_owned), ..Options::default() },
        )
    }

    /// The same between the ends of the options, which may be lists.
    pub fn eval_with<'a>(&self, graph: &'a Graph, options: &Options) -> Result<Answers<'a>> {
        let queries = self.questions.iter().map(|own| &own.0.definition).collect_vec();
        Ok(eval::eval(&self.spec, &queries, graph, &options.ends())?.of_queries(Some(self.names.clone())))
    }

    /// For each of the answers that a run on these extensions gave, tuples that alone make it one.
    pub fn why<'a>(&'a self, extensions: &'a Extensions, answers: &'a Answers) -> Result<Justifications<'a>> {
        self.job(&Options::default()).why(extensions, answers)
    }

    /// For a run that gave no answer, the likeliest cause that is cheap to find.
    pub fn why_no_answer(&self, extensions: &Extensions, options: &Options) -> Option<Diagnostic> {
        self.job(&Options::default()).why_no_answer(extensions, options)
    }

    /// All the rewritings as one program, in which [`Program::queries`] has the predicate of each.
    pub fn compile(&self, options: &Options) -> Result<Program> {
        self.job(options).compile(options)
    }

    /// That program in the target's language.
    pub fn print(&self, options: &Options, target: Target, print: &PrintOptions) -> Result<String> {
        self.job(options).print(options, target, print)
    }

    /// Fills a folder with the program, its input files, and a script that runs it.
    pub fn export(
        &self,
        extensions: &Extensions,
        options: &Options,
        target: Target,
        print: &PrintOptions,
        folder: impl AsRef<Path>,
    ) -> Result<()> {
        self.job(options).export(extensions, options, target, print, folder.as_ref())
    }

    /// Whether these options are proved to give exactly the certain answers of every query.
    pub fn is_proved_perfect(&self, options: &Options) -> bool {
        self.job(options).is_proved_perfect(options)
    }

    /// The least n ≥ 2 that is proved perfect for every query.
    pub fn perfect_at(&self) -> Option<usize> {
        if self.is_proved_perfect(&Options::default()) {
            return Some(2);
        }
        let mut live = self.questions.iter().filter(|own| own.1);
        live.try_fold(2, |most, own| Some(most.max(own.0.prepared(Extent::Fed).ok()?.cache.perfect_at()?)))
    }

    fn job(&self, options: &Options) -> Job<'_> {
        // A view may stand for labels that imply its own, so more is possible than the views feed. And a program needs a query.
        let keeps_all = options.method == Method::Possible && !self.spec.0.rules.is_empty();
        let mut questions = self.questions.iter().filter(|own| own.1 || keeps_all).map(|own| &own.0).collect_vec();
        questions.extend(questions.is_empty().then_some(&self.questions[0].0));
        Job { asked: Asked { spec: &self.spec, questions, names: Some(&self.names) }, rules: Some(&self.rules) }
    }
}
