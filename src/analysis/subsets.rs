//! Minimal subsets with a property that every larger set shares.

use crate::base::{Bits, Meter, OrderedSet, Result};
use itertools::Itertools;

/// Drops items, many at a time and then one by one from the front, for as long as the rest keep the property. After
/// an error they still have it, but may not be minimal.
pub(super) fn shrink<T: Clone>(items: &mut Vec<T>, mut holds: impl FnMut(&[T]) -> Result<bool>) -> Result<()> {
    let mut stride = items.len();
    while stride > 0 {
        stride = if stride > 8 { stride / 4 } else { 1 };
        let mut at = 0;
        while at < items.len() {
            let end = items.len().min(at + stride);
            let rest = [&items[..at], &items[end..]].concat();
            if holds(&rest)? { *items = rest } else { at = end }
        }
        stride -= usize::from(stride == 1);
    }
    Ok(())
}

/// Adds each minimal subset of `universe` to `found`. After an error, those there are minimal but may not be all.
///
/// Every other minimal set avoids some member of a known one, so the search branches on what to leave out.
pub(super) fn all_minimal(
    universe: &[usize],
    found: &mut Vec<Bits>,
    meter: &mut Meter,
    mut holds: impl FnMut(&[usize], &mut Meter) -> Result<bool>,
) -> Result<()> {
    let (mut exclusions, mut hopeless) = (OrderedSet::from_iter([Bits::new()]), Vec::<Bits>::new());
    let mut next = 0;
    while let Some(excluded) = exclusions.get_index(next).cloned() {
        next += 1;
        meter.spend(50 + found.len() + hopeless.len())?;
        if hopeless.iter().any(|known| known.is_subset(&excluded)) {
            continue;
        }
        if found.iter().all(|set| set.intersects(&excluded)) {
            let mut rest = universe.iter().copied().filter(|&item| !excluded.contains(item)).collect_vec();
            if !holds(&rest, meter)? {
                hopeless.push(excluded);
                continue;
            }
            shrink(&mut rest, |items| holds(items, meter))?;
            found.push(rest.into_iter().collect());
        }
        let avoiding = found.iter().find(|set| !set.intersects(&excluded)).expect("one was known or just added");
        meter.spend(50 * avoiding.len())?;
        exclusions.extend(avoiding.iter().map(|item| excluded.union(&Bits::single(item))));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::keep_minimal;
    use crate::base::{Limit, Limits};

    #[test]
    fn finds_the_minimal_sets_of_a_known_family() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (size, mut family, mut found) = (random.usize(1..40), Vec::new(), Vec::new());
            for _ in 0..random.usize(0..6) {
                let set = (0..random.usize(0..5)).map(|_| random.usize(0..size)).collect();
                keep_minimal(&mut family, set, Bits::is_subset);
            }
            let holds = |items: &[usize], _: &mut Meter| {
                Ok(family.iter().any(|set| set.iter().all(|item| items.contains(&item))))
            };
            let mut meter = Limits::default().meter(Limit::Steps, "");
            all_minimal(&(0..size).collect_vec(), &mut found, &mut meter, holds).unwrap();
            assert_eq!(found.iter().sorted().collect_vec(), family.iter().sorted().collect_vec());
        }
    }
}
