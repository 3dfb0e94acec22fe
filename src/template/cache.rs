//! The template and the proofs about it, each worked out when it is first needed.

use super::width::Width;
use super::{Duality, Effects, Model, Template};
use crate::base::{Limit, Limits, Result};
use std::sync::OnceLock;

/// A template with so few elements, reduced with so few steps, takes a few milliseconds.
const SMALL: [(Limit, u64); 3] = [(Limit::Template, 96), (Limit::Steps, 1_000_000), (Limit::Budget, 100_000)];

#[derive(Debug, Default)]
pub(crate) struct TemplateCache {
    reduced: OnceLock<Result<Template>>,
    small: OnceLock<Option<Template>>,
    duality: OnceLock<Duality>,
    width: OnceLock<Result<Width>>,
}

/// The template of some effects, which costs nothing until it is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Templates<'a> {
    pub effects: &'a Effects,
    pub limits: &'a Limits,
    pub cache: &'a TemplateCache,
}

impl<'a> Templates<'a> {
    pub fn reduced(self) -> Result<&'a Template> {
        self.cache.reduced.get_or_init(|| Template::reduced(self.effects, self.limits)).as_ref().map_err(Clone::clone)
    }

    /// A template with the same games, if one is to be had for next to nothing. It may be further from the core.
    pub fn small(self) -> Option<&'a Model> {
        let lower = |limits: Limits, (limit, most): (Limit, u64)| limits.with(limit, self.limits.get(limit).min(most));
        let build = || Template::reduced(self.effects, &SMALL.into_iter().fold(self.limits.clone(), lower)).ok();
        self.cache.small.get_or_init(build).as_ref().map(|template| &template.model)
    }

    pub fn duality(self) -> Result<Duality> {
        let template = self.reduced()?;
        Ok(*self.cache.duality.get_or_init(|| Duality::of(&template.model, self.limits)))
    }

    pub fn width(self) -> Result<Width> {
        self.cache.width.get_or_init(|| Width::of(&self.reduced()?.model, &self.effects.nullable, self.limits)).clone()
    }

    /// Whether Q_B^2 is proved to find every certain answer.
    pub fn two_pebbles_suffice(self) -> bool {
        self.effects.is_horn() || self.duality().is_ok_and(|duality| duality != Duality::Unproved)
    }

    /// The one other proof for Q_B^2. It spares no layer, so only a verdict needs it.
    pub fn arcs_suffice_for_one_pair(self) -> bool {
        self.reduced().is_ok_and(|template| template.model.arcs_suffice(&self.effects.nullable, self.limits))
    }

    /// The least n ≥ 2 for which the template shows, within the budget, that Q_B^n finds every certain answer.
    pub fn perfect_at(self) -> Option<usize> {
        if self.two_pebbles_suffice() {
            return Some(2);
        }
        self.width().map_or_else(|_| self.arcs_suffice_for_one_pair().then_some(2), Width::pebbles)
    }
}
