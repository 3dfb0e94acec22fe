//! Runs the generated parser, and turns its complaints into advice.

use super::Source;
use super::builder::Builder;
use super::lexer::{Lexer, Name, Token};
use super::path::PathId;
use crate::base::text::shown;
use crate::base::{Error, Limit, Limits, Result};
use lalrpop_util::{ParseError, lalrpop_mod};
use std::ops::Range;

lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/spec.rs"
);

pub(super) fn spec<'a>(source: &'a Source, limits: &'a Limits) -> Result<Builder<'a>> {
    limits.check(Limit::SpecSize, source.text.len(), &source.name)?;
    let mut builder = Builder::new(source, limits);
    let parsed = grammar::SpecParser::new().parse(&mut builder, Lexer::new(source, limits));
    parsed.map(|()| builder).map_err(|error| advise(error, source, limits))
}

pub(super) fn path<'a>(source: &'a Source, limits: &'a Limits, builder: &mut Builder<'a>) -> Result<PathId> {
    let parsed = grammar::PathParser::new().parse(builder, Lexer::new(source, limits).in_a_path());
    let path = parsed.map_err(|error| advise(error, source, limits))?;
    builder.check_size(path, 0).map(|()| path)
}

fn advise(error: ParseError<usize, Token, Error>, source: &Source, limits: &Limits) -> Error {
    let (span, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => (start..end, Some(token), expected),
        ParseError::ExtraToken { token: (start, token, end) } => (start..end, Some(token), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location..location, None, expected),
        ParseError::InvalidToken { location } => (location..location, None, Vec::new()),
    };
    let tokens = Lexer::new(source, limits).map_while(Result::ok);
    let before = tokens.take_while(|token| token.2 <= span.start).map(|(start, token, end)| (token, start..end));
    Mistake { source, before: before.collect(), span, found, expected }.error()
}

struct Mistake<'a> {
    source: &'a Source,
    before: Vec<(Token, Range<usize>)>,
    span: Range<usize>,
    found: Option<Token>,
    expected: Vec<String>,
}

impl Mistake<'_> {
    fn error(&self) -> Error {
        let text = &self.source.text[self.span.clone()];
        let found = if self.found.is_some() { shown(text) } else { "the end".to_owned() };
        let keyword = self.found.as_ref().is_some_and(Token::is_keyword);
        let last = self.before.last();
        let gap = &self.source.text[last.map_or(0, |last| last.1.end)..self.span.start];
        let starts_line = last.is_none() || gap.contains(['\n', '\r']);
        let fail = |message: String, help: &str| self.source.error(self.span.clone(), message, help);

        let form = self.form();
        if self.expects("\"=\"") {
            let help = format!("write `{form}`, with quotes round a name that has spaces");
            return fail(format!("expected `=`, found {found}"), &help);
        }
        if let Some(error) = self.in_a_rule(&found, keyword).or_else(|| self.as_in_cypher()) {
            return error;
        }
        if self.expects("NAME") {
            let what = if self.expects("\"(\"") { "a path" } else { "a name" };
            return match last {
                Some((_, span)) if self.found.is_none() || (keyword && starts_line) => {
                    let message = format!("expected {what} after {}", shown(&self.source.text[span.clone()]));
                    self.source.error(span.clone(), message, "finish the definition, as in `view V = a/b`")
                }
                _ if keyword => {
                    fail(format!("{found} is a reserved word"), &format!("as a name or label, write \"{text}\""))
                }
                Some((Token::Sign('/'), _)) if text == "/" => {
                    fail(format!("expected a path, found {found}"), "a comment starts with `#`")
                }
                _ if what == "a name" => fail(format!("expected a name, found {found}"), &format!("write `{form}`")),
                _ => fail(
                    format!("expected a path, found {found}"),
                    "a path is written like `a/b`, `a|b`, `a*`, `^a`, `!a` or `_`",
                ),
            };
        }
        if let Some(open) = self.unclosed().filter(|_| keyword || matches!(self.found, None | Some(Token::Sign(';')))) {
            return self.source.error(open, "this `(` is never closed", "add `)`");
        }
        if let Some(Token::Name(Name::Word(word))) = &self.found
            && let Some(meant) = keyword_in_other_case(word)
        {
            return fail(format!("unexpected {found}"), &format!("keywords are case-sensitive: write `{meant}`"));
        }
        match (&self.found, last) {
            (Some(Token::Sign(')')), _) => {
                fail("this `)` closes nothing".to_owned(), "delete it, or add `(` before it")
            }
            (Some(Token::Name(_) | Token::Sign('(' | '^' | '!' | '_')), Some((last, _)))
                if self.expects("\"|\"") && !self.starts_definition() =>
            {
                let help = match last {
                    _ if self.source.text[self.span.start..].starts_with("^-1") => "write the inverse of `a` as `^a`",
                    Token::Sign('+') => "write the choice `a + b` as `a|b`; `a+/b` is one or more `a`, then `b`",
                    _ => "write one step after another, `a b`, as `a/b`; put a label with spaces in quotes",
                };
                fail(format!("expected an operator before {found}"), help)
            }
            (Some(Token::Sign('/')), None) => fail(format!("unexpected {found}"), "a comment starts with `#`"),
            (_, None) if self.starts_row() => {
                fail(format!("unexpected {found}"), "this looks like data; the spec comes first, and then the data")
            }
            _ => fail(
                format!("unexpected {found}"),
                "a definition starts with `view`, `query`, `rule`, `let`, `PREFIX` or `BASE`",
            ),
        }
    }

    /// A rule that lacks its arrow, or has more than a label behind it.
    fn in_a_rule(&self, found: &str, is_keyword: bool) -> Option<Error> {
        let mut since_keyword = self.before.iter().rev().map(|token| &token.0).take_while(|token| !token.is_keyword());
        let is_operator = matches!(self.found, Some(Token::Sign(sign)) if sign != ';');
        let message = if since_keyword.any(|token| *token == Token::Arrow) {
            is_operator.then(|| format!("a rule implies one label, without {found}"))?
        } else {
            let ends = is_keyword || matches!(self.found, None | Some(Token::Sign(';' | '=')));
            (ends && self.expects("\"=>\"")).then(|| format!("expected `=>`, found {found}"))?
        };
        Some(self.source.error(
            self.span.clone(),
            message,
            "write `rule PATH => LABEL`; for an inverse, put `^` before the path",
        ))
    }

    /// A count that is written `*1..2`. The lexer meets one that starts with the dots.
    fn as_in_cypher(&self) -> Option<Error> {
        let (Token::Sign('*'), _) = self.before.last()? else { return None };
        let least = Some(&self.source.text[self.span.clone()]).filter(|word| word.parse::<u32>().is_ok())?;
        let count = self.source.text[self.span.end..].strip_prefix("..").map_or(least.to_owned(), |rest| {
            format!("{least},{}", rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default())
        });
        Some(self.source.error(self.span.clone(), "a count does not follow `*`", format!("write it as `a{{{count}}}`")))
    }

    /// How the definition that has been begun is written.
    fn form(&self) -> &'static str {
        let form = |(token, _): &(Token, _)| match token {
            Token::View => Some("view NAME = PATH"),
            Token::Query => Some("query NAME = PATH"),
            Token::Let => Some("let NAME = PATH"),
            Token::Prefix => Some("PREFIX ex: <IRI>"),
            Token::Base => Some("BASE <IRI>"),
            Token::Rule => Some("rule PATH => LABEL"),
            _ => None,
        };
        self.before.iter().rev().find_map(form).unwrap_or("view NAME = PATH")
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    /// Whether the rest of the line looks like a definition that lacks its keyword.
    fn starts_definition(&self) -> bool {
        self.source.text[self.span.end..].split(['\n', '\r', '#', ';']).next().is_some_and(|line| line.contains('='))
    }

    fn starts_row(&self) -> bool {
        let line = self.source.text[self.span.end..].split(['\n', '\r']).next().unwrap_or_default();
        line.matches(['\t', ',', ';']).count() >= 2 && !self.starts_definition()
    }

    fn unclosed(&self) -> Option<Range<usize>> {
        let mut open = Vec::new();
        for (token, span) in &self.before {
            match token {
                Token::Sign('(') => open.push(span.clone()),
                Token::Sign(')') => _ = open.pop(),
                _ => {}
            }
        }
        open.pop()
    }
}

fn keyword_in_other_case(word: &str) -> Option<&'static str> {
    ["view", "query", "rule", "let", "PREFIX", "BASE"].into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}
