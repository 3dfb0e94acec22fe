//! What an engine calls each node. A name that some engine would change or choke on gets a stand-in.

use crate::data::Format;
use crate::data::nodes::Nodes;
use crate::emit::iri_term;
use crate::plan::Options;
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
        let mut names: Vec<_> = (0..nodes.len() as u32).map(|node| nodes.name(node)).collect();
        let ends = [&options.from, &options.to].map(|end| {
            let name = end.as_deref()?;
            let extra = || Some(nodes.len() + names[nodes.len()..].iter().position(|&other| other == name)?);
            Some(nodes.find(name).map(|node| node as usize).or_else(extra).unwrap_or_else(|| {
                names.push(name);
                names.len() - 1
            }))
        });

        let spell = |name: Cow<'a, str>| base.map_or(name.clone(), |base| iri_term(&name, base).into());
        let mut taken = FxHashSet::default();
        let own = names.iter().map(|&name| {
            (base.is_some() || is_plain(name)).then(|| spell(name.into())).filter(|alias| taken.insert(alias.clone()))
        });
        let own: Vec<_> = own.collect();
        let mut stand_ins =
            (1..).map(|number| spell(format!("rpqc-{number}").into())).filter(|alias| !taken.contains(alias));
        let aliases: Vec<_> = own.into_iter().filter_map(|alias| alias.or_else(|| stand_ins.next())).collect();

        let [from, to] = ends.map(|end| end.map(|node| aliases[node].to_string()));
        (Self { names, aliases }, Options { from, to, ..options.clone() })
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

fn is_plain(name: &str) -> bool {
    Format::Tsv.is_verbatim(name) && name.len() <= LONGEST_NAME && !name.contains(char::is_control)
}
