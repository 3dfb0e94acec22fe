//! The flags that every command takes.

use crate::cli::process::{Context, Outcome, be_quiet};
use itertools::Itertools;
use rpqc::Limit;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command", next_display_order = 100)]
pub struct GlobalArgs {
    /// Write here instead of standard output; an old file stays until the new one is whole
    #[arg(short, long, global = true, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Give up after so long, with exit status 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print only warnings and errors, and no notes or progress
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Change a limit, as in states=50000 or memory=4G; may be repeated
    #[arg(long, global = true, value_name = "NAME=N", value_parser = limit)]
    limit: Vec<(Limit, u64)>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0).ok_or("expected a number above 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, as in states=50000")?;
    let limit = Limit::all().find(|limit| limit.name() == name);
    let limit = limit.ok_or_else(|| format!("the limits are {}", Limit::all().map(Limit::name).join(", ")))?;
    let value = value.replace(['_', ','], "").to_ascii_uppercase();
    let scaled = [('K', 10), ('M', 20), ('G', 30), ('T', 40)]
        .into_iter()
        .find_map(|(suffix, shift)| Some((value.strip_suffix(suffix)?, shift)));
    let (digits, shift) = scaled.unwrap_or((&value, 0));
    let number: u64 = digits.parse().map_err(|_| "expected a whole number, which may end in K, M, G or T")?;
    Ok((limit, number.saturating_mul(1 << shift)))
}

impl GlobalArgs {
    pub fn start(self) -> Outcome<Context> {
        if self.quiet {
            be_quiet();
        }
        Context::start(self.limit.into_iter().collect(), self.output, self.timeout, self.jobs)
    }
}
