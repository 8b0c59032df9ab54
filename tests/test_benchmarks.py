"""The benchmarks count rightly and can report a failure. Nothing here is timed."""

import json
import re
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from factran.solvers.datalog.evaluator import Evaluator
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
        assert engines.compare(Evaluator(load_library(), database), ["calls"]) == 1

    assert "only on Soufflé: calls('second', 'wrong')" in capsys.readouterr().out


def test_a_rule_set_is_charged_for_all_that_it_is_derived_from(tmp_path, capsys):
    from benchmarks.rule_sets import print_times, rule_sets

    def span(seconds):
        return {"start": 5, "end": 5 + seconds * 10**6}

    library = load_library()
    sets = {name: rule_sets(library)[name] for name in ("linking", "call_graph")}
    ours = {"linking": 2.0, "call_graph": 16.0}
    theirs = {
        "designates": {"loadtime": span(1)},
        "wanted": {"runtime": span(3), "savetime": span(50)},
        "calls": {"savetime": span(2)},
        "any_target": {"iteration": {"0": {"runtime": span(1), "copytime": span(1)}}},
    }
    (tmp_path / "log").write_text(json.dumps({"root": {"program": {"relation": theirs}}}))

    assert print_times(library, sets, ours, tmp_path / "log") == 1
    assert [line.split() for line in capsys.readouterr().out.splitlines()[2:4]] == [
        ["linking", "2.0", "3.0", "1.0", "0.0", "0.5"],
        ["call_graph", "16.0", "5.0", "1.0", "2.0", "2.0"],
    ]


def test_a_rule_set_is_timed_with_nothing_cached_but_what_solvers_made(tree):
    from benchmarks.rule_sets import embedded_seconds

    tree.write({"s.f90": DOCUMENTED}).analyze()
    tree.evaluator.require(["constant", "gmod"])
    tree.close()

    embedded_seconds(load_library(), tree.database, ["calls"])

    cached = {path.name.partition("-")[0] for path in (tree.database / "cache").rglob("*")}
    assert cached & {"constant", "gmod", "calls"} == {"constant", "calls"}


@pytest.mark.skipif(not shutil.which("gfortran"), reason="no `gfortran` on PATH")
def test_speed_edits_only_its_copy_and_sees_the_edit(tree, capsys, monkeypatch):
    from benchmarks import speed
    from benchmarks.baseline import Baseline

    files = {
        "a.f90": "subroutine s(a, k)\n  use m\n  a = 1\n  call t(k)\nend\n",
        "m.f90": "module m\nend\n",
        "t.f90": "subroutine t(k)\nend\n",
        "wrong.f90": "subroutine wrong\n  implicit none\n  print *, x\nend\n",
    }
    tree.write(files)
    arguments = ["--repeats", "1", "--derive", "procedure,dummy", "--loops", "--gfortran=gfortran"]
    monkeypatch.setattr(sys, "argv", ["speed", *arguments, str(tree.folder)])
    # The real one would change fparser's global grammar under the other tests.
    monkeypatch.setattr(speed, "fparser_baseline", lambda *_: Baseline(1.0, 3, 1, 3, 0))
    monkeypatch.setattr(speed, "compile_factran", lambda: None)

    speed.main()

    rows = re.findall(r"^(\w+).* (\d+) (?:rows|of 4 files)", capsys.readouterr().out, re.MULTILINE)
    assert rows == [
        *[("cold", "1"), ("one", "4"), ("nothing", "4")],
        *[("derive", "8"), ("loops", "0"), ("gfortran", "3")],
    ]
    assert {path.name: path.read_text() for path in tree.folder.iterdir()} == files


def test_a_generated_program_is_deep_and_recursive_and_reads_cleanly(tree):
    from benchmarks.generated import write_program

    assert 19_000 < write_program(tree.folder, 20_000, seed=1) < 21_000
    assert not tree.analyze().diagnostics
    assert len(tree.query("global(v)")) == 400
    assert tree.query('gmod("chain0::link0x0", v)') == [("chain0::link0x0::s",)]
    assert tree.query("calls(p, p)")
    assert not tree.query("unknown_call(s)")


def test_scaling_allows_for_the_answer_and_counts_what_grows_faster(capsys, monkeypatch):
    from benchmarks import scaling
    from benchmarks.measure import Cost

    def costs(lines, seed, groups):
        def cost(seconds, memory, rows):
            return Cost(seconds, memory, [json.dumps([{"r": rows}])], seconds)

        return lines, {
            "linear": cost(lines, lines, 1),
            "large answer": cost(lines**2, lines, lines**2),
            "slow": cost(lines**2, lines, lines),
            "greedy": cost(lines, lines**2, lines),
        }

    monkeypatch.setattr(scaling, "_costs", costs)

    assert scaling.compare([10, 100], 0, ()) == 2
    assert re.search(r"large answer .* 100.0 +10.0 +130.0", capsys.readouterr().out)


def test_startup_counts_the_targets_that_are_missed(tree, capsys, monkeypatch):
    from benchmarks import startup

    tree.write({"s.f90": "subroutine s(a)\n  a = 1\nend\n"}).analyze()
    run = startup._run
    monkeypatch.setattr(
        startup, "_run", lambda c: (1, "") if c is startup.BASELINE else (2, run(c)[1])
    )

    assert startup.compare(tree.database, sample=3, repeats=1) == 1
    assert re.search(r"why, gmod +1 +2.0 +2.0 +10.0", capsys.readouterr().out)
