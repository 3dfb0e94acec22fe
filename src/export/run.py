#!/usr/bin/env python3
"""Runs the program in this folder on its engine, and prints the answers as sorted TSV.

Any arguments go to the engine, as in `./run -j4` for Souffle or `./run --master 'local[8]'` for Spark.
"""

from __future__ import annotations

import importlib
import importlib.util
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import NoReturn

HERE = Path(__file__).resolve().parent
MANIFEST = json.loads((HERE / "manifest.json").read_bytes())
PROGRAM: str = MANIFEST["program"]
# If there are several queries, the name of each by what the engine calls it.
QUERIES: dict[str, str] = MANIFEST.get("queries", {})
EXTRA = sys.argv[1:]


def fail(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def executable(name: str, remedy: str) -> str:
    found = shutil.which(name) or fail(f"{name} is not installed, or not on the PATH; {remedy}")
    return os.path.abspath(found)


def module(name: str, package: str) -> ModuleType:
    if importlib.util.find_spec(name) is None:
        fail(f"{package} is not installed for {sys.executable}; get it with `pip install {package}`")
    if EXTRA:
        fail(f"{package} takes no arguments")
    return importlib.import_module(name)


def call(command: Sequence[str], script: bytes = b"", folder: Path = HERE, fine: Sequence[int] = (0,)) -> bytes:
    done = subprocess.run(command, input=script, stdout=subprocess.PIPE, cwd=folder, check=False)
    if done.returncode not in fine:
        fail(f"{Path(command[0]).name} failed with exit status {done.returncode}")
    return done.stdout


# Each engine returns its rows as lines with a tab between the names, none of which is quoted.


def souffle(scratch: Path) -> bytes:
    engine = executable("souffle", "see https://souffle-lang.github.io/install")
    call([engine, "-D", str(scratch), *(EXTRA or ["--jobs=auto"]), PROGRAM])
    result: str = MANIFEST["result"]
    if not QUERIES:
        return (scratch / result).read_bytes()
    return b"".join((scratch / file).read_bytes().replace(b"\t", b"\t%s\t" % file.encode()) for file in QUERIES)


def clingo(_: Path) -> bytes:
    if shutil.which("clingo") is None and importlib.util.find_spec("clingo"):
        engine = [sys.executable, "-m", "clingo"]
    else:
        engine = [executable("clingo", "get it with `pip install clingo`")]
    printed = call([*engine, "-V0", "--out-ifs=\\n", *EXTRA, PROGRAM, "facts.lp"], fine=(0, 10, 30))
    model, verdict, _rest = (b"\n" + printed).rpartition(b"\nSATISFIABLE\n")
    if not verdict:
        fail("clingo found no model")
    if MANIFEST["boolean"]:
        return model
    string = rb'"([^"\\]*(?:\\.[^"\\]*)*)"'
    rows = re.findall(rb"answer\(" + b",".join([string] * (3 if QUERIES else 2)) + rb"\)", model)
    return re.sub(rb"\\(.)", rb"\1", b"".join(b"\t".join(row) + b"\n" for row in rows))


def nemo(scratch: Path) -> bytes:
    engine = module("nmo_python", "nemo-python")
    os.chdir(HERE)
    reasoner = engine.NemoEngine(engine.load_file(PROGRAM))
    reasoner.reason()
    reasoner.write_result("certain" if MANIFEST["boolean"] else "answer", engine.NemoOutputManager(str(scratch)))
    rows = b"".join(file.read_bytes() for file in scratch.iterdir())
    return re.sub(rb'"([^\t\n]*)"', lambda cell: cell[1].replace(b'""', b'"'), rows)


def sql_script() -> bytes:
    return (HERE / "load.sql").read_bytes() + (HERE / PROGRAM).read_bytes()


def duckdb(_: Path) -> bytes:
    engine = executable("duckdb", "get it with `pip install duckdb-cli`")
    # DuckDB 1.5 logs a warning among the rows, about the one form of recursion that 1.4 and 2.0 both have.
    return call([engine, "-init", os.devnull, "-bail", *EXTRA], b"SET enable_logging = false;\n" + sql_script())


def postgres(_: Path) -> bytes:
    engine = executable("psql", "install PostgreSQL's client, and name a server with PGHOST and the like")
    os.environ["PGCLIENTENCODING"] = "UTF8"
    plain = ["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--field-separator=\t"]
    return call([engine, *plain, "--set=ON_ERROR_STOP=1", *EXTRA], sql_script())


# On fewer bytes than this, Java's optimising compiler, several partitions and large pages take more time than they save.
TINY_INPUT = 20_000
FOR_TINY_INPUT = ["sql.shuffle.partitions=1", "sql.leafNodeDefaultParallelism=1"]
ERRORS_ONLY = """
appender.console.type = Console
appender.console.name = console
appender.console.target = SYSTEM_ERR
rootLogger.level = error
rootLogger.appenderRef.console.ref = console
"""


def spark(scratch: Path) -> bytes:
    engine = executable("spark-submit", "get it with `pip install pyspark`, and install Java")
    # Hadoop cannot take a colon, among other characters that this folder's path may have.
    (scratch / "input").symlink_to(HERE)
    shutil.copy(HERE / PROGRAM, scratch)
    (scratch / "log4j2.properties").write_text(ERRORS_ONLY)
    os.environ.setdefault("LOG4J_CONFIGURATION_FILE", str(scratch / "log4j2.properties"))
    settings = ["ui.enabled=false", "sql.codegen.cache.maxEntries=1000"]
    flags = ["--input", (scratch / "input").as_uri(), "--output", (scratch / "output").as_uri()]
    if sum(file.stat().st_size for file in HERE.glob("*.tsv")) < TINY_INPUT:
        os.environ.setdefault("SPARK_SUBMIT_OPTS", "-XX:TieredStopAtLevel=1")
        settings += FOR_TINY_INPUT
        flags.append("--page-size=256k")
    else:
        settings.append(f"sql.shuffle.partitions={2 * (os.cpu_count() or 1)}")
    call([engine, *(f"--conf=spark.{setting}" for setting in settings), *EXTRA, PROGRAM, *flags], folder=scratch)
    return b"".join(part.read_bytes() for part in sorted((scratch / "output").glob("part-*")))


def sparql(_: Path) -> bytes:
    engine = module("pyoxigraph", "pyoxigraph")
    store = engine.Store()
    store.bulk_load(path=HERE / "data.nt")
    table: bytes = store.query((HERE / PROGRAM).read_text("utf-8")).serialize(format=engine.QueryResultsFormat.TSV)
    return table if MANIFEST["boolean"] else table.partition(b"\n")[2]


def ascent(_: Path) -> bytes:
    engine = executable("cargo", "see https://rustup.rs")
    return call([engine, "run", "--quiet", "--release", "--target-dir=target", *EXTRA])


ENGINES: dict[str, Callable[[Path], bytes]] = {
    "datalog": clingo,
    **{engine.__name__: engine for engine in (souffle, clingo, nemo, duckdb, postgres, spark, sparql, ascent)},
}
SORTING_ENGINES = (duckdb, postgres)
NEEDS_QUOTES = re.compile(rb'[\t\r\n]|\A(?:["# ]|\xef\xbb\xbf|\Z)| \Z')


def cell(name: bytes) -> bytes:
    return b'"' + name.replace(b'"', b'""') + b'"' if NEEDS_QUOTES.search(name) else name


def with_true_names(rows: bytes) -> bytes:
    """The rows, sorted, with each stand-in replaced by the name that it stands for."""
    renamed = json.loads((HERE / "names.json").read_bytes()) if "names.json" in MANIFEST["checksums"] else {}
    nodes, queries = ({alias.encode(): name.encode() for alias, name in own.items()} for own in (renamed, QUERIES))
    cells = {name: cell(name) for name in [*nodes.values(), *queries.values()]}
    columns = [nodes, queries, nodes] if QUERIES else [nodes, nodes]
    named = ([own.get(name, name) for own, name in zip(columns, line.split(b"\t"))] for line in rows.splitlines())
    return b"".join(b"\t".join([cells.get(name, name) for name in row]) + b"\n" for row in sorted(named))


def answers() -> bytes:
    engine = ENGINES[MANIFEST["target"]]
    with tempfile.TemporaryDirectory(prefix="rpqc-") as scratch:
        rows = engine(Path(scratch))
    if MANIFEST["boolean"]:
        return b"false\n" if rows.strip() in (b"", b"f", b"false") else b"true\n"
    has_stand_ins = any(alias != name or NEEDS_QUOTES.search(name.encode()) for alias, name in QUERIES.items())
    if has_stand_ins or "names.json" in MANIFEST["checksums"]:
        return with_true_names(rows)
    # A tab and a line feed come before any byte of these names, so the lines sort as the pairs do.
    return rows if engine in SORTING_ENGINES else b"".join(sorted(rows.splitlines(keepends=True)))


def main() -> None:
    try:
        printed = answers()
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:  # noqa: BLE001 (the engines that are modules raise types of their own)
        fail(str(error))
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.stdout.buffer.write(printed)


if __name__ == "__main__":
    main()
