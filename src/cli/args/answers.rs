//! How `run`, `eval` and `materialize` print their rows.

use crate::cli::process::{Context, Outcome, doubt, note};
use rpqc::{Answers, Format, Written};
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct TableArgs {
    /// How to print the rows
    #[arg(long, value_enum, default_value = "tsv")]
    format: FormatName,
    /// In CSV, leave a name as it is even if a spreadsheet would take it for a formula
    #[arg(long)]
    exact: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Tsv,
    Csv,
    Json,
    #[cfg(feature = "parquet")]
    Parquet,
}

impl TableArgs {
    /// Returns the number of rows.
    pub fn write(
        &self,
        context: &Context,
        rows: impl FnOnce(Format, &mut (dyn Write + Send)) -> io::Result<Written>,
    ) -> Outcome<u64> {
        let format = match self.format {
            FormatName::Tsv => Format::Tsv,
            FormatName::Csv if self.exact => Format::ExactCsv,
            FormatName::Csv => Format::Csv,
            FormatName::Json => Format::Json,
            #[cfg(feature = "parquet")]
            FormatName::Parquet if context.output_path().is_none() && io::IsTerminal::is_terminal(&io::stdout()) => {
                return Err(crate::cli::process::Failure::bad_input("Parquet is not text; name a file for it with -o"));
            }
            #[cfg(feature = "parquet")]
            FormatName::Parquet => Format::Parquet,
        };
        let extension = context.output_path().and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        if let (Format::Tsv, Some(suggested @ ("csv" | "json" | "parquet"))) = (format, extension.as_deref()) {
            note(format_args!("the rows are written as TSV, whatever the file is called; see --format {suggested}"));
        }
        let written = context.working("writing the rows", || context.write(|out| rows(format, out)))?;
        if written.guarded {
            note("a name that a spreadsheet would take for a formula has a ' in front; --exact leaves it off");
        }
        Ok(written.rows)
    }
}

#[derive(clap::Args)]
pub struct AnswerArgs {
    /// Print only the number of answers
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    table: TableArgs,
}

impl AnswerArgs {
    /// Returns the number of answers.
    pub fn print(&self, answers: &Answers, context: &Context) -> Outcome<u64> {
        answers.warnings().iter().for_each(doubt);
        if self.count {
            let count = context.working("counting the answers", || answers.count());
            return context.print(format_args!("{count}\n")).map(|()| count);
        }
        self.table.write(context, |format, out| answers.write(format, out))
    }
}
