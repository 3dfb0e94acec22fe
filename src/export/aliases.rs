//! What an engine calls each node. A name that some engine would change or choke on gets a stand-in.

use crate::base::OrderedSet;
use crate::data::Format;
use crate::data::nodes::Nodes;
use crate::emit::iri_term;
use crate::plan::Options;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// Readers of tables limit the length of a line.
const LONGEST_NAME: usize = 4096;

/// Invariant: no two nodes have one alias, and each alias is a TSV cell as it stands, with no control character.
pub(super) struct Aliases<'a> {
    /// The nodes of the data, and then the fixed ends that are not among them.
    names: Vec<&'a str>,
    aliases: Vec<Cow<'a, str>>,
}

impl<'a> Aliases<'a> {
    /// Also returns the options with the aliases of their fixed ends. Given a base, every alias is an IRI.
    pub fn choose(nodes: &'a Nodes, options: &'a Options, base: Option<&str>) -> (Self, Options) {
        let mut absent = OrderedSet::default();
        let mut number = |name: &'a str| {
            nodes.find(name).map_or_else(|| nodes.len() + absent.insert_full(name).0, |node| node as usize)
        };
        let ends = options
            .ends()
            .map(|names| names.map(|names| names.into_iter().map(&mut number).sorted().dedup().collect_vec()));
        let names: Vec<_> = (0..nodes.len() as u32).map(|node| nodes.name(node)).chain(absent).collect();

        let spell = |name: Cow<'a, str>| base.map_or(name.clone(), |base| iri_term(&name, base).into());
        let mut taken = FxHashSet::default();
        let own = names.iter().map(|&name| {
            (base.is_some() || is_plain(name)).then(|| spell(name.into())).filter(|alias| taken.insert(alias.clone()))
        });
        let own: Vec<_> = own.collect();
        let mut stand_ins =
            (1..).map(|number| spell(format!("rpqc-{number}").into())).filter(|alias| !taken.contains(alias));
        let aliases: Vec<_> = own.into_iter().filter_map(|alias| alias.or_else(|| stand_ins.next())).collect();

        let mut options = options.clone();
        let fixed = [(&mut options.from, &mut options.sources), (&mut options.to, &mut options.targets)];
        for ((one, list), nodes) in fixed.into_iter().zip(ends) {
            let mut own = nodes.into_iter().flatten().map(|node| aliases[node].to_string());
            *list = list.is_some().then(|| own.by_ref().collect());
            *one = own.next();
        }
        (Self { names, aliases }, options)
    }

    pub fn of(&self, node: u32) -> &str {
        &self.aliases[node as usize]
    }

    /// An object from each alias to the name that it stands for, unless all are the names themselves.
    pub fn to_json(&self) -> Option<String> {
        let changed = self.aliases.iter().zip(&self.names).filter(|(alias, name)| alias != *name);
        let changed: serde_json::Map<_, _> = changed.map(|(alias, &name)| (alias.to_string(), name.into())).collect();
        (!changed.is_empty()).then(|| format!("{:#}\n", serde_json::Value::from(changed)))
    }
}

/// Alone on a line, `\.` ends the data for PostgreSQL.
fn is_plain(name: &str) -> bool {
    name != "\\." && Format::Tsv.is_verbatim(name) && name.len() <= LONGEST_NAME && !name.contains(char::is_control)
}
