"""Runs the `pycon` blocks of the manual, each page as one session in a folder with its files and the examples."""

from __future__ import annotations

import doctest
import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path

import pytest

import rpqc

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGES = sorted(page.name for page in DOCS.glob("*.md") if "```pycon" in page.read_text("utf-8"))
AT_HAND = {
    "": True,
    "postgres": "PGHOST" in os.environ,
    "spark": "spark" in os.environ.get("RPQC_REQUIRE", "").split(","),
}


def blocks(page: str) -> list[tuple[str, str]]:
    return re.findall(r"^```(.*)\n((?:.*\n)*?)```$", (DOCS / page).read_text("utf-8"), re.MULTILINE)


def need_of(info: str) -> str:
    return info.partition("needs=")[2]


@pytest.mark.parametrize(
    ("page", "need"),
    sorted({(page, need_of(info)) for page in PAGES for info, _ in blocks(page) if info.startswith("pycon")}),
)
def test_each_example_prints_what_its_page_shows(
    page: str, need: str, repository: Path, needs: Callable[[str, bool], None]
) -> None:
    needs(need, AT_HAND[need])
    shutil.copytree(repository / "examples", "examples")
    for info, text in blocks(page):
        if "file=" in info:
            Path(info.partition("file=")[2]).write_text(text, "utf-8")
    session = "\n".join(text for info, text in blocks(page) if info.startswith("pycon") and need_of(info) in ("", need))
    test = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted and not failed


def test_the_packages_own_example() -> None:
    assert doctest.testmod(rpqc) == (0, 3)
