//! The tables in a folder: a file for each view, whole tables, or the parts of one table as Spark writes them.

use super::loader::{Fate, Loader, Setting, name_of};
use crate::base::text::{counted, shown};
use crate::base::{Diagnostic, Error, Result};
use crate::data::InputFormat;
use crate::data::options::stem_and_extension;
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use std::fs;
use std::path::{Path, PathBuf};

/// What a partition's folder has in place of a null.
const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";
/// Edge lists are read only from a folder that has nothing else to read.
const EDGE_LISTS: [&str; 3] = ["txt", "edges", "edgelist"];
/// Links may lead round in a circle.
const MOST_PARTITIONS: usize = 16;

/// The files of a folder and of the datasets in it.
#[derive(Default)]
struct Contents {
    tables: Vec<(PathBuf, Setting)>,
    others: Vec<PathBuf>,
    /// Whether the folder lies in the one that was given. Only partitions lie any deeper.
    is_inner: bool,
}

impl Loader<'_> {
    pub fn folder(&mut self, folder: &Path) -> Result<()> {
        let (name, mut contents) = (name_of(folder), Contents::default());
        self.list(folder, &self.setting_of(name.trim_end_matches(std::path::is_separator)), &mut contents)?;
        let Contents { mut tables, others: mut skipped, .. } = contents;
        if tables.is_empty() {
            let own = |path: &PathBuf| Setting { is_in_folder: true, ..self.setting_of(&name_of(path)) };
            let is_edge_list = |path: &mut PathBuf| {
                EDGE_LISTS.contains(&&*stem_and_extension(&name_of(path)).1)
                    && self.relations.names_one(&own(path).owner)
            };
            tables = skipped.extract_if(.., is_edge_list).map(|path| (path.clone(), own(&path))).collect();
        }
        if tables.is_empty() {
            let help = "a folder holds tables, or a two-column file for each view; give any other file by its own name";
            let message = "the folder has no .facts, .tsv, .csv or .parquet file";
            return Err(Diagnostic::new(message).help(help).in_file(&name).into());
        }
        let has_text = tables.iter().any(|table| !is_parquet(&table.0));
        for (path, setting) in tables {
            let is_foreign = setting.is_in_folder && !self.relations.names_one(&setting.owner);
            let may_skip =
                !self.relations.takes_any() && !self.relations.refuses_unknown() || has_text && is_parquet(&path);
            let notes_before = self.notes.len();
            self.is_whole_table = false;
            match self.file(&path, &setting) {
                Ok(Fate::Read) => {}
                Ok(Fate::Skipped) => skipped.push(path),
                // It has not shown itself to be a whole table, so it is one of the files that name no view.
                Err(Error::Invalid(_)) if is_foreign && may_skip && !self.is_whole_table => skipped.push(path),
                Err(error) => return Err(error),
            }
            // Every part of a table has the same header.
            let new = self.notes.split_off(notes_before);
            let is_said = |note: &Diagnostic| {
                note.message.contains(" is taken as ") && self.notes.iter().any(|old| old.message == note.message)
            };
            let new = new.into_iter().filter(|note| setting.is_in_folder || !is_said(note)).collect_vec();
            self.notes.extend(new);
        }
        if let Some(first) = skipped.iter().min().and_then(|path| path.file_name()) {
            let (count, noun) = (counted(skipped.len(), "file"), self.relations.noun());
            let first = shown(&first.to_string_lossy());
            self.note(&name, format!("skipped {count} not named as the table of a {noun}, such as {first}"));
        }
        Ok(())
    }

    /// `dataset` is the setting of any parts in the folder.
    fn list(&self, folder: &Path, dataset: &Setting, contents: &mut Contents) -> Result<()> {
        let listed = fs::read_dir(folder).and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
        let mut paths: Vec<PathBuf> = listed.map_err(|cause| Error::io(name_of(folder), cause))?;
        paths.sort();
        for path in paths {
            let file = path.file_name().map(|file| file.to_string_lossy().into_owned()).unwrap_or_default();
            let (own, is_table) =
                (self.setting_of(&file), InputFormat::of_file(&file).is_some_and(InputFormat::is_table));
            let has_owner = self.relations.names_one(&own.owner);
            if file == "_delta_log" {
                let message = "this is a Delta table, whose files may hold rows that have been deleted";
                return Err(Diagnostic::new(message).help("save it as plain Parquet").in_file(&name_of(folder)).into());
            } else if file.starts_with('.') || file.starts_with('_') && !is_table && !has_owner {
                continue;
            } else if path.is_dir() {
                let mut inner = Contents { is_inner: true, ..Contents::default() };
                match file.split_once('=').filter(|_| dataset.partitions.len() < MOST_PARTITIONS) {
                    Some((column, value)) => self.list(&path, &partition(dataset, column, value), &mut inner)?,
                    None if (is_table || has_owner) && !contents.is_inner => self.list(&path, &own, &mut inner)?,
                    None => {}
                }
                inner.tables.retain(|(path, setting)| {
                    !setting.is_in_folder && (is_parquet(path) || setting.partitions.is_empty())
                });
                contents.others.extend(inner.tables.is_empty().then_some(path));
                contents.tables.extend(inner.tables);
            } else if !is_table {
                contents.others.push(path);
            } else if !has_owner && is_a_part(&file, dataset, self.relations.names_one(&dataset.owner)) {
                contents.tables.push((path, dataset.clone()));
            } else {
                contents.tables.push((path, Setting { is_in_folder: true, ..own }));
            }
        }
        Ok(())
    }
}

/// Spark calls its files `part-…`. Other writers of Parquet call them anything, in a folder that says what they are.
fn is_a_part(file: &str, dataset: &Setting, has_owner: bool) -> bool {
    file.strip_prefix("part-").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        || is_parquet(Path::new(file)) && (has_owner || !dataset.partitions.is_empty())
}

fn is_parquet(path: &Path) -> bool {
    InputFormat::of_file(&name_of(path)) == Some(InputFormat::Parquet)
}

fn partition(dataset: &Setting, column: &str, value: &str) -> Setting {
    let [column, value] = [column, value].map(|text| percent_decode_str(text).decode_utf8_lossy().into_owned());
    let mut setting = dataset.clone();
    setting.partitions.push((column, Some(value).filter(|value| value != NULL_PARTITION)));
    setting
}
