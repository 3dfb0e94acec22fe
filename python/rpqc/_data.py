"""Data that has been read, and what it can be read from."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol, Union

from . import _native
from ._errors import say


class ArrowStream(Protocol):
    """A table of pandas, polars, pyarrow or DuckDB, or any other with this method."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Node = Union[str, int]
Path = Union[str, "os.PathLike[str]"]
Rows = Iterable[Sequence[Any]]
Input = Union[Path, ArrowStream, Mapping[str, Union[ArrowStream, Rows]], Rows]


class _Loaded:
    def __init__(self, native: _native.Data) -> None:
        self._native = native
        self.notes = say(native.messages)
        """What was guessed or left out in reading, such as a header or negated rows."""


class Data(_Loaded):
    """The views' tuples, from `Spec.read`. They serve any number of questions and threads, and specs with the same views."""


class Graph(_Loaded):
    """A graph that can be seen, from `Spec.read_graph`."""


def named(inputs: Sequence[Input]) -> Iterator[tuple[str, str | None, Any]]:
    """Each table, with what messages and proofs call it, and the view of its rows if it is in a dict."""
    for number, table in enumerate(inputs, 1):
        name = "table" if len(inputs) == 1 else f"table {number}"
        if isinstance(table, _Loaded):
            raise TypeError(f"this {type(table).__name__} cannot stand here: `run` takes Data, and `eval` a Graph")
        if isinstance(table, Mapping):
            yield from ((f"{name}[{view!r}]", view, own) for view, own in table.items())
        else:
            yield name, None, table


def listed(values: Any) -> list[Any]:
    """One value, or any number of them."""
    if hasattr(values, "to_pylist"):
        return list(values.to_pylist())
    return list(values) if isinstance(values, Iterable) and not isinstance(values, (str, bytes)) else [values]
