"""No run of a random program may contradict a `parallel` verdict or a condition.

FACTRAN_TEST_LOOP_PROGRAMS sets how many programs are tried, and FACTRAN_TEST_FIRST_PROGRAM the
number of the first. `pytest -rP` shows how many of the loops that ran in parallel were found.
"""

import json
import os
import shutil
import subprocess
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import pytest

from tests.solvers.execution.expressions import InvalidRunError
from tests.solvers.execution.judge import Observation, Trace, was_parallel
from tests.solvers.execution.machine import Machine
from tests.solvers.execution.programs import generate, input_values, main_program
from tests.solvers.execution.statements import parse

FIRST = int(os.environ.get("FACTRAN_TEST_FIRST_PROGRAM", "0"))
NUMBERS = range(FIRST, FIRST + int(os.environ.get("FACTRAN_TEST_LOOP_PROGRAMS", "60")))
BATCH = 250
INPUTS = 8
FEWEST_VALID_RUNS = 4
COMPILED = 40
SHARE_TO_FIND = 0.8


@dataclass
class Sample:
    number: int
    source: str
    runs: list


def valid_runs(number, source, inputs=INPUTS):
    units, runs = parse(source), []
    for seed in range(inputs):
        with suppress(InvalidRunError):
            runs.append(Machine(units, f"driver{number}", input_values(f"{number} {seed}")))
    return runs


def sample(number):
    for attempt in count():
        source = generate(number, attempt)
        if len(runs := valid_runs(number, source)) >= FEWEST_VALID_RUNS:
            return Sample(number, source, runs)
    raise AssertionError


def files_of(sources):
    files = {f"p{number}.f90": source for number, source in sources.items()}
    return files | {"main.f90": main_program(sources)}


def observe(runs):
    """The runs of each loop, by its line."""
    observations = defaultdict(list)
    for machine in runs:
        trace = Trace(machine)
        for loop in machine.loops:
            observations[loop.line].append(Observation(trace, loop))
    return observations


def verdicts_of(tree, sources):
    done = tree.write(files_of(sources)).command("loops", ".", "--format", "json")
    assert (done.returncode, done.stderr) == (0, "")
    return {(each["file"], each["line"]): each for each in json.loads(done.stdout)}


def first_contradiction(verdict, observations):
    if verdict["verdict"] == "serial":
        return None
    return next((text for each in observations for text in each.contradictions(verdict)), None)


@pytest.mark.parametrize("first", NUMBERS[::BATCH])
def test_no_run_contradicts_a_verdict(first, tree):
    samples = [sample(number) for number in range(first, min(first + BATCH, NUMBERS.stop))]
    verdicts = verdicts_of(tree, {each.number: each.source for each in samples})

    contradictions, ran, parallel = [], Counter(), Counter()
    for each in samples:
        for line, observations in observe(each.runs).items():
            verdict = verdicts[f"p{each.number}.f90", line]
            ran[verdict["verdict"]] += 1
            parallel[verdict["verdict"]] += was_parallel(observations)
            if text := first_contradiction(verdict, observations):
                contradictions.append(f"{tree.folder / verdict['file']}:{line}: {text}")
    found = parallel.total() - parallel["serial"]
    print(f"{ran.total()} loops ran: {dict(ran)}")
    print(f"{found} of the {parallel.total()} that were parallel in every run were found")

    assert contradictions == []
    assert found >= SHARE_TO_FIND * parallel.total() > 0


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
def test_the_machine_prints_what_gfortran_does(tree):
    samples = [sample(number) for number in NUMBERS[:COMPILED]]
    whole = "".join(files_of({each.number: each.source for each in samples}).values())
    tree.write({"all.f90": whole})
    build = ["gfortran", "-w", "-fcheck=bounds", "-ffree-line-length-none", "all.f90", "-o", "all"]
    subprocess.run(build, cwd=tree.folder, check=True)

    # A compiler need not respect arguments that overlap.
    runs = [(each.number, run) for each in samples for run in each.runs if not run.has_aliases]
    for number, run in runs:
        given = " ".join(map(str, [number, "\n", *run.inputs]))
        done = subprocess.run([tree.folder / "all"], input=given, capture_output=True, text=True)
        printed = [int(word) for word in done.stdout.split()]
        assert (done.stderr, printed) == ("", run.outputs), f"program {number}"
    assert len(runs) > len(samples)


SMALL_PROGRAM = """\
subroutine driver0
  integer :: i, n, t, s, a(0:9), w(2)
  integer :: cs
  common /block/ cs
  read *, t, s, a, w, cs
  n = 6
  do i = 1, n
    {body}
  end do
  print *, {shown}
end subroutine
subroutine set(p)
  integer :: p, cs
  common /block/ cs
  cs = p
end subroutine
"""


@pytest.mark.parametrize(
    ("body", "shown", "wrong", "right", "reason"),
    [
        ("a(i) = a(i + n - 5)", "a", {}, {"condition": "n == 5"}, "two iterations conflict"),
        ("t = i; a(i) = t", "a", {}, {"private": ["t"]}, "two iterations conflict"),
        ("a(i) = t; t = i", "a", {"firstprivate": ["t"]}, None, "flows between iterations"),
        ("w(1) = w(2)", "a", {"private": ["w"]}, {"firstprivate": ["w"]}, "from before the loop"),
        ("t = i", "t", {"private": ["t"]}, {"lastprivate": ["t"]}, "read after the loop"),
        ("a(i) = 0", "i", {}, {"lastprivate": ["i"]}, "read after the loop"),
        ("if (i < n) t = i", "t", {"lastprivate": ["t"]}, None, "last iteration does not"),
        (
            "w(1) = i",
            "w",
            {"lastprivate": ["w"]},
            {"firstprivate": ["w"], "lastprivate": ["w"]},
            "would destroy",
        ),
        ("s = s + i", "s", {"reductions": {"s": "*"}}, {"reductions": {"s": "+"}}, "only updated"),
        ("s = s + i; a(i) = s", "a", {"reductions": {"s": "+"}}, {"inductions": ["s"]}, "updated"),
        ("s = s + s", "s", {"reductions": {"s": "+"}}, None, "not only updated"),
        ("s = s + mod(i, 2)", "s", {"inductions": ["s"]}, {"reductions": {"s": "+"}}, "polynomial"),
        ("call set(i); a(i) = cs", "a", {"private": ["cs"]}, {"threadprivate": ["cs"]}, "places"),
        ("if (i == 3) exit", "a", {}, None, "runs `exit`"),
        ("print *, i", "a", {}, None, "runs `output`"),
    ],
)
def test_the_judge_refutes_wrong_verdicts(body, shown, wrong, right, reason):
    source = SMALL_PROGRAM.format(body=body.replace("; ", "\n"), shown=shown)
    [observations] = observe(valid_runs(0, source, inputs=2)).values()
    lists = ("private", "firstprivate", "lastprivate", "inductions", "threadprivate")
    bare = {"verdict": "parallel", "condition": None, "reductions": {}} | dict.fromkeys(lists, ())

    assert reason in first_contradiction(bare | wrong, observations)
    assert right is None or first_contradiction(bare | right, observations) is None
    assert was_parallel(observations) == (right is not None and "condition" not in right)
