"""Random programs print the same with their calls inlined.

FACTRAN_TEST_INLINE_PROGRAMS sets how many are tried, and FACTRAN_TEST_FIRST_PROGRAM the first.
"""

import os
import subprocess

from tests.codegen.reshaping_programs import program
from tests.codegen.test_inline import inlined, output
from tests.solvers.test_verdicts_by_execution import FIRST, files_of, sample

COUNT = int(os.environ.get("FACTRAN_TEST_INLINE_PROGRAMS", "5"))


def test_reshaped_arrays_keep_their_elements(make_tree):
    numbers = range(5 * FIRST, 5 * (FIRST + COUNT))
    original = make_tree().write({"all.f90": program(numbers)})

    outcome, changed = inlined(original, callee=[f"callee{number}" for number in numbers])

    assert len(outcome.changed) > len(numbers) * 0.8
    assert output(make_tree().write(changed).folder) == output(original.folder)


def test_the_programs_of_the_verdict_tests_print_the_same(tree):
    samples = [sample(number) for number in range(FIRST, FIRST + COUNT)]
    files = files_of({each.number: each.source for each in samples})
    tree.write({"all.f90": "".join(files.values())}).analyze()
    called = tree.query('calls(caller, callee), !procedure(caller, "program", _, _)')

    outcome, changed = inlined(tree, callee=sorted({callee for _, callee in called}))

    assert len(outcome.changed) > 3 * len(outcome.declined)
    flags = ["-w", "-fcheck=bounds", "-ffree-line-length-none"]
    subprocess.run(["gfortran", *flags, "all.f90"], cwd=tree.write(changed).folder, check=True)
    for each in samples:
        # A compiler need not respect arguments that overlap.
        for run in (run for run in each.runs if not run.has_aliases):
            given = " ".join(map(str, [each.number, "\n", *run.inputs]))
            ran = subprocess.run(tree.folder / "a.out", input=given, capture_output=True, text=True)
            assert (ran.stderr, ran.stdout.split()) == ("", [*map(str, run.outputs)]), each.number
