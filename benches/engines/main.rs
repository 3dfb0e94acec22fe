//! Times printed programs on real engines, and checks their answers.
//!
//! ```sh
//! cargo bench --bench engines -- FOLDER [PART…] [WORKLOAD…]
//! ```
//!
//! FOLDER holds a folder for each workload, with `spec.rpq`, `views.tsv` and `expected.json`. The parts are named in
//! `PARTS`; by default all but `spark` run, each on its own workloads. PostgreSQL is the server that `PGHOST` names.

mod indexes;
mod layers;
#[allow(dead_code)]
#[path = "../workloads/measure.rs"]
mod measure;
mod peers;
mod spark;
mod workload;

use itertools::Itertools;
use std::path::Path;
use std::{env, fs};
use workload::Workload;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const PARTS: [&str; 4] = ["peers", "layers", "indexes", "spark"];
/// What a part runs on in a generated folder, which lacks its own workloads.
const GENERATED: &str = "choices-dense";

fn main() -> Result {
    let arguments = env::args().skip(1).filter(|argument| argument != "--bench").collect_vec();
    let Some((folder, words)) = arguments.split_first() else {
        println!("SKIPPED the workloads, as no folder is named. `--bench workloads -- --write FOLDER` generates one.");
        return indexes::against_hand_written();
    };
    let (mut parts, names): (Vec<_>, Vec<_>) = words.iter().map(String::as_str).partition(|word| PARTS.contains(word));
    if parts.is_empty() {
        parts.extend(PARTS.into_iter().filter(|&part| part != "spark"));
    }
    let all: Vec<_> = fs::read_dir(folder)?.map_ok(|entry| entry.path()).try_collect()?;
    let all = all.iter().filter(|path| path.join("spec.rpq").exists()).filter_map(|path| path.file_name()?.to_str());
    let workloads = |usual: &[&str]| -> Result<Vec<_>> {
        let has_usual = usual.iter().all(|&name| all.clone().any(|own| own == name));
        let chosen = match &names[..] {
            [] if has_usual => usual,
            [] => &[GENERATED],
            names => names,
        };
        chosen.iter().map(|name| Workload::read(Path::new(folder), name)).collect()
    };
    for part in parts {
        println!("\n## {part}\n");
        match part {
            "peers" => peers::race(&workloads(&all.clone().sorted().collect_vec())?)?,
            "layers" => layers::against_cases(&workloads(&layers::WORKLOADS)?)?,
            "indexes" => indexes::against_hand_written()?,
            _ => spark::grow(&workloads(&spark::WORKLOADS)?)?,
        }
    }
    Ok(())
}
