//! What the RDF/XML parser leaves to its caller.

use std::ops::Range;

/// The text is UTF-8 by now, if it declares one of the encodings that are read. The parser refuses any other.
pub(super) fn drop_declared_encoding(head: &mut String) {
    let declaration = head.strip_prefix("<?xml").and_then(|_| head.find("?>")).map_or("", |end| &head[..end]);
    let lower = declaration.to_ascii_lowercase();
    let known = ["utf-16le", "utf-16be", "utf-16", "windows-1252", "iso-8859-1", "us-ascii"];
    let is_whole = |place: &Range<usize>| lower[place.end..].starts_with(['"', '\'']);
    if let Some(place) = known.iter().filter_map(|name| lower.find(name).map(|at| at..at + name.len())).find(is_whole) {
        head.replace_range(place, "utf-8");
    }
}

/// The start of the tag that must close the document, if one must. The parser takes a file that is cut short as whole.
pub(super) fn closing_tag(head: &str) -> Option<String> {
    let mut rest = head;
    loop {
        rest = rest.split_once('<')?.1;
        if let Some(comment) = rest.strip_prefix("!--") {
            rest = comment.split_once("-->")?.1;
        } else if !rest.starts_with(['!', '?']) {
            let is_empty = rest.split_once('>').is_some_and(|(tag, _)| tag.ends_with('/'));
            let name = rest.split(|c: char| c == '>' || c.is_whitespace()).next()?;
            return (!is_empty).then(|| format!("</{name}"));
        }
    }
}
