//! Letters, and the classes of labels that they stand for.

use crate::base::{Meter, OrderedMap, OrderedSet, Result};
use crate::syntax::path::{LabelId, LabelSet};
use itertools::Itertools;

/// One step, forwards or backwards, along a class of labels or along a view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Letter(u32);

impl Letter {
    pub fn new(index: usize, backward: bool) -> Self {
        Self(index as u32 * 2 + u32::from(backward))
    }

    pub fn forward(index: usize) -> Self {
        Self::new(index, false)
    }

    /// The steps along `count` classes or views, with the backward ones if `two_way`.
    pub fn all(count: usize, two_way: bool) -> impl Iterator<Item = Self> + Clone {
        (0..count as u32 * 2).step_by(if two_way { 1 } else { 2 }).map(Self)
    }

    /// The number of the class or the view.
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// The letter's position in `Letter::all(_, true)`.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn from_code(code: usize) -> Self {
        Self(code as u32)
    }

    pub fn is_backward(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The ends of an edge, in the order in which this step passes them.
    pub fn orient<T>(self, tail: T, head: T) -> (T, T) {
        if self.is_backward() { (head, tail) } else { (tail, head) }
    }

    /// The step in spec syntax, given how to write its label or view.
    pub fn written(self, name: &str) -> String {
        format!("{}{name}", if self.is_backward() { "^" } else { "" })
    }
}

/// The labels, in classes that some paths never tell apart.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    class_of: Vec<usize>,
    classes: Vec<Vec<LabelId>>,
    /// The class of the labels that nobody names. It is the last.
    pub unnamed: Option<usize>,
}

impl Alphabet {
    /// The coarsest classes of which each of the sets is a union.
    pub fn open<'a>(labels: usize, sets: impl Iterator<Item = &'a LabelSet>) -> Self {
        let mut listed_in = vec![Vec::new(); labels];
        for (index, set) in sets.unique().enumerate() {
            set.listed.iter().for_each(|&label| listed_in[label].push(index));
        }
        let mut classes = OrderedMap::<&[usize], Vec<LabelId>>::default();
        listed_in.iter().enumerate().for_each(|(label, sets)| classes.entry(sets).or_default().push(label));
        let unlisted = classes.shift_remove(&[][..]).unwrap_or_default();
        let classes = classes.into_values().chain([unlisted]).collect_vec();
        let mut class_of = vec![0; labels];
        for (class, members) in classes.iter().enumerate() {
            members.iter().for_each(|&label| class_of[label] = class);
        }
        Self { class_of, unnamed: Some(classes.len() - 1), classes }
    }

    /// A class for each label, and no other labels.
    pub fn closed(labels: usize) -> Self {
        Self { class_of: (0..labels).collect(), classes: (0..labels).map(|label| vec![label]).collect(), unnamed: None }
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn class_of(&self, label: LabelId) -> usize {
        self.class_of[label]
    }

    pub fn members(&self, class: usize) -> &[LabelId] {
        &self.classes[class]
    }

    pub fn classes_in(&self, set: &LabelSet, meter: &mut Meter) -> Result<Vec<usize>> {
        meter.spend(set.listed.len() + if set.negated { self.len() } else { 0 })?;
        let listed = set.listed.iter().map(|&label| self.class_of[label]).sorted_unstable().dedup().collect_vec();
        Ok(if set.negated {
            (0..self.len()).filter(|class| listed.binary_search(class).is_err()).collect()
        } else {
            listed
        })
    }

    /// One label of the class. For the unnamed ones it is made up, and is none of `names`.
    pub fn example(&self, class: usize, names: &OrderedSet<String>) -> String {
        if Some(class) == self.unnamed {
            return fresh_name("other", |name| names.contains(name));
        }
        names[self.classes[class][0]].clone()
    }

    /// A word as a path in spec syntax, with one example for each class.
    pub fn example_path(&self, word: &[Letter], names: &OrderedSet<String>, spell: impl Fn(&str) -> String) -> String {
        written_word(word, |class| spell(&self.example(class, names)))
    }
}

/// A word as a path in spec syntax.
pub(crate) fn written_word(word: &[Letter], name: impl Fn(usize) -> String) -> String {
    if word.is_empty() {
        "()".to_owned()
    } else {
        word.iter().map(|letter| letter.written(&name(letter.index()))).join("/")
    }
}

/// `wanted`, with a number after it if it is taken.
pub(crate) fn fresh_name(wanted: &str, taken: impl Fn(&str) -> bool) -> String {
    let mut name = wanted.to_owned();
    for number in 2.. {
        if !taken(&name) {
            break;
        }
        name = format!("{wanted}_{number}");
    }
    name
}
