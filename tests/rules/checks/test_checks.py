"""Each folder is named for a check. A comment such as `! error: MESSAGE` marks each finding that
the check must give, and it must give no other."""

import re
from pathlib import Path

import pytest

from factran.checking.checks import evaluate, find_checks
from factran.checking.findings import gather
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.souffle import evaluate_shipped
from factran.store.database import Database
from tests.solvers.support import needs_souffle

FOLDER = Path(__file__).parent
CASES = list(find_checks(load_library(), ()))


def findings(tree, name):
    check = find_checks(load_library(), ())[name]
    with Database(tree.database) as database:
        return gather(evaluate([check], tree.evaluator), database)


def listed(found):
    return [(f.place.file, f.place.line, f.severity, f.message) for f in found]


def notes(found, text):
    [finding] = [each for each in found if text in each.message]
    return [note.message for note in finding.related]


def marked(folder):
    return [
        (path.relative_to(folder).as_posix(), number, *mark.groups())
        for path in sorted(folder.rglob("*.*"))
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if (mark := re.search(r"! (error|warning|note): (.*)", line))
    ]


CHAINS = {
    "aliased-arguments": (
        "`total` is passed",
        [
            "`tally` modifies `x` here",
            "`tally` calls `report`",
            "`report` reads `total` here",
        ],
    ),
    "argument-mismatch": ("integer(8)", ["`n` is declared here"]),
    "array-temporary": ("copied for `x`", ["`x` must be contiguous"]),
    "common-mismatch": ("/sizes/", ["the declaration with 40 bytes"]),
    "intent-violation": (
        "DO variable `i`",
        [
            "the loop starts here",
            "`relay` passes `n` to `bump` as `n`",
            "`bump` modifies `n` here",
        ],
    ),
    "race": ("`previous`", ["`previous` is written here", "`previous` is read here"]),
    "uninitialized": ("`b` is read", ["`accumulate` reads `total` here"]),
    "unused-procedure": ("dependant", ["unused `orphan` names it here"]),
}


@pytest.mark.parametrize("name", CASES)
def test_exactly_the_marked_findings(name, tree):
    report = tree.copy(FOLDER / name).analyze()
    found = findings(tree, name)

    assert report.unparsed == 0
    assert listed(found) == marked(FOLDER / name)
    assert notes(found, CHAINS[name][0]) == CHAINS[name][1]


def test_in_a_library_only_private_and_internal_procedures_can_be_unused(tree):
    source = """\
module library
  private :: hidden, helper
contains
  subroutine offered()
    call helper()
  contains
    subroutine idle()
    end
  end
  subroutine helper()
  end
  subroutine hidden()
  end
end
subroutine external_one()
end
"""
    tree.write({"a.f90": source}).analyze()

    assert [each.place.line for each in findings(tree, "unused-procedure")] == [7, 12]


def test_an_unparsed_statement_may_use_what_it_spells(tree):
    source = "program p\nCALL Spelled(]\nend\nsubroutine spelled\nend\nsubroutine other\nend\n"
    assert tree.write({"a.f90": source}).analyze().unparsed == 1

    assert [each.place.line for each in findings(tree, "unused-procedure")] == [6]


def test_a_call_with_rival_targets_must_fit_none_of_them(tree):
    tree.write(
        {
            "main/p.f90": "program p\ncall s(1)\ncall s(1, 2, 3)\nend\n",
            "a/s.f90": "subroutine s(i)\nend\n",
            "b/s.f90": "subroutine s(i, j)\nend\n",
        }
    ).analyze()

    [finding] = findings(tree, "argument-mismatch")
    assert finding.place.line == 3
    assert [note.place.file for note in finding.related] == ["a/s.f90", "b/s.f90"]


def test_a_race_on_what_a_pointer_only_may_lead_to_is_a_warning(tree):
    source = """\
module counters
  integer, target :: counts(100), spare
contains
  subroutine add_to(i, use_spare)
    logical :: use_spare
    integer, pointer :: own
    own => counts(i)
    if (use_spare) own => spare
    own = own + 1
  end
  subroutine add_to_all()
    !$omp parallel do
    do i = 1, 100
      call add_to(i, .false.)
    end do
  end
end module
"""
    tree.write({"a.f90": source}).analyze()

    found = [(each.severity, each.message.split("`")[1]) for each in findings(tree, "race")]
    assert found == [("warning", "counts"), ("warning", "spare")]


@needs_souffle
def test_souffle_gives_the_same_rows(tree):
    tree.copy(FOLDER).analyze(CASES)
    library = load_library()
    keys = [key for check in find_checks(library, ()).values() for key in check.keys.values()]
    tree.evaluator.require(keys)
    with Database(tree.database) as database:
        theirs = evaluate_shipped(keys, library, database)

    assert all(theirs[key].rows for key in keys if key.endswith(".finding"))
    assert {key: tree.evaluator.table(key).rows for key in keys} == {
        key: theirs[key].rows for key in keys
    }
