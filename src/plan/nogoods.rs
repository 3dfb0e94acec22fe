//! The game with two pebbles, as rules about single nodes. The fact `b` at a node says that it cannot map to `b`.

use super::link::Link;
use crate::automata::walk::MoveKind;
use crate::base::{Bits, End, Relation};
use crate::template::Model;
use itertools::Itertools;

/// Finding which facts imply which is optional, and is left out where a round would take more steps than this.
const EFFORT: usize = 50_000_000;

/// If one end of the link has every fact of `body`, the other has `head`.
#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub link: usize,
    pub body: Bits,
    pub head: usize,
}

/// One layer of the game.
#[derive(Clone, Debug)]
pub(crate) struct Nogoods {
    /// The facts that the source and the target start with.
    pub seeds: [Bits; 2],
    pub rules: Vec<Inference>,
    /// The pair is an answer once the checked end has all these facts. `None` if it never can.
    pub refuted: Option<Bits>,
}

/// For each link and each head, the body of its rule if it has one.
type Bodies = Vec<Vec<Option<Bits>>>;

impl Nogoods {
    /// The layer that starts from the `known` ends and is won at the `checked` one.
    pub fn new(model: &Model, links: &[Link], known: &[End], checked: End) -> Self {
        Self::build(model, links, known, checked, Link::is_part_of)
    }

    /// The same where two nodes have just one link, which holds all their tuples, so no link can rely on its parts.
    pub fn for_whole_links(model: &Model, links: &[Link], known: &[End], checked: End) -> Self {
        Self::build(model, links, known, checked, |_, _| false)
    }

    fn build(model: &Model, links: &[Link], known: &[End], checked: End, comes_with: fn(&Link, &Link) -> bool) -> Self {
        let everything = Bits::full(model.size);
        let seeds = End::BOTH.map(|end| {
            if known.contains(&end) { everything.difference(&model.unary[end as usize]) } else { Bits::new() }
        });
        let steps = model.steps();
        let mut bodies: Bodies = links.iter().map(|link| bodies_of(link, &steps)).collect();
        let derivable = closure(seeds[0].union(&seeds[1]), |facts| {
            let fires = |head: usize| {
                bodies.iter().any(|bodies| bodies[head].as_ref().is_some_and(|body| body.is_subset(facts)))
            };
            (0..model.size).filter(|&head| facts.contains(head) || fires(head)).collect()
        });
        bodies.iter_mut().flatten().for_each(|body| _ = body.take_if(|body| !body.is_subset(&derivable)));

        let implies = implications(model.size, &seeds, &bodies);
        let refuted = Some(&model.unary[checked as usize])
            .filter(|last| last.is_subset(&derivable))
            .map(|last| strongest(last, &implies));
        let (mut needed, mut rules) = (refuted.clone().unwrap_or_default(), Vec::new());
        let mut pending = needed.iter().collect_vec();
        while let Some(head) = pending.pop() {
            let own = (0..links.len())
                .filter_map(|link| Some((link, strongest(bodies[link][head].as_ref()?, &implies))))
                .collect_vec();
            for (link, body) in &own {
                let does_as_much = |(other, lighter): &(usize, Bits)| {
                    other != link && comes_with(&links[*other], &links[*link]) && lighter.is_subset(body)
                };
                if links[*link].steps.len() == 1 || !own.iter().any(does_as_much) {
                    pending.extend(body.iter().filter(|&fact| needed.insert(fact)));
                    rules.push(Inference { link: *link, body: body.clone(), head });
                }
            }
        }
        rules.sort_by_key(|rule| (rule.head, rule.link));
        Self { seeds: seeds.map(|seeds| seeds.intersection(&needed)), rules, refuted }
    }

    /// The facts that can hold whatever the pair is.
    pub fn unconditional(&self) -> Bits {
        closure(Bits::new(), |facts| {
            self.rules.iter().filter(|rule| rule.body.is_subset(facts)).map(|rule| rule.head).collect()
        })
    }

    /// The facts that can depend on the pair.
    pub fn conditional(&self) -> Bits {
        let seeds = self.seeds[0].union(&self.seeds[1]);
        closure(seeds, |facts| {
            self.rules.iter().filter(|rule| rule.body.intersects(facts)).map(|rule| rule.head).collect()
        })
    }
}

fn bodies_of(link: &Link, steps: &[Relation]) -> Vec<Option<Bits>> {
    let supports = link.supports(steps);
    let body = |head: usize| match link.kind {
        MoveKind::Loop => (!supports.contains(head, head)).then(Bits::new),
        _ => Some(supports.row(head).clone()),
    };
    (0..supports.size()).map(body).collect()
}

fn closure(mut facts: Bits, consequences: impl Fn(&Bits) -> Bits) -> Bits {
    loop {
        let more = consequences(&facts);
        if more.is_subset(&facts) {
            return facts;
        }
        facts.union_with(&more);
    }
}

/// Relates each fact to those that hold wherever it does, because each way to derive it also derives them.
fn implications(size: usize, seeds: &[Bits; 2], bodies: &Bodies) -> Relation {
    if size * size * size.div_ceil(64) * bodies.len() > EFFORT {
        return Relation::identity(size);
    }
    let with_seeds = |fact| {
        seeds.iter().filter(|seeds| seeds.contains(fact)).fold(Bits::full(size), |all, seeds| all.intersection(seeds))
    };
    let mut implies = Relation::from_rows(size, with_seeds);
    loop {
        let before = implies.clone();
        for bodies in bodies {
            for (fact, body) in bodies.iter().enumerate() {
                let Some(given) = body.as_ref().map(|body| implies.image(body)) else { continue };
                let follows = |&other: &usize| bodies[other].as_ref().is_some_and(|body| body.is_subset(&given));
                *implies.row_mut(fact) = implies.row(fact).iter().filter(follows).collect();
            }
        }
        if implies == before {
            return implies;
        }
    }
}

/// Drops the facts that another of them implies.
fn strongest(facts: &Bits, implies: &Relation) -> Bits {
    let mut kept = facts.clone();
    for fact in facts.iter() {
        if kept.contains(fact) {
            kept.subtract(implies.row(fact));
            kept.insert(fact);
        }
    }
    kept
}
