//! The main job through the library: compile a rewriting, run it, and ask why a pair is an answer.

use rpqc::{Extensions, Method, Options, PrintOptions, Spec, Target};

fn main() -> rpqc::Result<()> {
    let spec = Spec::parse("flights.rpq", include_str!("flights/spec.rpq"))?;
    let problem = spec.problem(None)?;

    let mut flights = Extensions::new(&spec);
    flights.insert("BOS", "american", "ORD")?;
    flights.insert("BOS", "usair", "PHL")?;
    flights.insert("PHL", "usair", "ORD")?;
    flights.insert("ORD", "either", "SEA")?;

    println!("{}", problem.print(&Method::Regular.into(), Target::Souffle, &PrintOptions::default())?);

    let by_paths = problem.run(&flights, &Method::Regular.into())?;
    let by_datalog = problem.run(&flights, &Options::default())?;
    let found = by_paths.pairs();
    for (source, target) in by_datalog.pairs().into_iter().filter(|pair| !found.contains(pair)) {
        println!("No path over the views finds this answer.\n{}", problem.explain(&flights, source, target)?);
    }
    Ok(())
}
