"""The front door: a spec, with a method for each of the command's jobs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar, Union

from . import _native
from ._data import Data, Graph, Input, Node, Path, listed, named
from ._errors import InputError, say
from ._reports import Drawing, Explanation, Report
from ._tables import Answers, Table

Method = Literal["regular", "conjunctive", "cases", "quick", "datalog", "certain", "possible"]
Target = Literal["datalog", "souffle", "clingo", "nemo", "duckdb", "postgres", "spark", "sparql", "ascent"]
Nodes = Union[Node, Iterable[Node], None]
Queries = Union[str, Iterable[str], None]
Limits = Union[Mapping[str, int], None]
Result = TypeVar("Result")


class Spec:
    """Views, queries and rules, in the spec language. What is worked out about them is kept, and threads may share it.

    `limits` changes limits by name, as in `{"memory": 4 << 30}`. `timeout` is the seconds that one call may take, and
    `threads` the most that it uses. Past a limit, a call raises `LimitError`. Messages call the text `name`.
    """

    def __init__(
        self,
        text: str,
        *,
        name: str = "spec",
        limits: Limits = None,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> None:
        self._start(_native.Spec.parse(name, text, (dict(limits or {}), timeout, threads)))

    def _start(self, native: _native.Spec) -> Spec:
        self._native = native
        self.notes: list[str] = []
        """What was guessed or left out, such as the axioms of an ontology that give no rule."""
        return self._said(self)

    def _said(self, result: Result) -> Result:
        self.notes += say(self._native.take_messages())
        return result

    @classmethod
    def load(
        cls, path: Path, *, limits: Limits = None, timeout: float | None = None, threads: int | None = None
    ) -> Spec:
        """Reads a spec from a file."""
        return cls.__new__(cls)._start(_native.Spec.load(path, (dict(limits or {}), timeout, threads)))

    @classmethod
    def from_ontologies(
        cls, *paths: Path, limits: Limits = None, timeout: float | None = None, threads: int | None = None
    ) -> Spec:
        """The rules of OBO or OWL files, with a view and a query for their relations. Their imports are not fetched."""
        return cls.__new__(cls)._start(_native.Spec.from_ontologies(paths, (dict(limits or {}), timeout, threads)))

    @property
    def views(self) -> list[str]:
        """The views' names, in the order of the spec."""
        return self._native.views

    @property
    def queries(self) -> list[str]:
        """The queries' names, in the order of the spec."""
        return self._native.queries

    def __str__(self) -> str:
        return self._native.text

    def __repr__(self) -> str:
        return f"<rpqc.Spec with views: {len(self.views)}, queries: {len(self.queries)}>"

    def read(
        self,
        *inputs: Input,
        columns: Sequence[str] = (),
        where: str | Iterable[str] = (),
        nulls: str | Iterable[str] = (),
        format: str | None = None,
        header: bool | None = None,
        ignore_unknown: bool = False,
        skip_invalid: bool = False,
        base: str | None = None,
        keep_places: bool = True,
    ) -> Data:
        """Reads the views' tuples once, for many questions.

        Each input is a path; a table of pandas, polars, pyarrow or DuckDB, whose columns are found as in a file; a dict
        from a view to a table of two columns or to pairs; or an iterable of (source, view, target).

        Args:
            columns: those of the source, the view and the target, or of the source and the target.
            where: conditions that a row must pass, such as "confidence >= 0.8".
            nulls: texts that stand for no value. A row with a null in an end is no tuple.
            format: that of the files, in place of a guess; "owl" reads RDF as an ontology's edges.
            header: whether each file has one, in place of a guess.
            ignore_unknown: skips the rows of views that the spec does not have.
            skip_invalid: skips the lines that do not parse, with warnings.
            base: the IRI that a plain name stands after in RDF.
            keep_places: remembers each tuple's file and line for proofs, in as much memory again as the tuples take.
        """
        reading = _reading(columns, where, nulls, format, header, ignore_unknown, skip_invalid, base, keep_places)
        return Data(self._native.read(list(named(inputs)), reading, False))

    def read_graph(
        self,
        *inputs: Input,
        columns: Sequence[str] = (),
        where: str | Iterable[str] = (),
        nulls: str | Iterable[str] = (),
        format: str | None = None,
        header: bool | None = None,
        skip_invalid: bool = False,
        base: str | None = None,
    ) -> Graph:
        """As `read`, for a graph that can be seen: its rows have a label where a tuple has a view."""
        reading = _reading(columns, where, nulls, format, header, False, skip_invalid, base, False)
        return Graph(self._native.read(list(named(inputs)), reading, True))

    def run(
        self,
        data: Data | Input,
        *,
        method: Method = "datalog",
        n: int | Literal["auto"] = 2,
        query: Queries = None,
        all_queries: bool = False,
        sources: Nodes = None,
        targets: Nodes = None,
        optimise: bool = True,
        engine: Literal["auto", "ascent"] = "auto",
        best_effort: bool = False,
    ) -> Answers:
        """The answers that hold in every graph that fits the tuples.

        Args:
            data: the result of `read`, or any one input that it takes.
            method: "certain" finds them all; the default finds all that any Datalog program with `n` variables could.
            n: "auto" is the least number that is proved to find them all, or else 2.
            query: one of several. A list of names, or `all_queries`, gives rows of source, query and target.
            sources: only the answers with one of these sources. So too `targets`.
            optimise: False runs the program exactly as it is defined.
            engine: "ascent" runs the compiled program rule for rule.
            best_effort: if the spec's `timeout` cuts the search short, returns the answers proved so far, with a warning.
        """
        question = self._question(query, all_queries, sources, targets, method, n, optimise, engine=engine)
        return Answers(self._said(self._native.run(self._tuples(data), question, best_effort)))

    def explain(
        self, data: Data | Input, source: Node, target: Node, *, query: str | None = None, brief: bool = False
    ) -> Explanation:
        """Why the pair is a certain answer, or what keeps it from being one.

        `brief` leaves out the cases of a proof, and the whole database that misses the pair.
        """
        return Explanation(*self._said(self._native.explain(self._tuples(data), [source, target], query, brief)))

    def eval(
        self,
        graph: Graph | Input,
        *,
        query: Queries = None,
        all_queries: bool = False,
        sources: Nodes = None,
        targets: Nodes = None,
    ) -> Answers:
        """The query's answers on a graph that can be seen. This needs no view."""
        return Answers(self._native.eval(self._edges(graph), self._question(query, all_queries, sources, targets)))

    def materialize(self, graph: Graph | Input) -> Table:
        """All that each view selects in a graph, as rows of `source`, `view` and `target`."""
        return Table(self._native.materialize(self._edges(graph)))

    def compile(
        self,
        target: Target = "datalog",
        *,
        method: Method = "datalog",
        n: int | Literal["auto"] = 2,
        query: Queries = None,
        all_queries: bool = False,
        sources: Nodes = None,
        targets: Nodes = None,
        optimise: bool = True,
        boolean: bool = False,
        tables: Mapping[str, str] | None = None,
        triples: str | None = None,
        node_type: str | None = None,
        as_function: str | None = None,
        base: str | None = None,
    ) -> str:
        """The program that has the answers of `run`, in an engine's language.

        One source or target is written into the program. Several are read from its inputs `sources` and `targets`.

        Args:
            boolean: the program that reads `start` and `goal`, and derives `certain`.
            tables: for SQL, the table of a view, as in `{"road": "roads(origin, destination)"}`.
            triples: for SQL, the table of all the other views, as in "edges(subject, predicate, object)".
            node_type: for SQL, the type that nodes are compared in, such as "bigint".
            as_function: for PostgreSQL, the name of the functions to create.
            base: for SPARQL, the IRI that a plain name stands after.
        """
        question = self._question(query, all_queries, sources, targets, method, n, optimise, boolean=boolean)
        printing = {
            "tables": list((tables or {}).items()),
            "triples": triples,
            "node_type": node_type,
            "function": as_function,
            "base": base,
        }
        return self._said(self._native.compile(target, question, printing))

    def export(
        self,
        data: Data | Input,
        folder: Path,
        target: Target = "datalog",
        *,
        method: Method = "datalog",
        n: int | Literal["auto"] = 2,
        query: Queries = None,
        all_queries: bool = False,
        sources: Nodes = None,
        targets: Nodes = None,
        optimise: bool = True,
        boolean: bool = False,
    ) -> None:
        """Fills a new folder with the program, its input files, and a script `run` that prints the answers."""
        question = self._question(query, all_queries, sources, targets, method, n, optimise, boolean=boolean)
        self._native.export(self._tuples(data), folder, target, question)
        self._said(None)

    def analyze(self, n: int = 2, *, query: str | None = None) -> Report:
        """What the views can tell about the query, which method to use, and which views to add."""
        return Report(self._said(self._native.analyze(query, n)))

    def check(self, path: str, *, query: str | None = None) -> Report:
        """Whether a path over the views is sound, maximal, exact and perfect."""
        return Report(self._said(self._native.check(query, path)))

    def template(self, *, full: bool = False, query: str | None = None) -> Drawing:
        """The constraint template, reduced or on all the sets of states."""
        return Drawing(self._said(self._native.template(query, full)))

    def rewrite(
        self,
        method: Literal["regular", "possible", "conjunctive"] = "regular",
        *,
        n: int | None = None,
        skeleton: str | None = None,
        query: str | None = None,
    ) -> Drawing:
        """The query as a path over the views, or as rules with `n` variables or the shape `skeleton`, as in "x-z,z-y"."""
        if method not in ("regular", "possible", "conjunctive"):
            raise InputError(f"there is no rewriting {method!r}; the rewritings are regular, possible and conjunctive")
        if method != "conjunctive" and (n is not None or skeleton is not None):
            raise InputError("`n` and `skeleton` shape the rules of the method `conjunctive`, and no other rewriting")
        variables = 2 if method == "conjunctive" and n is None else n
        return Drawing(self._said(self._native.rewrite(query, method == "possible", variables, skeleton)))

    def partial_rewriting(self, *, query: str | None = None) -> tuple[list[str], str]:
        """The lines of the views to add so that the regular rewriting is exact, and that rewriting."""
        return self._said(self._native.partial_rewriting(query))

    def _tuples(self, data: Data | Input) -> _native.Data:
        return (data if isinstance(data, Data) else self.read(data))._native

    def _edges(self, graph: Graph | Input) -> _native.Data:
        return (graph if isinstance(graph, Graph) else self.read_graph(graph))._native

    def _question(
        self,
        query: Queries,
        all_queries: bool,
        sources: Nodes,
        targets: Nodes,
        method: str = "datalog",
        n: int | Literal["auto"] = 2,
        optimise: bool = True,
        engine: str = "auto",
        boolean: bool = False,
    ) -> dict[str, Any]:
        if all_queries and query is not None:
            raise InputError("pass `query` or `all_queries`, not both")
        if n != "auto" and not (isinstance(n, int) and n >= 1):
            raise InputError('`n` is a whole number from 1 up, or "auto"')
        return {
            "queries": self.queries
            if all_queries
            else query
            if query is None or isinstance(query, str)
            else list(query),
            "method": method,
            "n": None if n == "auto" else n,
            "optimise": optimise,
            "engine": engine,
            "boolean": boolean,
            "sources": None if sources is None else listed(sources),
            "targets": None if targets is None else listed(targets),
        }


def missed_path(contained: str, container: str, *, limits: Limits = None, timeout: float | None = None) -> str | None:
    """A shortest path on whose graph the first path query selects the two ends and the second does not, or None."""
    return _native.missed_path(contained, container, (dict(limits or {}), timeout, None))


def contains(contained: str, container: str, *, limits: Limits = None, timeout: float | None = None) -> bool:
    """Whether the first path query's answers are among the second's on every graph."""
    return missed_path(contained, container, limits=limits, timeout=timeout) is None


def _reading(
    columns: Sequence[str],
    where: str | Iterable[str],
    nulls: str | Iterable[str],
    format: str | None,
    header: bool | None,
    ignore_unknown: bool,
    skip_invalid: bool,
    base: str | None,
    keep_places: bool,
) -> dict[str, Any]:
    return {
        "columns": columns.split(",") if isinstance(columns, str) else [str(column) for column in listed(columns)],
        "conditions": listed(where),
        "nulls": listed(nulls),
        "format": format,
        "header": header,
        "ignore_unknown": ignore_unknown,
        "skip_invalid": skip_invalid,
        "base": base,
        "keep_places": keep_places,
    }
