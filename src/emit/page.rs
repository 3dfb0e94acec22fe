//! Text that is being printed, with comments that nothing in them can end.

use crate::base::text::one_line;

/// Comments and long rules are wrapped at this many characters.
pub(super) const WIDTH: usize = 116;

pub(super) struct Page {
    text: String,
    /// What starts a comment that runs to the end of its line.
    marker: &'static str,
}

impl Page {
    pub fn new(marker: &'static str) -> Self {
        Self { text: String::new(), marker }
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    /// An empty line, unless there is one already.
    pub fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// A line that closes a block, with no gap before it.
    pub fn unindent(&mut self, line: &str) {
        self.text.truncate(self.text.trim_end().len());
        self.text.extend(["\n", line, "\n"]);
    }

    pub fn comment(&mut self, text: &str) {
        self.indented_comment("", text);
    }

    pub fn indented_comment(&mut self, indent: &str, text: &str) {
        let text = one_line(text);
        let hang = " ".repeat(if text.starts_with(' ') { 6 } else { 0 });
        for (index, piece) in wrapped(&text).into_iter().enumerate() {
            let line = format!("{indent}{} {}{piece}", self.marker, if index == 0 { "" } else { &hang });
            let line = line.trim_end();
            // A C preprocessor joins the next line to one that ends in a backslash, or in its trigraph.
            let guard = if line.ends_with('\\') || line.ends_with("??/") { " ." } else { "" };
            self.text.extend([line, guard, "\n"]);
        }
    }

    /// `opening` and the items on one line if they fit, and otherwise on as many as they need.
    pub fn filled(&mut self, indent: &str, opening: &str, items: impl IntoIterator<Item = String>, closing: &str) {
        let mut line = format!("{indent}{opening}");
        let mut items = items.into_iter().enumerate().peekable();
        while let Some((index, item)) = items.next() {
            let after = if items.peek().is_some() { "," } else { closing };
            if index > 0 && line.len() + 1 + item.len() + after.len() > WIDTH {
                self.line(std::mem::replace(&mut line, format!("{indent}    ")));
            } else if index > 0 {
                line.push(' ');
            }
            line.extend([item.as_str(), if items.peek().is_some() { "," } else { "" }]);
        }
        self.line(line + closing);
    }

    pub fn finish(mut self) -> String {
        self.text.truncate(self.text.trim_end().len());
        self.text + "\n"
    }
}

/// Breaks at spaces. A word is cut only where it is so long that a preprocessor's line buffer could overflow.
fn wrapped(mut text: &str) -> Vec<&str> {
    const LONGEST_WORD: usize = 1000;
    let mut pieces = Vec::new();
    while let Some((limit, _)) = text.char_indices().nth(WIDTH) {
        let indent = text.len() - text.trim_start().len();
        let furthest = (LONGEST_WORD..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        let before = text[..limit].rfind(' ').filter(|&at| at > indent);
        let end = before.or_else(|| Some(limit + text[limit..furthest].find(' ')?)).unwrap_or(furthest);
        pieces.push(&text[..end]);
        text = text[end..].trim_start();
    }
    if pieces.is_empty() || !text.is_empty() {
        pieces.push(text);
    }
    pieces
}
