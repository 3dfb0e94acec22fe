//! The cuts and the game on bit matrices, against the game by the book. Few specs lead to networks on which they differ.

use super::network::Network;
use crate::base::{Bits, Limits, Relation};
use crate::eval::Watch;
use fastrand::Rng;
use itertools::Itertools;
use std::collections::BTreeSet;

/// Nodes with their elements, sorted.
type Placement = Vec<(usize, usize)>;

fn spoiler_wins_by_the_book(network: &Network, allowed: &[Relation], pebbles: usize) -> bool {
    let nodes = || 0..network.domains.len();
    let fits = |position: &Placement| {
        position.iter().cartesian_product(position).all(|(one, other)| {
            let mut links = network.constraints[one.0].iter().filter(|constraint| constraint.1 == other.0);
            links.all(|&(link, _)| allowed[link as usize].contains(one.1, other.1))
        })
    };
    let placings = |node: usize| network.domains[node].iter().map(move |element| (node, element)).collect_vec();
    let positions = (0..=pebbles).flat_map(|count| nodes().combinations(count));
    let positions = positions.flat_map(|nodes| nodes.into_iter().map(placings).multi_cartesian_product());
    let mut strategy: BTreeSet<Placement> = positions.filter(fits).collect();
    loop {
        let is_safe = |held: &&Placement| {
            let without = |lifted: usize| [&held[..lifted], &held[lifted + 1..]].concat();
            let with = |added| held.iter().copied().merge([added]).collect_vec();
            let mut free = nodes().filter(|&node| held.len() < pebbles && held.iter().all(|own| own.0 != node));
            (0..held.len()).all(|lifted| strategy.contains(&without(lifted)))
                && free.all(|node| placings(node).into_iter().any(|added| strategy.contains(&with(added))))
        };
        let kept: BTreeSet<Placement> = strategy.iter().filter(is_safe).cloned().collect();
        if kept.len() == strategy.len() {
            return kept.is_empty();
        }
        strategy = kept;
    }
}

/// A colouring problem in which some links permute the colours or allow a little more. Link `2k + 1` is link `2k` reversed.
fn network(rng: &mut Rng, nodes: usize, colours: usize, percent: u8) -> (Network, Vec<Relation>) {
    let mut network = Network { domains: vec![Bits::full(colours); nodes], constraints: vec![Vec::new(); nodes] };
    let mut allowed = Vec::new();
    for [one, other] in (0..nodes).array_combinations() {
        if rng.u8(..100) < percent {
            let (shift, spared) = (if rng.u8(..4) == 0 { rng.usize(..colours) } else { 0 }, rng.usize(..8 * colours));
            let pairs = (0..colours).cartesian_product(0..colours);
            let link = Relation::from_pairs(colours, pairs.filter(|&(x, y)| x == spared || (x + shift) % colours != y));
            network.constraints[one].push((allowed.len() as u32, other));
            network.constraints[other].push((allowed.len() as u32 + 1, one));
            allowed.extend([link.clone(), link.converse()]);
        }
    }
    for _ in 0..rng.usize(..3) {
        network.domains[rng.usize(..nodes)] = (rng.usize(..colours)..colours).collect();
    }
    (network, allowed)
}

/// Checks the game on the whole network and on its hard parts, and returns whether Spoiler wins.
fn checked((network, allowed): &(Network, Vec<Relation>), pebbles: usize) -> bool {
    let expected = spoiler_wins_by_the_book(network, allowed, pebbles);
    let wins =
        |own: &Network| own.is_refuted_by(pebbles, allowed, &Limits::default(), Watch::default()).unwrap().unwrap();
    assert_eq!(wins(network), expected, "{pebbles} pebbles on {network:?}");
    let parts = network.clone().hard_parts(allowed);
    assert_eq!(parts.is_none(), spoiler_wins_by_the_book(network, allowed, 2), "two pebbles on {network:?}");
    assert_eq!(
        parts.is_none_or(|parts| parts.iter().any(wins)),
        expected,
        "{pebbles} pebbles on the parts of {network:?}"
    );
    expected
}

#[test]
fn three_and_four_pebbles_win_what_they_win_by_the_book() {
    let (mut rng, mut first_to_win) = (Rng::with_seed(1), [0; 3]);
    for round in 0..150 {
        let case = if round % 5 == 0 { network(&mut rng, 6, 2, 40) } else { network(&mut rng, 6, 3, 80) };
        first_to_win[[3, 4].into_iter().filter(|&pebbles| !checked(&case, pebbles)).count()] += 1;
    }
    assert!(first_to_win.iter().all(|&count| count >= 10), "{first_to_win:?}");
}

#[test]
fn three_pebbles_refute_two_colours_on_an_odd_cycle_whose_rows_take_two_words() {
    const NODES: usize = 34;
    let differ = [Relation::from_pairs(2, [(0, 1), (1, 0)])];
    for length in [NODES - 1, NODES] {
        let neighbours = |node| [1, length - 1].map(|step| (0, (node + step) % length)).into();
        let cycle =
            Network { domains: vec![Bits::full(2); length], constraints: (0..length).map(neighbours).collect() };
        let wins = cycle.is_refuted_by(3, &differ, &Limits::default(), Watch::default()).unwrap();
        assert_eq!(wins, Some(length % 2 == 1), "a cycle of {length}");
    }
}
