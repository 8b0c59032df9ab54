"""The benchmarks count rightly and can report a failure. Nothing here is timed."""

import re
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from factran.solvers.datalog.library import load_library
from factran.store.database import Database

DOCUMENTED = """\
!> \\param[in] A
!> \\param[in] B
!> \\param[out] C,D
!> \\param[in, out] E
!> \\param[in] GONE
subroutine first(a, b, c, d, e)
  b = a; c = a; e = e + 1
end
!> @param [in] a
subroutine second(a)
  call elsewhere(a)
end
"""


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1])


def test_documented_intents(tree, capsys):
    from benchmarks.documented_intents import report

    tree.write({"s.f90": DOCUMENTED}).analyze()
    with Database(tree.database) as database:
        report(tree.folder, database)

    assert [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()[3:]] == [
        "s.f90 2 first::b in no",
        "s.f90 3 first::d out no",
        "s.f90 9 second::a in yes",
        "(3 rows)",
        "[out]: 1 of 2 are in gmod (50.00%)",
        "[in,out]: 1 of 1 are in gmod (100.00%)",
        "[in]: 1 of 3 are not in gmod (33.33%)",
        "Not counted, since they name no dummy argument: 1",
    ]


def test_engines_reports_a_row_that_differs(tree, capsys, monkeypatch):
    from benchmarks import engines

    tree.write({"s.f90": DOCUMENTED}).analyze()
    wrong = tree.folder / "calls.csv"
    wrong.write_text('"second"\t"wrong"\n')
    files = {wrong: load_library().find("calls")}
    monkeypatch.setattr(engines, "shipped_files", lambda *_: nullcontext(files))

    with Database(tree.database) as database:
        assert engines.compare(database, ["calls"]) == 1

    assert "only on Soufflé: calls('second', 'wrong')" in capsys.readouterr().out


def test_speed_edits_only_its_copy_and_sees_the_edit(tree, capsys, monkeypatch):
    from benchmarks import speed
    from benchmarks.baseline import Baseline

    tree.write({"s.f90": "subroutine s(a)\n  a = 1\nend\n"})
    arguments = ["--repeats", "1", "--derive", "procedure,dummy", "--loops", str(tree.folder)]
    monkeypatch.setattr(sys, "argv", ["speed", *arguments])
    # The real one would change fparser's global grammar under the other tests.
    monkeypatch.setattr(speed, "fparser_baseline", lambda *_: Baseline(1.0, 3, 1, 3, 0))

    speed.main()

    rows = re.findall(r"^(cold|one|nothing|derive).* (\d+)$", capsys.readouterr().out, re.MULTILINE)
    assert rows == [("cold", "1"), ("one", "2"), ("nothing", "2"), ("derive", "4"), ("cold", "0")]
    assert [path.stat().st_size for path in tree.folder.iterdir()] == [28]


def test_startup_counts_the_targets_that_are_missed(tree, capsys, monkeypatch):
    from benchmarks import startup

    tree.write({"s.f90": "subroutine s(a)\n  a = 1\nend\n"}).analyze()
    run = startup._run
    monkeypatch.setattr(
        startup, "_run", lambda c: (1, "") if c is startup.BASELINE else (2, run(c)[1])
    )

    assert startup.compare(tree.database, sample=3, repeats=1) == 1
    assert re.search(r"why, gmod +1 +2.0 +2.0 +10.0", capsys.readouterr().out)
