//! The effects, the template and the proofs about it, each worked out when it is first needed.

use super::width::Width;
use super::{Duality, Effects, Model, Template};
use crate::automata::Automata;
use crate::base::{Limit, Limits, Result};
use std::sync::{Arc, OnceLock};

/// A template with so few elements, reduced with so few steps, takes a few milliseconds.
const SMALL: [(Limit, u64); 3] = [(Limit::Template, 96), (Limit::Steps, 1_000_000), (Limit::Budget, 100_000)];

#[derive(Debug)]
pub(crate) struct TemplateCache {
    automata: Arc<Automata>,
    effects: OnceLock<Result<Effects>>,
    reduced: OnceLock<Result<Template>>,
    small: OnceLock<Option<Template>>,
    duality: OnceLock<Duality>,
    width: OnceLock<Result<Width>>,
}

impl TemplateCache {
    pub fn new(automata: &Arc<Automata>) -> Self {
        let (effects, reduced, small, duality, width) = Default::default();
        Self { automata: Arc::clone(automata), effects, reduced, small, duality, width }
    }

    pub fn limits(&self) -> &Limits {
        self.automata.limits()
    }

    pub fn effects(&self) -> Result<&Effects> {
        let minimal = || Effects::minimal(&self.automata.query, &self.automata.views, self.limits());
        self.effects.get_or_init(minimal).as_ref().map_err(Clone::clone)
    }

    pub fn reduced(&self) -> Result<&Template> {
        self.reduced.get_or_init(|| Template::reduced(self.effects()?, self.limits())).as_ref().map_err(Clone::clone)
    }

    /// A template with the same games, if one is to be had for next to nothing. It may be further from the core.
    pub fn small(&self) -> Option<&Model> {
        let lower =
            |limits: Limits, (limit, most): (Limit, u64)| limits.with(limit, self.limits().get(limit).min(most));
        let build =
            || Template::reduced(self.effects().ok()?, &SMALL.into_iter().fold(self.limits().clone(), lower)).ok();
        self.small.get_or_init(build).as_ref().map(|template| &template.model)
    }

    pub fn duality(&self) -> Result<Duality> {
        let template = self.reduced()?;
        Ok(*self.duality.get_or_init(|| Duality::of(&template.model, self.limits())))
    }

    pub fn width(&self) -> Result<Width> {
        self.width.get_or_init(|| Width::of(&self.reduced()?.model, &self.effects()?.nullable, self.limits())).clone()
    }

    /// Whether Q_B^2 is proved to find every certain answer.
    pub fn two_pebbles_suffice(&self) -> bool {
        self.effects().is_ok_and(Effects::is_horn) || self.duality().is_ok_and(|duality| duality != Duality::Unproved)
    }

    /// The one other proof for Q_B^2. It spares no layer, so only a verdict needs it.
    pub fn arcs_suffice_for_one_pair(&self) -> bool {
        let suffice = |template: &Template| Ok(template.model.arcs_suffice(&self.effects()?.nullable, self.limits()));
        self.reduced().and_then(suffice).unwrap_or(false)
    }

    /// The least n ≥ 2 for which the template shows, within the budget, that Q_B^n finds every certain answer.
    pub fn perfect_at(&self) -> Option<usize> {
        if self.two_pebbles_suffice() {
            return Some(2);
        }
        self.width().map_or_else(|_| self.arcs_suffice_for_one_pair().then_some(2), Width::variables)
    }
}
