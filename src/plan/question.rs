//! One query of a spec, with the automata that each job needs, built when it is first asked for.

use super::{Method, Options, Plan, is_proved_perfect};
use crate::automata::{Automata, unmatched_labels};
use crate::base::{Diagnostic, Result};
use crate::rules::{Extent, SpecRules};
use crate::syntax::{Definition, Spec};
use crate::template::TemplateCache;
use std::sync::{Arc, OnceLock};

/// A query and the views as automata, and all that has been worked out about them.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub automata: Arc<Automata>,
    pub cache: TemplateCache,
}

#[derive(Debug)]
pub(crate) struct Question {
    pub spec: Spec,
    pub definition: Definition,
    /// `None` if the spec has none.
    pub rules: Option<Arc<SpecRules>>,
    /// For each `Extent`: with the rules that the views can feed, and with all of them.
    prepared: [OnceLock<Result<Prepared>>; 2],
}

impl Question {
    pub fn new(spec: &Spec, definition: &Definition, rules: Option<Arc<SpecRules>>) -> Self {
        let rules = rules.filter(|_| !spec.0.rules.is_empty());
        Self { spec: spec.clone(), definition: definition.clone(), rules, prepared: Default::default() }
    }

    /// Given no name, the spec must have one query. All that is wrong with the spec is found here.
    pub fn named(spec: &Spec, query: Option<&str>) -> Result<Self> {
        let definition = spec.0.query(query)?;
        let rules = (!spec.0.rules.is_empty()).then(|| SpecRules::new(spec).map(Arc::new)).transpose()?;
        let question = Self::new(spec, definition, rules);
        match &question.rules {
            Some(rules) => rules.check_views()?,
            None => _ = question.prepared(Extent::Fed)?,
        }
        Ok(question)
    }

    pub fn prepared(&self, extent: Extent) -> Result<&Prepared> {
        let prepare = || {
            let automata = Arc::new(match &self.rules {
                Some(rules) => rules.automata(&self.definition, extent)?,
                None => Automata::new(&self.spec, &self.definition)?,
            });
            Ok(Prepared { cache: TemplateCache::new(&automata), automata })
        };
        let slot = if self.rules.is_some() { extent as usize } else { 0 };
        self.prepared[slot].get_or_init(prepare).as_ref().map_err(Clone::clone)
    }

    pub fn prepared_for(&self, method: Method) -> Result<&Prepared> {
        self.prepared(if method == Method::Possible { Extent::Whole } else { Extent::Fed })
    }

    pub fn plan(&self, options: &Options) -> Result<Plan<'_>> {
        let Prepared { automata, cache } = self.prepared_for(options.method)?;
        Plan::new(automata, cache, options)
    }

    pub fn is_proved_perfect(&self, options: &Options) -> bool {
        options.method == Method::Certain
            || self.prepared(Extent::Fed).is_ok_and(|own| is_proved_perfect(&own.cache, options))
    }

    /// What is allowed but probably not meant: labels of the query that no view can match.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        match &self.rules {
            Some(rules) => unmatched_labels(&self.spec.0, &self.definition, |label| rules.fed.fed.contains(label)),
            None => self.prepared(Extent::Fed).map(|own| own.automata.warnings()).unwrap_or_default(),
        }
    }
}
