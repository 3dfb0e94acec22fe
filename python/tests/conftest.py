"""What the tests share: the installed command, and a way to skip that CI can forbid."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def repository() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def command() -> Callable[..., str]:
    def run(*arguments: str | Path) -> str:
        return subprocess.check_output([Path(sys.executable).with_name("rpqc"), "-q", *arguments], encoding="utf-8")

    return run


@pytest.fixture
def needs() -> Callable[[str, bool], None]:
    def check(name: str, is_present: bool) -> None:
        if not is_present:
            assert name not in os.environ.get("RPQC_REQUIRE", "").split(","), f"RPQC_REQUIRE lists {name}"
            pytest.skip(f"it needs {name}")

    return check
