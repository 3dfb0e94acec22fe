//! `rpqc export`.

use crate::cli::args::{DataArgs, ProgramArgs, QueriesArgs};
use crate::cli::process::{Context, Failure, Outcome, Status, note};
use crate::cli::way_round;
use rpqc::PrintOptions;

/// Write a folder with the program, its input files and a script that runs it
///
/// -o names the folder, which must be new, empty, or an earlier export that nobody has changed.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rpqc export spec.rpq views.tsv -t duckdb -o out && out/run")]
pub struct Args {
    #[command(flatten)]
    spec: QueriesArgs,
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    data: DataArgs,
}

impl Args {
    pub fn run(&self, context: &Context) -> Outcome {
        let folder =
            context.output_path().ok_or_else(|| Failure::bad_input("export writes a folder; name it with -o"))?;
        let subject = self.spec.subject(context)?;
        let extensions = self.data.extensions(subject.spec(), false, context)?;
        let options = self.program.options(&subject, Some(&extensions), context)?;
        let mut print = PrintOptions::default();
        self.data.base().clone_into(&mut print.base);
        let export = || subject.export(&extensions, &options, self.program.target, &print, folder);
        context.working("exporting", export).map_err(|error| way_round::when_compiling(error, &options))?;
        if options.boolean
            && (options.from.is_none() && options.sources.is_none()
                || options.to.is_none() && options.targets.is_none())
        {
            note("without both --from and --to, `start` or `goal` is empty, and the result is false until you fill it");
        }
        Ok(Status::Done)
    }
}
