//! Programs for several queries, and for one that is answered by a closure.

use super::draft::Draft;
use super::labels::{LabelWriter, word};
use super::{begin, header, kept, write_query};
use crate::automata::Nfa;
use crate::automata::walk::Walk;
use crate::base::{Bits, Result};
use crate::datalog::{Pred, Program, Role};
use crate::plan::{ClosurePlan, Options, Question};
use crate::rules::LabelWalks;
use crate::syntax::Spec;
use itertools::Itertools;

/// The queries of a program.
pub(crate) struct Asked<'a> {
    pub spec: &'a Spec,
    /// Those that may have answers.
    pub questions: Vec<&'a Question>,
    /// The names of all, sorted, if the result has a column for them.
    pub names: Option<&'a [String]>,
}

pub(crate) fn closure_program(asked: &Asked, plan: &ClosurePlan, options: &Options) -> Result<Program> {
    let (mut draft, _) = begin(asked.name(), asked.spec, options);
    // From a fixed end, walks read only what they reach, where the labels' predicates would hold all that there is.
    let walks = if options.fixed() == [false; 2] {
        let writer = draft.plainly(|draft| LabelWriter::write_all(draft, plan))?;
        plan.queries.iter().map(|query| writer.walk(query)).collect()
    } else {
        let walks = LabelWalks::for_a_program(plan.implied, &plan.steps, &plan.queries)?;
        for (label, walk) in &walks.stages {
            let label = &asked.spec.0.labels[*label];
            draft.section(format!("The edges {}, by a walk of their own.", asked.spec.0.spell(label)));
            let stage = draft.walk(&format!("implied_{}", word(label)), walk)?;
            draft.relations.push(stage);
        }
        walks.walks
    };
    let mut outputs = Vec::new();
    for (question, walk) in asked.questions.iter().zip(&walks) {
        asked.name_answers(question, &mut draft);
        outputs.push(match as_label(&draft, walk).filter(|_| asked.names.is_some() && options.fixed() == [false; 2]) {
            Some(label) => label,
            None => draft.answer_by_walk(walk)?,
        });
    }
    let listing = asked.listing(&plan.implied.rules_behind(plan.queries.iter()));
    let program = asked.finish(draft, outputs, options, plan.queries.iter().any(Nfa::accepts_empty_word))?;
    Ok(Program { header: header(listing, options, true), perfect: true, ..program })
}

/// The predicate that has just the walk's answers, if there is one already.
fn as_label(draft: &Draft, walk: &Walk) -> Option<Pred> {
    let (from, taken, to) = walk.edges().exactly_one().ok()?;
    let pred = draft.relations[taken.step.index()];
    let is_one_step = from != to && !walk.accepts_empty_word() && !taken.step.is_backward();
    (is_one_step && draft.program.predicate(pred).role == Role::Derived).then_some(pred)
}

/// Each query gets the rules that it would get alone. They share the inputs and the steps.
pub(crate) fn program_of_each(asked: &Asked, options: &Options) -> Result<Program> {
    let (mut draft, _) = begin(asked.name(), asked.spec, options);
    let (mut outputs, mut notes, mut rules) = (Vec::new(), Vec::new(), Bits::new());
    let (mut matches_empty_path, mut is_one_way) = (false, true);
    for question in &asked.questions {
        let (automata, plan) = (&question.prepared_for(options.method)?.automata, question.plan(options)?);
        asked.name_answers(question, &mut draft);
        let (output, own_notes) = write_query(&mut draft, automata, &plan, options, None)?;
        let title = [String::new(), format!("For the query {}:", asked.spec.0.spell(&question.definition.name))];
        notes.extend(title.into_iter().filter(|_| !own_notes.is_empty()).chain(own_notes.iter().skip(1).cloned()));
        outputs.push(output);
        rules.union_with(&automata.rules);
        (matches_empty_path, is_one_way) =
            (matches_empty_path || automata.query.accepts_empty_word(), is_one_way && plan.is_one_way());
    }
    let perfect = asked.questions.iter().all(|question| question.is_proved_perfect(options));
    let header = [header(asked.listing(&rules), options, perfect), notes].concat();
    Ok(Program { header, perfect, is_one_way, ..asked.finish(draft, outputs, options, matches_empty_path)? })
}

impl Asked<'_> {
    pub fn listing(&self, rules: &Bits) -> Vec<String> {
        self.spec.0.listing(&self.questions.iter().map(|question| &question.definition).collect_vec(), rules)
    }

    fn name(&self) -> &str {
        self.questions.first().map_or("answer", |question| &question.definition.name)
    }

    fn name_answers(&self, question: &Question, draft: &mut Draft) {
        if self.names.is_some() {
            draft.answer_name = format!("answer_{}", word(&question.definition.name));
        }
    }

    fn finish(
        &self,
        mut draft: Draft,
        outputs: Vec<Pred>,
        options: &Options,
        matches_empty_path: bool,
    ) -> Result<Program> {
        let mut output = outputs.first().copied();
        if let Some(names) = self.names {
            let (mut live, mut empty) = (self.questions.iter().zip(outputs).peekable(), None);
            for name in names {
                let own = live.next_if(|(question, _)| question.definition.name == *name).map(|own| own.1);
                let pred = own.unwrap_or_else(|| *empty.get_or_insert_with(|| draft.answer()));
                draft.program.queries.push((name.clone(), pred));
            }
            output = draft.program.queries.first().map(|query| query.1);
            let flags = match names.len() == self.spec.0.queries.len() {
                true => vec!["--all-queries".to_owned()],
                false => names.iter().map(|name| format!("--query {}", crate::base::text::shell_word(name))).collect(),
            };
            draft.program.flags.extend(flags);
        }
        draft.finish(output.expect("there is a query"), kept(options, matches_empty_path))
    }
}
