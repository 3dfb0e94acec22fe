//! The closure of millions of generated mappings. Its rows are known from how they are generated.

use crate::Result;
use crate::measure::{Job, figure, heading, is_installed, row};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

pub const DEFAULT_COUNT: usize = 7_000_000;
const LARGEST_CLIQUE: usize = 300;
/// Each engine is stopped after so many seconds.
const PATIENCE: f64 = 300.0;
const LABELS: [&str; 4] = ["exact", "broad", "narrow", "close"];

const SPEC: &str = "
rule ^exact | exact/exact => exact
rule ^narrow | broad/broad | exact/broad | broad/exact => broad
rule ^broad => narrow
rule ^close | exact/close | close/exact => close
view exact  view broad  view narrow  view close
query exact  query broad  query narrow  query close
";

/// The peers' rules are linear, and each joins its own relation with the given mappings alone. That takes a fraction of
/// the work of the rules as the spec has them.
const LINEAR: &str = r#"
same(X, Y) :- v(X, "exact", Y).
same(X, Y) :- v(Y, "exact", X).
up(X, Y) :- v(X, "broad", Y).
up(X, Y) :- v(Y, "narrow", X).
near(X, Y) :- v(X, "close", Y).
near(X, Y) :- v(Y, "close", X).
exact(X, Y) :- same(X, Y).
exact(X, Z) :- exact(X, Y), same(Y, Z).
broad(X, Y) :- up(X, Y).
broad(X, Z) :- up(Y, Z), exact(Y, X).
broad(X, Z) :- broad(X, Y), same(Y, Z).
broad(X, Z) :- broad(X, Y), up(Y, Z).
narrow(X, Y) :- broad(Y, X).
close(X, Y) :- near(X, Y).
close(X, Z) :- near(Y, Z), exact(Y, X).
close(X, Z) :- close(X, Y), same(Y, Z).
"#;
const JOINING_EXACT: &str = "exact(X, Z) :- exact(X, Y), same(Y, Z).";
const NEMO: &str = "import nmo_python as nemo
engine = nemo.NemoEngine(nemo.load_file('peer.rls'))
engine.reason()
for label in ['exact', 'broad', 'narrow', 'close']:
    engine.write_result(label, nemo.NemoOutputManager('out'))";

/// The number of some rows and the sum of their hashes, which do not depend on their order.
#[derive(Default, PartialEq, Eq)]
struct Tally(u64, u64);

impl Tally {
    fn add(&mut self, row: [&str; 3]) {
        let mut hasher = DefaultHasher::new();
        row.hash(&mut hasher);
        *self = Self(self.0 + 1, self.1.wrapping_add(hasher.finish()));
    }

    /// A file has rows of three columns, or is named after the label of its pairs.
    fn of_folder(folder: &Path) -> Result<Self> {
        let mut tally = Self::default();
        for file in fs::read_dir(folder)? {
            let file = file?.path();
            let label = file.file_stem().unwrap_or_default().to_string_lossy();
            for line in BufReader::new(File::open(&file)?).lines() {
                match line?.split('\t').map(|cell| cell.trim_matches('"')).collect_vec()[..] {
                    [source, target] => tally.add([source, &label, target]),
                    [source, label, target] => tally.add([source, label, target]),
                    _ => return Err(format!("{} has a broken row", file.display()).into()),
                }
            }
        }
        Ok(tally)
    }
}

/// Each engine runs once, and writes its rows to files.
pub fn compare(count: usize, scratch: &Path) -> Result {
    let (expected, out) = (generate(count, scratch)?, scratch.join("out"));
    println!("{count} mappings in cliques of up to {LARGEST_CLIQUE} terms give {} rows.\n", expected.0);
    heading(&["engine", "time", "memory", "time against rpqc"]);
    let mut own = None;
    for (name, job) in engines(scratch)? {
        let Some(job) = job else {
            row(&[name, "not installed", "", ""]);
            continue;
        };
        fs::create_dir(&out)?;
        match job.measured_within(PATIENCE) {
            // A peer may well run out of memory.
            Err(failure) if own.is_some() => row(&[name, &failure.to_string().replace('\n', " "), "", ""]),
            measured => {
                let (time, memory) = measured?;
                if !time.is_cut_short() && Tally::of_folder(&out)? != expected {
                    return Err(format!("{name} has wrong rows on the generated mappings").into());
                }
                let ratio = figure(time.seconds() / *own.get_or_insert(time.seconds()));
                let over = if time.is_cut_short() { "over " } else { "" };
                row(&[name, &time.to_string(), &format!("{over}{memory:.0} MB"), &format!("{over}{ratio}×")]);
            }
        }
        fs::remove_dir_all(&out)?;
    }
    println!("\nThe aim is 20× against the fastest peer, in under 1,000 MB.");
    Ok(())
}

fn engines(folder: &Path) -> Result<[(&'static str, Option<Job>); 4]> {
    let declarations = |kind: &str| {
        format!(
            ".decl v(x: symbol, label: symbol, y: symbol)\n.input v(filename=\"views.tsv\")
.decl exact(x: symbol, y: symbol) {kind}\n.decl same, up, near, broad, narrow, close(x: symbol, y: symbol)
.output exact, broad, narrow, close"
        )
    };
    fs::write(folder.join("linear.dl"), declarations("btree") + LINEAR)?;
    fs::write(folder.join("eqrel.dl"), declarations("eqrel") + &LINEAR.replace(JOINING_EXACT, ""))?;
    let import = "@import v :- tsv{resource=\"views.tsv\", format=(string, string, string)} .\n@output v .";
    let export = |label| format!("@export {label} :- tsv{{resource=\"{label}.tsv\", format=(string, string)}} .");
    let rules =
        ["X", "Y", "Z"].iter().fold(LINEAR.replace(").", ") ."), |rules, own| rules.replace(own, &format!("?{own}")));
    fs::write(folder.join("peer.rls"), format!("{import}\n{}{rules}", LABELS.map(export).join("\n")))?;
    fs::write(folder.join("spec.rpq"), SPEC)?;

    let threads = format!("-j{}", std::thread::available_parallelism()?);
    let souffle =
        |program| is_installed("souffle").then(|| Job::new("souffle", folder).with([&threads, "-D", "out", program]));
    let python = |code| Job::new("python3", folder).with(["-c", code]);
    Ok([
        ("rpqc", Some(Job::rpqc("run", folder).with(["--all-queries", "-o", "out/rows.tsv"]))),
        ("Soufflé", souffle("linear.dl")),
        ("Soufflé, with `eqrel`", souffle("eqrel.dl")),
        ("Nemo", python("import nmo_python").output().is_ok().then(|| python(NEMO))),
    ])
}

/// A set of terms that match exactly.
struct Clique {
    terms: Range<usize>,
    broader: Option<usize>,
}

/// Writes `views.tsv`. The sizes of the cliques follow a power law. Each term is mapped to an earlier one of its clique,
/// and most mappings are stated from both sides. Some cliques have a broader one, or a close one.
fn generate(count: usize, folder: &Path) -> Result<Tally> {
    let (mut rng, mut tally) = (Rng::with_seed(1), Tally::default());
    let (mut cliques, mut mappings) = (Vec::<Clique>::new(), Vec::new());
    while mappings.len() < count {
        let first = cliques.last().map_or(0, |last| last.terms.end);
        let terms = first..first + ((2.0 / rng.f64().powf(0.4)) as usize).min(LARGEST_CLIQUE);
        for term in terms.clone().skip(1) {
            let other = rng.usize(first..term);
            mappings.push((term, "exact", other));
            mappings.extend((rng.u8(..4) > 0).then_some((other, "exact", term)));
        }
        let mut relate = |label: &str, sources: &Range<usize>, targets: &Range<usize>| {
            let [sources, targets] = [sources, targets].map(|terms| terms.clone().map(name).collect_vec());
            iproduct!(&sources, &targets).for_each(|(source, target)| tally.add([source, label, target]));
        };
        relate("exact", &terms, &terms);
        let (kind, mut broader) = (rng.u8(..40), None);
        if kind < 3 && !cliques.is_empty() {
            let other = rng.usize(..cliques.len());
            let (own, theirs) = (rng.usize(terms.clone()), rng.usize(cliques[other].terms.clone()));
            mappings.push([(own, "broad", theirs), (theirs, "narrow", own), (own, "close", theirs)][kind as usize]);
            broader = (kind < 2).then_some(other);
            let [forwards, backwards] = if broader.is_some() { ["broad", "narrow"] } else { ["close"; 2] };
            for other in std::iter::successors(Some(other), |&at| broader.and(cliques[at].broader)) {
                relate(forwards, &terms, &cliques[other].terms);
                relate(backwards, &cliques[other].terms, &terms);
            }
        }
        cliques.push(Clique { terms, broader });
    }
    rng.shuffle(&mut mappings);
    let mut table = BufWriter::new(File::create(folder.join("views.tsv"))?);
    for (source, label, target) in mappings {
        writeln!(table, "{}\t{label}\t{}", name(source), name(target))?;
    }
    table.flush()?;
    Ok(tally)
}

/// The terms of a clique are in different vocabularies, and far apart in each.
fn name(term: usize) -> String {
    const VOCABULARIES: [&str; 7] = ["DOID", "EFO", "MESH", "MONDO", "NCIT", "SCTID", "UMLS"];
    format!("{}:{:08}", VOCABULARIES[term % VOCABULARIES.len()], term as u64 * 38_196_601 % 100_000_000)
}
