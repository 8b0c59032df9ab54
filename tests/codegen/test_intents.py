"""The program of intents/ gets the intents that its comments list, and prints the same."""

import re
import shutil
import subprocess
from pathlib import Path

from tests.codegen.test_inline import output

PROGRAM = Path(__file__).parent / "intents"
EXPECTED = re.compile(r"(?:subroutine|entry) \w+\(.*\) ! (.*)", re.IGNORECASE)


def intents_by_place(tree):
    having = dict(tree.query('attribute(v, a), match("intent.*", a)'))
    found = {}
    for _, file, line, _, var in sorted(tree.query("procedure(p, _, f, l), dummy(p, n, v)")):
        found.setdefault((file, line), []).append(having.get(var, "intent(-)")[7:-1])
    return {place: " ".join(each) for place, each in found.items()}


def test_arguments_get_the_listed_intents_and_the_program_computes_the_same(make_tree):
    original, result = make_tree().copy(PROGRAM), make_tree().copy(PROGRAM)

    done = result.command("transform", "intents", ".", "--in-place")
    again = result.command("transform", "intents", ".")

    assert (done.returncode, again.stdout) == (0, "")
    assert intents_by_place(result) == {
        (path.name, number): found[1]
        for path in result.folder.glob("[!.]*")
        for number, line in enumerate(path.read_text().splitlines(), start=1)
        if (found := EXPECTED.search(line))
    }
    assert "`shapes::literal_given`: x: the call at main.f90:13 gives it no variable" in done.stdout
    module = (result.folder / "a_modules.f90").read_text()
    assert "    real, intent(inout) :: x  ! stays a comment\n" in module
    assert "real :: p, q\n      intent(in) :: p\n      intent(out) :: q\n" in module
    assert "      INTENT(IN) :: X\n" in (result.folder / "legacy.F").read_text()
    assert output(result.folder, "-O2") == output(original.folder)
    check = ["-DEXTRA", "-fsyntax-only", "a_modules.f90", "legacy.F", "main.f90"]
    for compiler in filter(None, map(shutil.which, ["gfortran", "flang-new-19"])):
        for each in result.folder.glob("*.mod"):
            each.unlink()
        subprocess.run([compiler, *check], cwd=result.folder, check=True)


def test_only_names_a_procedure_or_its_line(tree):
    text = "subroutine a(x)\n  x = 1\nend\nsubroutine b(y)\n  print *, y\nend\n"
    tree.write({"s.f90": text})

    by_name = tree.command("transform", "intents", ".", "--only", "a")
    by_line = tree.command("transform", "intents", "--only", "s.f90:4")

    assert by_name.stderr.splitlines()[0] == "s.f90:1: `a`: out x"
    assert by_line.stderr.splitlines() == ["s.f90:4: `b`: in y", "1 change in 1 file, 0 declined."]


def test_the_attribute_follows_a_type_with_blanks_in_it(tree):
    tree.write({"s.f90": "subroutine a(x)\n  double   precision x\n  x = 1\nend\n"})

    assert (
        "+  double   precision, intent(out) :: x\n"
        in tree.command("transform", "intents", ".").stdout
    )
