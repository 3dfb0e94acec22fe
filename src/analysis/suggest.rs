//! Which views to add so that the regular rewriting is exact: the partial rewritings of Calvanese, De Giacomo,
//! Lenzerini and Vardi, "Rewriting of Regular Expressions and Regular Path Queries".

use super::subsets::all_minimal;
use crate::automata::alphabet::fresh_name;
use crate::automata::{Alphabet, Automata, Letter, Nfa};
use crate::base::{Bits, Error, Limit, Limits, Meter, OrderedSet, Result};
use crate::paths::{missed_by, regular_automaton};
use crate::plan::{Prepared, Question};
use crate::rules::Extent;
use crate::syntax::Spec;
use crate::syntax::path::LabelSet;
use crate::template::TemplateCache;
use itertools::Itertools;

const WHAT: &str = "the search for views to add";

/// The ways to make the regular rewriting exact.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Suggestions {
    /// Minimal sets of paths to add as views; none if the rewriting is exact already. The best comes first: the one
    /// with the fewest single labels, then the fewest named sets, then the fewest views in all.
    pub sets: Vec<Vec<String>>,
    /// The limit that ended the search early, if one did. There may then be other sets, and better ones.
    pub cut_short: Option<Error>,
}

/// A view that could be added.
#[derive(Clone)]
struct NewView {
    name: String,
    path: String,
}

/// Views that help only all together: a view for each label of a class, or one for a set of labels.
struct Candidate {
    views: Vec<NewView>,
    single_labels: bool,
}

/// The lines that add the best set of views so that the regular rewriting is exact, and the spec with them.
pub(crate) fn with_best_views(automata: &Automata, cache: &TemplateCache) -> Result<(Vec<String>, Spec)> {
    let limits = automata.limits();
    let mut best = Vec::new();
    if missed_by(automata, &regular_automaton(automata, cache, limits)?, limits)?.is_some() {
        let (sets, cut_short) = sets_to_add(automata, limits)?;
        cut_short.map_or(Ok(()), Err)?;
        best = sets.into_iter().next().expect("views for all the labels make any rewriting exact");
    }
    with_views(automata, &best, limits)
}

/// For a rewriting that is not exact.
pub(super) fn suggestions(automata: &Automata) -> Result<Suggestions> {
    let (sets, cut_short) = automata.limits().within_budget(|limits| sets_to_add(automata, limits))?;
    let sets = sets.into_iter().map(|set| set.into_iter().map(|view| view.path).collect()).collect();
    Ok(Suggestions { sets, cut_short: cut_short.map(|error| automata.limits().blaming_the_budget(error)) })
}

/// The minimal sets, best first, with the limit that ended the search after it had found some.
///
/// The rewriting over any of the views is that over all of them, less the words that use the others. So it is
/// built once, with every candidate added.
fn sets_to_add(automata: &Automata, limits: &Limits) -> Result<(Vec<Vec<NewView>>, Option<Error>)> {
    let (candidates, has_last_resort) = candidates(automata);
    let joined = |candidate: &Candidate| NewView {
        name: "candidate".to_owned(),
        path: candidate.views.iter().map(|view| &view.path).join("|"),
    };
    let (_, spec) = with_views(automata, &candidates.iter().map(joined).collect_vec(), limits)?;
    let question = Question::named(&spec, Some(&automata.definition.name))?;
    let Prepared { automata: all, cache } = question.prepared(Extent::Whole)?;
    let rewriting = regular_automaton(all, cache, limits)?;
    let useful: Bits = rewriting.letters().into_iter().map(Letter::index).collect();
    let (old, mut new): (Vec<_>, Vec<_>) = useful.iter().partition(|&view| view < automata.views.len());
    let is_exact = |views: &[usize], more: &[usize], meter: &mut Meter| {
        is_exact_over(all, &rewriting, &views.iter().chain(more).copied().collect(), limits, meter)
    };
    let mut meter = limits.meter(Limit::Steps, WHAT);
    if has_last_resort
        && let Some((&last, named)) = new.split_last()
        && last == all.views.len() - 1
        && is_exact(&old, named, &mut meter)?
    {
        new.pop();
    }
    let mut sets = Vec::new();
    let mut cut_short = all_minimal(&new, &mut sets, &mut meter, |new, meter| is_exact(&old, new, meter)).err();
    if let Some(error) = cut_short.clone().filter(|_| sets.is_empty()) {
        return Err(error);
    }

    let members = |set: &Bits| set.iter().map(|view| &candidates[view - automata.views.len()]).collect_vec();
    let cost = |set: &Bits| {
        [true, false].map(|kind| {
            members(set).iter().filter(|new| new.single_labels == kind).map(|new| new.views.len()).sum::<usize>()
        })
    };
    let ties = sets.iter().map(cost).counts();
    let mut fewest_old_views = |set: &Bits| {
        let (new, mut enough) = (set.iter().collect_vec(), Vec::new());
        if ties[&cost(set)] > 1 && cut_short.is_none() {
            cut_short = all_minimal(&old, &mut enough, &mut meter, |old, meter| is_exact(old, &new, meter)).err();
        }
        enough.iter().map(Bits::len).min().unwrap_or(old.len())
    };
    sets.sort_by_cached_key(|set| (cost(set), fewest_old_views(set), set.iter().collect_vec()));
    let views = |set: &Bits| {
        let views = members(set).into_iter().flat_map(|new| new.views.clone());
        views.sorted_by(|one, other| one.path.cmp(&other.path)).collect()
    };
    Ok((sets.iter().map(views).collect(), cut_short))
}

/// Whether the words of `rewriting` that use only these views are an exact rewriting.
fn is_exact_over(
    automata: &Automata,
    rewriting: &Nfa,
    views: &Bits,
    limits: &Limits,
    meter: &mut Meter,
) -> Result<bool> {
    let edges = rewriting.edges().filter(|edge| views.contains(edge.1.index()));
    let part = Nfa::new(rewriting.states(), rewriting.initial.clone(), rewriting.accepting.clone(), edges);
    let part = part.trimmed().merge_bisimilar();
    let expanded: usize = part.edges().map(|edge| automata.views[edge.1.index()].edge_count()).sum();
    let size = expanded + automata.query.edge_count();
    meter.spend(2_000 + 20 * rewriting.edge_count() + size * (200 + size))?;
    Ok(missed_by(automata, &part, limits)?.is_none())
}

/// The query's labels, in classes that nothing tells apart, and then the spec's named sets. If the query matches
/// labels that nobody names, the last candidate is the set of those, for when the named sets will not do.
fn candidates(automata: &Automata) -> (Vec<Candidate>, bool) {
    let spec = &automata.spec.0;
    let named = spec.lets.iter().filter_map(|(name, &path)| Some((name, spec.paths.as_steps(path)?)));
    let has_label = |set: &LabelSet| set.negated || !set.listed.is_empty();
    let named = named.filter(|(_, steps)| steps.iter().flatten().any(has_label)).collect_vec();
    let classes = (0..automata.alphabet.len()).filter(|&class| Some(class) != automata.alphabet.unnamed);
    let listed =
        |class| LabelSet { negated: false, listed: automata.alphabet.members(class).iter().copied().collect() };
    let classes = classes.map(listed).collect_vec();
    let sets = classes.iter().chain(named.iter().flat_map(|(_, steps)| steps.iter().flatten()));
    let finer = Alphabet::open(spec.labels.len(), sets);

    let asked: Bits = automata.query.letters().into_iter().map(Letter::index).collect();
    let label = |&label: &usize| NewView { name: spec.labels[label].clone(), path: spec.spell(&spec.labels[label]) };
    let finite = (0..finer.len()).filter(|&class| Some(class) != finer.unnamed).map(|class| finer.members(class));
    let labels = finite.clone().filter(|members| asked.contains(automata.alphabet.class_of(members[0])));
    let labels = labels.map(|members| Candidate { views: members.iter().map(label).collect(), single_labels: true });
    let set = |name: &str, path: String| Candidate {
        views: vec![NewView { name: name.to_owned(), path }],
        single_labels: false,
    };
    let is_open = automata.alphabet.unnamed.is_some_and(|class| asked.contains(class));
    let others = is_open.then(|| match finite.flatten().sorted().map(|id| label(id).path).collect_vec().as_slice() {
        [] => set("other", "_".to_owned()),
        [only] => set("other", format!("!{only}")),
        labels => set("other", format!("!({})", labels.join("|"))),
    });
    (labels.chain(named.iter().map(|&(name, _)| set(name, name.clone()))).chain(others).collect(), is_open)
}

/// The lines that define more views, and the spec that ends with them.
fn with_views(automata: &Automata, views: &[NewView], limits: &Limits) -> Result<(Vec<String>, Spec)> {
    let spec = &automata.spec.0;
    let mut taken: OrderedSet<String> = spec.views.keys().cloned().collect();
    let line = |view: &NewView| {
        let name = fresh_name(&view.name, |name| taken.contains(name));
        let line = format!("view {} = {}", spec.spell(&name), view.path);
        taken.insert(name);
        line
    };
    let lines = views.iter().map(line).collect_vec();
    let text = format!("{}\n{}\n", spec.source.text, lines.join("\n"));
    Ok((lines, Spec::parse_within(&spec.source.name, &text, limits)?))
}
