"""Strata with few rows run in Python. They must give what their SQL gives."""

import shutil
from pathlib import Path

import pytest

from factran.solvers.catalog import SOLVER_OF
from factran.solvers.datalog import evaluator as evaluator_module
from factran.solvers.datalog import sql_strata
from tests.solvers.support import evaluate, only_sql

CASES = Path(__file__).parents[1] / "rules"


@pytest.fixture
def in_python(monkeypatch):
    """For each relation that Python was given, whether it finished."""
    finished = {}
    original = evaluator_module.evaluate_small

    def recording(keys, rules, complete):
        finished.update(dict.fromkeys(keys, False))
        derived = original(keys, rules, complete)
        finished.update(dict.fromkeys(keys, True))
        return derived

    monkeypatch.setattr(evaluator_module, "evaluate_small", recording)
    return finished


def every_relation(tree):
    shutil.rmtree(tree.database / "cache", ignore_errors=True)
    tree.close()
    names = [name for name in tree.evaluator.library.program.relations if name not in SOLVER_OF]
    tree.evaluator.require(names)
    return {name: tree.evaluator.table(name).rows for name in names}


@pytest.mark.parametrize("folder", ["flow", "calls"])
def test_the_shipped_rules_give_the_same_rows_in_python_and_in_sql(tree, in_python, folder):
    for path in (CASES / folder).glob("*.f90"):
        tree.copy(path)
    tree.analyze()
    rows = every_relation(tree)
    assert sum(bool(rows.get(name)) for name, finished in in_python.items() if finished) > 100
    with only_sql():
        assert every_relation(tree) == rows


def test_what_outgrows_python_is_finished_in_sql(tmp_path, in_python):
    text = """
    .decl digit(n: number)
    digit(n) :- n = range(0, 300).
    .decl sums(n: number)
    sums(a + b) :- digit(a), digit(b).
    .decl chain(n: number)
    chain(0).
    chain(n + 1) :- chain(n), n < 4000.
    .output sums, chain
    """
    rows = evaluate(tmp_path, text)
    assert rows == {"sums": [(n,) for n in range(599)], "chain": [(n,) for n in range(4001)]}
    assert in_python == {"~digit": True, "~sums": False, "~chain": False}


def test_a_rule_that_reads_an_empty_relation_is_not_planned(tmp_path, monkeypatch):
    planned = set()
    original = sql_strata.statements

    def recording(stratum, *rest):
        lines = (rule.at.line for rule in stratum.rules)
        planned.update(line.number for line in lines if line.file != "query")
        return original(stratum, *rest)

    monkeypatch.setattr(sql_strata, "statements", recording)
    text = """.decl none, a, b(n: number) .output a, b
    a(1) :- !none(1).
    a(n) :- none(n).
    a(n + 1) :- b(n).
    b(n) :- a(n), none(n).
    a(n) :- n = count : none(_).
    """
    assert evaluate(tmp_path, text) == {"a": [(0,), (1,)], "b": []}
    assert planned == {2, 6}


def test_all_that_a_solver_worked_out_is_kept(tree):
    tree.write({"a.f90": "real a(9)\ndo i = 2, 9\na(i) = a(i - 1)\nend do\nend\n"}).analyze()
    tree.evaluator.require(["whole.trait"])
    tree.close()
    assert tree.evaluator.table("whole.dependence").rows
    assert tree.evaluator.timings == []
