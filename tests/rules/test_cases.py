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
