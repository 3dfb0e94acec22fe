//! The views whose tuples never make a pair certain.

use crate::automata::walk::MoveKind;
use crate::base::{Bits, Relation, Result};
use crate::template::TemplateCache;
use crate::template::walks::horn_walk;

pub(crate) fn unused_views(cache: &TemplateCache) -> Result<Bits> {
    let effects = cache.effects()?;
    // Without a tuple that a walk crosses, the two ends of that walk are not even connected.
    let walk = horn_walk(effects).trimmed();
    let crossed: Bits =
        walk.edges().filter(|edge| edge.1.kind == MoveKind::Cross).map(|edge| edge.1.step.index()).collect();
    let (mut unused, mut meter) = (Bits::new(), cache.limits().budget("the search for unused views"));
    for view in (0..effects.views()).filter(|&view| !crossed.contains(view)) {
        let mut is_needless = || -> Result<bool> {
            let template = &cache.reduced()?.model;
            let mut without = template.clone();
            without.binary[view] = Relation::full(template.size);
            Ok(without == *template || without.question_outside(template, &effects.nullable, &mut meter)?.is_none())
        };
        if effects.of(view).any(|effect| effect.parts().all(Relation::is_empty)) || is_needless()? {
            unused.insert(view);
        }
    }
    Ok(unused)
}
