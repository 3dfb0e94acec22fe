//! Runs commands, for their output, their time and their memory.

use crate::Result;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fmt, fs};

/// The status with which `timeout` says that it stopped the command.
const STOPPED: i32 = 124;

/// A command that can be run again and again.
#[derive(Clone)]
pub struct Job {
    words: Vec<PathBuf>,
    folder: PathBuf,
    input: Option<PathBuf>,
    lanes: &'static str,
}

/// Seconds.
#[derive(Clone, Copy)]
pub enum Time {
    Took(f64),
    StoppedAt(f64),
}

impl Job {
    pub fn new(program: impl AsRef<OsStr>, folder: &Path) -> Self {
        Self { words: vec![program.as_ref().into()], folder: folder.to_owned(), input: None, lanes: "" }
    }

    pub fn rpqc(command: &str, folder: &Path) -> Self {
        Self::new(env!("CARGO_BIN_EXE_rpqc"), folder).with([command, "spec.rpq", "views.tsv"])
    }

    pub fn with(mut self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.words.extend(words.into_iter().map(|word| word.as_ref().into()));
        self
    }

    pub fn reading(self, file: &str) -> Self {
        Self { input: Some(self.folder.join(file)), ..self }
    }

    pub fn with_lanes(self, lanes: &'static str) -> Self {
        Self { lanes, ..self }
    }

    fn command(&self, wrapper: &[&str]) -> Result<Command> {
        let mut words = wrapper.iter().map(Path::new).chain(self.words.iter().map(PathBuf::as_path));
        let mut command = Command::new(words.next().expect("a job has a program"));
        command.args(words).current_dir(&self.folder).env("RPQC_LANES", self.lanes);
        command.stdin(self.input.as_ref().map_or(Ok(Stdio::null()), |file| fs::File::open(file).map(Stdio::from))?);
        Ok(command)
    }

    pub fn output(&self) -> Result<Vec<u8>> {
        Ok(self.output_within(f64::INFINITY)?.0)
    }

    /// What it prints and how long that takes, unless it is stopped after so many seconds.
    pub fn output_within(&self, seconds: f64) -> Result<(Vec<u8>, Time)> {
        let start = Instant::now();
        let output = self.command(&["timeout", &seconds.to_string()])?.output()?;
        match output.status.code() {
            Some(0) => Ok((output.stdout, Time::Took(start.elapsed().as_secs_f64()))),
            Some(STOPPED) => Ok((Vec::new(), Time::StoppedAt(seconds))),
            _ => Err(format!("{:?} failed: {}", self.words, String::from_utf8_lossy(&output.stderr)).into()),
        }
    }

    pub fn once(&self) -> Result<f64> {
        let mut command = self.command(&[])?;
        let start = Instant::now();
        let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        if status.success() {
            Ok(start.elapsed().as_secs_f64())
        } else {
            Err(format!("{:?} failed", self.words).into())
        }
    }

    pub fn time(&self) -> Result<f64> {
        Ok(times([self])?[0])
    }

    /// The largest resident set, in megabytes, as GNU time reports it.
    pub fn memory(&self) -> Result<f64> {
        Ok(self.measured_within(f64::INFINITY)?.1)
    }

    /// The time and the memory of one run, which is stopped after so many seconds.
    pub fn measured_within(&self, seconds: f64) -> Result<(Time, f64)> {
        let mut command = self.command(&["time", "-f", "%M", "timeout", &seconds.to_string()])?;
        let start = Instant::now();
        let output = command.stdout(Stdio::null()).output().map_err(|cause| format!("GNU time: {cause}"))?;
        let said = String::from_utf8_lossy(&output.stderr);
        let time = match output.status.code() {
            Some(0) => Time::Took(start.elapsed().as_secs_f64()),
            Some(STOPPED) => Time::StoppedAt(seconds),
            _ => return Err(format!("{:?} failed: {said}", self.words[0]).into()),
        };
        Ok((time, said.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0 / 1e6))
    }
}

/// The median of each job's runs, with the output thrown away. The jobs take turns, so that noise falls on all alike.
/// There are 31 runs of the quickest jobs and 11 of most; slow ones get 3, and those that take a minute get 1.
pub fn times<const N: usize>(jobs: [&Job; N]) -> Result<[f64; N]> {
    let mut all = [const { Vec::new() }; N];
    let mut rounds = 1;
    while all[0].len() < rounds {
        for (job, own) in jobs.iter().zip(&mut all) {
            own.push(job.once()?);
        }
        let slowest = all.iter().map(|own| own[0]).fold(0.0, f64::max);
        rounds = [(0.1, 31), (3.0, 11), (30.0, 3)].into_iter().find(|step| slowest < step.0).map_or(1, |step| step.1);
    }
    Ok(all.map(|mut own| {
        own.sort_by(f64::total_cmp);
        own[own.len() / 2]
    }))
}

pub fn is_installed(program: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(program).is_file())
}

impl Time {
    pub fn seconds(self) -> f64 {
        let (Self::Took(seconds) | Self::StoppedAt(seconds)) = self;
        seconds
    }

    pub fn is_cut_short(self) -> bool {
        matches!(self, Self::StoppedAt(_))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let over = if self.is_cut_short() { "over " } else { "" };
        match self.seconds() {
            seconds @ 1.0.. => write!(out, "{over}{} s", figure(seconds)),
            seconds => write!(out, "{over}{} ms", figure(1000.0 * seconds)),
        }
    }
}

/// A number with the few digits that a measurement is good for.
pub fn figure(number: f64) -> String {
    format!("{number:.*}", if number < 2.0 { 2 } else { usize::from(number < 20.0) })
}

/// Prints the head of a Markdown table.
pub fn heading(columns: &[&str]) {
    row(columns);
    row(&vec!["---"; columns.len()]);
}

pub fn row(cells: &[impl fmt::Display]) {
    println!("| {} |", itertools::join(cells, " | "));
}
