//! The rows of a table, once its layout is known.

use super::batch::Batch;
use super::cells::{Record, Splitter};
use super::dialect::Dialect;
use super::filter::RowFilter;
use super::invalid::empty_cell;
use super::layout::{Layout, delimiter_name};
use super::relations::Relations;
use super::text::Text;
use crate::base::text::{counted, shown};
use crate::base::{Cause, Diagnostic, Error, Phrase, Result};
use crate::data::ReadOptions;
use crate::data::nodes::Nodes;
use std::ops::RangeInclusive;

pub(super) struct Table<'a, 'b> {
    text: &'b mut Text<'a>,
    dialect: Dialect,
    layout: Layout,
    filter: RowFilter<'b>,
    /// The cells that a row may have.
    widths: RangeInclusive<usize>,
    /// The relation of every row, if the rows are pairs.
    fixed: Option<u32>,
    /// Text that is read but not yet split, and its first line.
    pending: String,
    line: usize,
    /// The comments that would pass as rows: the line of the first, and their number.
    row_like_comments: Option<(usize, usize)>,
    /// The line of the first quoted cell that holds what would pass as a row.
    row_like_cell: Option<usize>,
}

impl<'a, 'b> Table<'a, 'b> {
    /// `head` is what has been taken from `text` so far, and rewritten from its dialect.
    pub fn new(
        text: &'b mut Text<'a>,
        (mut head, dialect): (String, Dialect),
        layout: Layout,
        fixed: Option<u32>,
        options: &'b ReadOptions,
    ) -> Result<Self> {
        let conditions = if head.trim().is_empty() { &[] } else { &options.conditions[..] };
        let mut filter = RowFilter::new(&layout.header, &layout.columns, conditions, &options.nulls)
            .map_err(|fault| fault.in_file(text.name))?;
        filter.is_empty_null = dialect == Dialect::Results;
        head.drain(..layout.start.0);
        let least = layout.columns.iter().max().map_or(0, |last| last + 1);
        let is_open = layout.header.is_empty() && !options.columns.is_empty();
        let (line, widths) =
            (layout.start.1, least..=if is_open { usize::MAX } else { least.max(layout.header.len()) });
        let (row_like_comments, row_like_cell) = Default::default();
        Ok(Self { text, dialect, layout, filter, widths, fixed, pending: head, line, row_like_comments, row_like_cell })
    }

    /// Adds the rows of a block of text, and returns whether more may follow.
    pub fn fill(&mut self, batch: &mut Batch, relations: &mut Relations) -> Result<bool> {
        if self.pending.is_empty() {
            self.read_on()?;
        }
        let mut block = std::mem::take(&mut self.pending);
        let mut splitter = Splitter::new(&block, self.layout.delimiter, self.line);
        let open_quote = self.split(&mut splitter, batch, relations)?;
        self.line = splitter.line;
        block.drain(..splitter.at);
        self.pending = block;
        if let Some(line) = open_quote {
            self.text.check_length(line, self.pending.len(), "the quoted cell, which may lack its closing quote,")?;
            // Doubling keeps the work on a huge cell linear.
            let enough = 2 * self.pending.len();
            while self.pending.len() < enough && !self.text.is_finished() {
                self.read_on()?;
            }
        }
        Ok(open_quote.is_some() || !self.text.is_finished())
    }

    fn read_on(&mut self) -> Result<()> {
        let start = self.pending.len();
        self.text.append_lines(&mut self.pending)?;
        self.dialect.rewrite(&mut self.pending, start);
        Ok(())
    }

    pub fn into_notes(mut self) -> Vec<Diagnostic> {
        self.layout.notes.extend(self.dialect.note().map(|said| Diagnostic::new(said).in_file(self.text.name)));
        self.layout.notes.extend(self.filter.notes(self.text.name));
        if let Some((line, count)) = self.row_like_comments {
            let others =
                if count > 1 { format!(", like {} below", counted(count - 1, "other")) } else { String::new() };
            let message =
                format!("this row is skipped as a comment{others}; put a name that starts with `#` in quotes");
            self.layout.notes.push(Diagnostic::new(message).on_line(self.text.name, line));
        }
        if let Some(line) = self.row_like_cell {
            let message = "a quoted cell runs on over lines that would pass as rows; is its first quote a stray one?";
            self.layout.notes.push(Diagnostic::new(message).on_line(self.text.name, line));
        }
        self.layout.notes
    }

    /// Splits up to the end, or up to a quote that later text may close, whose line it returns.
    fn split(
        &mut self,
        splitter: &mut Splitter,
        batch: &mut Batch,
        relations: &mut Relations,
    ) -> Result<Option<usize>> {
        let columns = &self.layout.columns;
        let (source, middle, target) = (columns[0], columns[1], columns[columns.len() - 1]);
        let keeps_all = self.filter.keeps_all();
        loop {
            if keeps_all {
                let first = splitter.line;
                self.split_plain(splitter, batch, relations.names);
                batch.number_from(first);
            }
            if splitter.is_finished() {
                return Ok(None);
            }
            let line = splitter.line;
            match splitter.record() {
                Record::Cells => {}
                Record::Blank => continue,
                Record::Comment(comment) => {
                    self.weigh_comment(comment, line, relations);
                    continue;
                }
                Record::OpenQuote(line) if !self.text.is_finished() => return Ok(Some(line)),
                Record::OpenQuote(line) | Record::TextAfterQuote(line) if self.has_idle_quotes(splitter, line) => {}
                Record::OpenQuote(line) => {
                    self.excuse(self.fault(line, "a quote opens here and is never closed", QUOTING))?;
                    continue;
                }
                Record::TextAfterQuote(line) => {
                    self.excuse(self.fault(line, "text follows a closing quote", QUOTING))?;
                    continue;
                }
            }
            if splitter.line > line + 1 {
                self.weigh_line_breaks(splitter, line, relations);
            }
            let cells = &splitter.cells;
            let is_whole = splitter.width >= *self.widths.start() && cells.len() <= *self.widths.end();
            if is_whole && !keeps_all && !self.filter.keeps(|column| Some(splitter.cell(column))) {
                continue;
            }
            if !self.widths.contains(&cells.len())
                || [source, middle, target].iter().any(|&column| cells[column].is_empty())
            {
                // A comment of an edge list may come after the rows that its dialect was guessed from.
                if !splitter.cell(0).starts_with('%') {
                    self.excuse(self.misshapen(splitter, line, relations))?;
                }
                continue;
            }
            let (text, place) = splitter.locate(&cells[middle]);
            let relation = if self.repeats_header(splitter, line) {
                None
            } else if self.fixed.is_some() {
                self.fixed
            } else {
                relations.number(&text[place]).map_err(|fault| self.unknown(*fault, line, splitter, relations))?
            };
            if let Some(relation) = relation {
                batch.push(relation, splitter.locate(&cells[source]), splitter.locate(&cells[target]));
                batch.number_from(line);
            }
        }
    }

    /// Passes over the line of a record whose quotes are wrong. Returns whether it is a row all the same, because they
    /// are only in columns that are not read.
    #[cold]
    fn has_idle_quotes(&self, splitter: &mut Splitter, faulty_line: usize) -> bool {
        let is_first = faulty_line == splitter.line;
        splitter.unquoted_record();
        let needed = self.filter.columns().max().map_or(0, |last| last + 1);
        // A quoted comma would shift the columns after it.
        let is_aligned =
            splitter.width == self.layout.header.len() || self.layout.delimiter == b'\t' && splitter.width >= needed;
        let is_row =
            is_first && is_aligned && self.filter.columns().all(|column| !splitter.cell(column).starts_with('"'));
        is_row && splitter.width <= *self.widths.end()
    }

    /// Only after the first row is a fault more likely that of one row than of the whole table.
    #[cold]
    fn excuse(&mut self, fault: Diagnostic) -> Result<()> {
        let is_later = fault.line > Some(self.layout.start.1);
        self.text.invalid.excuse(if is_later { fault.also(Phrase::SkipInvalid) } else { fault })
    }

    /// Splits up to the first row that needs care, names a relation for the first time, or might repeat the header.
    #[inline(never)]
    fn split_plain(&self, splitter: &mut Splitter, batch: &mut Batch, relations: &Nodes) {
        match (&self.layout.columns[..], self.fixed) {
            (&[source @ ..3, middle @ ..3, target @ ..3], None) if self.layout.header.len() <= 3 => {
                let of_header = self.layout.header.get(middle).and_then(|word| relations.find_exactly(word));
                splitter.plain_records::<3>(
                    #[inline(always)]
                    |text, cells| match relations.find_at(text, cells[middle].clone()) {
                        Some(relation) if Some(relation) != of_header => {
                            batch.push(relation, (text, cells[source].clone()), (text, cells[target].clone()));
                            true
                        }
                        _ => false,
                    },
                );
            }
            ([0, 1], Some(relation)) if self.layout.header.is_empty() => {
                splitter.plain_records(
                    #[inline(always)]
                    |text, [source, target]| {
                        batch.push(relation, (text, source), (text, target));
                        true
                    },
                );
            }
            _ => {}
        }
    }

    /// Files that were joined with `cat` have a header each.
    #[inline]
    fn repeats_header(&mut self, splitter: &Splitter, line: usize) -> bool {
        let repeats = !self.layout.header.is_empty() && splitter.contents().eq(&self.layout.header);
        if repeats && self.layout.notes.last().is_none_or(|note| note.message != REPEATED) {
            self.layout.notes.push(Diagnostic::new(REPEATED).on_line(self.text.name, line));
        }
        repeats
    }

    /// A row whose first name starts with `#` must not vanish without a word.
    #[cold]
    fn weigh_comment(&mut self, comment: &str, line: usize, relations: &Relations) {
        if !comment.starts_with([' ', '#']) && self.passes_as_row(comment, relations) {
            self.row_like_comments.get_or_insert((line, 0)).1 += 1;
        }
    }

    /// Nor must the rows between two stray quotes.
    #[cold]
    fn weigh_line_breaks(&mut self, splitter: &Splitter, line: usize, relations: &Relations) {
        let mut inner_lines = splitter.contents().flat_map(|cell| cell.split(['\n', '\r']).skip(1));
        if self.row_like_cell.is_none() && inner_lines.any(|inner| self.passes_as_row(inner, relations)) {
            self.row_like_cell = Some(line);
        }
    }

    fn passes_as_row(&self, text: &str, relations: &Relations) -> bool {
        let mut splitter = Splitter::new(text, self.layout.delimiter, 1);
        let may_name = |name: &str| relations.is_known(name) || !relations.refuses_unknown();
        matches!(splitter.record(), Record::Cells)
            && splitter.cells.len() >= self.layout.columns.len()
            && (self.fixed.is_some() || splitter.contents().any(may_name))
    }

    #[cold]
    fn unknown(&self, fault: Diagnostic, line: usize, splitter: &Splitter, relations: &Relations) -> Error {
        let advice = if splitter.contents().any(|cell| relations.is_known(cell)) {
            "\n  help: for another order of columns, add a header with the words `source`, `view` and `target`"
        } else if line == self.layout.start.1 && self.layout.header.is_empty() {
            &format!("\n  help: if this row is a header, {}", Phrase::SayHeader)
        } else {
            ""
        };
        let help = fault.help.clone().unwrap_or_default() + advice;
        fault.help(help).on_line(self.text.name, line).into()
    }

    #[cold]
    fn misshapen(&self, splitter: &Splitter, line: usize, relations: &Relations) -> Diagnostic {
        let Layout { columns, header, delimiter, .. } = &self.layout;
        let cells: Vec<&str> = splitter.contents().collect();
        let roles =
            if self.fixed.is_some() { vec!["source", "target"] } else { vec!["source", relations.noun(), "target"] };
        let expected = columns.len().max(header.len());
        let is_empty = |&(_, &column): &(_, &usize)| cells.get(column).is_none_or(|cell| cell.is_empty());
        let row = shown(&cells.join(if *delimiter == b'\t' { " " } else { ", " }));
        if let Some((role, column)) = roles.iter().zip(columns).find(is_empty).filter(|_| splitter.width >= expected) {
            return empty_cell(format!("the {role} is empty in {row}"), *column).on_line(self.text.name, line);
        }
        let help = match cells[..] {
            [only] if only.starts_with("```") => "delete the code fence".to_owned(),
            [only] if only.matches('|').count() + 1 == expected => "for bars, make `sep=|` the first line".to_owned(),
            [_] => format!("separate cells by {}; start a title or a comment with `#`", delimiter_name(*delimiter)),
            _ if cells.len() < expected => format!("a row has these cells: {}", roles.join(", ")),
            _ => format!(
                "quote a name that holds {}; for more columns, add a header with the words `{}`",
                delimiter_name(*delimiter),
                roles.join("`, `")
            ),
        };
        let found = cells.len();
        let fault = self.fault(line, &format!("expected {expected} cells, found {found} in {row}"), &help);
        fault.because(Cause::RowWidth { expected, found })
    }

    fn fault(&self, line: usize, message: &str, help: &str) -> Diagnostic {
        Diagnostic::new(message).help(help).on_line(self.text.name, line)
    }
}

const QUOTING: &str =
    r#"a name that starts with a quote goes in quotes, with its own doubled: "a"b is written """a""b""#;
const REPEATED: &str = "the header comes again, and is skipped wherever it does";
