"""Results that are text for a person, and a mapping for a program."""

from __future__ import annotations

import json
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from . import _native
from ._errors import say

# Graphviz can take minutes over a large drawing, which nobody could read.
SECONDS_TO_DRAW = 10


class Report(Mapping[str, Any]):
    """Prints as the command's text. As a mapping, it has the keys of the command's `--format json`."""

    def __init__(self, native: _native.Report) -> None:
        self._native = native
        self._text = native.text()
        say(native.messages)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._native.json()))

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return self._text.rstrip("\n")


class Drawing(Report):
    """A report that can be drawn too. A notebook shows the picture if Graphviz is installed."""

    def to_dot(self) -> str:
        """The drawing in Graphviz's language."""
        return self._native.dot()

    def _repr_svg_(self) -> str | None:
        dot = shutil.which("dot")
        if dot is None:
            return None
        try:
            drawn = subprocess.run(
                [dot, "-Tsvg"], input=self.to_dot().encode(), capture_output=True, timeout=SECONDS_TO_DRAW, check=True
            )
        except subprocess.SubprocessError:
            return None
        return "<svg" + drawn.stdout.decode().partition("<svg")[2]


class Explanation(Drawing):
    """Why a pair is a certain answer, or what keeps it from being one."""

    def __init__(self, native: _native.Report, is_certain: bool) -> None:
        super().__init__(native)
        self.is_certain = is_certain
        """Whether the pair is a certain answer."""

    def __bool__(self) -> bool:
        return self.is_certain
