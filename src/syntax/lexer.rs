//! Text to tokens. Characters from papers and word processors are met here, and answered with what to write.

use super::Source;
use crate::base::text::shown;
use crate::base::{Error, Limit, Limits, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    Word(String),
    Quoted(String),
    /// An IRI, without its angle brackets.
    Iri(String),
    Prefixed(String, String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name(Name),
    Count((usize, Option<usize>)),
    Sign(char),
    View,
    Query,
    Let,
    Prefix,
    Base,
    Rule,
    /// `=>`.
    Arrow,
}

impl Token {
    /// Whether it begins a definition.
    pub fn is_keyword(&self) -> bool {
        matches!(self, Self::View | Self::Query | Self::Let | Self::Prefix | Self::Base | Self::Rule)
    }
}

pub(crate) fn is_word_character(c: char) -> bool {
    // Unicode lets identifiers hold a middle dot, which the papers use for "then".
    c == '-' || (c != '·' && (c.is_alphanumeric() || unicode_ident::is_xid_continue(c)))
}

/// The token that a word is, if it is not a label.
pub(crate) fn reserved(word: &str) -> Option<Token> {
    match word {
        "view" => Some(Token::View),
        "query" => Some(Token::Query),
        "let" => Some(Token::Let),
        "PREFIX" => Some(Token::Prefix),
        "_" => Some(Token::Sign('_')),
        _ => None,
    }
}

/// The token that a word is where a definition may begin. Anywhere else it is a label or a name.
fn opening(word: &str) -> Option<Token> {
    match word {
        "rule" => Some(Token::Rule),
        "prefix" => Some(Token::Prefix),
        "base" | "BASE" => Some(Token::Base),
        _ => None,
    }
}

pub(crate) fn fits_in_iri(c: char) -> bool {
    c > ' ' && !"<>\"{}|^`\\".contains(c)
}

pub(crate) struct Lexer<'a> {
    source: &'a Source,
    limits: &'a Limits,
    at: usize,
    depth: usize,
    /// Whether a definition may begin here. Paths have no juxtaposition, so a label cannot.
    is_between: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize)>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.take_while(|c| c.is_ascii_whitespace() || c == '\u{feff}');
            if !self.eat('#') {
                break;
            }
            self.take_while(|c| c != '\n' && c != '\r');
        }
        let (start, first) = (self.at, self.rest().chars().next()?);
        let token = self.token(start, first);
        self.is_between =
            matches!(token, Ok(Token::Name(_) | Token::Count(_) | Token::Sign(')' | '*' | '+' | '?' | '_' | ';')));
        Some(token.map(|token| (start, token, self.at)))
    }
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source, limits: &'a Limits) -> Self {
        Self { source, limits, at: 0, depth: 0, is_between: true }
    }

    /// For a path that stands alone.
    pub fn in_a_path(self) -> Self {
        Self { is_between: false, ..self }
    }

    fn token(&mut self, start: usize, first: char) -> Result<Token> {
        if first == ':' || (first != '-' && is_word_character(first)) {
            return Ok(self.word());
        }
        self.at += first.len_utf8();
        match first {
            '"' => self.quoted(start),
            '<' => self.iri(start),
            '{' => self.count(start),
            '(' | ')' => {
                self.depth = if first == '(' { self.depth + 1 } else { self.depth.saturating_sub(1) };
                self.source.check(self.limits, Limit::Nesting, self.depth, start, "the nesting")?;
                Ok(Token::Sign(first))
            }
            '=' if self.eat('>') => Ok(Token::Arrow),
            '-' if self.eat('>') => Err(self.error(start, "unexpected `->`", advice('→'))),
            '.' if self.rest().starts_with('.') => Err(self.error(start, "unexpected `..`", self.range_advice(start))),
            '=' | ';' | '|' | '&' | '/' | '^' | '!' | '*' | '+' | '?' => Ok(Token::Sign(first)),
            _ => {
                let what = if first.is_ascii_graphic() { String::new() } else { format!(" (U+{:04X})", first as u32) };
                Err(self.error(start, format!("unexpected {}{what}", shown(&first.to_string())), advice(first)))
            }
        }
    }

    fn word(&mut self) -> Token {
        // A prefix may have dots inside it, and a plain word may not.
        let dotted = self.rest().split(|c| !is_word_character(c) && c != '.').next().unwrap_or_default();
        let is_prefix = !dotted.ends_with('.') && self.rest()[dotted.len()..].starts_with(':');
        let word = self.take_while(|c| is_word_character(c) || (is_prefix && c == '.'));
        if !self.eat(':') {
            let keyword = reserved(word).or_else(|| opening(word).filter(|_| self.is_between));
            return keyword.unwrap_or_else(|| Token::Name(Name::Word(word.to_owned())));
        }
        let mut local = String::new();
        loop {
            local += self.take_while(|c| is_word_character(c) || ":%.".contains(c));
            let escaped = self.rest().strip_prefix('\\').and_then(|rest| rest.chars().next());
            let Some(escaped) = escaped.filter(|&c| c.is_ascii_punctuation() && fits_in_iri(c)) else { break };
            local.push(escaped);
            self.at += 2;
        }
        while self.source.text[..self.at].ends_with('.') && !self.source.text[..self.at].ends_with("\\.") {
            local.pop();
            self.at -= 1;
        }
        Token::Name(Name::Prefixed(word.to_owned(), local))
    }

    fn quoted(&mut self, start: usize) -> Result<Token> {
        let mut text = String::new();
        loop {
            text += self.take_while(|c| !matches!(c, '"' | '\\' | '\n' | '\r'));
            if self.eat('\\') {
                text.push(self.escape()?);
            } else if !self.eat('"') {
                let help =
                    if text.contains('”') { advice('”') } else { "end the label with `\"` on the same line" };
                return Err(self.error(start, "this quote is never closed", help));
            } else if text.is_empty() {
                return Err(self.error(start, "a label cannot be empty", "the empty path is written `()`"));
            } else {
                return Ok(Token::Name(Name::Quoted(text)));
            }
        }
    }

    fn escape(&mut self) -> Result<char> {
        let start = self.at - 1;
        let simple = [('"', '"'), ('\\', '\\'), ('\'', '\''), ('t', '\t'), ('n', '\n'), ('r', '\r')];
        if let Some((_, meant)) = simple.into_iter().find(|&(written, _)| self.eat(written)) {
            return Ok(meant);
        }
        let digits = [('u', 4), ('U', 8)].into_iter().find(|&(letter, _)| self.eat(letter)).map_or(0, |form| form.1);
        let hex = self.rest().get(..digits).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let meant = hex.and_then(|hex| u32::from_str_radix(hex, 16).ok()).and_then(char::from_u32);
        let help = r#"the escapes are \" \\ \t \n \r \uXXXX and \UXXXXXXXX"#;
        let meant = meant.ok_or_else(|| self.error(start, "unknown escape", help))?;
        self.at += digits;
        Ok(meant)
    }

    fn iri(&mut self, start: usize) -> Result<Token> {
        let mut iri = self.take_while(fits_in_iri).to_owned();
        while self.rest().starts_with("\\u") || self.rest().starts_with("\\U") {
            self.at += 1;
            let meant = Some(self.escape()?).filter(|&c| fits_in_iri(c));
            iri.push(meant.ok_or_else(|| self.error(start, "an IRI cannot hold this character", "write it with `%`"))?);
            iri += self.take_while(fits_in_iri);
        }
        if !self.eat('>') {
            return Err(self.error(start, "this IRI is never closed", "end it with `>`; write a space in it as `%20`"));
        }
        Ok(Token::Name(Name::Iri(iri)))
    }

    fn count(&mut self, start: usize) -> Result<Token> {
        let least = self.number();
        let most = if self.eat(',') { self.number() } else { least };
        let (Some(least), true) = (least.or(most.map(|_| 0)), self.eat('}')) else {
            return Err(self.error(start, "this is not a count", "write `{3}`, `{0,3}` or `{3,}`"));
        };
        if let Some(most) = most.filter(|&most| most < least) {
            return Err(self.error(start, "this count runs backwards", format!("write `{{{most},{least}}}`")));
        }
        self.source.check(self.limits, Limit::Repeat, most.unwrap_or(least), start, "the count")?;
        Ok(Token::Count((least, most)))
    }

    /// For Cypher's `*1..2`, whose dots are at `dots`.
    fn range_advice(&self, dots: usize) -> String {
        let (before, after) = (&self.source.text[..dots], &self.source.text[dots + 2..]);
        let least = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        let most = &after[..after.len() - after.trim_start_matches(|c: char| c.is_ascii_digit()).len()];
        format!("write a count as `a{{{},{most}}}`", if least.is_empty() { "1" } else { least })
    }

    fn number(&mut self) -> Option<usize> {
        self.take_while(|c| c == ' ');
        let digits = self.take_while(|c| c.is_ascii_digit());
        self.take_while(|c| c == ' ');
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len_utf8() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn error(&self, start: usize, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.source.error(start..self.at, message, help)
    }
}

fn advice(stray: char) -> &'static str {
    match stray {
        '·' | '⋅' | '∙' | '•' | '∘' => "write one step after another as `a/b`",
        '.' => "write one step after another as `a/b`, and a label with a dot in quotes; no dot ends a definition",
        '∪' | ',' => "write a choice as `a|b`",
        '∩' => "write the labels that two sets share as `a & b`",
        '∗' | '⋆' => "write any number of times as `a*`",
        '⁺' => "write once or more as `a+`",
        '⁻' | '¯' => "write a step backwards as `^a`",
        '⇒' | '→' | '⊑' | '>' => "write a rule as `rule a/b => c`",
        '∅' => "write no path at all as `!_`",
        '¬' | '~' => "write any label but `a` as `!a`",
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            "this is a curly quote from a word processor; write a straight `\"`"
        }
        '\'' => "quote a label with `\"`",
        '`' => "delete a code fence that was copied with the spec; quote a label with `\"`",
        '–' | '—' | '‑' | '−' => "this is a dash from a word processor; write a plain `-`",
        '[' | ']' => "group with `(` and `)`",
        '%' => "a comment starts with `#`",
        '@' => "declare a prefix as `PREFIX ex: <http://example.org/>`",
        '\u{200b}' => "this is an invisible space from a document; delete it",
        _ if stray.is_whitespace() => "this is a non-breaking or special space from a document; write a plain space",
        _ => "put a label that holds this character in quotes, as in \"my label\"",
    }
}
