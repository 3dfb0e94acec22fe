"""Errors, limits, signals and threads."""

from __future__ import annotations

import itertools
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import rpqc

# Each node must have its own set of colours that lead in. Six colours are too few for 21 mutual neighbours, and
# showing that takes a SAT solver far longer than any test waits.
COLOURS = [f"c{number}" for number in range(6)]
HARD = f"view edge = {'|'.join(COLOURS)}; query Q = _*/({'|'.join(f'{own}/{own}' for own in COLOURS)})/_*"
CLIQUE = [(one, "edge", other) for one, other in itertools.permutations(range(21), 2)]


def test_an_error_shows_its_place() -> None:
    with pytest.raises(ValueError) as raised:
        rpqc.Spec("view a\nquery Q = a + b", name="trips")
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, rpqc.InputError) and (error.file, error.line, error.column) == ("trips", 2, 15)
    assert str(error).splitlines()[1:3] == ["    query Q = a + b", " " * 18 + "^"]


def test_messages_name_arguments_and_warn_at_the_callers_line() -> None:
    spec = rpqc.Spec("view a; query Q = a/b")
    with pytest.raises(rpqc.InputError, match="table:1: the spec has no view `x`(?s:.*)ignore_unknown=True"):
        spec.read([(1, "x", 2)])
    with pytest.warns(rpqc.InputWarning, match="no view can match the label `b`") as caught:
        spec.run([(1, "a", 2)])
    assert caught[0].filename == __file__
    with pytest.raises(rpqc.InputError, match="there is no method `best`"):
        spec.run([], method="best")
    with pytest.raises(rpqc.InputError, match="nowhere.tsv"):
        spec.read("nowhere.tsv")
    with pytest.raises(TypeError, match="this Graph cannot stand here"):
        spec.run(spec.read_graph([(1, "a", 2)]))


def test_a_panic_is_an_exception() -> None:
    spec = rpqc.Spec("view a; query a")
    with pytest.raises(rpqc.InternalError, match="a graph was taken for tuples"):
        spec.run(rpqc.Data(spec.read_graph([(1, "a", 2)])._native))
    assert list(spec.run([(1, "a", 2)])) == [(1, 2)]


def test_limits_raise() -> None:
    with pytest.raises(rpqc.LimitError, match='limits={"repeat": N}'):
        rpqc.Spec("view a; query Q = a{9}", limits={"repeat": 3})
    spec = rpqc.Spec("view a; query Q = a+", limits={"memory": 20 << 20})
    ring = spec.run([(node, "a", (node + 1) % 20_000) for node in range(20_000)])
    with pytest.raises(rpqc.LimitError) as raised:
        ring.to_pandas()
    assert raised.value.limit == "memory"
    with pytest.raises(rpqc.LimitError, match="time limit"):
        rpqc.Spec(HARD, timeout=0.5).run(CLIQUE, method="certain", sources=0, targets=0)


def test_best_effort_says_that_it_is_not_all() -> None:
    with pytest.warns(rpqc.InputWarning, match="the time ran out"):
        answers = rpqc.Spec(HARD, timeout=1).run(CLIQUE, method="certain", sources=0, targets=0, best_effort=True)
    assert (answers.open, answers.is_complete, len(answers)) == (1, False, 0)


def test_another_thread_can_interrupt_and_the_spec_lives_on() -> None:
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    spec = rpqc.Spec(HARD, timeout=60)
    data = spec.read(CLIQUE)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        spec.run(data, method="certain", sources=0, targets=0)
    assert len(spec.run(data, method="possible", sources=0, targets=0)) == 1


def test_threads_and_forks_share_a_spec() -> None:
    spec = rpqc.Spec("view a; query Q = a+", threads=2)
    data = spec.read([(node, "a", node + 1) for node in range(200)])

    def count(source: int) -> int:
        return len(spec.run(data, sources=source))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(200))) == list(range(200, 0, -1))
    assert count(0) == 200
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        os._exit(count(193))
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7
