//! Times `rpqc run`, as a whole process, against other engines and against itself, and checks every answer.
//!
//! ```sh
//! cargo bench --bench workloads -- [FOLDER] [PART…] [--chart FILE] [--mappings COUNT]
//! cargo bench --bench workloads -- --write FOLDER
//! ```
//!
//! FOLDER holds a folder for each workload; without it, they are generated, and `--write` only keeps those.
//! The parts are named in `PARTS`; by default all of them run.
//! The part `closures` reads the folders `inference`, `graphs` and `ontologies` beside FOLDER.

mod chart;
mod choices;
mod closures;
mod formats;
mod generated;
mod mappings;
mod measure;
mod methods;
mod peers;
mod scale;
#[path = "../../tests/it/support/shapes.rs"]
mod shapes;
mod workload;

use std::path::Path;
use std::{env, fs};
use workload::Workload;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const PARTS: [&str; 14] = [
    "peers", "choices", "stages", "sources", "shapes", "methods", "clingo", "kernel", "ascent", "copies", "large",
    "formats", "closures", "mappings",
];
/// The parts that need no workload.
const APART: [&str; 4] = ["shapes", "large", "closures", "mappings"];

fn main() -> Result {
    let mut arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, spec, table, answers] = &arguments[..]
        && flag == methods::FLOOR
    {
        return methods::floor(Path::new(spec), Path::new(table), Path::new(answers));
    }
    let mut value_of = |flag: &str| {
        let at = arguments.iter().position(|argument| argument == flag)?;
        arguments.drain(at..arguments.len().min(at + 2)).nth(1)
    };
    if let Some(folder) = value_of("--write") {
        fs::create_dir_all(&folder)?;
        return generated::write_all(&Path::new(&folder).canonicalize()?);
    }
    let (chart, count) = (value_of("--chart"), value_of("--mappings"));
    let count = count.map_or(Ok(mappings::DEFAULT_COUNT), |count| count.parse())?;
    let (made, has_folder) =
        (tempfile::tempdir()?, arguments.first().is_some_and(|first| !PARTS.contains(&first.as_str())));
    let (folder, chosen) =
        (if has_folder { Path::new(&arguments[0]) } else { made.path() }, &arguments[has_folder.into()..]);
    if let Some(unknown) = chosen.iter().find(|part| !PARTS.contains(&part.as_str())) {
        return Err(format!("there is no part {unknown}; the parts are {}", PARTS.join(", ")).into());
    }
    if !has_folder && (chosen.is_empty() || chosen.iter().any(|part| !APART.contains(&part.as_str()))) {
        println!("SKIPPED the real workloads, as no folder is named. These are generated.");
        generated::write_all(folder)?;
    }
    let workloads = Workload::all_in(folder)?;
    for part in PARTS.into_iter().filter(|part| chosen.is_empty() || chosen.iter().any(|name| name == part)) {
        println!("\n## {part}\n");
        let scratch = tempfile::tempdir()?;
        let scratch = scratch.path();
        match part {
            "peers" => {
                let races = peers::race(&workloads, scratch)?;
                chart.iter().try_for_each(|file| fs::write(file, chart::draw(&races)))?;
            }
            "choices" => choices::against_souffle(&workloads, scratch)?,
            "stages" => choices::stages(&workloads)?,
            "sources" => choices::sources(&workloads)?,
            "shapes" => choices::shapes(scratch)?,
            "methods" => methods::compare(&workloads)?,
            "clingo" => peers::cautious(&workloads, scratch)?,
            "kernel" => methods::kernel(&workloads, scratch)?,
            "ascent" => peers::ascent(&workloads, scratch)?,
            "copies" => scale::copies(&workloads, scratch)?,
            "formats" => formats::compare(&workloads, scratch)?,
            "closures" => closures::compare(folder.canonicalize()?.parent().filter(|_| has_folder), scratch)?,
            "mappings" => mappings::compare(count, scratch)?,
            _ => scale::large(scratch)?,
        }
    }
    Ok(())
}
