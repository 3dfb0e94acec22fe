//! Homomorphisms: through certain answers, and through the canonical program of any structure.

use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Limits, Reduction, Structure};

type Arcs = Vec<(usize, usize)>;

fn digraph(rng: &mut Rng, nodes: usize, percent: u8, loops: bool) -> Arcs {
    (0..nodes).cartesian_product(0..nodes).filter(|arc| (loops || arc.0 != arc.1) && rng.u8(..100) < percent).collect()
}

fn clique(nodes: usize) -> Arcs {
    (0..nodes).cartesian_product(0..nodes).filter(|arc| arc.0 != arc.1).collect()
}

#[test]
fn the_reduction_agrees_with_trying_every_map() {
    let (mut rng, mut verdicts) = (Rng::with_seed(31), [0; 2]);
    for round in 0..24 {
        let size = 1 + round % 3;
        let target = digraph(&mut rng, size, 55, round % 4 == 0);
        let reduction = Reduction::new(size, &target).unwrap();
        for nodes in 0..7 {
            let arcs = digraph(&mut rng, nodes, 20, false);
            let mut maps = (0..nodes).map(|_| 0..size).multi_cartesian_product();
            let expected = maps.any(|map| arcs.iter().all(|arc| target.contains(&(map[arc.0], map[arc.1]))));
            assert_eq!(reduction.maps(nodes, &arcs).unwrap(), expected, "{arcs:?} to {target:?}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn four_mutual_neighbours_need_four_colours() {
    assert!(!Reduction::new(3, &clique(3)).unwrap().maps(4, &clique(4)).unwrap());
    assert!(Reduction::new(4, &clique(4)).unwrap().maps(4, &clique(4)).unwrap());
}

#[test]
fn three_pebbles_and_no_fewer_tell_odd_cycles_from_k2() {
    let k2 = Structure::new(2).with_binary("edge", clique(2)).unwrap();
    for (pebbles, length) in (1..=3).cartesian_product(1..=9) {
        let cycle =
            Structure::new(length).with_binary("edge", (0..length).map(|node| (node, (node + 1) % length))).unwrap();
        let refuted = k2.canonical_program(pebbles, &Limits::default()).unwrap().holds_on(&cycle).unwrap();
        assert_eq!(
            refuted,
            length == 1 || (pebbles == 3 && length % 2 == 1),
            "{pebbles} pebbles on a cycle of {length}"
        );
    }
}

#[test]
fn unary_relations_take_part_in_the_game() {
    let arrow = Structure::new(2).with_binary("edge", [(0, 1)]).unwrap().with_unary("red", [0]).unwrap();
    let program = arrow.canonical_program(2, &Limits::default()).unwrap();
    let path = |red| Structure::new(2).with_binary("edge", [(1, 0)]).unwrap().with_unary("red", [red]).unwrap();
    assert!(program.holds_on(&path(0)).unwrap());
    assert!(!program.holds_on(&path(1)).unwrap());
    assert_eq!(program.holds_on(&Structure::new(1)).unwrap_err().to_string(), "the structure has no relation `edge`");
}

#[test]
fn huge_structures_are_refused_before_they_are_built() {
    assert!(matches!(rpqc::Reduction::new(100_000, &[]), Err(rpqc::Error::Limit { .. })));
    assert!(rpqc::Structure::new(usize::MAX).with_binary("e", []).is_err());
}
