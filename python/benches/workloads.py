"""Sets the package against the command: python python/benches/workloads.py RPQC FOLDER

RPQC is the release binary, and FOLDER has a folder with `spec.rpq` and `views.tsv` for each workload.
"""

from __future__ import annotations

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars
import pyarrow

import rpqc

RUNS = 11
SOURCES = 500


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def row(binary: str, folder: Path) -> str:
    text, views = (folder / "spec.rpq").read_text("utf-8"), folder / "views.tsv"
    names = ["source", "view", "target"]
    frame = polars.read_csv(
        views, separator="\t", has_header=False, new_columns=names, infer_schema=False, quote_char=None
    )
    table, command = frame.to_arrow(), [binary, "run", "-q", "-m", "certain", str(folder / "spec.rpq"), str(views)]

    def by_package() -> Any:
        return pyarrow.table(rpqc.Spec(text).run(table, method="certain"))

    def by_command() -> None:
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)

    assert by_package().num_rows == int(subprocess.check_output([*command, "--count"]))
    ours, theirs = map(statistics.median, zip(*((seconds(by_package), seconds(by_command)) for _ in range(RUNS))))
    spec, nodes = rpqc.Spec(text), frame["source"].unique().sort().to_list()
    data = spec.read(table)

    def about(source: str) -> float:
        return seconds(lambda: pyarrow.table(spec.run(data, method="certain", sources=[source])))

    one = statistics.median(map(about, nodes[:: max(1, len(nodes) // SOURCES)]))
    return f"| {folder.name} | {ours * 1e3:.0f} ms | {theirs * 1e3:.0f} ms | {ours / theirs:.2f} | {one * 1e3:.2f} ms |"


def main() -> None:
    binary, workloads = sys.argv[1:]
    print(
        "| workload | Arrow to Arrow | the command | ratio | one source, with the data loaded |\n" + "| --- " * 5 + "|"
    )
    for views in sorted(Path(workloads).glob("*/views.tsv")):
        print(row(binary, views.parent), flush=True)


if __name__ == "__main__":
    main()
