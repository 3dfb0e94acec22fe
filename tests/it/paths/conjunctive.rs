//! Unions of conjunctive path queries: the printed rules, the programs and `run`, against each other and the
//! definitions.

use super::{check_exactness, conjunctive, problem, run, skeleton, text, view_words};
use crate::support::naive::{self, Word};
use crate::support::random::{self, Graph, Knobs, Pairs, Path, Spec};
use fastrand::Rng;
use itertools::Itertools;
use rpqc::{Engine, Limit, Limits, Method, Problem, RewritingKind};

/// A printed rule, read back. The variables x and y are 0 and 1.
#[derive(Clone, Debug)]
struct Rule(Vec<(usize, Path, usize)>);

impl Rule {
    fn parse(line: &str) -> Self {
        let variable = |name| ["x", "y", "z", "w"].iter().position(|known| *known == name).unwrap();
        let atoms = line.strip_prefix("Q(x, y) :- ").unwrap().strip_suffix(" .").unwrap().split(", ");
        let atoms = atoms.map(|atom| atom.split(' ').collect_tuple().unwrap());
        Self(atoms.map(|(from, path, to)| (variable(from), Path::parse(path), variable(to))).collect())
    }

    /// Tries every node for every variable.
    fn answers(&self, graph: &Graph) -> Pairs {
        let atoms = self.0.iter().map(|(from, path, to)| (*from, naive::answers(path, graph), *to)).collect_vec();
        let last = self.0.iter().map(|atom| atom.0.max(atom.2)).max().unwrap_or(0).max(1);
        let choices = (0..=last).map(|_| Vec::from_iter(graph.nodes())).multi_cartesian_product();
        let holds =
            |nodes: &Vec<usize>| atoms.iter().all(|(from, pairs, to)| pairs.contains(&(nodes[*from], nodes[*to])));
        choices.filter(holds).map(|nodes| (nodes[0], nodes[1])).collect()
    }

    /// Graphs with one short word for each atom, each with the pair that the rule selects there.
    fn graphs(&self) -> impl Iterator<Item = (Graph, (usize, usize))> {
        let short = |path| naive::words(path, 4).into_iter().sorted_by_key(Vec::len).take(24).collect_vec();
        let choices = self.0.iter().map(|atom| short(&atom.1)).collect_vec().into_iter().multi_cartesian_product();
        choices
            .map(|words| laid_out(&self.0.iter().zip(words).map(|(atom, word)| (atom.0, word, atom.2)).collect_vec()))
    }
}

/// The graph with a path of its own for each word, and the nodes of x and y. An empty word makes two nodes one.
fn laid_out(atoms: &[(usize, Word, usize)]) -> (Graph, (usize, usize)) {
    let mut nodes = [0, 1, 2, 3];
    for (from, _, to) in atoms.iter().filter(|atom| atom.1.is_empty()) {
        let (kept, merged) = (nodes[*from], nodes[*to]);
        nodes = nodes.map(|node| if node == merged { kept } else { node });
    }
    let mut graph = Graph::default();
    for (from, word, to) in atoms {
        let fresh = 10 + graph.0.len();
        let place = |at| {
            if at == 0 {
                nodes[*from]
            } else if at == word.len() {
                nodes[*to]
            } else {
                fresh + at
            }
        };
        graph.0.extend(naive::line(word).0.into_iter().map(|(tail, view, head)| (place(tail), view, place(head))));
    }
    (graph, (nodes[0], nodes[1]))
}

fn answers(rules: &[Rule], graph: &Graph) -> Pairs {
    rules.iter().flat_map(|rule| rule.answers(graph)).collect()
}

/// The spec under limits that the slowest listings exceed, which keeps the tests quick.
fn limited(spec: &Spec, budget: u64) -> Problem {
    let limits = Limits::default().with(Limit::Steps, 8_000_000).with(Limit::Budget, budget);
    rpqc::Spec::parse_within("random.rpq", &spec.to_string(), &limits).unwrap().problem(None).unwrap()
}

/// Random specs with their rules, and whether those are proved irredundant.
fn listed(seed: u64, count: usize, knobs: fn(&mut Rng) -> Knobs, kind: &RewritingKind) -> Vec<(Spec, Vec<Rule>, bool)> {
    let mut rng = Rng::with_seed(seed);
    let attempt = |_| {
        let knobs = knobs(&mut rng);
        let spec = if rng.bool() { random::spec_with_choice(&mut rng, knobs) } else { random::spec(&mut rng, knobs) };
        let problem = limited(&spec, 2_000_000);
        let rewriting = problem.rewrite(kind).ok()?;
        let rules = rewriting.to_text().ok()?.lines().map(Rule::parse).collect();
        Some((spec, rules, !rewriting.may_be_redundant()))
    };
    let cases = (0..count).filter_map(attempt).collect_vec();
    assert!(cases.len() > count * 2 / 3, "only {} of {count} were listed", cases.len());
    cases
}

fn finite(rng: &mut Rng) -> Knobs {
    Knobs { two_way: rng.u8(..3) == 0, finite_views: true, ..Knobs::default() }
}

#[test]
fn printed_rules_give_the_answers_of_run() {
    let (mut rng, mut beyond_regular) = (Rng::with_seed(7), 0);
    for (variables, count) in [(2, 80), (3, 60)] {
        for (spec, rules, _) in listed(variables as u64, count, Knobs::any, &RewritingKind::Conjunctive(variables)) {
            let problem = spec.problem();
            for _ in 0..4 {
                let extensions = random::extensions(&mut rng, &spec, 5, 8);
                let expected = run(&problem, &extensions, &conjunctive(variables));
                assert_eq!(answers(&rules, &extensions), expected, "n = {variables}\n{spec}\n{}", extensions.tsv());
                beyond_regular += expected.len() - run(&problem, &extensions, &Method::Regular.into()).len();
            }
        }
    }
    assert!(beyond_regular > 100, "{beyond_regular}");
}

/// With no budget to list the rules, the program tests the clauses one after another.
#[test]
fn both_forms_of_the_program_give_the_answers_of_run() {
    let (mut rng, mut staged) = (Rng::with_seed(8), 0);
    for round in 0..60 {
        let knobs = Knobs::any(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let (extensions, mut options) = (random::extensions(&mut rng, &spec, 4, 7), conjunctive(2 + round / 2 % 2));
        [options.from, options.to] = [(); 2].map(|()| (rng.u8(..4) == 0).then(|| random::node(rng.usize(..5))));
        let expected = run(&spec.problem(), &extensions, &options);
        let problem = limited(&spec, if round % 2 == 0 { 2_000_000 } else { 20_000 });
        let Ok(program) = problem.compile(&options) else { continue };
        staged += usize::from(program.print(rpqc::Target::Datalog, &Default::default()).unwrap().contains("stage1"));
        options.engine = Engine::Ascent;
        assert_eq!(run(&problem, &extensions, &options), expected, "{options:?}\n{spec}\n{}", extensions.tsv());
    }
    assert!((10..50).contains(&staged), "{staged}");
}

/// A choice of words for the atoms is a sound rule exactly when its own graph makes (x, y) certain.
#[test]
fn a_skeleton_has_every_sound_choice_of_words_and_no_other() {
    let (mut rng, mut sound) = (Rng::with_seed(9), 0);
    let shapes = [
        ("x-z,x-z,z-y", &[(0, 2), (0, 2), (2, 1)][..]),
        ("x-z,z-z,z-y", &[(0, 2), (2, 2), (2, 1)]),
        ("x-y,y-x", &[(0, 1), (1, 0)]),
    ];
    for (shape, ends) in shapes {
        for (spec, rules, _) in listed(ends.len() as u64, 30, finite, &skeleton(shape)) {
            let (words, problem) = (view_words(&spec, 2), spec.problem());
            let certain = |graph: &Graph| run(&problem, graph, &Method::Certain.into());
            for _ in 0..25 {
                let atoms = ends.iter().map(|&(from, to)| (from, words[rng.usize(..words.len())].clone(), to));
                let (graph, pair) = laid_out(&atoms.collect_vec());
                let (selected, certain) = (answers(&rules, &graph), certain(&graph));
                assert!(selected.is_subset(&certain), "{shape}\n{spec}\n{}", graph.tsv());
                assert_eq!(selected.contains(&pair), certain.contains(&pair), "{shape}\n{spec}\n{}", graph.tsv());
                sound += usize::from(certain.contains(&pair));
            }
        }
    }
    assert!(sound > 200, "{sound}");
}

#[test]
fn as_many_variables_as_nodes_give_the_certain_answers() {
    let (mut rng, mut beyond_two) = (Rng::with_seed(10), 0);
    for _ in 0..150 {
        let knobs = finite(&mut rng);
        let spec = random::spec_with_choice(&mut rng, knobs);
        let (problem, extensions) = (spec.problem(), random::extensions(&mut rng, &spec, 5, 6));
        let found = [2, 3, 4, 5].map(|variables| run(&problem, &extensions, &conjunctive(variables)));
        assert!(
            found.iter().tuple_windows().all(|(fewer, more)| fewer.is_subset(more)),
            "{spec}\n{}",
            extensions.tsv()
        );
        // A pair of one node has a variable to spare.
        assert_eq!(
            run(&problem, &extensions, &conjunctive(6)),
            naive::certain(&spec, &extensions),
            "{spec}\n{}",
            extensions.tsv()
        );
        beyond_two += found[3].len() - found[0].len();
    }
    assert!(beyond_two > 0);
}

#[test]
fn each_hidden_choice_on_the_way_takes_a_variable() {
    let gadget = |from| [(from, "V0", from + 1), (from, "V1", from + 1), (from + 1, "V2", from + 2)];
    let problem = problem("view V0 = a; view V1 = b; view V2 = c|d; view V3 = e; query Q = (a/c|b/d)/(e/(a/c|b/d))*");
    for choices in [2, 3] {
        let links = (1..choices).map(|next| (3 * next - 1, "V3", 3 * next));
        let tuples = (0..choices).flat_map(|own| gadget(3 * own)).chain(links);
        let graph = Graph(tuples.map(|(from, view, to)| (from, view.to_owned(), to)).collect());
        for from in [None, Some(random::node(0))] {
            let found = [choices + 1, choices + 2].map(|variables| {
                let mut options = conjunctive(variables);
                options.from = from.clone();
                run(&problem, &graph, &options).contains(&(0, 3 * choices - 1))
            });
            assert_eq!(found, [false, true], "{choices} choices");
        }
    }
}

#[test]
fn no_rule_and_no_atom_is_redundant() {
    let mut checked = 0;
    for kind in [RewritingKind::Conjunctive(2), RewritingKind::Conjunctive(3), skeleton("x-z,x-z,z-y")] {
        let one_way = |_: &mut Rng| Knobs::default();
        for (spec, rules, _) in listed(11, 40, one_way, &kind).into_iter().filter(|case| case.2 && case.1.len() <= 4) {
            let escapes = |rule: &Rule, union: &[Rule]| {
                rule.graphs().any(|(graph, pair)| !answers(union, &graph).contains(&pair))
            };
            for (index, rule) in rules.iter().enumerate() {
                assert!(
                    escapes(rule, &[&rules[..index], &rules[index + 1..]].concat()),
                    "rule {index}, {kind:?}\n{spec}"
                );
                for atom in (0..rule.0.len()).filter(|_| rule.0.len() > 1) {
                    let mut shorter = rule.clone();
                    shorter.0.remove(atom);
                    assert!(escapes(&shorter, &rules), "atom {atom} of rule {index}, {kind:?}\n{spec}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 100, "{checked}");
}

/// The rule that forks after `A` also matches where the fork comes before it.
#[test]
fn a_rule_is_dropped_if_another_matches_inside_its_paths() {
    let problem = problem("view V1 = R1; view V2 = R2; view A = a; view V3 = R3|R4; query Q = R1/a/R3|R2/a/R4");
    assert_eq!(text(&problem, &skeleton("x-z,x-z,z-y")), "Q(x, y) :- x V1/A z, x V2/A z, z V3 y .");
}

#[test]
fn an_inexact_union_comes_with_a_shortest_path_that_it_misses() {
    let mut exact = 0;
    for kind in [RewritingKind::Conjunctive(2), skeleton("x-z,x-z,z-y")] {
        for (spec, rules, _) in listed(12, 50, Knobs::any, &kind) {
            let verdict = limited(&spec, 2_000_000).rewrite(&kind).unwrap().exactness().unwrap();
            if !matches!(verdict, rpqc::Exactness::Undecided(_)) {
                exact += usize::from(check_exactness(&spec, verdict, |views| answers(&rules, views)));
            }
        }
    }
    assert!((10..80).contains(&exact), "{exact}");
}
