//! Small helpers for the user's text and for messages about it.

use itertools::Itertools;

/// The number of the line that holds byte `offset`, counted from 1. LF, CRLF and CR each end a line.
pub(crate) fn line_number(text: &[u8], offset: usize) -> usize {
    let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    1 + memchr::memchr2_iter(b'\n', b'\r', &text[..offset]).filter(ends_line).count()
}

/// The text on one line, with nothing in it that a terminal or a target's comment would act on.
pub(crate) fn one_line(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if acts(c) { line.extend(c.escape_default()) } else { line.push(c) }
    }
    line
}

/// The text in backticks for a message, cut short if it is long.
pub(crate) fn shown(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("`{}…`", one_line(&text[..end])),
        None => format!("`{}`", one_line(text)),
    }
}

/// The text as one word of a shell command, for a comment.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./:=@+,".contains(c));
    if is_plain { text.to_owned() } else { one_line(&format!("'{}'", text.replace('\'', r"'\''"))) }
}

/// The candidate that is most like `name`; the first, if several are.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance is quadratic, and the ends of IRIs differ more than their starts.
    let end = |text: &str| text.to_lowercase().chars().rev().take(64).collect::<String>();
    let name = end(name);
    candidates.into_iter().min_by_key(|candidate| strsim::osa_distance(&name, &end(candidate)))
}

/// Whether the text is one of the words, in any ASCII letter case.
pub(crate) fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// "1 tuple", "2 tuples".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The text as a string of the DOT language, whose lines are those of the text.
pub(crate) fn dot_string(text: &str) -> String {
    // Graphviz reads character entities even in plain strings.
    let escape = |line| one_line(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.split('\n').map(escape).join("\\n"))
}
