//! The OBO format.
//!
//! Released files bend its grammar, mostly in lines that say nothing of edges. So this is no parser of the whole
//! grammar: it takes apart only the lines that it needs.

use super::{CHARACTERISTICS, DEFINITIONS, DISJOINTNESS, DOMAINS, INSTANCES, INVERSES, Ontology};
use crate::base::text::shown;
use crate::base::{Diagnostic, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;

const SUBCLASS: &str = "is_a";
/// Their values are prose, which some files break over several lines.
const PROSE: [&str; 6] = ["def", "comment", "remark", "synonym", "property_value", "subsetdef"];
/// The tags that are needed. The lines of any other are dropped at once.
const NEEDED: [&str; 10] = [
    "id",
    "name",
    "xref",
    "is_a",
    "relationship",
    "is_transitive",
    "transitive_over",
    "holds_over_chain",
    "equivalent_to_chain",
    "is_metadata_tag",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum StanzaKind {
    Header,
    Term,
    Typedef,
    Other,
}

struct Stanza {
    kind: StanzaKind,
    line: usize,
    lines: Vec<TagLine>,
}

struct TagLine {
    number: usize,
    tag: &'static str,
    /// The words of the value, without its qualifiers and its comment.
    words: Vec<String>,
    /// Whether a qualifier says that it is no plain existential statement.
    is_qualified: bool,
}

/// Takes a file some whole lines at a time.
pub(in crate::data) struct OboReader<'a> {
    file: &'a str,
    line: usize,
    is_in_prose: bool,
    stanzas: Vec<Stanza>,
    ontology: Ontology,
}

/// Whether the text starts as an OBO file does.
pub(in crate::data) fn is_obo(head: &str) -> bool {
    let first = head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('!'));
    first.is_some_and(|line| {
        ["[Term]", "[Typedef]"].contains(&line)
            || (line.starts_with("format-version:") && !line.contains(['\t', ',', ';']))
    })
}

impl<'a> OboReader<'a> {
    pub fn new(file: &'a str) -> Self {
        let stanzas = vec![Stanza { kind: StanzaKind::Header, line: 1, lines: Vec::new() }];
        Self {
            file,
            line: 0,
            is_in_prose: false,
            stanzas,
            ontology: Ontology { subclass: SUBCLASS.to_owned(), ..Ontology::default() },
        }
    }

    pub fn read_lines(&mut self, text: &str) -> Result<()> {
        for line in text.lines().flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')) {
            self.line += 1;
            self.read_line(line.trim_start_matches('\u{feff}').trim())?;
        }
        Ok(())
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        let header = line
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
            .filter(|(_, rest)| rest.is_empty() || rest.trim_start().starts_with('!'));
        let tagged = line
            .split_once(':')
            .map(|(tag, value)| (tag.trim_end(), value))
            .filter(|(tag, _)| !tag.is_empty() && !tag.contains([' ', '\t', '[']));
        match (header, tagged) {
            _ if line.is_empty() || line.starts_with('!') => self.is_in_prose &= !line.is_empty(),
            (Some((name, _)), _) if !self.is_in_prose || ["Term", "Typedef", "Instance"].contains(&name) => {
                self.begin(name.trim())
            }
            (_, Some((tag, value))) => self.read_tag(tag, value),
            _ if self.is_in_prose && NEEDED.iter().all(|tag| line.split(' ').next() != Some(tag)) => {}
            _ => {
                return Err(self
                    .fault(self.line, format!("expected `tag: value` or a line like `[Term]`, found {}", shown(line)))
                    .into());
            }
        }
        Ok(())
    }

    fn begin(&mut self, name: &str) {
        let kind = match name {
            "Term" => StanzaKind::Term,
            "Typedef" => StanzaKind::Typedef,
            _ => StanzaKind::Other,
        };
        if name == "Instance" {
            self.ontology.leave_out(INSTANCES);
        }
        self.is_in_prose = false;
        self.stanzas.push(Stanza { kind, line: self.line, lines: Vec::new() });
    }

    fn read_tag(&mut self, tag: &str, value: &str) {
        self.is_in_prose = PROSE.contains(&tag);
        let stanza = self.stanzas.last_mut().expect("the header is a stanza");
        match (tag, stanza.kind) {
            ("import", StanzaKind::Header) => self.ontology.imports.extend(split_value(value).0.into_iter().next()),
            ("owl-axioms", StanzaKind::Header) => self.ontology.leave_out("`owl-axioms` lines"),
            (_, StanzaKind::Header | StanzaKind::Other) | ("name" | "xref", StanzaKind::Term) => {}
            _ if value.trim_start().starts_with("false") && tag.starts_with("is_") && tag != SUBCLASS => {}
            ("intersection_of" | "union_of" | "equivalent_to", _) => self.ontology.leave_out(DEFINITIONS),
            ("disjoint_from" | "disjoint_over", _) => self.ontology.leave_out(DISJOINTNESS),
            ("inverse_of" | "is_symmetric", _) => self.ontology.leave_out(INVERSES),
            ("domain" | "range", _) => self.ontology.leave_out(DOMAINS),
            ("is_reflexive" | "is_functional" | "is_inverse_functional" | "is_asymmetric" | "is_anti_symmetric", _) => {
                self.ontology.leave_out(CHARACTERISTICS);
            }
            _ => stanza.lines.extend(NEEDED.into_iter().find(|&needed| needed == tag).map(|tag| {
                let (words, is_qualified) = split_value(value);
                TagLine { number: self.line, tag, words, is_qualified }
            })),
        }
    }

    pub fn finish(mut self) -> Result<Ontology> {
        let mut stanzas = std::mem::take(&mut self.stanzas);
        stanzas.retain(|stanza| matches!(stanza.kind, StanzaKind::Term | StanzaKind::Typedef));
        let ids = stanzas.iter().map(|stanza| self.id_of(stanza)).collect::<Result<Vec<_>>>()?;
        let typedefs = ids.iter().zip(&stanzas).filter(|own| own.1.kind == StanzaKind::Typedef);
        let typedefs =
            typedefs.flat_map(|(&id, stanza)| stanza.lines.iter().map(move |line| (id, line))).into_group_map();
        let labels: FxHashMap<_, _> = typedefs.iter().map(|(&id, lines)| (id, label_of(id, lines))).collect();
        let label = |id: &str| labels.get(id).map_or(Some(id.to_owned()), |label| label.map(String::from));
        for (id, stanza) in ids.into_iter().zip(&stanzas) {
            for line in &stanza.lines {
                if stanza.kind == StanzaKind::Term {
                    self.take_edge(id, line, label)
                } else {
                    self.take_rule(id, line, label)
                }?;
            }
        }
        Ok(self.ontology)
    }

    fn id_of<'s>(&self, stanza: &'s Stanza) -> Result<&'s str> {
        let mut ids = stanza.lines.iter().filter(|line| line.tag == "id");
        let first = ids.next().ok_or_else(|| self.fault(stanza.line, "this stanza has no `id`"))?;
        match ids.find(|other| other.words != first.words) {
            Some(other) => Err(self
                .fault(other.number, "the stanza has another `id` already")
                .help("begin each with a line like `[Term]`")
                .into()),
            None => Ok(&self.words(first, 1..=1, "one id")?[0]),
        }
    }

    /// `label` gives `None` for a relation that is metadata.
    fn take_edge(&mut self, id: &str, line: &TagLine, label: impl Fn(&str) -> Option<String>) -> Result<()> {
        let (label, target) = match line.tag {
            SUBCLASS => (Some(SUBCLASS.to_owned()), &self.words(line, 1..=1, "one id")?[0]),
            "relationship" => {
                self.words(line, 2..=2, "a relation and an id").map(|words| (label(&words[0]), &words[1]))?
            }
            _ => return Ok(()),
        };
        match label {
            None => self.ontology.leave_out(METADATA),
            Some(_) if line.is_qualified => self.ontology.leave_out(QUALIFIED),
            Some(label) => self.ontology.add_edge([id, &label, target], Some(line.number)),
        }
        Ok(())
    }

    fn take_rule(&mut self, id: &str, line: &TagLine, label: impl Fn(&str) -> Option<String>) -> Result<()> {
        let own = id.to_owned();
        let (chain, implied) = match line.tag {
            SUBCLASS => (vec![own], self.words(line, 1..=1, "one id")?[0].clone()),
            "is_transitive" if line.words == ["true"] => (vec![own.clone(); 2], own),
            "is_transitive" => return Err(self.fault(line.number, "`is_transitive` takes `true` or `false`").into()),
            "transitive_over" => (vec![own.clone(), self.words(line, 1..=1, "one id")?[0].clone()], own),
            "holds_over_chain" | "equivalent_to_chain" => (self.words(line, 2..=usize::MAX, "two ids")?.to_vec(), own),
            tag => {
                if let Some(label) = label(id) {
                    self.ontology.declare(&label);
                    self.ontology.relations[&label] =
                        self.ontology.relations[&label].take().or((tag == "name").then(|| line.words.join(" ")));
                }
                return Ok(());
            }
        };
        match chain.iter().map(|id| label(id)).collect::<Option<Vec<_>>>().zip(label(&implied)) {
            None => self.ontology.leave_out(METADATA),
            Some(_) if line.is_qualified => self.ontology.leave_out(QUALIFIED),
            Some((chain, implied)) => self.ontology.add_rule(chain, &implied),
        }
        Ok(())
    }

    fn words<'l>(&self, line: &'l TagLine, count: std::ops::RangeInclusive<usize>, what: &str) -> Result<&'l [String]> {
        if count.contains(&line.words.len()) {
            return Ok(&line.words);
        }
        let found = if line.words.is_empty() { "nothing".to_owned() } else { shown(&line.words.join(" ")) };
        Err(self
            .fault(line.number, format!("`{}` takes {what}, found {found}", line.tag))
            .help("a comment starts with `!`")
            .into())
    }

    fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::new(format!("this is not valid OBO: {cause}")).on_line(self.file, line)
    }
}

const METADATA: &str = "lines of relations that are metadata";
const QUALIFIED: &str = "lines marked `all_only`, `gci_*` or with a cardinality of 0";

/// The label of the relation with these lines, or `None` if it is metadata.
fn label_of<'a>(id: &'a str, lines: &[&'a TagLine]) -> Option<&'a str> {
    let values = |tag: &'static str| {
        lines.iter().filter(move |line| line.tag == tag).filter_map(|line| line.words.first()).map(String::as_str)
    };
    let mut xrefs = values("xref").filter(|_| !id.contains(':'));
    let label = xrefs
        .clone()
        .find(|xref| xref.starts_with("RO:") || xref.starts_with("BFO:"))
        .or_else(|| xrefs.next())
        .unwrap_or(id);
    (!values("is_metadata_tag").contains("true")).then_some(label)
}

/// The words before the qualifiers or the comment, and whether a qualifier takes the line's plain meaning away.
fn split_value(value: &str) -> (Vec<String>, bool) {
    let (mut words, mut word, mut chars) = (Vec::new(), String::new(), value.chars());
    let qualifiers = loop {
        match chars.next() {
            Some('\\') => word.extend(chars.next().map(|c| if c == 'W' { ' ' } else { c })),
            Some(c) if c.is_whitespace() => words.extend((!word.is_empty()).then(|| std::mem::take(&mut word))),
            Some('{') => break chars.as_str(),
            Some('!') | None => break "",
            Some(c) => word.push(c),
        }
    };
    words.extend((!word.is_empty()).then_some(word));
    let voids = |(key, value): &(String, String)| {
        key.starts_with("gci_")
            || (key == "all_only" && value != "false")
            || (key.to_lowercase().ends_with("cardinality") && value == "0")
    };
    (words, split_qualifiers(qualifiers).iter().any(voids))
}

/// The keys and values of `key="value", key=value}`.
fn split_qualifiers(text: &str) -> Vec<(String, String)> {
    let (mut pairs, mut is_quoted, mut is_value, mut chars) =
        (vec![<(String, String)>::default()], false, false, text.chars());
    while let Some(c) = chars.next() {
        let (key, value) = pairs.last_mut().expect("there is one to begin with");
        match c {
            '\\' => value.extend(chars.next()),
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => value.push(c),
            '}' => break,
            ',' => {
                pairs.push(Default::default());
                is_value = false;
            }
            '=' => is_value = true,
            _ if c.is_whitespace() => {}
            _ => if is_value { value } else { key }.push(c),
        }
    }
    pairs
}
