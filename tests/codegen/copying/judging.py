"""Transforms a program, and holds the result to its marks and to what the original prints.

A line that ends in `! + TEXT` must be changed, and one with `! - TEXT` declined, with TEXT in the
remark. No other line may have a remark.
"""

import re
import shutil
import subprocess
from pathlib import Path

from factran.codegen.catalog import transformation
from factran.codegen.edits import apply_edits
from factran.codegen.source import stored_sources
from factran.store.database import Database

PROGRAMS = Path(__file__).parent / "programs"
MARK = re.compile(r"\S.*! ([-+]) (.*)")


def program(*names):
    return {name: (PROGRAMS / name).read_bytes() for name in names}


def transformed(tree, name, only=(), **options):
    """The outcome, and the files that change."""
    tree.analyze()
    with Database(tree.database) as database:
        sources = stored_sources(database)
    outcome = transformation(name)(tree.evaluator, sources, only, **options)
    return outcome, apply_edits(sources, outcome.edits)


def compile_(tree, files, *flags, compiler="gfortran"):
    units = [name for name in files if not name.endswith((".inc", ".h"))]
    for module in tree.folder.glob("*.mod"):
        module.unlink()
    done = subprocess.run(
        [compiler, *flags, *units], cwd=tree.folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def run(tree, files, *flags):
    """What it prints, with the run-time library's warnings in their places."""
    compile_(tree, files, "-w", "-fcheck=bounds,do", *flags)
    done = subprocess.run(
        "./a.out",
        cwd=tree.folder,
        env={"GFORTRAN_UNBUFFERED_ALL": "y"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=60,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def check_marks(files, outcome):
    marks = {
        (name, number): found.groups()
        for name, data in files.items()
        for number, line in enumerate(data.decode().splitlines(), start=1)
        if (found := MARK.search(line))
    }
    remarks = {}
    for sign, listed in (("-", outcome.declined), ("+", outcome.changed)):
        for each in listed:
            place = each.location.file, each.location.line
            remarks[place] = sign, remarks.get(place, "  ")[1] + each.text
    assert {place: sign for place, (sign, _) in remarks.items()} == {
        place: sign for place, (sign, _) in marks.items()
    }, remarks
    for place, (_, text) in marks.items():
        assert text.strip() in remarks[place][1], place


def judged(make_tree, name, files, *flags, **options):
    """The transformed tree. Transforming it again must change nothing."""
    original = make_tree().write(files)
    outcome, changed = transformed(original, name, **options)
    check_marks(files, outcome)
    result = make_tree().write(files | changed)
    assert run(result, files, *flags) == run(original, files, *flags)
    assert transformed(result, name, **options)[1] == {}
    if flang := shutil.which("flang-new-19"):
        compile_(result, files, "-fsyntax-only", compiler=flang)
    return result
