"""Each NAME.expected holds queries about the Fortran file or folder NAME, with their exact rows.

These are tests as `factran test` runs them, so `factran test --accept FILE` updates one.
"""

from pathlib import Path

import pytest

from factran.workbench.rule_test_files import find_tests
from factran.workbench.rule_tests import run_test

CASES = find_tests([Path(__file__).parent])


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c.expected.parent.name}/{c.expected.stem}")
def test_rows(case, tree):
    result = run_test(case, tree.database)

    assert [each for each in result.diagnostics if each.code == "unreadable"] == []
    assert result.passed, "\n".join(result.diff())
    assert all(len(rows) == len(set(rows)) for rows in tree.facts().values())


def test_a_file_that_cannot_be_read_may_call_any_routine(tree):
    program = "call set(x)\nend\nsubroutine set(y)\ny = 1\nend\n"
    tree.write({"main.f90": program}).analyze()
    assert tree.query("live_on_return(proc, var)") == []
    tree.write({"lost.f90": b"\0\1\2\0\0\3"}).analyze()
    assert tree.query("live_on_return(proc, var)") == [("set", "set::y")]
