"""The random programs of the verdict tests print the same with every safe loop made parallel.

FACTRAN_TEST_PARALLEL_PROGRAMS sets how many are tried, and FACTRAN_TEST_FIRST_PROGRAM the first.
"""

import os
import shutil
import subprocess

from tests.solvers.test_verdicts_by_execution import FIRST, files_of, sample

NUMBERS = range(FIRST, FIRST + int(os.environ.get("FACTRAN_TEST_PARALLEL_PROGRAMS", "25")))


def test_generated_programs_print_the_same(tree):
    samples = [sample(number) for number in NUMBERS]
    tree.write({"all.f90": "".join(files_of({s.number: s.source for s in samples}).values())})

    done = tree.command("transform", "parallelize", ".", "--min-work", "0", "--out", "par")

    assert done.returncode == 0, done.stderr
    assert done.stdout.count("made the loop parallel") > len(samples) / 2
    flags = ["-w", "-fopenmp", "-fcheck=bounds", "-ffree-line-length-none"]
    subprocess.run(["gfortran", *flags, "par/all.f90"], cwd=tree.folder, check=True)
    team = os.environ | {"OMP_NUM_THREADS": "3", "OMP_WAIT_POLICY": "passive"}
    different = set()
    for each in samples:
        # A compiler need not respect arguments that overlap.
        for run in (run for run in each.runs if not run.has_aliases):
            given = " ".join(map(str, [each.number, "\n", *run.inputs]))
            ran = subprocess.run(
                tree.folder / "a.out", input=given, env=team, capture_output=True, text=True
            )
            if (ran.stderr, ran.stdout.split()) != ("", list(map(str, run.outputs))):
                different.add(each.number)
    assert different == set()
    if flang := shutil.which("flang-new-19"):
        subprocess.run(
            [flang, "-w", "-fopenmp", "-c", "all.f90"], cwd=tree.folder / "par", check=True
        )
