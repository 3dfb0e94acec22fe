//! Whether a method is proved to give exactly the certain answers, on all extensions.

use super::{Method, Options};
use crate::template::walks::walks_suffice;
use crate::template::{Duality, Effects, TemplateCache};

/// False means only that no proof was found within the budget.
pub(crate) fn is_proved_perfect(cache: &TemplateCache, options: &Options) -> bool {
    match (options.method, options.variables) {
        (Method::Certain, _) => true,
        (Method::Possible, _) | (Method::Datalog | Method::Conjunctive, 0 | 1) => false,
        (Method::Regular | Method::Conjunctive, _) => cache.effects().is_ok_and(walks_suffice),
        (Method::Cases, _) => cache.effects().is_ok_and(Effects::is_horn),
        (Method::Quick, _) => {
            cache.effects().is_ok_and(Effects::is_horn)
                || cache.duality().is_ok_and(|duality| !matches!(duality, Duality::Tree | Duality::Unproved))
        }
        (Method::Datalog, 2) => cache.two_pebbles_suffice() || cache.arcs_suffice_for_one_pair(),
        (Method::Datalog, variables) => cache.perfect_at().is_some_and(|enough| enough <= variables),
    }
}
