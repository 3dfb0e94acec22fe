//! Recursive queries on the user's own tables, which can follow their indexes.

use super::Postgres;
use crate::base::End;
use crate::emit::page::Page;
use crate::emit::sql::script::{NodeColumns, Script, SqlTable, Statement};
use crate::emit::sql::sources::ViewSource;
use crate::emit::sql::text::{Select, bracketed, united};
use itertools::Itertools;

/// A walk as one query.
pub(super) fn write(script: &mut Script, page: &mut Page) {
    script.nodes = NodeColumns::Named;
    let tags = script.tag_tables().map(|tags| (format!("{} AS", tags.table), tags));
    let strata = script.tables.iter().map(|table| {
        // Left inline, a step would be worked out anew in each round of the recursion that reads it.
        let opening =
            format!("{} AS{}", table.signature(), if table.stratum.degree() == 0 { " MATERIALIZED" } else { "" });
        (
            opening,
            Statement { table: table.name.clone(), comments: table.comments.clone(), query: linear(script, table) },
        )
    });
    write_with(inline_inputs(script).chain(tags).chain(strata), page);
    page.comment("The result.");
    page.line(script.result::<Postgres>() + ";");
}

/// The body of a linear stratum's CTE.
pub(super) fn linear(script: &Script, table: &SqlTable) -> Select {
    let seeds = || united(&script.seeds::<Postgres>(table), "UNION ALL");
    let round = |newest: &str| script.round::<Postgres>(table, [newest; 2]);
    match &round(&table.name)[..] {
        [] => script.base::<Postgres>(table),
        [only] => format!("{}\nUNION\n{only}", seeds()),
        _ => recursion(script, &table.name, &seeds(), &round(&script.own.new)),
    }
}

/// A CTE may name itself only once, so several steps read it through another CTE.
fn recursion(script: &Script, name: &str, seeds: &str, steps: &[Select]) -> Select {
    let round = format!("WITH {} AS (TABLE {name})\n{}", script.own.new, united(steps, "UNION ALL"));
    format!("{seeds}\n{}", bracketed("UNION", &round))
}

/// As `Script::all_inputs`, but only the tuples that the fixed end leads to. `None` unless those are known to be enough.
pub(super) fn inputs_in_reach(script: &mut Script) -> Option<Select> {
    let has_only_views =
        script.sources_read().all(|source| source.view.is_some()) && script.sources_read().next().is_some();
    let (fixed, _) = script.constants().next().filter(|_| script.program.is_one_way && has_only_views)?;
    let end = if script.program.predicate(fixed).name == "source" { End::Source } else { End::Target };
    let (near, far) = end.orient("x", "y");
    script.nodes = NodeColumns::Named;
    let join = |nodes: &str, source: &ViewSource| {
        let key = if script.has_keys(source.pred) { format!(" AND b.{near}_key = a.x") } else { String::new() };
        format!("FROM {nodes} a JOIN {} b ON b.{near} = a.x{key}", script.homes[source.pred.0].table)
    };
    let (reached, seed) = (&script.own.reached, format!("SELECT x FROM {}", script.homes[fixed.0].table));
    let steps =
        script.sources_read().map(|source| format!("SELECT b.{far} {}", join(&script.own.new, source))).collect_vec();
    let comment = "The nodes that walks from the fixed end reach. No other tuples than theirs can matter.";
    let reach = Statement::new(reached, comment, recursion(script, reached, &seed, &steps));
    let mut page = Page::new("--");
    write_with(inline_inputs(script).chain([(format!("{reached}(x) AS"), reach)]), &mut page);
    let tuples = script
        .sources_read()
        .map(|source| format!("SELECT {} AS input, b.x, b.y {}", script.label(source.pred), join(reached, source)));
    let fixed = script.constants().map(|(pred, node)| script.constant_row(pred, node, "default"));
    page.line(united(&tuples.chain(fixed).collect_vec(), "UNION ALL"));
    script.nodes = NodeColumns::Numbered;
    Some(page.finish().trim_end().to_owned())
}

fn inline_inputs(script: &Script) -> impl Iterator<Item = (String, Statement)> {
    script.named_inputs().into_iter().map(|input| (format!("{} AS NOT MATERIALIZED", input.table), input))
}

/// Each CTE comes with the words that open it.
fn write_with(ctes: impl Iterator<Item = (String, Statement)>, page: &mut Page) {
    page.line("WITH RECURSIVE");
    let mut ctes = ctes.peekable();
    while let Some((opening, Statement { comments, query, .. })) = ctes.next() {
        comments.iter().for_each(|comment| page.comment(comment));
        page.line(bracketed(&opening, &query) + if ctes.peek().is_some() { "," } else { "" });
        page.gap();
    }
}
