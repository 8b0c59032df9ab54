"""Each NAME.expected holds queries about the Fortran file or folder NAME, with their exact rows.

A query is a line `?- BODY`. Its rows follow, sorted, with tabs between the values. A query with no
variables has the row `true` if it holds.
"""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
CASES = sorted(FOLDER.rglob("*.expected"))


def sources_of(expected):
    [source] = set(expected.parent.glob(f"{expected.stem}*")) & {
        expected.with_suffix(suffix) for suffix in ("", ".f", ".f90", ".F90")
    }
    return source


def expectations(expected):
    queries = {}
    for line in filter(None, expected.read_text().splitlines()):
        if line.startswith("?- "):
            rows = queries[line.removeprefix("?- ")] = []
        else:
            rows.append(line)
    return queries


@pytest.mark.parametrize("expected", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_rows(expected, tree):
    report = tree.copy(sources_of(expected)).analyze()
    wanted = expectations(expected)

    found = {
        body: ["\t".join(map(str, row)) or "true" for row in tree.query(body)] for body in wanted
    }

    assert wanted
    assert [each for each in report.diagnostics if each.code == "unreadable"] == []
    assert found == wanted
    assert all(len(rows) == len(set(rows)) for rows in tree.facts().values())
