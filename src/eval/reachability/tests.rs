//! Each way to the targets against a plain search from each source.

use super::*;
use crate::automata::Letter;
use crate::automata::walk::{Move, MoveKind};
use crate::base::Bits;
use fastrand::Rng;
use std::collections::BTreeSet;

/// With `onwards`, it follows the tuples in their own direction alone, so it makes no cycle where they have none.
fn random_walk(random: &mut Rng, onwards: bool) -> Walk {
    let states = random.usize(1..4);
    let mut some_states = || (0..random.usize(1..3)).map(|_| random.usize(..states)).collect();
    let (initial, accepting) = (some_states(), some_states());
    let edges = (0..3 * states).map(|_| {
        let kind = [MoveKind::Cross, MoveKind::Cross, MoveKind::Turn, MoveKind::Loop]
            [random.usize(..if onwards { 1 } else { 4 })];
        let step = Letter::new(random.usize(..2), !onwards && random.bool());
        (random.usize(..states), Move { kind, step, skips_loops: random.u8(..4) == 0 }, random.usize(..states))
    });
    Walk::new(states, initial, accepting, edges)
}

fn searched(product: &Product, source: u32) -> BTreeSet<u32> {
    let mut targets = BTreeSet::new();
    product.search((source, 0), &mut Search::default(), |target| _ = targets.insert(target));
    targets
}

fn starts(sources: &[u32]) -> Vec<Start> {
    sources.iter().map(|&source| (source, 0)).collect()
}

#[test]
fn kept_lists_and_lanes_give_what_single_searches_do() {
    let mut listed_answers = [0; 2];
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (walk, mut ranks) = (random_walk(random, seed % 2 > 0), (0..70).collect::<Vec<_>>());
        random.shuffle(&mut ranks);
        // Node 69 is a hub, and the tuples lead to smaller nodes.
        let mut tuple = |tail: u32| (tail.min(69), random.u32(..tail.min(69)));
        let views: [Vec<_>; 2] = [(); 2].map(|()| (1..95).map(&mut tuple).collect());
        let product = Product::new(&walk, Tuples { nodes: 70, views: &views });
        let (components, mut closures) = (Components::new(&product), [(); 2].map(|()| Closures::default()));
        let condensed = Condensed { product: &product, components: &components };
        let mut by_lanes = vec![Vec::new(); ranks.len()];
        let keep = |position: usize, targets: &[u32]| {
            by_lanes[position] = targets.to_vec();
            Ok::<_, Infallible>(())
        };
        let Ok(()) = match seed % 3 {
            0 => condensed.rows::<1, _>(&starts(&ranks), &ranks, &mut Spread::default(), keep),
            1 => condensed.rows::<4, _>(&starts(&ranks), &ranks, &mut Spread::default(), keep),
            _ => condensed.rows::<8, _>(&starts(&ranks), &ranks, &mut Spread::default(), keep),
        };
        for (&source, by_lanes) in ranks.iter().zip(by_lanes) {
            let expected: BTreeSet<_> = searched(&product, source).iter().map(|&node| ranks[node as usize]).collect();
            assert!(by_lanes.iter().eq(&expected), "seed {seed}");
            let [of_vertices, of_components] = &mut closures;
            let lists =
                [of_vertices.of(&product, &ranks, (source, 0)), of_components.of(&condensed, &ranks, (source, 0))];
            for (list, count) in lists.into_iter().zip(&mut listed_answers) {
                assert!(list.is_none_or(|list| list.0.iter().eq(&expected)), "seed {seed}");
                *count += list.map_or(0, |list| list.0.len());
            }
        }
    }
    assert!(listed_answers[0] > 50_000 && listed_answers[1] > 2 * listed_answers[0], "{listed_answers:?}");
}

#[test]
fn a_walker_goes_from_way_to_way_without_losing_a_source() {
    let random = &mut Rng::with_seed(7);
    let step = Move::along(Letter::forward(0));
    let walk = Walk::new(2, Bits::single(0), Bits::single(1), [(0, step, 1), (1, step, 1)]);
    let (ring, chain) = ((0..600).map(|node| (node, (node + 1) % 600)), (600..1_199).map(|node| (node, node + 1)));
    for (tuples, last_way) in [(ring.clone().collect(), Way::Components), (ring.chain(chain).collect(), Way::Lanes)] {
        let (mut views, nodes): ([Vec<_>; 1], Vec<_>) = ([tuples], (0..1_200).collect());
        random.shuffle(&mut views[0]);
        let (walker, mut scratch) = (Walker::new(&walk, Tuples { nodes: 1_200, views: &views }), Scratch::default());
        let mut rows = vec![BTreeSet::new(); nodes.len()];
        let Ok(()) = walker.rows(&starts(&nodes), &nodes, &mut scratch, |source, targets| {
            rows[source].extend(targets);
            Ok::<_, Infallible>(())
        });
        assert!(nodes.iter().map(|&source| searched(&walker.product, source)).eq(rows));
        assert!(scratch.way == last_way);
    }
}

#[test]
fn looking_ahead_in_a_large_product_changes_no_answer() {
    let (nodes, mut answers) = (lookahead::LEAST_NODES, 0);
    let all: Vec<_> = (0..nodes as u32).collect();
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        // Only the last nodes have tuples, and the very last is a hub.
        let (walk, sources) = (random_walk(random, seed % 2 > 0), &all[nodes - 700..]);
        let mut tuple = |tail: usize| (sources[tail.min(699)], sources[random.usize(..tail.min(699))]);
        let views: [Vec<_>; 2] = [(); 2].map(|()| (1..800).map(&mut tuple).collect());
        let (walker, mut rows) = (Walker::new(&walk, Tuples { nodes, views: &views }), vec![BTreeSet::new(); 700]);
        let mut scratch = Scratch { way: if seed < 8 { Way::Vertices } else { Way::Components }, ..Scratch::default() };
        let Ok(()) = walker.rows(&starts(sources), &all, &mut scratch, |position, targets| {
            answers += targets.len();
            rows[position].extend(targets);
            Ok::<_, Infallible>(())
        });
        assert!(sources.iter().map(|&source| searched(&walker.product, source)).eq(rows), "seed {seed}");
    }
    assert!(answers > 10_000, "{answers}");
}

#[test]
fn scanning_gives_what_a_search_does_on_one_thread_and_on_several() {
    let mut scanned = 0;
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let (walk, nodes) = (random_walk(random, false), if seed % 100 == 0 { 40_000 } else { 30 });
        let length = if nodes > 30 { 150_000 } else { random.usize(..90) };
        let views = [(); 2].map(|()| (0..length).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect());
        let tuples = Tuples { nodes: nodes as usize, views: &views };
        if let Some(reached) = scan::reached(&walk, tuples, 0) {
            assert!(BTreeSet::from_iter(reached) == searched(&Product::new(&walk, tuples), 0), "seed {seed}");
            scanned += 1;
        }
    }
    assert!(scanned > 550, "{scanned}");
}

#[test]
fn several_walks_together_give_what_each_does_alone() {
    let mut answers = 0;
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        // With many states, only the vertices that are reached have marks.
        let (count, nodes) = (if seed % 20 == 0 { 60 } else { random.usize(2..6) }, 40);
        let walks: Vec<_> = (0..count).map(|_| random_walk(random, seed % 2 > 0)).collect();
        let views = [(); 2].map(|()| (1..40).map(|tail| (tail, random.u32(..tail))).collect());
        let (tuples, ranks) = (Tuples { nodes, views: &views }, (0..nodes as u32).collect_vec());
        let starts = (0..40).cartesian_product(0..count as u32).collect_vec();
        let (alone, mut rows) =
            (walks.iter().map(|walk| Product::new(walk, tuples)).collect_vec(), vec![BTreeSet::new(); starts.len()]);
        let Ok(()) =
            Walker::of_several(&walks, tuples).rows(&starts, &ranks, &mut Scratch::default(), |position, targets| {
                answers += targets.len();
                rows[position].extend(targets);
                Ok::<_, Infallible>(())
            });
        assert!(starts.iter().map(|&(source, walk)| searched(&alone[walk as usize], source)).eq(rows), "seed {seed}");
    }
    assert!(answers > 50_000, "{answers}");
}
