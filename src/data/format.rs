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
    /// Parquet, with the columns `source` and `target`, and any `query` or `view` between them. If all the nodes came from
    /// columns of integers, they are written as integers.
    #[cfg(feature = "parquet")]
    Parquet,
}

impl Format {
    /// What stands before a row's first cell, between two cells, and after the last.
    pub(crate) fn punctuation(self) -> [&'static str; 3] {
        match self {
            Self::Tsv => ["", "\t", "\n"],
            Self::Csv | Self::ExactCsv => ["", ",", "\n"],
            Self::Json => [",\n  [", ", ", "]"],
            #[cfg(feature = "parquet")]
            Self::Parquet => unreachable!("Parquet is not written as text"),
        }
    }

    /// Whether the name gets a `'` in front, so that a spreadsheet keeps it as text.
    pub(crate) fn guards(self, name: &str) -> bool {
        self == Self::Csv && (name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']))
    }

    /// Whether the name is its own cell.
    #[inline]
    pub(crate) fn is_verbatim(self, name: &str) -> bool {
        let bytes = name.as_bytes();
        let has_special = match self {
            Self::Json => return false,
            Self::Tsv => bytes.iter().any(|byte| matches!(byte, b'\t' | b'\r' | b'\n')),
            _ => bytes.iter().any(|byte| matches!(byte, b'\t' | b'\r' | b'\n' | b',' | b';' | b'"')),
        };
        // A reader would drop a byte-order mark at the start of a file.
        let has_odd_end = matches!(bytes, [] | [b'"' | b'#' | b' ', ..] | [.., b' '] | [0xef, 0xbb, 0xbf, ..]);
        !(has_special || has_odd_end || self.guards(name))
    }

    /// Appends the name as one cell.
    #[inline]
    pub(crate) fn cell(self, name: &str, out: &mut Vec<u8>) {
        if self.is_verbatim(name) {
            out.extend_from_slice(name.as_bytes());
        } else if self == Self::Json {
            serde_json::to_writer(out, name).expect("a string can be written to memory");
        } else {
            let guard = if self.guards(name) { "'" } else { "" };
            out.extend(format!("\"{guard}{}\"", name.replace('"', "\"\"")).into_bytes());
        }
    }
}
