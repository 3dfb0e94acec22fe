//! Works out from a table's first rows what separates its cells, where its data starts, and which column is which.

use super::cells::{Record, Splitter, line_at};
use super::header::{Header, Shape, column_named, id_spaces, stands_out};
use super::relations::Relations;
use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase, Result};
use crate::data::terms::is_bare_iri;
use crate::data::{InputFormat, ReadOptions};
use itertools::Itertools;
use std::cmp::Reverse;

/// The guesses rest on this many rows, and a header must be among them.
pub(super) const SAMPLE: usize = 50;
/// The guesses see no more columns than this, which is more than a spreadsheet has.
const MOST_COLUMNS: usize = 20_000;

pub(super) struct Layout {
    pub delimiter: u8,
    /// The column of the source, of the view unless the shape is pairs, and of the target.
    pub columns: Vec<usize>,
    /// The header's cells, or none.
    pub header: Vec<String>,
    /// The byte and the line at which the data starts.
    pub start: (usize, usize),
    pub notes: Vec<Diagnostic>,
}

/// A table's first lines, and what else bears on how to read them.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub relations: &'a Relations<'a>,
    pub options: &'a ReadOptions,
    /// Whether the file is named after a view or a label, so that its rows may be pairs.
    pub has_owner: bool,
}

/// The first rows, as one delimiter splits them.
struct Reading {
    delimiter: u8,
    rows: Vec<SampleRow>,
    /// Which of them is the header, by its words.
    header: Option<usize>,
}

struct SampleRow {
    line: usize,
    text: String,
    /// None, if its quotes are wrong.
    cells: Vec<String>,
    /// The byte and the line that follow it.
    next: (usize, usize),
}

/// How well a reading fits, the weightiest sign first. Rows count by their share, since a wrong delimiter finds more
/// rows than the right one where a quoted name has line breaks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    all_known: bool,
    has_header: bool,
    /// The percentage of rows that have the right width and name a known view.
    known: usize,
    /// The percentage that have the right width.
    filled: usize,
}

impl Head<'_> {
    /// Whether the rows are pairs, with no sign of being triples.
    pub fn holds_pairs(&self) -> bool {
        let (triples, pairs) = (self.best_fit(Shape::Triples), self.best_fit(Shape::Pairs));
        !self.holds_triples() && (pairs.has_header || pairs.filled > 0 && pairs >= triples)
    }

    /// Whether a header or the names of views show that the rows are triples.
    pub fn holds_triples(&self) -> bool {
        let fit = self.best_fit(Shape::Triples);
        fit.has_header || fit.known > 0
    }

    /// If the first row is a header of triples but for one end, what to say in place of an error about that row or the file's name.
    pub fn missing_end(&self) -> Option<Diagnostic> {
        if self.has_owner || !self.options.columns.is_empty() || self.options.header == Some(false) {
            return None;
        }
        let mut firsts = self.readings(Shape::Triples).into_iter().filter_map(|own| own.rows.into_iter().next());
        firsts.find_map(|row| {
            let end = Header::new(Shape::Triples, &row.cells).missing_end().filter(|_| row.cells.len() > 2)?;
            let word = if end == "source" { "subject_id" } else { "object_id" };
            let fault = Diagnostic::new(format!("the header {} has no column for the {end}", shown(&row.text)));
            let help = format!("call that column `{end}` or `{word}`, or {}", Phrase::NameTheColumns);
            Some(fault.help(help).on_line(self.name, row.line))
        })
    }

    /// The percentage of the rows that have the right width. Under a header, that is not asked.
    pub fn filled(&self, shape: Shape) -> usize {
        let fit = self.best_fit(shape);
        if fit.has_header { 100 } else { fit.filled }
    }

    fn best_fit(&self, shape: Shape) -> Fit {
        self.readings(shape).iter().map(|reading| self.fit(reading, shape)).max().unwrap_or_default()
    }

    pub fn layout(&self, shape: Shape) -> Result<Layout> {
        let Reading { delimiter, rows, header } = self.best_reading(shape)?;
        let (columns, start) = ((0..shape.width()).collect(), self.sep_line().map_or((0, 1), |sep| (sep.1, 2)));
        let mut layout = Layout { delimiter, columns, header: Vec::new(), start, notes: Vec::new() };
        let at = |row: &SampleRow, message: String| Diagnostic::new(message).on_line(self.name, row.line);
        let Some(index) = header.or((self.options.header == Some(true) && !rows.is_empty()).then_some(0)) else {
            if let Some(first) = rows.first() {
                layout.columns =
                    self.columns_without_header(first, shape).map_err(|fault| fault.on_line(self.name, first.line))?;
            }
            let doubtful =
                |row: &&SampleRow| self.options.header.is_none() && self.is_nearly_a_header(row, rows.get(1), shape);
            let note = |row| {
                at(row, format!("{} is read as data; if it is a header, {}", shown(&row.text), Phrase::SayHeader))
            };
            layout.notes.extend(rows.first().filter(doubtful).map(note));
            return Ok(layout);
        };
        let (titles, row) = (&rows[..index], &rows[index]);
        // Only a view's name can tell a title from a row of the same width.
        let is_unchecked = shape == Shape::Pairs || self.relations.takes_any();
        if let Some(title) = titles.iter().find(|title| is_unchecked && self.fills(title, shape)) {
            let message = format!("{} looks like a header, but line {} looks like data", shown(&row.text), title.line);
            return Err(at(row, message)
                .help(format!("start each line of a title with `#`, or {}", Phrase::SayNoHeader))
                .into());
        }
        layout.columns = self.columns(&rows[index..], shape).map_err(|fault| fault.on_line(self.name, row.line))?;
        if let Some([one, other]) = id_spaces(&row.cells) {
            let message = format!("an id of {} and the same id of {} are read as one node", shown(one), shown(other));
            layout.notes.push(at(row, message).as_warning());
        }
        layout.notes.extend(titles.iter().map(|row| at(row, format!("{} is taken as a title", shown(&row.text)))));
        let mut message = format!("{} is taken as the header", shown(&row.text));
        if let [Some(source), .., Some(target)] =
            layout.columns.iter().map(|&column| row.cells.get(column)).collect_vec()[..]
            && row.cells.len() > shape.width()
        {
            message += &format!("; each row goes from {} to {}", shown(source), shown(target));
        }
        layout.notes.push(at(row, message));
        Ok(Layout { header: row.cells.clone(), start: row.next, ..layout })
    }

    /// The columns that the user has named, among these.
    fn named_columns(&self, header: &[String], shape: Shape) -> Option<Result<Vec<usize>, Box<Diagnostic>>> {
        let names = shape.picked(&self.options.columns)?;
        Some(names.map(|name| column_named(header, name)).collect())
    }

    fn columns_without_header(&self, first: &SampleRow, shape: Shape) -> Result<Vec<usize>, Box<Diagnostic>> {
        if let Some(named) = self.named_columns(&[], shape) {
            return named
                .map_err(|fault| self.named_columns(&first.cells, shape).and_then(Result::err).unwrap_or(fault));
        }
        let header = Header::new(shape, &first.cells);
        let has_end_in_the_middle = header.names_both_ends() && header.columns().is_some_and(|columns| columns[1] != 1);
        if shape == Shape::Triples
            && self.options.header.is_none()
            && has_end_in_the_middle
            && !self.is_data(first, shape)
        {
            let noun = self.relations.noun();
            let help = format!("name the file after the {noun} that all its rows have, or {}", Phrase::NameTheColumns);
            return Err(Diagnostic::new(format!("the header {} has no column for the {noun}", shown(&first.text)))
                .help(help)
                .into());
        }
        Ok((0..shape.width()).collect())
    }

    /// The first row is the header.
    fn columns(&self, rows: &[SampleRow], shape: Shape) -> Result<Vec<usize>, Box<Diagnostic>> {
        if let Some(named) = self.named_columns(&rows[0].cells, shape) {
            return named;
        }
        let header = Header::new(shape, &rows[0].cells);
        let fault = |what: &str| Diagnostic::new(format!("in the header {}, {what}", shown(&rows[0].text)));
        let is_in_doubt = !header.names_every_role() && header.candidates().len() > shape.width();
        if is_in_doubt && self.options.header.is_none() {
            // A query's results often have a label or a count beside the nodes.
            let has_iris =
                |&column: &usize| rows[1..].iter().all(|row| row.cells.get(column).is_some_and(|cell| is_iri(cell)));
            let columns = header.candidates().into_iter().filter(has_iris).collect_vec();
            let refusal = || fault("nothing says which columns to read").help(Phrase::NameTheColumns).into();
            return Some(columns).filter(|columns| columns.len() == shape.width()).ok_or_else(refusal);
        }
        let help =
            format!("call only the columns to read `source`, `view` and `target`, or {}", Phrase::NameTheColumns);
        header.columns().ok_or_else(|| fault("two columns could mean the same").help(help).into())
    }

    /// Whether the first row is a header by its form: over a data frame's index or a query's results, or by naming
    /// both ends beside a column of views.
    fn starts_with_header(&self, rows: &[SampleRow], shape: Shape) -> bool {
        let Some((first, rest)) = rows.split_first() else { return false };
        let all_start = |test: fn(&str) -> bool| {
            !rest.is_empty() && rest.iter().all(|row| row.cells.first().is_some_and(|cell| test(cell)))
        };
        let is_variable =
            |cell: &str| cell.starts_with(char::is_lowercase) && cell.chars().all(|c| c.is_alphanumeric() || c == '_');
        let header = Header::new(shape, &first.cells);
        let has_views = || {
            let named = |row: &SampleRow, column: usize| {
                row.cells.get(column).is_some_and(|name| self.relations.names_one(name))
            };
            header.columns().is_some_and(|columns| rest.iter().any(|row| named(row, columns[1])))
        };
        let has_the_form = first.cells.iter().all(|cell| cell.len() > 1 && cell.starts_with('?'))
            || first.cells.iter().all(|cell| is_variable(cell)) && all_start(is_bare_iri)
            || first.cells.len() > shape.width()
                && first.cells[0].is_empty()
                && all_start(|cell| cell.parse::<u64>().is_ok());
        first.cells.len() >= shape.width()
            && (self.options.header == Some(true) || !self.is_data(first, shape))
            && match shape {
                Shape::Pairs => has_the_form,
                Shape::Triples if has_the_form => !self.has_owner || has_views(),
                Shape::Triples => header.names_both_ends() && header.candidates().len() == 3 && has_views(),
            }
    }

    fn best_reading(&self, shape: Shape) -> Result<Reading> {
        let fitted = self.readings(shape).into_iter().map(|reading| (self.fit(&reading, shape), reading));
        // If none fits, the one that splits the most gives the most telling error.
        let splits = |reading: &Reading| memchr::memchr_iter(reading.delimiter, self.text.as_bytes()).count();
        let rank = |(fit, reading): &(Fit, Reading)| Reverse((*fit, if fit.filled == 0 { splits(reading) } else { 0 }));
        let mut tied = fitted.min_set_by_key(rank);
        // Names in TSV hold commas freely, so tabs win a tie unless the file is called CSV.
        let tabs_win = tied[0].1.delimiter == b'\t' && InputFormat::of_file(self.name) != Some(InputFormat::Csv);
        if tied[0].0.filled > 0 && !tabs_win {
            // A delimiter that cuts through quoted names leaves their quotes in the cells.
            let quotes = |row: &SampleRow| row.cells.iter().map(|cell| cell.matches('"').count()).sum::<usize>();
            tied = tied.into_iter().min_set_by_key(|(_, reading)| reading.rows.iter().map(quotes).sum::<usize>());
            if let [(_, one), (_, other), ..] = &tied[..] {
                let [one, other] = [one.delimiter, other.delimiter].map(delimiter_name);
                let message = format!("the cells could be separated by {one} or by {other}");
                let help = "add a header, or a first line like `sep=;`";
                return Err(Diagnostic::new(message).help(help).in_file(self.name).into());
            }
        }
        Ok(tied.swap_remove(0).1)
    }

    /// The delimiter that Excel's `sep=` line declares, and the byte after that line.
    fn sep_line(&self) -> Option<(u8, usize)> {
        let (line, next) = line_at(self.text, 0);
        let line = line.trim_matches('"').as_bytes();
        let (&delimiter, rest) =
            line.get(..4).filter(|key| key.eq_ignore_ascii_case(b"sep=")).and(line.get(4..))?.split_first()?;
        let is_declaration =
            b"\t,;|".contains(&delimiter) && rest.iter().all(|&byte| byte == delimiter || byte == b' ');
        is_declaration.then_some((delimiter, next))
    }

    fn readings(&self, shape: Shape) -> Vec<Reading> {
        let delimiters = match (self.sep_line(), self.options.format) {
            (Some((declared, _)), _) => vec![declared],
            (None, Some(InputFormat::Tsv)) => b"\t".to_vec(),
            (None, Some(_)) => b",;".to_vec(),
            (None, None) => b"\t,;".to_vec(),
        };
        let read = |delimiter| {
            let rows = self.rows(delimiter);
            let mut candidates =
                rows.iter().take_while(|row| self.options.header == Some(true) || !self.is_data(row, shape));
            let header = match self.named_columns(&[], shape) {
                Some(Err(_)) => {
                    rows.iter().position(|row| self.named_columns(&row.cells, shape).is_some_and(|found| found.is_ok()))
                }
                _ => candidates
                    .position(|row| Header::new(shape, &row.cells).roles_named() == shape.width())
                    .or_else(|| self.starts_with_header(&rows, shape).then_some(0)),
            };
            let below_data = |&index: &usize| rows[..index].iter().any(|row| self.is_data(row, shape));
            Reading {
                delimiter,
                header: header.filter(|index| self.options.header != Some(false) && !below_data(index)),
                rows,
            }
        };
        delimiters.into_iter().map(read).collect()
    }

    fn rows(&self, delimiter: u8) -> Vec<SampleRow> {
        let (mut splitter, mut rows) = (Splitter::new(self.text, delimiter, 1), Vec::new());
        if self.sep_line().is_some() {
            splitter.skip_line();
        }
        while rows.len() < SAMPLE && !splitter.is_finished() {
            let (start, line) = (splitter.at, splitter.line);
            let cells = match splitter.record() {
                Record::Comment(_) | Record::Blank => continue,
                Record::Cells => splitter.contents().take(MOST_COLUMNS).map(str::to_owned).collect(),
                Record::OpenQuote(_) | Record::TextAfterQuote(_) => {
                    splitter.skip_line();
                    Vec::new()
                }
            };
            let text =
                self.text[start..splitter.at].trim_end().trim_end_matches(char::from(delimiter)).replace('\t', " ");
            rows.push(SampleRow { line, text, cells, next: (splitter.at, splitter.line) });
        }
        rows
    }

    fn fit(&self, reading: &Reading, shape: Shape) -> Fit {
        let filled = || reading.rows.iter().filter(|row| self.fills(row, shape));
        let share = |count: usize| 100 * count / reading.rows.len().max(1);
        let known = share(filled().filter(|row| self.is_data(row, shape)).count());
        Fit { all_known: known == 100, has_header: reading.header.is_some(), known, filled: share(filled().count()) }
    }

    /// Whether the row's view cell names a view.
    fn is_data(&self, row: &SampleRow, shape: Shape) -> bool {
        let middle = self.named_columns(&[], shape).and_then(Result::ok).map_or(1, |columns| columns[1]);
        shape == Shape::Triples && row.cells.get(middle).is_some_and(|name| self.relations.names_one(name))
    }

    /// Whether the row has just the cells that a row without a header must have.
    fn fills(&self, row: &SampleRow, shape: Shape) -> bool {
        match self.named_columns(&[], shape) {
            Some(Ok(columns)) => columns.iter().all(|&column| column < row.cells.len()),
            _ => row.cells.len() == shape.width() && !row.cells.iter().any(String::is_empty),
        }
    }

    fn is_nearly_a_header(&self, row: &SampleRow, next: Option<&SampleRow>, shape: Shape) -> bool {
        let is_unchecked = !self.is_data(row, shape);
        Header::new(shape, &row.cells).roles_named() + usize::from(is_unchecked) >= shape.width()
            || is_unchecked && next.is_some_and(|next| stands_out(&row.cells, &next.cells))
    }
}

fn is_iri(cell: &str) -> bool {
    cell.starts_with('<') || cell.starts_with("_:") || is_bare_iri(cell)
}

pub(super) fn delimiter_name(delimiter: u8) -> &'static str {
    match delimiter {
        b'\t' => "tabs",
        b',' => "commas",
        b';' => "semicolons",
        _ => "bars",
    }
}
