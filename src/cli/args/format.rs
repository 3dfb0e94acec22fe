//! The values of `--format` for what is not a table.

/// The forms of a result that can also be drawn.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Dot,
}

/// The forms of a list of verdicts.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum VerdictFormat {
    #[default]
    Text,
    Json,
}
