//! A rewriting as two functions, which a driver can call inside a transaction of its own.

use super::{Postgres, query, statements};
use crate::base::text::shown;
use crate::base::{Diagnostic, Phrase, Result};
use crate::datalog::Program;
use crate::emit::options::separated_names;
use crate::emit::page::Page;
use crate::emit::sql::print_header;
use crate::emit::sql::script::Script;
use crate::emit::sql::text::{identifier, indented, string};
use crate::emit::{PrintOptions, Purpose, Request, Target, refuse_sql_options};
use crate::plan::Options;
use itertools::Itertools;

/// By this line in its body, a function is known to be one that may be replaced.
const SIGNATURE: &str = "-- A rewriting, written by rpqc.";
/// An error code of a class that neither the standard nor PostgreSQL uses.
const FINISHED: &str = "SQLSTATE 'RPQC1'";

/// Statements that create `name()` and `name(source)`. `compile` gives the program for some options.
pub(crate) fn print_functions(
    name: &str,
    (options, target, print): (&Options, Target, &PrintOptions),
    compile: impl Fn(&Options) -> Result<Program>,
) -> Result<String> {
    refuse_sql_options(target, print)?;
    if options.from.is_some() || options.boolean {
        return Err(Diagnostic::new("a function returns pairs, from any source")
            .help(Phrase::FunctionTakesItsSource)
            .into());
    }
    let path = separated_names(name, &['.', '(']).filter(|(path, rest)| path.len() <= 2 && rest.is_empty());
    let (path, _) = path.ok_or_else(|| {
        Diagnostic::new(format!("{} is not the name of a function", shown(name))).help("write NAME or SCHEMA.NAME")
    })?;
    let [of_all, of_one] = [None, Some(String::new())].map(|from| compile(&Options { from, ..options.clone() }));
    let (of_all, of_one, request) = (of_all?, of_one?, Request { target, print, purpose: Purpose::Print });
    of_all.refuse_nul(target)?;
    let (of_all, of_one) = (of_all.fitted_to(target), of_one.fitted_to(target));
    let (mut of_all, mut of_one) =
        (Script::new::<Postgres>(&of_all, request)?, Script::new::<Postgres>(&of_one, request)?);
    let source =
        of_one.constants().map(|constant| constant.0).find(|&pred| of_one.program.predicate(pred).name == "source");
    of_one.argument = source;
    of_one.check_constants()?;

    let (name, node, mut page) =
        (path.iter().map(|part| identifier(part)).join("."), of_all.node_type.name(), Page::new("--"));
    let remark = format!(
        "These statements create {name}() and {name}(source {node}). Each reads the views at one moment, and leaves the \
         caller's transaction as it was. They replace functions of that name only if rpqc wrote those."
    );
    print_header::<Postgres>(&of_all, vec![remark], &mut page);
    page.comment("The functions of an earlier program go.");
    page.line(drop_earlier(&path));
    let query = if of_all.program.queries.is_empty() { "" } else { "OUT query text, " };
    for (script, comment, mode) in
        [(&mut of_all, "All the answers.", "OUT"), (&mut of_one, "The answers with one source.", "INOUT")]
    {
        page.gap();
        page.comment(comment);
        page.line(format!(
            "CREATE FUNCTION {name}({mode} source {node}, {query}OUT target {node}) RETURNS SETOF record"
        ));
        page.line(definition(script));
    }
    Ok(page.finish())
}

fn drop_earlier(path: &[String]) -> String {
    let schema = if let [schema, _] = path { string(schema) } else { "pg_catalog.current_schema()".to_owned() };
    let block = format!(
        "DECLARE
    earlier pg_catalog.regprocedure;
BEGIN
    FOR earlier IN
        SELECT p.oid FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
        WHERE n.nspname = {schema} AND p.proname = {}
            AND pg_catalog.strpos(p.prosrc, '{SIGNATURE}') > 0
    LOOP
        EXECUTE 'DROP FUNCTION ' || earlier;
    END LOOP;
END",
        string(&path[path.len() - 1])
    );
    format!("DO {};", dollar_quoted(&block))
}

/// The function's language, settings and body.
fn definition(script: &mut Script) -> String {
    let mut page = Page::new("--");
    let (kind, body) = if script.program.is_walk() {
        query::write(script, &mut page);
        ("sql STABLE", page.finish().trim_end().to_owned())
    } else {
        statements::write(script, |block| format!("{block};"), &mut page);
        page.comment("The result. An array copies a long name out of its table, which is about to go.");
        page.line(format!("RETURN QUERY {};", script.result_through::<Postgres>(|name| format!("(ARRAY[{name}])[1]"))));
        page.gap();
        page.comment(
            "This undoes the block, but for the rows that are returned. Dropping its tables would keep their locks until \
             the caller's transaction ends, and some dozens of calls would use up all that the server has.",
        );
        page.line(format!("RAISE {FINISHED};"));
        let block = format!("BEGIN\n{}\nEXCEPTION WHEN {FINISHED} THEN\n    RETURN;\nEND", indented(&page.finish()));
        ("plpgsql", format!("#variable_conflict use_column\n{block}"))
    };
    format!("LANGUAGE {kind} STRICT SET jit = off AS {};", dollar_quoted(&format!("{SIGNATURE}\n{body}")))
}

fn dollar_quoted(body: &str) -> String {
    let mut quote = "$rpqc$".to_owned();
    while body.contains(&quote) {
        quote.insert(5, '_');
    }
    format!("{quote}\n{body}\n{quote}")
}
