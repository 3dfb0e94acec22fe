//! Regular expressions that simplify as they are built, so that each has one short form.

use super::Letter;
use crate::base::OrderedSet;
use itertools::Itertools;

/// Factoring looks this deep, which bounds its recursion.
const FACTORING_DEPTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expression(usize);

/// Invariants: no list holds a list of its own kind; only `Optional` makes a choice match the empty word anew;
/// `x+` is kept as `x/x*` or `x*/x` until it is printed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Letter(Letter),
    /// Of none, this is the empty word.
    Sequence(Vec<Expression>),
    /// Of none, this matches nothing.
    Choice(Vec<Expression>),
    Optional(Expression),
    Star(Expression),
}

/// An arena in which equal expressions are one.
pub(crate) struct Expressions {
    forms: OrderedSet<Form>,
    /// For each form: the letters in its text, and whether it matches the empty word.
    facts: Vec<(usize, bool)>,
}

impl Expressions {
    pub const NOTHING: Expression = Expression(0);
    pub const EMPTY_WORD: Expression = Expression(1);

    pub fn new() -> Self {
        Self {
            forms: OrderedSet::from_iter([Form::Choice(vec![]), Form::Sequence(vec![])]),
            facts: vec![(0, false), (0, true)],
        }
    }

    pub fn length(&self, expression: Expression) -> usize {
        self.facts[expression.0].0
    }

    pub fn letter(&mut self, letter: Letter) -> Expression {
        self.intern(Form::Letter(letter))
    }

    pub fn sequence(&mut self, parts: impl IntoIterator<Item = Expression>) -> Expression {
        let mut kept = Vec::new();
        for part in parts {
            if part == Self::NOTHING {
                return part;
            }
            for factor in self.factors(part) {
                // x*/x*, x?/x* and x*/x? are all x*.
                while kept.last().is_some_and(|&last| self.absorbs(factor, last)) {
                    kept.pop();
                }
                if !kept.last().is_some_and(|&last| self.absorbs(last, factor)) {
                    kept.push(factor);
                }
            }
        }
        if let [only] = kept[..] { only } else { self.intern(Form::Sequence(kept)) }
    }

    pub fn choice(&mut self, parts: impl IntoIterator<Item = Expression>) -> Expression {
        self.factored_choice(parts.into_iter().collect(), FACTORING_DEPTH)
    }

    pub fn star(&mut self, body: Expression) -> Expression {
        // Under a star, x*, x?, x+ and sequences of optional parts all loosen to their parts.
        let (mut pending, mut parts) = (vec![body], Vec::new());
        while let Some(part) = pending.pop() {
            match self.form(part) {
                Form::Star(inner) | Form::Optional(inner) => pending.push(*inner),
                Form::Choice(inner) => pending.extend(inner),
                Form::Sequence(inner) if self.is_nullable(part) => pending.extend(inner),
                _ => match self.plus_body(part) {
                    Some(inner) => pending.push(inner),
                    None => parts.push(part),
                },
            }
        }
        let body = self.choice(parts);
        if body == Self::NOTHING { Self::EMPTY_WORD } else { self.intern(Form::Star(body)) }
    }

    fn factored_choice(&mut self, parts: Vec<Expression>, depth: usize) -> Expression {
        let mut options = parts.into_iter().flat_map(|part| self.options(part)).sorted().dedup().collect_vec();
        let optional = options.contains(&Self::EMPTY_WORD);
        let stars = options.iter().copied().filter(|&option| matches!(self.form(option), Form::Star(_))).collect_vec();
        options.retain(|&option| {
            option != Self::EMPTY_WORD && !stars.iter().any(|&star| star != option && self.covers(star, option))
        });
        for from_front in [true, false].into_iter().filter(|_| depth > 0) {
            options = self.factor(options, from_front, depth - 1);
        }
        if optional
            && let Some((at, body)) =
                options.iter().enumerate().find_map(|(at, &option)| Some((at, self.plus_body(option)?)))
        {
            options[at] = self.star(body);
        }
        options.sort();
        let choice = if let [only] = options[..] { only } else { self.intern(Form::Choice(options)) };
        match optional && !self.is_nullable(choice) {
            true if choice == Self::NOTHING => Self::EMPTY_WORD,
            true => self.intern(Form::Optional(choice)),
            false => choice,
        }
    }

    /// Turns x/y|x/z into x/(y|z), or the same at the other end.
    fn factor(&mut self, options: Vec<Expression>, from_front: bool, depth: usize) -> Vec<Expression> {
        let mut lists = options.into_iter().map(|option| self.factors(option)).collect_vec();
        // Letters that together are the end of another option count as one option: a|b|(a|b)/c.
        let ends = lists
            .iter()
            .filter(|list| list.len() > 1)
            .map(|list| if from_front { list[0] } else { list[list.len() - 1] });
        for end in ends.collect_vec() {
            if let Form::Choice(members) = self.form(end)
                && members.iter().all(|&member| lists.contains(&self.factors(member)))
            {
                lists.retain(|list| !members.iter().any(|&member| *list == self.factors(member)));
                lists.push(vec![end]);
            }
        }
        let turn = |list: &[Expression]| if from_front { list.to_vec() } else { list.iter().rev().copied().collect() };
        let lists = lists.iter().map(|list| turn(list)).sorted().collect_vec();
        let mut factored = Vec::new();
        for group in lists.chunk_by(|one, other| one[0] == other[0]) {
            let (first, last) = (&group[0], &group[group.len() - 1]);
            let shared = first.iter().zip(last).take_while(|(one, other)| one == other).count();
            let rests = group.iter().map(|list| self.sequence(turn(&list[shared..]))).collect();
            let rest = if group.len() == 1 { Self::EMPTY_WORD } else { self.factored_choice(rests, depth) };
            let whole = self.sequence(turn(&[&first[..shared], &[rest]].concat()));
            factored.extend(if let Form::Choice(members) = self.form(whole) { members.clone() } else { vec![whole] });
        }
        factored
    }

    /// Whether `star` is one, and plainly matches all that `other` does.
    fn covers(&self, star: Expression, other: Expression) -> bool {
        let Form::Star(body) = self.form(star) else { return false };
        let inner = if let Form::Star(inner) | Form::Optional(inner) = self.form(other) { *inner } else { other };
        let allowed = self.options(*body);
        self.options(inner).iter().all(|option| allowed.contains(option))
    }

    fn absorbs(&self, star: Expression, neighbour: Expression) -> bool {
        self.is_nullable(neighbour) && self.covers(star, neighbour)
    }

    /// The x of x/x* or x*/x.
    fn plus_body(&self, expression: Expression) -> Option<Expression> {
        match self.with_pluses(&self.factors(expression))[..] {
            [(body, true)] => Some(body),
            _ => None,
        }
    }

    /// The factors, with each x/x* or x*/x given as x and `true`.
    fn with_pluses(&self, factors: &[Expression]) -> Vec<(Expression, bool)> {
        let (mut found, mut rest) = (Vec::new(), factors);
        while let [factor, after @ ..] = rest {
            rest = after;
            found.push((*factor, false));
            let Form::Star(body) = *self.form(*factor) else { continue };
            let once = self.factors(body);
            let before = once.iter().chain([factor]).map(|&factor| (factor, false)).collect_vec();
            let replaced = if found.ends_with(&before) {
                before.len()
            } else if let Some(after) = rest.strip_prefix(&once[..]) {
                rest = after;
                1
            } else {
                continue;
            };
            found.splice(found.len() - replaced.., [(body, true)]);
        }
        found
    }

    fn factors(&self, expression: Expression) -> Vec<Expression> {
        if let Form::Sequence(parts) = self.form(expression) { parts.clone() } else { vec![expression] }
    }

    fn options(&self, expression: Expression) -> Vec<Expression> {
        match self.form(expression) {
            Form::Choice(parts) => parts.clone(),
            Form::Optional(inner) => [self.options(*inner), vec![Self::EMPTY_WORD]].concat(),
            _ => vec![expression],
        }
    }

    fn form(&self, expression: Expression) -> &Form {
        &self.forms[expression.0]
    }

    fn is_nullable(&self, expression: Expression) -> bool {
        self.facts[expression.0].1
    }

    fn intern(&mut self, form: Form) -> Expression {
        let length =
            |parts: &[Expression]| parts.iter().fold(0_usize, |sum, &part| sum.saturating_add(self.length(part)));
        let facts = match &form {
            Form::Letter(_) => (1, false),
            Form::Sequence(parts) => (length(parts), parts.iter().all(|&part| self.is_nullable(part))),
            Form::Choice(parts) => (length(parts), parts.iter().any(|&part| self.is_nullable(part))),
            Form::Optional(inner) | Form::Star(inner) => (self.length(*inner), true),
        };
        let (index, new) = self.forms.insert_full(form);
        self.facts.extend(new.then_some(facts));
        Expression(index)
    }

    /// The expression in spec syntax, which for all but `()` and `!_` is also SPARQL's.
    pub fn print(&self, root: Expression, name: &dyn Fn(usize) -> String) -> String {
        /// The loosest operator that a place takes without parentheses.
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        enum Place {
            Choice,
            Sequence,
            Operand,
        }
        enum Piece {
            Text(&'static str),
            Part(Expression, Place),
        }
        let (mut text, mut pending) = (String::new(), vec![Piece::Part(root, Place::Choice)]);
        while let Some(piece) = pending.pop() {
            let (part, place) = match piece {
                Piece::Text(piece) => {
                    text += piece;
                    continue;
                }
                Piece::Part(part, place) => (part, place),
            };
            let postfix = |inner, sign| vec![Piece::Part(inner, Place::Operand), Piece::Text(sign)];
            let (tightness, sign, parts) = match self.form(part) {
                _ if part == Self::NOTHING => (Place::Operand, "", vec![vec![Piece::Text("!_")]]),
                _ if part == Self::EMPTY_WORD => (Place::Operand, "", vec![vec![Piece::Text("()")]]),
                Form::Letter(letter) => {
                    // `^a*` is `^(a*)`, which means the same as `(^a)*`.
                    text += &letter.written(&name(letter.index()));
                    continue;
                }
                Form::Optional(inner) => (Place::Sequence, "", vec![postfix(*inner, "?")]),
                Form::Star(inner) => (Place::Sequence, "", vec![postfix(*inner, "*")]),
                Form::Choice(parts) => {
                    (Place::Choice, "|", parts.iter().map(|&part| vec![Piece::Part(part, Place::Choice)]).collect())
                }
                Form::Sequence(parts) => {
                    let factor =
                        |(part, plus)| if plus { postfix(part, "+") } else { vec![Piece::Part(part, Place::Sequence)] };
                    (Place::Sequence, "/", self.with_pluses(parts).into_iter().map(factor).collect())
                }
            };
            let (open, close) = if tightness < place { ("(", ")") } else { ("", "") };
            let joined = Itertools::intersperse_with(parts.into_iter(), || vec![Piece::Text(sign)]).flatten();
            pending.extend(
                [Piece::Text(open)]
                    .into_iter()
                    .chain(joined)
                    .chain([Piece::Text(close)])
                    .collect_vec()
                    .into_iter()
                    .rev(),
            );
        }
        text
    }
}
