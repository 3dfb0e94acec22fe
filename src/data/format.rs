//! How names are written as cells.

/// A way to write answers or tuples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Tab-separated lines, which rpqc reads back unchanged.
    #[default]
    Tsv,
    /// Comma-separated lines for spreadsheets. A name that would be taken for a formula gets a `'` in front.
    Csv,
    /// Comma-separated lines with every name as it is.
    ExactCsv,
    /// An array that holds an array for each row.
    Json,
}

impl Format {
    /// What stands before a row's first cell, between two cells, and after the last.
    pub(crate) fn punctuation(self) -> [&'static str; 3] {
        match self {
            Self::Tsv => ["", "\t", "\n"],
            Self::Csv | Self::ExactCsv => ["", ",", "\n"],
            Self::Json => [",\n  [", ", ", "]"],
        }
    }

    /// Whether the name gets a `'` in front, so that a spreadsheet keeps it as text.
    pub(crate) fn guards(self, name: &str) -> bool {
        self == Self::Csv && (name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']))
    }

    /// Appends the name as one cell.
    #[inline]
    pub(crate) fn cell(self, name: &str, out: &mut Vec<u8>) {
        let bytes = name.as_bytes();
        let is_special = |byte: u8| match self {
            Self::Tsv => matches!(byte, b'\t' | b'\r' | b'\n'),
            _ => matches!(byte, b'\t' | b'\r' | b'\n' | b',' | b';' | b'"'),
        };
        // A reader would drop a byte-order mark at the start of a file.
        let has_odd_end = matches!(bytes, [] | [b'"' | b'#' | b' ', ..] | [.., b' '] | [0xef, 0xbb, 0xbf, ..]);
        if self == Self::Json {
            serde_json::to_writer(out, name).expect("a string can be written to memory");
        } else if has_odd_end || bytes.iter().copied().any(is_special) || self.guards(name) {
            let guard = if self.guards(name) { "'" } else { "" };
            out.extend(format!("\"{guard}{}\"", name.replace('"', "\"\"")).into_bytes());
        } else {
            out.extend_from_slice(bytes);
        }
    }
}
