//! The fixed sources and targets on the command line.

use crate::cli::process::{Context, Outcome, STDIN};
use rpqc::{NodeList, Options, Spec};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct EndArgs {
    /// Only the answers with this source; may be repeated
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Vec<String>,
    /// Only the answers with this target; may be repeated
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Vec<String>,
    /// A file of sources, one a line; a program reads several from the input `sources`
    #[arg(long, value_name = "FILE")]
    from_file: Vec<PathBuf>,
    /// A file of targets, one a line; a program reads several from the input `targets`
    #[arg(long, value_name = "FILE")]
    to_file: Vec<PathBuf>,
}

impl EndArgs {
    /// The default options, with these ends.
    pub fn options(&self, spec: &Spec, is_in_data: impl Fn(&str) -> bool, context: &Context) -> Outcome<Options> {
        let mut options = Options::default();
        let ends = [
            (&self.from, &self.from_file, &mut options.from, &mut options.sources),
            (&self.to, &self.to_file, &mut options.to, &mut options.targets),
        ];
        for (names, files, one, list) in ends {
            let mut names = names.clone();
            for path in files {
                let read = match context.stdin_for(path)? {
                    Some(stdin) => NodeList::read_from(STDIN, stdin, context.limits())?,
                    None => NodeList::read(path, context.limits())?,
                };
                read.notes.iter().for_each(crate::cli::process::note);
                names.extend(read.names);
            }
            let mut nodes: Vec<_> = names.iter().map(|name| node_named(name, spec, &is_in_data)).collect();
            if files.is_empty() && nodes.len() <= 1 { *one = nodes.pop() } else { *list = Some(nodes) }
        }
        Ok(options)
    }
}

/// The node that a name on the command line means: the one with that very name, or else the name with its prefix
/// written out.
pub fn node_named(name: &str, spec: &Spec, is_in_data: impl Fn(&str) -> bool) -> String {
    if is_in_data(name) { name.to_owned() } else { spec.expand(name) }
}
