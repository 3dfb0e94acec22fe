//! Running, compiling and printing, which are the same for one query and for several.

use crate::base::text::shown;
use crate::base::{Bits, Diagnostic, Phrase, Result};
use crate::data::Extensions;
use crate::datalog::Program;
use crate::datalog::generate::{self, Asked};
use crate::emit::{self, PrintOptions, Printed, Purpose, Target, sparql};
use crate::eval::{self, Answers, Bounds, Watch};
use crate::explain::{Fruitless, Justifications, Prover};
use crate::export;
use crate::paths::possible_walk;
use crate::plan::{ClosurePlan, Options, Prepared, Question};
use crate::rules::{Extent, SpecRules};
use std::path::Path;

pub(super) struct Job<'a> {
    pub asked: Asked<'a>,
    /// `None` for one query of a spec without rules.
    pub rules: Option<&'a SpecRules>,
}

impl<'j> Job<'j> {
    pub fn run<'a>(&self, extensions: &'a Extensions, options: &Options, watch: Watch) -> Result<Bounds<'a>> {
        options.check_for_a_run()?;
        extensions.check_views(self.asked.spec)?;
        let (questions, ends) = (&self.asked.questions, &options.ends());
        if options.runs_the_program() {
            return Ok(Bounds {
                proved: eval::run_program(&self.compile(options)?, extensions, ends),
                open: 0,
                has_all_certain: false,
            });
        }
        let bounds = match self.closure(options)? {
            Some(plan) => Bounds {
                proved: eval::run_label_walks(&plan.walks()?, extensions, ends),
                open: 0,
                has_all_certain: true,
            },
            None => eval::run_plans(
                &questions.iter().map(|own| own.plan(options)).collect::<Result<Vec<_>>>()?,
                extensions,
                ends,
                watch,
            )?,
        };
        let names = self.asked.names.map(|_| questions.iter().map(|own| own.definition.name.clone()).collect());
        Ok(Bounds { proved: bounds.proved.of_queries(names), ..bounds })
    }

    pub fn why(&self, extensions: &'j Extensions, answers: &'j Answers) -> Result<Justifications<'j>> {
        extensions.check_views(self.asked.spec)?;
        // A stage's edges are no tuples, so a walk over them is no proof.
        let walks = self
            .closure(&Options::default())?
            .map(|plan| plan.walks())
            .transpose()?
            .filter(|own| own.stages.is_empty());
        let prover = |(at, question): (usize, &&'j Question)| {
            let prover = match &walks {
                Some(walks) => Prover::of_walk(walks.walks[at].clone()),
                None => Prover::of_effects(question.prepared(Extent::Fed)?.cache.effects()?, &self.asked.spec.0.limits),
            };
            Ok((question.definition.name.as_str(), prover))
        };
        Ok(Justifications::new(
            extensions,
            answers,
            self.asked.questions.iter().enumerate().map(prover).collect::<Result<_>>()?,
        ))
    }

    /// Of several queries, it speaks of the first.
    pub fn why_no_answer(&self, extensions: &Extensions, options: &Options) -> Option<Diagnostic> {
        extensions.check_views(self.asked.spec).ok()?;
        let walk = match self.closure(&Options::default()).ok()? {
            Some(plan) => plan.walks().ok().filter(|own| own.stages.is_empty())?.walks.swap_remove(0),
            None => possible_walk(&self.asked.questions[0].prepared(Extent::Fed).ok()?.automata).ok()?,
        };
        let (names, nouns) = (self.asked.spec.views().collect(), ["view", "tuples"]);
        let mut note = Fruitless { walk: &walk, nodes: &extensions.nodes, relations: &extensions.tuples, names, nouns }
            .note(&options.ends());
        if self.asked.questions.len() > 1 {
            note.message += &format!(" (for the query {})", shown(&self.asked.questions[0].definition.name));
        }
        Some(note)
    }

    pub fn compile(&self, options: &Options) -> Result<Program> {
        self.check(options)?;
        options.check_for_a_program()?;
        match (self.closure(options)?, self.asked.names) {
            (Some(plan), _) => generate::closure_program(&self.asked, &plan, options),
            (None, Some(_)) => generate::program_of_each(&self.asked, options),
            (None, None) => {
                let question = self.asked.questions[0];
                let (automata, plan) = (&question.prepared_for(options.method)?.automata, question.plan(options)?);
                generate::program(automata, &plan, options, question.is_proved_perfect(options))
            }
        }
    }

    pub fn print(&self, options: &Options, target: Target, print: &PrintOptions) -> Result<String> {
        match &print.function {
            Some(_) if options.sources.is_some() => Err(Diagnostic::new("a function returns pairs, from any source")
                .help(Phrase::FunctionTakesItsSource)
                .into()),
            Some(name) => emit::print_functions(name, (options, target, print), |options| self.compile(options)),
            None => Ok(self.printed(options, target, print, Purpose::Print)?.text),
        }
    }

    pub fn export(
        &self,
        extensions: &Extensions,
        options: &Options,
        target: Target,
        print: &PrintOptions,
        folder: &Path,
    ) -> Result<()> {
        extensions.check_views(self.asked.spec)?;
        export::export(extensions, options, target, print, folder, |options| {
            self.printed(options, target, print, Purpose::Export)
        })
    }

    pub fn is_proved_perfect(&self, options: &Options) -> bool {
        self.rules.is_some_and(|rules| ClosurePlan::fits(rules, options))
            || self.asked.questions.iter().all(|own| own.is_proved_perfect(options))
    }

    fn printed(&self, options: &Options, target: Target, print: &PrintOptions, purpose: Purpose) -> Result<Printed> {
        if target != Target::Sparql {
            return self.compile(options)?.printed(target, print, purpose);
        }
        self.check(options)?;
        let (mut rewritings, mut rules) = (Vec::new(), Bits::new());
        for question in &self.asked.questions {
            let Prepared { automata, cache } = question.prepared_for(options.method)?;
            rewritings.push((
                self.asked.names.map(|_| &*question.definition.name),
                sparql::as_paths(automata, cache, options)?,
            ));
            rules.union_with(&automata.rules);
        }
        let header = generate::header(self.asked.listing(&rules), options, self.is_proved_perfect(options));
        sparql::print(self.asked.spec, header, &rewritings, options, print)
    }

    fn closure(&self, options: &Options) -> Result<Option<ClosurePlan<'_>>> {
        let Some(rules) = self.rules else { return Ok(None) };
        rules.check_views()?;
        ClosurePlan::new(rules, self.asked.questions.iter().map(|own| &own.definition), options)
    }

    fn check(&self, options: &Options) -> Result<()> {
        let refusal = || Diagnostic::new("P_B^n is the program of one query").help(Phrase::PickAQuery).into();
        if options.boolean && self.asked.names.is_some() { Err(refusal()) } else { Ok(()) }
    }
}
