"""Tables go in and out."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import duckdb
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

import rpqc

SPEC = rpqc.Spec("view road; view rail; query reach = (road|rail)+")
COLUMNS = {"km": [1.5, 2.5], "object": ["b", "é"], "predicate": ["road", "rail"], "subject": ["a", "b"]}
CLOSURE = [("a", "b"), ("a", "é"), ("b", "é")]


@pytest.mark.parametrize(
    "frame", [pandas.DataFrame, polars.DataFrame, pyarrow.table, lambda own: duckdb.from_arrow(pyarrow.table(own))]
)
def test_each_library_gives_and_takes_tables(frame: Callable[[Any], Any]) -> None:
    answers = SPEC.run(frame(COLUMNS))
    assert (list(answers), len(answers), answers.columns) == (CLOSURE, 3, ["source", "target"])
    assert pyarrow.table(answers).to_pydict() == {"source": ["a", "a", "b"], "target": ["b", "é", "é"]}
    assert polars.DataFrame(answers).rows() == duckdb.sql("FROM answers").fetchall() == CLOSURE
    assert list(answers.to_pandas().itertuples(index=False, name=None)) == CLOSURE


def test_inputs_of_every_kind_share_their_nodes() -> None:
    Path("rail.tsv").write_text("3\t4\n")
    filtered = pandas.DataFrame({"x": ["2", "8", "2", "2"], "y": ["3", "9", "3", "3"]}).iloc[[0, 2, 3]]
    data = SPEC.read(iter([("1", "road", "2")]), {"road": filtered, "rail": [(4, 5), (5, None)]}, Path("rail.tsv"))
    assert list(SPEC.run(data, sources=1)) == [("1", "2"), ("1", "3"), ("1", "4"), ("1", "5")]


@pytest.mark.parametrize(
    "kind", [pyarrow.large_string(), pyarrow.string_view(), pyarrow.dictionary(pyarrow.int8(), pyarrow.string())]
)
def test_strings_of_every_kind(kind: Any) -> None:
    table = pyarrow.table([pyarrow.array(names, kind) for names in (["a", "b", None], ["b", "é", "z"])], ["x", "y"])
    assert list(SPEC.run({"road": table})) == CLOSURE


def test_integers_come_back_as_integers() -> None:
    gaps = pandas.DataFrame({"x": [9, 10, 11], "y": [10, 11, None]})
    answers = SPEC.run({"road": gaps, "rail": polars.DataFrame({"x": [11], "y": [-1]})}, sources=gaps.y[:1])
    assert list(answers) == [(10, -1), (10, 11)]
    assert list(answers.why())[-1][:6] == (10, 11, 1, 10, "road", 11)
    answers.write("out.parquet", "parquet")
    assert pyarrow.parquet.read_table("out.parquet").to_pydict() == {"source": [10, 10], "target": [-1, 11]}
    assert list(SPEC.run({"road": gaps[:1], "rail": [("9", "10")]})) == [("9", "10")]
    assert list(SPEC.run([(1 << 70, "road", 2)])) == [(str(1 << 70), "2")]


@pytest.mark.parametrize("value", [0.5, True, date(2000, 1, 1), [1], b"x"])
def test_any_other_type_is_named(value: object) -> None:
    with pytest.raises(rpqc.InputError, match="the column `born`"):
        SPEC.read({"road": pyarrow.table({"x": ["a"], "born": [value]})})
    with pytest.raises(rpqc.InputError, match="table:1: a name is a string or an integer"):
        SPEC.read([("a", "road", value)])


@pytest.mark.parametrize("mixed", [[1, "x"], ["x", 1.5]])
def test_a_column_of_mixed_types_is_named(mixed: list[object]) -> None:
    with pytest.raises(rpqc.InputError, match=r"table: .* column comment"):
        SPEC.read(pandas.DataFrame({**COLUMNS, "comment": mixed}))


def test_columns_are_named_and_rows_filtered() -> None:
    data = SPEC.read(polars.DataFrame(COLUMNS), columns=["object", "predicate", "subject"], where="km > 2")
    assert list(SPEC.run(data)) == [("é", "b")]
    assert data.notes == ["table: left out 1 row for failing a condition"]


def test_no_answer_is_a_table_with_a_cause() -> None:
    answers = SPEC.run(pandas.DataFrame(COLUMNS), sources=["é"])
    assert (len(answers), list(answers.to_pandas()), len(answers.why())) == (0, ["source", "target"], 0)
    assert answers.why_empty and answers.why_empty in repr(answers)


def test_a_notebook_shows_names_as_text() -> None:
    page = SPEC.run([("<b>$x$", "road", str(number)) for number in range(30)])._repr_html_()
    assert page.count("<td>&lt;b&gt;<span>$</span>x") == 20 and "30 rows" in page


def test_a_failed_write_leaves_the_old_file() -> None:
    Path("out").write_text("old")
    with pytest.raises(rpqc.InputError):
        SPEC.run([("a", "road", "b")], method="possible").write("out", "why")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out", "old")]


def test_no_frame_library_is_needed() -> None:
    script = "import sys; sys.modules.update(pyarrow=None, pandas=None, polars=None); import rpqc; "
    script += "print(list(rpqc.Spec('view a; query a').run([(1, 'a', 2)])))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[(1, 2)]\n"
