//! Expressions as text, with as few parentheses as will do.

use super::{Expression, Expressions, Form, Run};
use crate::base::{Limit, Limits};
use itertools::Itertools;

/// A repetition is written with a count if it would otherwise take more letters than this.
const LONGEST_UNCOUNTED: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Spec,
    /// Has no counts. Nor has it `()` and `!_`, but these only ever stand alone.
    Sparql,
}

/// The loosest operator that a place takes without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Surround {
    Choice,
    Sequence,
    Operand,
}

enum Piece {
    Text(String),
    Part(Expression, Surround),
}

fn text(text: &str) -> Piece {
    Piece::Text(text.to_owned())
}

fn postfix(operand: Expression, sign: &str) -> Vec<Piece> {
    vec![Piece::Part(operand, Surround::Operand), text(sign)]
}

impl Expressions {
    pub fn print(&self, root: Expression, syntax: Syntax, name: &dyn Fn(usize) -> String) -> String {
        let (mut printed, mut pending) = (String::new(), vec![Piece::Part(root, Surround::Choice)]);
        while let Some(piece) = pending.pop() {
            let (part, place) = match piece {
                Piece::Text(piece) => {
                    printed += &piece;
                    continue;
                }
                Piece::Part(part, place) => (part, place),
            };
            let (tightness, sign, parts) = match self.form(part) {
                _ if part == Self::NOTHING => (Surround::Operand, "", vec![vec![text("!_")]]),
                _ if part == Self::EMPTY_WORD => (Surround::Operand, "", vec![vec![text("()")]]),
                // `^a*` is `^(a*)`, which means the same as `(^a)*`.
                Form::Letter(letter) => {
                    (Surround::Operand, "", vec![vec![Piece::Text(letter.written(&name(letter.index())))]])
                }
                Form::Optional(inner) => {
                    let counted = self.counted(self.facts[part.0].run, syntax);
                    (Surround::Sequence, "", vec![counted.unwrap_or_else(|| postfix(*inner, "?"))])
                }
                Form::Star(inner) => (Surround::Sequence, "", vec![postfix(*inner, "*")]),
                Form::Choice(parts) => (
                    Surround::Choice,
                    "|",
                    parts.iter().map(|&part| vec![Piece::Part(part, Surround::Choice)]).collect(),
                ),
                Form::Sequence(parts) => (Surround::Sequence, "/", self.written_factors(parts, syntax)),
            };
            let (open, close) = if tightness < place { ("(", ")") } else { ("", "") };
            let joined = Itertools::intersperse_with(parts.into_iter(), || vec![text(sign)]).flatten();
            let first = pending.len();
            pending.extend([text(open)].into_iter().chain(joined).chain([text(close)]));
            pending[first..].reverse();
        }
        printed
    }

    fn written_factors(&self, factors: &[Expression], syntax: Syntax) -> Vec<Vec<Piece>> {
        let run = |&(factor, plus): &(Expression, bool)| (!plus).then_some(self.facts[factor.0].run);
        let mut written = Vec::new();
        for alike in self
            .with_pluses(factors)
            .chunk_by(|one, next| run(one).zip(run(next)).is_some_and(|(one, next)| one.part == next.part))
        {
            let whole = alike.iter().map(run).reduce(|all, next| all?.then(next?)).flatten();
            match whole.and_then(|whole| self.counted(whole, syntax)) {
                Some(counted) => written.push(counted),
                None => written.extend(alike.iter().map(|&(factor, plus)| match plus {
                    true => postfix(factor, "+"),
                    false => vec![Piece::Part(factor, Surround::Sequence)],
                })),
            }
        }
        written
    }

    /// The repetition with a count, if that is allowed and worth it.
    fn counted(&self, Run { part, least, most }: Run, syntax: Syntax) -> Option<Vec<Piece>> {
        let readable = syntax == Syntax::Spec && most as u64 <= Limits::default().get(Limit::Repeat);
        (readable && most > 1 && most.saturating_mul(self.length(part)) > LONGEST_UNCOUNTED)
            .then(|| postfix(part, &if least == most { format!("{{{most}}}") } else { format!("{{{least},{most}}}") }))
    }
}
