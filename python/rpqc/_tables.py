"""Answers, proofs and tuples as tables."""

from __future__ import annotations

import html
import importlib.util
import os
import shutil
import uuid
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any, Literal

from . import _native
from ._data import Path
from ._errors import say

ROWS_SHOWN = 20


class Table:
    """Rows that `pyarrow.table`, `polars.DataFrame` and DuckDB take as they are. Iterating gives tuples."""

    def __init__(self, native: _native.Table) -> None:
        self._table = native

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return self._table.columns()

    def __len__(self) -> int:
        return sum(self._table.lengths())

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for batch in range(len(self._table.lengths())):
            yield from self._table.rows(batch)

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        return self._table.stream()

    def to_pandas(self) -> Any:
        """The rows as a pandas DataFrame. With pyarrow installed, this is much quicker."""
        import pandas

        if importlib.util.find_spec("pyarrow") is None:
            return pandas.DataFrame(list(self), columns=self.columns)
        import pyarrow

        return pyarrow.table(self).to_pandas()

    def _caption(self) -> str:
        count = len(self)
        return f"{count:,} row{'' if count == 1 else 's'}" + (
            f", of which {ROWS_SHOWN} are shown" * (count > ROWS_SHOWN)
        )

    def _cells(self) -> list[list[str]]:
        rows = [self.columns, *islice(self, ROWS_SHOWN)]
        return [["" if cell is None else str(cell) for cell in row] for row in rows]

    def __repr__(self) -> str:
        rows = [[cell if cell.isprintable() else repr(cell) for cell in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, f"({self._caption()})"])

    def _repr_html_(self) -> str:
        def line(row: list[str], tag: str) -> str:
            # A notebook would set what stands between two dollar signs as a formula.
            cells = (html.escape(cell).replace("$", "<span>$</span>") for cell in row)
            return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

        header, *rows = self._cells()
        body = "".join(line(row, "td") for row in rows)
        return f"<table><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table><p>{html.escape(self._caption())}</p>"


class Answers(Table):
    """Rows of `source` and `target`, with `query` between them if there are several, sorted as the command sorts them.

    If all the nodes came from columns of integers, they are integers. `len` and `write` store no rows.
    """

    def __init__(self, native: _native.Answers) -> None:
        self._native = native
        self.open = native.open
        """The pairs that `best_effort` left undecided when the time ran out."""
        unfinished = f"the time ran out with {self.open} pairs open; these are only the answers that were proved"
        say(native.messages + [(True, unfinished)] * (self.open > 0))

    @cached_property
    def _table(self) -> _native.Table:  # type: ignore[override]
        return self._native.table()

    @cached_property
    def _count(self) -> int:
        return super().__len__() if "_table" in vars(self) else self._native.count()

    def __len__(self) -> int:
        return self._count

    @cached_property
    def is_complete(self) -> bool:
        """Whether these are proved to be exactly the certain answers. If not, `method="certain"` gives those."""
        return self._native.is_complete()

    @cached_property
    def why_empty(self) -> str | None:
        """If there is no answer, the likeliest cause."""
        return None if len(self) or self.open else self._native.why_none()

    def why(self) -> Table:
        """The proofs: for each answer, a row for each of some tuples that alone make it one.

        The columns are the answer's, and then `step`, `step_source`, `step_view`, `step_target`, `file` and `line`.
        Where one walk is enough, the steps are a shortest one, in order.
        """
        return Table(self._native.why())

    def write(self, path: Path, format: Literal["tsv", "csv", "exact-csv", "json", "parquet", "why"] = "tsv") -> None:
        """Writes the file that the command would. An old file stays until the new one is whole.

        "csv" guards names that a spreadsheet would take for formulas, and "why" is a line of JSON for each proof.
        """
        destination = os.path.realpath(path)
        is_special = os.path.exists(destination) and not os.path.isfile(destination)
        unfinished = (
            destination if is_special else os.path.join(os.path.dirname(destination), f".rpqc-{uuid.uuid4().hex}")
        )
        try:
            is_guarded = self._native.write(unfinished, format)
            if not is_special:
                if os.path.exists(destination):
                    shutil.copymode(destination, unfinished)
                os.replace(unfinished, destination)
        finally:
            if not is_special and os.path.exists(unfinished):
                os.remove(unfinished)
        say([(False, "a name that a spreadsheet would take for a formula has a ' in front")] * is_guarded)

    def _caption(self) -> str:
        return self.why_empty or super()._caption()
