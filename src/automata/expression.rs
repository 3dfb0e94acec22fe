//! Regular expressions that simplify as they are built, so that each has one short form.

mod print;

pub(crate) use print::Syntax;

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
    facts: Vec<Facts>,
    /// The parts that have been put together since this was last taken.
    pub work: usize,
}

#[derive(Clone, Copy)]
struct Facts {
    /// The letters in the text.
    length: usize,
    nullable: bool,
    run: Run,
}

/// An expression as `part{least,most}`, where the counts are 1 if it is no repetition.
#[derive(Clone, Copy)]
struct Run {
    part: Expression,
    least: usize,
    most: usize,
}

impl Run {
    fn once(part: Expression) -> Self {
        Self { part, least: 1, most: 1 }
    }

    fn then(self, next: Self) -> Option<Self> {
        let (least, most) = (self.least.saturating_add(next.least), self.most.saturating_add(next.most));
        (self.part == next.part).then_some(Self { least, most, ..self })
    }
}

impl Expressions {
    pub const NOTHING: Expression = Expression(0);
    pub const EMPTY_WORD: Expression = Expression(1);

    pub fn new() -> Self {
        let mut expressions = Self { forms: OrderedSet::default(), facts: Vec::new(), work: 0 };
        [Form::Choice(vec![]), Form::Sequence(vec![])].into_iter().for_each(|form| _ = expressions.intern(form));
        expressions
    }

    pub fn length(&self, expression: Expression) -> usize {
        self.facts[expression.0].length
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
        self.work += 4 + kept.len();
        (1..kept.len()).for_each(|at| self.rotate_star(&mut kept, at));
        if let [only] = kept[..] { only } else { self.intern(Form::Sequence(kept)) }
    }

    /// Turns x/(y/x)*/y, with the star at this place, into x/y/(x/y)*, which is printed as (x/y)+.
    fn rotate_star(&mut self, factors: &mut [Expression], at: usize) {
        let Form::Star(body) = *self.form(factors[at]) else { return };
        let mut once = self.factors(body);
        let fits = |&cut: &usize| factors[at + 1..].starts_with(&once[..cut]) && factors[..at].ends_with(&once[cut..]);
        let Some(cut) = (1..once.len()).find(fits) else { return };
        once.rotate_left(cut);
        let body = self.intern(Form::Sequence(once));
        factors[at] = self.intern(Form::Star(body));
        factors[at..=at + cut].rotate_left(1);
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
        self.work += 8 + options.len();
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
        self.facts[expression.0].nullable
    }

    fn intern(&mut self, form: Form) -> Expression {
        let length =
            |parts: &[Expression]| parts.iter().fold(0_usize, |sum, &part| sum.saturating_add(self.length(part)));
        let (length, nullable) = match &form {
            Form::Letter(_) => (1, false),
            Form::Sequence(parts) => (length(parts), parts.iter().all(|&part| self.is_nullable(part))),
            Form::Choice(parts) => (length(parts), parts.iter().any(|&part| self.is_nullable(part))),
            Form::Optional(inner) | Form::Star(inner) => (self.length(*inner), true),
        };
        let run = |part: &Expression| self.facts[part.0].run;
        let run = match &form {
            Form::Sequence(parts) => parts.iter().map(run).map(Some).reduce(|all, next| all?.then(next?)).flatten(),
            Form::Optional(inner) if run(inner).least == 1 => Some(Run { least: 0, ..run(inner) }),
            Form::Optional(inner) => Some(Run { least: 0, ..Run::once(*inner) }),
            _ => None,
        };
        let (index, new) = self.forms.insert_full(form);
        self.facts.extend(new.then(|| Facts { length, nullable, run: run.unwrap_or(Run::once(Expression(index))) }));
        Expression(index)
    }
}
