//! Rules, several queries at once, and ontologies.

mod commands;
mod explanations;
mod obo;
mod oracle;
mod owl;
mod real;
mod regularity;
mod saturation;
mod sizes;
mod written_out;

use crate::support::command::Sandbox;
use crate::support::random::{self, Graph, Pairs};
use rpqc::{Engine, Method, Options, Problem, Spec};

#[track_caller]
fn parsed(text: &str) -> Spec {
    Spec::parse("s", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn answers(problem: &Problem, tuples: &Graph, options: &Options) -> rpqc::Result<Pairs> {
    Ok(random::numbered(problem.run(&tuples.extensions(problem.spec()), options)?.pairs()))
}

fn visible(spec: &Spec, edges: &Graph) -> rpqc::Graph {
    let mut graph = rpqc::Graph::new(spec);
    edges.0.iter().for_each(|(tail, label, head)| graph.insert(&random::node(*tail), label, &random::node(*head)));
    graph
}

fn options(method: Method, engine: Engine, ends: [Option<usize>; 2]) -> Options {
    let mut options = Options::from(method);
    options.engine = engine;
    [options.from, options.to] = ends.map(|end| end.map(random::node));
    options
}

/// Neither end, each, and both, fixed to the ends of an edge.
fn fixed_ends(edges: &Graph) -> [[Option<usize>; 2]; 4] {
    let (source, target) = (Some(edges.0[0].0), Some(edges.0[edges.0.len() / 2].2));
    [[None, None], [source, None], [None, target], [source, target]]
}

fn between(pairs: &Pairs, [source, target]: [Option<usize>; 2]) -> Pairs {
    let fits = |pair: &(usize, usize)| source.is_none_or(|own| own == pair.0) && target.is_none_or(|own| own == pair.1);
    pairs.iter().copied().filter(fits).collect()
}

/// An ontology's closure, by the two commands of the manual. A row's cells are joined by spaces.
struct Closure {
    spec: String,
    /// What `import` printed on standard error.
    said: String,
    rows: Vec<String>,
}

impl Closure {
    #[track_caller]
    fn of(file: &str, ontology: &str) -> Self {
        let sandbox = Sandbox::new();
        let import = sandbox.write(file, ontology).rpqc(&["import", file]);
        let (said, spec) = (import.stderr.clone(), import.success());
        let format = if file.ends_with(".obo") { "" } else { "--input-format owl" };
        let rows = sandbox.write("s.rpq", &spec).shell(&format!("rpqc run s.rpq {file} --all-queries {format}"));
        Self { spec, said, rows: rows.success().lines().map(|row| row.replace('\t', " ")).collect() }
    }
}
