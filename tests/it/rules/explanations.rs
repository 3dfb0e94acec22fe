//! Explanations name the rules that they use, and those rules do give the answer.

use super::oracle::Rules;
use super::parsed;
use crate::support::naive;
use crate::support::random::{self, Graph, Knobs, LABELS, UNNAMED, node};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rpqc::{Explanation, Extensions};

fn lines_about_rules(explanation: &Explanation) -> Vec<String> {
    let text = explanation.to_string();
    text.lines().filter(|line| line.contains(", by line ")).map(|line| line.trim().to_owned()).collect()
}

fn explained(spec: &str, tuples: &[[&str; 3]], [source, target]: [&str; 2]) -> Vec<String> {
    let spec = parsed(spec);
    let mut extensions = Extensions::new(&spec);
    tuples.iter().for_each(|[source, view, target]| extensions.insert(source, view, target).unwrap());
    lines_about_rules(&spec.problem(None).unwrap().explain(&extensions, source, target).unwrap())
}

#[test]
fn each_rule_is_named_with_its_line() {
    let spec = "view is_a\nview has\nrule ^has => in\n\nrule is_a/in\n  => in\nrule in/in => in\nquery in";
    let tuples = [["thumb", "is_a", "finger"], ["hand", "has", "finger"], ["arm", "has", "hand"]];
    let expected = [
        "finger -in-> hand, by line 3: rule ^has => in",
        "hand -in-> arm, by line 3: rule ^has => in",
        "thumb -in-> arm, by line 7: rule in/in => in",
        "thumb -in-> hand, by line 5: rule is_a/in => in",
    ];
    assert_eq!(explained(spec, &tuples, ["thumb", "arm"]).into_iter().sorted().collect_vec(), expected);
}

#[test]
fn each_case_has_rules_of_its_own() {
    let spec = "view a\nview b\nview either = a|b\nrule a/a => c\nrule b/b => c\nquery c";
    let lines = explained(spec, &[["1", "a", "2"], ["1", "b", "2"], ["2", "either", "3"]], ["1", "3"]);
    assert_eq!(lines, ["1 -c-> 3, by line 4: rule a/a => c", "1 -c-> 3, by line 5: rule b/b => c"]);
}

#[test]
fn the_named_rules_lead_from_the_tuples_to_the_answer() {
    let (mut rng, mut applied) = (Rng::with_seed(10), 0);
    for _ in 0..200 {
        let (rules, knobs, steps) = (Rules::tangled(&mut rng, &LABELS), Knobs::any(&mut rng), rng.usize(1..=2));
        let (query, edges) = (random::path(&mut rng, &LABELS, steps, knobs), random::graph(&mut rng, 6, 7));
        let text = format!("{rules}view a view b view c view {UNNAMED} query Q = {query}\n");
        let problem = parsed(&text).problem(None).unwrap();
        let extensions = edges.extensions(problem.spec());
        for (source, target) in naive::answers(&query, &rules.saturated(&edges)).into_iter().step_by(2) {
            let explanation = problem.explain(&extensions, &node(source), &node(target)).unwrap();
            let context = format!("\n{text}{}{explanation}", edges.tsv());
            assert!(explanation.is_certain(), "{context}");
            let mut graph = Graph::from_rows(explanation.rows().into_iter().map(Into::into));
            for line in lines_about_rules(&explanation) {
                let (tail, label, head, _, _, number) = line.split(' ').next_tuple().unwrap();
                let rule = &rules.0[number.trim_end_matches(':').parse::<usize>().unwrap() - 1];
                let edge = Graph::from_rows([(tail, &*rule.label, head.trim_end_matches(','))]).0.remove(0);
                assert_eq!(label, format!("-{}->", rule.label), "{context}");
                assert!(naive::answers(&rule.path(), &graph).contains(&(edge.0, edge.2)), "{line}{context}");
                graph.0.push(edge);
                applied += 1;
            }
            let is_trivial = source == target && query.is_nullable();
            assert!(is_trivial || naive::answers(&query, &graph).contains(&(source, target)), "{context}");
        }
    }
    assert!(applied > 500, "only {applied} rules were applied");
}

#[test]
fn with_hidden_choices_the_verdict_is_right_and_a_countermodel_survives_the_rules() {
    let (mut rng, mut verdicts) = (Rng::with_seed(11), [0; 2]);
    for _ in 0..100 {
        let knobs = Knobs { finite_views: true, nullable_views: false, ..Knobs::any(&mut rng) };
        let (rules, spec) = (Rules::tangled(&mut rng, &LABELS), random::spec(&mut rng, knobs));
        let (text, tuples) = (format!("{rules}{spec}"), random::extensions(&mut rng, &spec, 3, 4));
        let (problem, Some(certain)) = (parsed(&text).problem(None).unwrap(), rules.certain(&spec, &tuples)) else {
            continue;
        };
        let extensions = tuples.extensions(problem.spec());
        let nodes = Vec::from_iter(tuples.nodes());
        for pair in iproduct!(nodes.clone(), nodes) {
            let ends = [pair.0, pair.1].map(node);
            let explanation = problem.explain(&extensions, &ends[0], &ends[1]).unwrap();
            let context = format!("\n{text}{}{explanation}", tuples.tsv());
            assert_eq!(explanation.is_certain(), certain.contains(&pair), "{context}");
            if !explanation.is_certain() {
                let rows = explanation.rows();
                let names = rows.iter().flat_map(|row| [row[0], row[2]]).collect_vec();
                let number = |name: &str| names.iter().position(|own| *own == name).unwrap();
                let graph = Graph(rows.iter().map(|row| (number(row[0]), row[1].to_owned(), number(row[2]))).collect());
                let selected = naive::answers(&spec.query, &rules.saturated(&graph));
                assert!(!selected.contains(&(number(&ends[0]), number(&ends[1]))), "{context}");
            }
            verdicts[usize::from(explanation.is_certain())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
