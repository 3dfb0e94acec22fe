//! How `run`, `eval` and `materialize` print their rows.

use crate::process::{Context, Outcome, note, warning};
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
}

impl TableArgs {
    pub fn write(
        &self,
        context: &Context,
        rows: impl FnOnce(Format, &mut (dyn Write + Send)) -> io::Result<Written>,
    ) -> Outcome<()> {
        let format = match self.format {
            FormatName::Tsv => Format::Tsv,
            FormatName::Csv if self.exact => Format::ExactCsv,
            FormatName::Csv => Format::Csv,
            FormatName::Json => Format::Json,
        };
        let extension = context.output_path().and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        if let (Format::Tsv, Some(suggested @ ("csv" | "json"))) = (format, extension.as_deref()) {
            note(format_args!("the rows are written as TSV, whatever the file is called; see --format {suggested}"));
        }
        if context.working("writing the rows", || context.write(|out| rows(format, out)))?.guarded {
            note("a name that a spreadsheet would take for a formula has a ' in front; --exact leaves it off");
        }
        Ok(())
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
    pub fn print(&self, answers: &Answers, context: &Context) -> Outcome<()> {
        answers.warnings().iter().for_each(warning);
        if self.count {
            return context.print(format_args!("{}\n", context.working("counting the answers", || answers.count())));
        }
        self.table.write(context, |format, out| answers.write(format, out))
    }
}
