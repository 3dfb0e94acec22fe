//! Notes, warnings and errors, on standard error.

use super::progress;
use ariadne::{Color, Config, Fmt, Label, Report, ReportKind, Source};
use rpqc::Diagnostic;
use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Of a long line, this many characters are shown before the place that is meant, in it, and after it.
const CHARACTERS_SHOWN: usize = 60;
/// Ariadne numbers a line by counting those above it, which are given to it empty.
const LAST_LINE_DRAWN: usize = 1_000_000;

#[derive(Clone, Copy)]
struct Severity(&'static str, Color);

const NOTE: Severity = Severity("note", Color::Cyan);
const WARNING: Severity = Severity("warning", Color::Yellow);
const ERROR: Severity = Severity("error", Color::Red);

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// From now on, there are no notes and no progress.
pub fn be_quiet() {
    IS_QUIET.store(true, Relaxed);
}

pub fn is_quiet() -> bool {
    IS_QUIET.load(Relaxed)
}

/// Says something that the user may want to know.
pub fn note(message: impl Display) {
    if !is_quiet() {
        say(NOTE, message);
    }
}

/// Says that something is probably not as the user meant it.
pub fn warning(message: impl Display) {
    say(WARNING, message);
}

pub(super) fn error(message: impl Display) {
    say(ERROR, message);
}

/// An error, with the line that it is about.
pub(super) fn diagnostic(diagnostic: &Diagnostic) {
    show(ERROR, diagnostic);
}

/// A warning, with the line that it is about.
pub fn doubt(diagnostic: &Diagnostic) {
    show(WARNING, diagnostic);
}

fn say(Severity(word, colour): Severity, message: impl Display) {
    emit(format!("{} {message}\n", format!("{word}:").fg(is_coloured().then_some(colour))).as_bytes());
}

fn show(severity: Severity, diagnostic: &Diagnostic) {
    let (Some(line @ ..=LAST_LINE_DRAWN), Some((text, span))) = (diagnostic.line, diagnostic.excerpt()) else {
        return say(severity, diagnostic);
    };
    // The first line has the form that editors jump from; ariadne draws the rest.
    say(severity, diagnostic.to_string().lines().next().unwrap_or_default());
    let (text, span) = window(text, &span);
    let (text, span) = ("\n".repeat(line - 1) + &text, span.start + line - 1..span.end + line - 1);
    let label = Label::new(span.clone()).with_message(diagnostic.help.as_deref().unwrap_or("here"));
    let report = Report::build(ReportKind::Error, span)
        .with_config(Config::new().with_color(is_coloured()))
        .with_label(if is_coloured() { label.with_color(severity.1) } else { label });
    let mut drawing = Vec::new();
    _ = report.finish().write(Source::from(text), &mut drawing);
    // Its own heading would repeat ours, with a column that is counted in the window.
    for row in String::from_utf8_lossy(&drawing).lines().skip(3) {
        emit(format!("{}\n", row.trim_end()).as_bytes());
    }
}

/// The part of a line round the span, with nothing in it that a terminal would act on, and the span in characters.
fn window(line: &str, span: &Range<usize>) -> (String, Range<usize>) {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let harmless = |c: char| if c != '\t' && acts(c) { char::REPLACEMENT_CHARACTER } else { c };
    let cut = |characters: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let mut kept: Vec<char> = characters.take(CHARACTERS_SHOWN).map(harmless).collect();
        kept.extend(characters.next().map(|_| '…'));
        kept
    };
    let before = cut(&mut line[..span.start].chars().rev());
    let (meant, after) = (cut(&mut line[span.clone()].chars()), cut(&mut line[span.end..].chars()));
    // The space gives a place at the end of the line something to point at.
    let text = before.iter().rev().chain(&meant).chain(&after).chain(&[' ']).collect();
    (text, before.len()..before.len() + meant.len().max(1))
}

fn is_coloured() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_dumb = env::var_os("TERM").is_some_and(|term| term == "dumb");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || (io::stderr().is_terminal() && !is_dumb))
}

fn emit(text: &[u8]) {
    // If standard error is closed there is nowhere to say so.
    progress::suspend(|| _ = io::stderr().write_all(text));
}
