"""`factran profile`: what it counts, and what becomes of the counts."""

import json
import os
import signal
import subprocess
import time
from collections import Counter
from pathlib import Path

import pytest

from factran.codegen.estimates import estimates_advice

PROGRAMS = Path(__file__).with_name("profiled")

LOOP = """\
program main
  read *, n
  do i = 1, n
    if (mod(i, 10) == 0) call rare(i)
  end do
  call done
end
"""
OTHERS = """\
subroutine rare(i)
  if (i > 50) print *, 'late'
end
subroutine done
  print *, 'done'
end
"""


def profile(tree, *arguments):
    done = tree.command("profile", *arguments)
    assert done.returncode == 0, done.stderr
    return done


def executions(tree, procedure):
    """By the text of each statement, with equal texts summed."""
    found = Counter()
    body = f'statement(s, "{procedure}", _, _, _), statement_text(s, t), executions(s, n)'
    for _, text, count in tree.query(body):
        found[text] += count
    return found


def plain_output(tree, *files):
    subprocess.run(["gfortran", "-w", "-std=legacy", *files], cwd=tree.folder, check=True)
    return subprocess.run("./a.out", cwd=tree.folder, capture_output=True, text=True).stdout


@pytest.fixture
def looping(tree):
    tree.write({"main.f90": LOOP, "others.f90": OTHERS, "n": "100\n"}).analyze()
    return tree


QUICK = ("--flags=-O0", "--stdin=n")


def test_the_control_flow_of_old_fortran(tree):
    tree.copy(PROGRAMS).analyze(["old.f"])

    done = profile(tree, "--flags=-O0")

    summary = "Profiled 8 procedures (8 called). The profile holds 1 run.\n"
    assert (done.stdout, done.stderr) == (plain_output(tree, "old.f") + summary, "")
    assert executions(tree, "main").items() >= {
        ("A(I,J) = I - J", 12),
        ("IF (A(I,J) .GT. 0)", 16),
        ("K = K + 1", 10),
        ("K = K + 2", 2),
        ("K = K + 3", 4),
        ("I = I + 1", 4),
        ("GO TO L, (70, 80)", 2),
        ("CALL PICK(I, *100, *110)", 4),
        ("K = K + 100", 0),
        ("CALL FINISH(I)", 2),
        ("PRINT *, 'NOT REACHED'", 0),
    }
    assert executions(tree, "number")["K = K + M"] == 2
    assert executions(tree, "finish").items() >= {("CALL CLOSE(0)", 3), ("END", 1)}
    assert tree.query('invocations(p, n), entry_of(p, "start")') == [("last", 1), ("more", 3)]
    halved = 'statement(s, "more", _, _, _), statement_text(s, "K = K / 2"), executions(s, n)'
    assert tree.query(halved) == [("more#11", 0), ("more#3", 1), ("more#6", 2)]


def test_the_control_flow_of_new_fortran(tree):
    tree.copy(PROGRAMS).analyze(["new.F90"])

    done = profile(tree, "--flags=-fopenmp -fcheck=all")

    assert done.stdout.startswith(plain_output(tree, "new.F90"))
    assert done.stderr == ""
    assert dict(tree.query("invocations(p, n)")) == {
        "new": 1,
        "new::show": 1,
        "shapes::clipped": 6,
        "shapes::descend": 201,
        "shapes::fibonacci": 25,
        "shapes::sides": 2,
    }
    assert executions(tree, "new").items() >= {
        ("a(3*i + j - 3) = 3*i + j - 3", 6),
        ("a(i) = 0", 2),
        ("j = j + 1", 12),
        ("cycle outer", 3),
        ("exit outer", 1),
        ("cycle inner", 3),
        ("end select", 5),
        ("total = total + j", 1),
        ("total = total - 4", 1),
        ("do while (total > 20)", 3),
        ("total = 0", 0),
        ("t = 0", 0),
        ("print *, 'skipped'", 0),
    }


def test_runs_add_up_and_outlive_analyses(looping):
    tree = looping
    assert "There is no profile, so static" in estimates_advice(tree.evaluator)[0]
    assert tree.query('invocations("rare", n)') == [(5,)]

    profile(tree, *QUICK)
    assert tree.query('edge_probability("main#4", to, p)') == [("main#5", 0.1), ("main#6", 0.9)]
    assert tree.query('two_edge_count("main#4", "main#5", "main#6", to, n)') == [
        ("main#4", 9),
        ("main#7", 1),
    ]
    assert estimates_advice(tree.evaluator) == []

    tree.write({"n": "20\n"})
    assert profile(tree, *QUICK).stdout.endswith("The profile holds 2 runs.\n")
    assert tree.query('edge_count("main#4", to, n)') == [("main#5", 12), ("main#6", 108)]
    assert tree.query('invocations("rare", n)') == [(6,)]

    moved = "! A comment\n\n" + LOOP.upper().replace(" == ", "==")
    tree.write({"main.f90": moved, "others.f90": OTHERS.replace("50", "60")})
    (tree.database / "facts.duckdb").unlink()
    tree.analyze()
    assert tree.query("profiled(p)") == [("done",), ("main",)]
    assert tree.query("stale_profile(p)") == [("rare",)]
    assert tree.query('edge_count(from, _, _), statement(from, "rare", _, _, _)') == []
    assert tree.query('executions("rare#3", n)') == [(3,)]
    assert "refused for `rare`" in estimates_advice(tree.evaluator)[0]

    profile(tree, *QUICK)
    assert tree.query('edge_count("main#4", "main#5", n)') == [(14,)]
    assert tree.query('edge_count("rare#1", _, n)') == [(2,)]

    profile(tree, *QUICK, "--reset")
    assert tree.query('edge_count("main#4", "main#5", n)') == [(2,)]


def test_calls_whose_results_are_not_used_count(tree):
    function = "function f(y)\nintent(in) y\nf = y/3\nend function\n"
    tree.write({"a.f90": f"do i = 1, 7\nx = f(2.0) + f(2.0)\nend do\ncontains\n{function}end\n"})

    profile(tree, ".")

    assert tree.query('invocations("main::f", n)') == [(14,)]


MAKEFILE = """\
model: main.o libothers.a
\tgfortran -o model $^
libothers.a: others.o
\tar r $@ $^ 2> /dev/null
%.o: %.f90
\tgfortran -std=f2008 -Wall -Wextra -Werror -c $<
"""


def test_a_makefile_builds_it_and_the_tree_stays_as_it_was(looping):
    tree = looping.write({"Makefile": MAKEFILE})
    subprocess.run("make", cwd=tree.folder, check=True, capture_output=True)

    def files():
        return {path: path.read_bytes() for path in tree.folder.iterdir() if path.is_file()}

    before = files()
    profile(tree, "--build=make", "--run=./model < n && echo 10 | ./model")

    assert files() == before
    assert tree.query('invocations("rare", n)') == [(11,)]


def test_a_file_that_the_build_takes_from_elsewhere_is_not_taken_for_idle(looping):
    build = f"gfortran main.f90 '{looping.folder}/others.f90'"

    done = profile(looping, "--build", build, "--run=./a.out < n")

    assert "`rare` is not profiled: the program that ran was not built from" in done.stderr
    assert looping.query("profiled(p)") == [("main",)]
    assert looping.query('invocations("rare", n)') == [(10,)]


def test_what_cannot_be_counted_is_left_to_estimates(tree):
    tree.write(
        {
            "main.F90": "program main\ncall a\ncall b\ncall c\ncall d(1)\nend\n"
            '#define NAME a\n#include "twice.h"\n#undef NAME\n#define NAME b\n#include "twice.h"\n'
            "subroutine c\nentry e\ninteger i\ni = 1\nend\n"
            "subroutine d(i)\nj = 0\n#ifdef BUILD\ngoto 1\n#endif\nif (i < 0) then\n1 continue\n"
            "do j = 1, 2\nend do\nend if\nend\n",
            "twice.h": "subroutine NAME\nprint *, 1\nend\n",
        }
    ).analyze(["main.F90"])

    done = profile(tree, "--flags=-O0 -DBUILD")

    reasons = {line.split("`")[1]: line.split(": ")[2] for line in done.stderr.splitlines()}
    assert reasons["a"] == reasons["b"] == "one file includes its text more than once."
    assert reasons["c"] == reasons["e"] == "an ENTRY stands among its declarations."
    assert reasons["d"].startswith("it took a path that its analyzed text does not have")
    assert tree.query("profiled(p)") == [("main",)]


KEPT = json.dumps({"format": 1, "procedures": {}})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--build=make"], "--build does not say what to run"),
        (["--build=echo oops; exit 3", "--run=true"], "ended with status 3\n    oops"),
        (["--build=true", "--run=exit 4"], "`exit 4` ended with status 4"),
        (["--build=true", "--run=kill -SEGV $$"], "crashed with SIGSEGV"),
        (["--build=true", "--run=sleep 9", "--timeout=0.2"], "timed out"),
        (["--build=true", "--run=true"], "ran none of the analyzed procedures"),
    ],
)
def test_a_failure_leaves_the_profile_alone(looping, arguments, message):
    stored = looping.write({".factran/profile.json": KEPT}).database / "profile.json"

    done = looping.command("profile", "--reset", *arguments)

    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert stored.read_text() == KEPT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (KEPT[:-3], "this profile is damaged"),
        ('{"format": 1, "procedures": {"main": {"runs": "1"}}}', "this profile is damaged"),
        ('{"format": 2}', "this profile has format 2"),
    ],
)
def test_a_profile_that_cannot_be_read_is_not_overwritten(looping, text, message):
    stored = looping.write({".factran/profile.json": text}).database / "profile.json"

    for command in (["profile"], ["query", "profiled(p)"]):
        done = looping.command(*command)
        assert done.returncode == 2
        assert f"profile.json: error: {message}" in done.stderr
    assert looping.query('calls("main", "done")') == [()]
    assert stored.read_text() == text


FULL_DISK = """
import os
def full(_):
    raise OSError(28, "No space left on device")
os.fsync = full
"""
KILLED_WHILE_WRITING = "import os\nos.fsync = lambda _: os.kill(os.getpid(), 9)"


def test_no_interruption_loses_counts(looping, tmp_path):
    tree, started, built = looping, tmp_path / "started", tmp_path / "built"
    profile(tree, *QUICK, f"--run=cp a.out '{built}' && ./a.out")
    stored = (tree.database / "profile.json").read_bytes()
    again = ("profile", "--stdin=n", "--build=true")
    (temporary := tmp_path / "temporary").mkdir()
    env = os.environ | {"TMPDIR": str(temporary)}

    running = tree.start(*again, f"--run='{built}'; touch '{started}'; sleep 60", env=env)
    while not started.exists() and running.poll() is None:
        time.sleep(0.02)
    running.send_signal(signal.SIGINT)
    assert "Traceback" not in running.communicate()[1]
    assert running.returncode not in (0, 1)
    assert list(temporary.iterdir()) == []

    full = tree.start(*again, f"--run='{built}'", prelude=FULL_DISK)
    assert "cannot write the database: No space left" in full.communicate()[1]
    killed = tree.start(*again, f"--run='{built}'", prelude=KILLED_WHILE_WRITING)
    killed.communicate()
    assert (full.returncode, killed.returncode) == (2, -signal.SIGKILL)

    assert (tree.database / "profile.json").read_bytes() == stored
    assert profile(tree, *again[1:], f"--run='{built}'").stdout.endswith("holds 2 runs.\n")
