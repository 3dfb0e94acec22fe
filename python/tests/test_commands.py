"""Each method gives what the command prints."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Callable
from pathlib import Path

import pytest

import rpqc

Command = Callable[..., str]
FILES = ("spec.rpq", "views.tsv")


@pytest.fixture
def spec(repository: Path) -> rpqc.Spec:
    shutil.copytree(repository / "examples/flights", ".", dirs_exist_ok=True)
    return rpqc.Spec.load("spec.rpq")


def lines(table: rpqc.Table) -> str:
    return "".join("\t".join(row) + "\n" for row in table)


def test_rows(spec: rpqc.Spec, command: Command) -> None:
    answers = spec.run("views.tsv", method="certain", targets=["SEA", "ORD"])
    flags = ("run", *FILES, "-m", "certain", "--to", "SEA", "--to", "ORD")
    assert lines(answers) == command(*flags) and answers.is_complete
    answers.write("proofs", "why")
    assert Path("proofs").read_text() == command(*flags, "--why")
    steps = [
        (own["source"], own["target"], step["line"])
        for own in map(json.loads, command(*flags, "--why").splitlines())
        for step in own["because"]
    ]
    assert [(row[0], row[1], row[-1]) for row in answers.why()] == steps
    assert not spec.run("views.tsv", method="regular").is_complete
    assert lines(spec.run("views.tsv", engine="ascent", n="auto")) == command("run", *FILES)
    assert lines(spec.eval("graph.tsv", sources="PHL")) == command("eval", "spec.rpq", "graph.tsv", "--from", "PHL")
    assert lines(spec.materialize("graph.tsv")) == command("materialize", "spec.rpq", "graph.tsv")


def test_programs(spec: rpqc.Spec, command: Command) -> None:
    ours = spec.compile(
        target="postgres", method="cases", sources=["1"], tables={"either": "t(a, b)"}, node_type="bigint"
    )
    flags = ["-t", "postgres", "-m", "cases", "--from", "1", "--table", "either=t(a,b)", "--node-type", "bigint"]
    assert ours == command("compile", "spec.rpq", *flags)
    spec.export("views.tsv", "ours", "souffle", sources=["BOS", "PHL"])
    command("export", *FILES, "-t", "souffle", "--from", "BOS", "--from", "PHL", "-o", "theirs")
    ours, theirs = ({path.name: path.read_bytes() for path in Path(name).iterdir()} for name in ("ours", "theirs"))
    assert ours == theirs and ours["sources.facts"] == b"BOS\nPHL\n"


def test_reports(spec: rpqc.Spec, command: Command) -> None:
    for report, arguments in [
        (spec.explain("views.tsv", "BOS", "ANC"), ["explain", *FILES, "--from", "BOS", "--to", "ANC"]),
        (
            spec.explain("views.tsv", "BOS", "SEA", brief=True),
            ["explain", *FILES, "--from", "BOS", "--to", "SEA", "--brief"],
        ),
        (spec.analyze(3), ["analyze", "spec.rpq", "-n", "3"]),
        (spec.check("american+"), ["check", "spec.rpq", "american+"]),
        (spec.template(full=True), ["template", "spec.rpq", "--full"]),
        (spec.rewrite("conjunctive", n=3), ["rewrite", "spec.rpq", "-n", "3"]),
    ]:
        ours, theirs = str(report), command(*arguments)
        if arguments[0] == "analyze":
            # The command says n as its flag, which shifts a table's columns.
            ours, theirs = (" ".join(text.replace("datalog n =", "datalog -n").split()) for text in (ours, theirs))
        assert ours and theirs.startswith(ours)
        assert dict(report) == json.loads(command(*arguments, "--format", "json"))
        if isinstance(report, rpqc.Drawing):
            assert report.to_dot() == command(*arguments, "--format", "dot")
    assert spec.explain("views.tsv", "BOS", "SEA") and not spec.explain("views.tsv", "BOS", "ANC")
    with pytest.warns(rpqc.InputWarning, match="the label `c`"):
        assert rpqc.Spec("view a; query Q = a/c").partial_rewriting() == (["view c = c"], "a/c")
    assert rpqc.contains("a/a", "a+") and rpqc.missed_path("a+", "a/a") == "a"


def test_pictures_need_graphviz(
    spec: rpqc.Spec, needs: Callable[[str, bool], None], monkeypatch: pytest.MonkeyPatch
) -> None:
    needs("dot", shutil.which("dot") is not None)
    assert ">missing</text>" in (spec.explain("views.tsv", "BOS", "ANC")._repr_svg_() or "")
    monkeypatch.setenv("PATH", "")
    assert spec.template()._repr_svg_() is None


# Many cases have labels that no view matches.
@pytest.mark.filterwarnings("ignore::rpqc.InputWarning")
def test_a_share_of_the_conformance_cases(repository: Path, needs: Callable[[str, bool], None]) -> None:
    folder = repository / os.environ.get("RPQC_SHARED", "../shared") / "conformance"
    needs("shared", folder.is_dir())
    cases = [
        json.loads(line) for file in sorted(folder.rglob("*.jsonl")) for line in file.read_text().splitlines()[::5]
    ]
    checked = 0
    for case in cases:
        if "holds" in case:
            assert rpqc.contains(case["contained"], case["in"]) == case["holds"], case["name"]
            continue
        spec = rpqc.Spec(case["spec"])
        data = spec.read(case["data"])
        for kind, expected in case["answers"].items():
            method, _, n = kind.partition("-")
            assert [list(pair) for pair in spec.run(data, method=method, n=int(n or 2))] == expected, (
                case["name"],
                kind,
            )
            checked += 1
    assert checked > 500
