"""The programs of programs/ are transformed, and must print what they printed before."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from factran.codegen.edits import apply_edits
from factran.codegen.parallelize import DEFAULT_MIN_WORK
from factran.codegen.parallelize.transformation import transform
from factran.codegen.source import stored_sources
from factran.store.database import Database

PROGRAMS = Path(__file__).parent / "programs"
CASES = {
    "clauses": (["clauses.f90"], 0),
    "sections": (["sections.f90"], 0),
    "limits": (["limits.f90"], 0),
    "restrictions": (["restrictions.f90"], 0),
    "sweeps": (["sweeps.f90"], 200),
    "legacy": (["buffers.f90", "legacy.f", "work.inc"], 0),
    "choices": (["choices.f90"], DEFAULT_MIN_WORK),
    "hazards": (["hazards.F90", "body.inc"], 0),
}
MARK = re.compile(r"\bdo .*! ([-+]) (.*)", re.IGNORECASE)


def transformed(tree, min_work):
    tree.analyze()
    with Database(tree.database) as database:
        sources = stored_sources(database)
    outcome = transform(tree.evaluator, sources, (), min_work)
    return outcome, apply_edits(sources, outcome.edits)


def build(folder, compiler, files, *flags):
    units = [name for name in files if not name.endswith(".inc")]
    flags += ("-fcoarray=single",) if compiler == "gfortran" else ()
    done = subprocess.run([compiler, *flags, *units], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def output(folder, threads=1):
    limits = {"OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "passive", "OMP_STACKSIZE": "2M"}
    done = subprocess.run(
        "./a.out", cwd=folder, env=os.environ | limits, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def check_marks(tree, files, outcome):
    declined = {(r.location.file, r.location.line): r.text for r in outcome.declined}
    parallel = {(r.location.file, r.location.line) for r in outcome.changed if "the loop" in r.text}
    new_text = {(edit.file, edit.start.line): "" for edit in outcome.edits}
    for edit in outcome.edits:
        new_text[edit.file, edit.start.line] += re.sub(r"! [-+] .*", "", edit.text)
    marks = {
        (name, number): found.groups()
        for name in files
        for number, line in enumerate((tree.folder / name).read_text().splitlines(), start=1)
        if (found := MARK.search(line))
    }
    assert parallel == {place for place, (sign, _) in marks.items() if sign == "+"}
    for place, (sign, text) in marks.items():
        assert text in (new_text if sign == "+" else declined).get(place, ""), place


@pytest.mark.parametrize("case", CASES)
def test_the_result_is_as_marked_and_computes_the_same(make_tree, case):
    files, min_work = CASES[case]
    original = make_tree().write({name: (PROGRAMS / name).read_bytes() for name in files})

    outcome, changed = transformed(original, min_work)

    check_marks(original, files, outcome)
    result = make_tree().write({name: (PROGRAMS / name).read_bytes() for name in files} | changed)
    build(original.folder, "gfortran", files, "-std=legacy")
    expected = output(original.folder)
    build(result.folder, "gfortran", files, "-std=legacy")
    assert output(result.folder) == expected
    build(result.folder, "gfortran", files, "-std=legacy", "-fopenmp", "-fcheck=bounds")
    assert [output(result.folder, threads) for threads in (1, 2, 5)] == [expected] * 3
    assert transformed(result, min_work)[1] == {}
    if flang := shutil.which("flang-new-19"):
        for module in result.folder.glob("*.mod"):
            module.unlink()
        # flang 19 cannot yet compile `copyin` of an allocatable, or a coarray.
        mode = "-fsyntax-only" if case in ("legacy", "restrictions") else "-c"
        build(result.folder, flang, files, "-fopenmp", mode)


GUESSED = """\
subroutine spread(a, n)
  real :: a(*)
  do i = 1, n
    a(i) = sqrt(a(i)) + 1
  end do
end
program main
  real :: a(1000) = 1
  read *, n
  do k = 1, n/100
    do l = 1, n/100
      call spread(a, n)
    end do
  end do
  print *, a(1)
end
"""


def test_a_profile_tells_which_loops_are_long(tree):
    tree.write({"a.f90": GUESSED, "input": "400"}).analyze()
    guessed = tree.command("transform", "parallelize", "--min-work", "2000")
    assert "a.f90:3: declined: it runs often" in guessed.stderr

    assert tree.command("profile", "--flags=-O0", "--stdin", "input").returncode == 0
    measured = tree.command("transform", "parallelize", "--min-work", "2000")

    assert "a.f90:3: made the loop parallel if" in measured.stderr
    assert "estimates" not in measured.stderr
