"""The programs of inline/ are transformed, and must print what they printed before."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from factran.codegen.edits import apply_edits
from factran.codegen.inline.transformation import transform
from factran.codegen.source import stored_sources
from factran.store.database import Database
from factran.store.errors import FactranError

PROGRAMS = Path(__file__).parent / "inline"
MARK = re.compile(r"! ([-+]) ?(.*)")


def inlined(tree, **options):
    """The outcome, and the text of each file that changes."""
    if not tree.database.exists():
        tree.analyze()
    with Database(tree.database) as database:
        sources = stored_sources(database)
    outcome = transform(tree.evaluator, sources, **options)
    return outcome, apply_edits(sources, outcome.edits)


def output(folder, *flags):
    units = sorted(path.name for path in folder.glob("*.[fF]*") if path.is_file())
    command = ["gfortran", "-std=legacy", "-fcheck=bounds", *flags, *units]
    built = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    done = subprocess.run("./a.out", cwd=folder, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    assert done.stdout
    return done.stdout


def places(remarks):
    return {(each.location.file, each.location.line): each.text for each in remarks}


def check_marks(tree, outcome):
    """A call is marked `! +` if it is inlined, and `! - REASON` if it is declined."""
    marks = {
        (path.name, number): found.groups()
        for path in tree.folder.glob("[!.]*")
        for number, line in enumerate(path.read_text().splitlines(), start=1)
        if (found := MARK.search(line))
    }
    declined = places(outcome.declined)
    assert declined.keys() == {place for place, (sign, _) in marks.items() if sign == "-"}
    assert places(outcome.changed).keys() == marks.keys() - declined.keys()
    for place, text in declined.items():
        assert marks[place][1] in text


@pytest.mark.parametrize(
    "case",
    [
        "legacy",
        "modern",
        "mixed",
        "refusals",
        "delicate",
        "meanings",
        "threads",
        "undeclared",
        "structures",
        "generics",
    ],
)
def test_every_call_is_as_marked_and_the_program_computes_the_same(make_tree, case):
    original = make_tree().copy(PROGRAMS / case)

    outcome, changed = inlined(original, everywhere=True)

    check_marks(original, outcome)
    result = make_tree().copy(PROGRAMS / case).write(changed)
    flags = ["-fopenmp"] * (case == "threads")
    assert output(result.folder, *flags) == output(original.folder, *flags)
    if case == "legacy":
        assert inlined(result, everywhere=True)[1] == {}
    if case == "modern" and (flang := shutil.which("flang-new-19")):
        for module in result.folder.glob("*.mod"):
            module.unlink()
        command = [flang, "-fsyntax-only", "a_modules.f90", "main.f90"]
        subprocess.run(command, cwd=result.folder, check=True)


def test_the_examples_of_cooper_3_1(make_tree):
    """A call in a loop goes by default, and a reshaped array needs no EQUIVALENCE."""
    original = make_tree().copy(PROGRAMS / "cooper")
    expected = output(original.folder)

    outcome, changed = inlined(original)
    assert [each.text for each in outcome.changed] == ["inlined `addidx` from a hot inner loop"]
    assert b"         V(I) = V(I) + I\n" in changed["examples.f"]
    assert output(make_tree().write(changed).folder) == expected

    _, changed = inlined(original, callee="addlen")
    assert b"T(I_1+25,2) = T(I_1+25,2) + 75\n" in changed["examples.f"]
    assert b"T(MOD(I_1+24,100)+1,(I_1+24)/100+2)" in changed["examples.f"]
    assert b"EQUIVALENCE" not in changed["examples.f"]
    assert output(make_tree().write(changed).folder) == expected


def test_options_choose_the_calls(tree):
    tree.copy(PROGRAMS / "choices")

    def lines(**options):
        return sorted(each.location.line for each in inlined(tree, **options)[0].changed)

    assert lines(only=["choices.f90:7"]) == [7]
    assert lines(only=["middle"]) == [5, 22]
    assert lines(only=["main"], callee=["leaf"]) == [4, 7]
    with pytest.raises(FactranError, match="`--callee leave` names no procedure"):
        lines(callee=["leave"])
    with pytest.raises(FactranError, match="no call starts"):
        lines(only=["choices.f90:3"])
    with pytest.raises(FactranError, match="--growth limits only"):
        lines(everywhere=True, growth=5)


def test_the_default_spends_its_budget_on_the_best_calls_and_only_once(tree):
    tree.copy(PROGRAMS / "choices")

    first = tree.command("transform", "inline", ".", "--in-place", "--growth", "5")
    second = tree.command("transform", "inline", ".", "--in-place", "--growth", "5")

    assert first.stdout.splitlines()[:-1] == [
        "choices.f90:7: inlined `leaf` from a hot inner loop",
        "choices.f90:10: declined: `row`: the budget for growth is spent",
        "1 change in 1 file, 1 declined.",
    ]
    assert "No changes, 1 declined." in second.stdout
    assert "static estimates stand in" in first.stdout


def test_the_default_takes_the_calls_that_gain_and_accounts_for_each(make_tree):
    original = make_tree().copy(PROGRAMS / "goals")

    outcome, changed = inlined(original)

    check_marks(original, outcome)
    assert b"mod(" not in changed["goals.f90"]
    result = make_tree().copy(PROGRAMS / "goals").write(changed)
    assert output(result.folder) == output(original.folder)


def test_a_profile_tells_which_loops_are_hot(tree):
    loops = (f"do i = 1, {n}\n  call add(k)\nend do\n" for n in ("m", "1000 * m"))
    callee = "subroutine add(k)\nk = k + 1\nend\n"
    tree.write({"p.f90": f"k = 0\nm = 3\n{''.join(loops)}print *, k\nend\n{callee}"}).analyze()
    assert tree.command("profile", "--flags=-O0").returncode == 0

    outcome, _ = inlined(tree)

    assert (list(places(outcome.changed)), outcome.advice) == ([("p.f90", 7)], [])


def test_line_ends_and_encoding_stay(tree):
    text = "program p\n  ! caf\xe9\n  call s\nend\nsubroutine s\n  print *, '\xe9'\nend"
    tree.write({"p.f90": text.replace("\n", "\r\n").encode("latin-1")})

    _, changed = inlined(tree, everywhere=True)

    new = text.replace("call s", "! inlined s\n  print *, '\xe9'\n  ! end of inlined s")
    assert changed == {"p.f90": new.replace("\n", "\r\n").encode("latin-1")}
