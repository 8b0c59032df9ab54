"""Strata that are skipped, run side by side, or run a round at a time."""

import os
import shutil
import signal
from pathlib import Path

import pytest

from factran.solvers.datalog import bodies, rounds, sql_strata
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.lanes import Lanes
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.session import Session
from factran.store.database import Database, connect
from tests.solvers.support import LIBRARY, make_database, only_sql

GATED = """
.once
.include "schema/facts.dl"
.decl recursive, costly, costlier, answer(proc: symbol)
recursive(p) :- calls(p, p).
costly(p) :- calls(_, p).
costlier(p) :- costly(p).
answer(p) :- recursive(p), costlier(p).
answer(p) :- calls(p, "dgemm").
"""
ENDLESS = (
    "WITH RECURSIVE r(n) AS (SELECT 0 UNION ALL SELECT (n + 1) % 9 FROM r) SELECT max(n) FROM r"
)


@pytest.mark.parametrize(
    ("calls", "rows", "evaluated"),
    [
        ([("a", "dgemm")], ["a"], ["recursive", "answer"]),
        ([("a", "dgemm"), ("b", "b")], ["a", "b"], ["recursive", "costly", "costlier", "answer"]),
    ],
)
def test_what_only_a_rule_that_cannot_fire_reads_is_not_evaluated(tmp_path, calls, rows, evaluated):
    library = shutil.copytree(LIBRARY, tmp_path / "library")
    (library / "gated.dl").write_text(GATED)
    with Database(make_database(tmp_path / "db", calls=calls)) as database:
        evaluator = Evaluator(load_library(library), database)

        assert evaluator.table("answer").rows == [(each,) for each in rows]
        assert [timing.relations[0] for timing in evaluator.timings] == evaluated
        assert evaluator.table("costlier").rows == sorted((callee,) for _, callee in calls)


def test_the_plans_for_large_tables_give_the_same_rows(tree, monkeypatch):
    def derived():
        tree.close()
        shutil.rmtree(tree.database / "cache", ignore_errors=True)
        names = ["calls", "has_unknown_caller", "gmod_path", "points_to"]
        tree.evaluator.require(names)
        return [tree.evaluator.table(name).rows for name in names]

    for path in (Path(__file__).parents[1] / "rules" / "calls").glob("*.f90"):
        tree.copy(path)
    tree.analyze()
    expected, ends, run = derived(), set(), rounds.Rounds.run
    monkeypatch.setattr(rounds.Rounds, "run", lambda *given: (ends.add(end := run(*given)), end)[1])
    monkeypatch.setattr(rounds, "_MOST_ROUNDS", 3)
    monkeypatch.setattr(sql_strata, "rows_worth_rounds", lambda s, _: 10**6 * s.is_recursive)
    monkeypatch.setattr(bodies, "_DWARFING", 0)
    monkeypatch.setattr(bodies, "_SLOW_TO_HASH", 0)

    with only_sql():
        assert derived() == expected
    assert all(expected[:3])
    assert ends == {True, False}


@pytest.mark.parametrize(
    ("ending", "raised"),
    [
        (lambda _: 1 / 0, ZeroDivisionError),
        (lambda _: os.kill(os.getpid(), signal.SIGINT), KeyboardInterrupt),
    ],
)
def test_a_failure_or_ctrl_c_stops_the_other_lanes(ending, raised):
    session, stopped = Session(connect(), None), []

    def endless(own):
        try:
            own.execute(ENDLESS)
        finally:
            stopped.append(True)

    with pytest.raises(raised), Lanes(session) as lanes:
        lanes.start(endless)
        lanes.start(ending)
        while lanes.are_busy:
            lanes.wait()

    assert stopped
    assert session.execute("SELECT 1") == [(1,)]
