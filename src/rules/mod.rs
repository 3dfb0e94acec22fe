//! Rules to the paths that imply each label.
//!
//! Take `rule part_of/part_of => part_of` and `rule is_a/part_of => part_of`. Each label is a class, and `is_a` is the
//! lower. The first rule joins two `part_of` edges, and the second puts an `is_a` in front of one. So the paths that
//! imply `part_of` are `(is_a*/part_of)+`, and a query for `part_of` becomes that.

mod bodies;
pub(crate) mod derivation;
mod hierarchy;
mod implied;
mod walks;
mod wiring;

pub(crate) use hierarchy::Hierarchy;
pub(crate) use implied::Implied;
pub(crate) use walks::{LabelSteps, LabelWalks};

use crate::automata::{Alphabet, Automata, Letter, Nfa, check_views};
use crate::base::{Bits, Result};
use crate::syntax::path::LabelSet;
use crate::syntax::{Definition, Spec};
use itertools::Itertools;
use std::sync::{Arc, OnceLock};

/// A spec's rules beside its views, which all its queries share.
#[derive(Debug)]
pub(crate) struct SpecRules {
    /// Over the labels, as they are written.
    pub views: Vec<Nfa>,
    /// With only the rules that the views can feed.
    pub fed: Implied,
    /// With all of them.
    whole: OnceLock<Implied>,
}

/// How much of the rules a job needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// For certain answers, the smallest databases are enough. They have only the labels that the views name, and what
    /// follows from those. So the views stay as they are, and the query needs only the rules that they feed.
    Fed,
    /// What is possible, exact or lossless is a matter of all databases.
    Whole,
}

impl SpecRules {
    pub fn new(spec: &Spec) -> Result<Self> {
        let hierarchy = Arc::new(Hierarchy::new(spec)?);
        let views = spec
            .0
            .views
            .values()
            .map(|view| Ok(hierarchy.automaton(view.path)?.reduced()))
            .collect::<Result<Vec<_>>>()?;
        let given = views.iter().flat_map(Nfa::letters).map(Letter::index).collect();
        Ok(Self { views, fed: Implied::new(hierarchy, given), whole: OnceLock::new() })
    }

    pub fn check_views(&self) -> Result<()> {
        check_views(&self.fed.hierarchy.spec.0, &self.views)
    }

    /// The query and the views of the spec without rules that this one stands for.
    pub fn automata(&self, definition: &Definition, extent: Extent) -> Result<Automata> {
        self.check_views()?;
        let hierarchy = &self.fed.hierarchy;
        let (spec, written) = (&hierarchy.spec, hierarchy.automaton(definition.path)?);
        let (mut all, implied) = match extent {
            Extent::Fed => (self.views.clone(), &self.fed),
            Extent::Whole => {
                let whole =
                    self.whole.get_or_init(|| Implied::new(Arc::clone(hierarchy), Bits::full(spec.0.labels.len() + 1)));
                (self.views.iter().map(|view| Ok(whole.replaced(view)?.reduced())).collect::<Result<_>>()?, whole)
            }
        };
        all.push(implied.replaced(&written)?.smallest());
        let paths = spec.0.views.values().chain([definition]).map(|definition| definition.path);
        let two_way = paths.clone().any(|path| spec.0.paths.is_two_way(path))
            || self.views.iter().chain([&written]).flat_map(Nfa::letters).any(|letter| hierarchy.is_two_way(letter));
        let rules = implied.rules_behind(self.views.iter().filter(|_| extent == Extent::Whole).chain([&written]));

        let (alphabet, mut views) = coarsened(spec.0.labels.len(), &all);
        let query = views.pop().expect("the query is the last");
        Ok(Automata { spec: spec.clone(), definition: definition.clone(), alphabet, query, views, two_way, rules })
    }
}

/// The same automata over the coarsest alphabet that serves them all.
fn coarsened(labels: usize, automata: &[Nfa]) -> (Alphabet, Vec<Nfa>) {
    let set = |letters: &[Letter], backward: bool| {
        let own: Bits =
            letters.iter().filter(|letter| letter.is_backward() == backward).map(|letter| letter.index()).collect();
        let negated = own.contains(labels);
        LabelSet { negated, listed: if negated { Bits::full(labels).difference(&own) } else { own }.iter().collect() }
    };
    let bundles = automata.iter().flat_map(Nfa::bundles).map(|bundle| bundle.1).unique();
    let sets = bundles.flat_map(|letters| [false, true].map(|backward| set(&letters, backward))).collect_vec();
    let alphabet = Alphabet::open(labels, sets.iter());
    let class = |label: usize| if label < labels { alphabet.class_of(label) } else { alphabet.len() - 1 };
    let relabelled = |nfa: &Nfa| nfa.relabelled(|letter| Letter::new(class(letter.index()), letter.is_backward()));
    let automata = automata.iter().map(relabelled).collect();
    (alphabet, automata)
}
