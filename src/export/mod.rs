//! Folders that are ready to run on another engine.

mod aliases;
mod folder;
mod inputs;

use crate::base::{Diagnostic, Result};
use crate::data::Extensions;
use crate::emit::{PrintOptions, Printed, Target};
use crate::plan::Options;
use aliases::Aliases;
use folder::{Files, Folder};
use inputs::Data;
use serde_json::json;
use std::path::Path;

const RUN: &str = include_str!("run.py");

/// `printed` gives the program for some options, whose fixed ends may have been given other names.
pub(crate) fn export(
    extensions: &Extensions,
    options: &Options,
    target: Target,
    print: &PrintOptions,
    folder: &Path,
    printed: impl FnOnce(&Options) -> Result<Printed>,
) -> Result<()> {
    if print.is_for_sql() {
        let help = "to read tables that exist already, print the program instead";
        return Err(Diagnostic::new("an export loads its own tables").help(help).into());
    }
    let folder = Folder::claim(folder)?;
    let base = (target == Target::Sparql).then_some(print.base.as_str());
    let (aliases, options) = Aliases::choose(&extensions.nodes, options, base);
    let lists = [&options.sources, &options.targets].map(|list| list.as_deref().unwrap_or_default());
    let data = Data { tuples: &extensions.tuples, aliases: &aliases, lists };

    let mut files = Files::default();
    let mut manifest = json!({ "target": target.name(), "program": program_file(target), "boolean": options.boolean });
    let printed = printed(&options)?;
    if target == Target::Sparql {
        files.insert("data.nt".to_owned(), data.triples(extensions.spec.views(), &print.base));
    } else {
        data.add_files(target, &printed, options.boolean, &mut files);
        manifest["result"] = printed.result_files.first().cloned().into();
    }
    if !printed.queries.is_empty() {
        manifest["queries"] = printed.queries.into_iter().collect();
    }
    files.insert(program_file(target).to_owned(), printed.text);
    files.extend(aliases.to_json().map(|names| ("names.json".to_owned(), names)));
    files.insert(folder::SCRIPT.to_owned(), RUN.to_owned());
    folder.fill(files, manifest)
}

fn program_file(target: Target) -> &'static str {
    match target {
        Target::Datalog | Target::Clingo => "program.lp",
        Target::Souffle => "program.dl",
        Target::Nemo => "program.rls",
        Target::Duckdb | Target::Postgres => "program.sql",
        Target::Spark => "program.py",
        Target::Sparql => "query.rq",
        Target::Ascent => "program.rs",
    }
}
