//! Decides how many colours a graph needs by asking for certain answers, which is why they are coNP-hard.

use rpqc::Reduction;

fn both_ways(edges: impl Iterator<Item = (usize, usize)>) -> Vec<(usize, usize)> {
    edges.flat_map(|(one, other)| [(one, other), (other, one)]).collect()
}

fn clique(nodes: usize) -> Vec<(usize, usize)> {
    both_ways((0..nodes).flat_map(|one| (0..one).map(move |other| (one, other))))
}

fn main() -> rpqc::Result<()> {
    let cycle = |length: usize| (0..length).map(move |node| (node, (node + 1) % length));
    let petersen = cycle(5).chain((0..5).flat_map(|node| [(node, node + 5), (node + 5, (node + 2) % 5 + 5)]));
    let wheel = cycle(5).chain((0..5).map(|node| (node, 5)));
    let graphs = [
        ("A cycle of six", 6, both_ways(cycle(6))),
        ("The Petersen graph", 10, both_ways(petersen)),
        ("A wheel with five spokes", 6, both_ways(wheel)),
    ];
    for (name, nodes, arcs) in graphs {
        // A colouring is a homomorphism to a clique.
        let mut colours = 2;
        while !Reduction::new(colours, &clique(colours))?.maps(nodes, &arcs)? {
            colours += 1;
        }
        println!("{name} needs {colours} colours.");
    }
    Ok(())
}
