"""The AssignmentMotion component, on patterns of a user's own."""

import json
import shutil
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples/device"
ENGINES = [
    "duckdb",
    pytest.param(
        "souffle", marks=pytest.mark.skipif(not shutil.which("souffle"), reason="needs Soufflé")
    ),
]

# Each assignment to `x`, `u` or `own` is a pattern, named by its text.
RULES = """\
.init m = AssignmentMotion

m.occurs(stmt, cat(var, ": ", text)),
m.assigns(cat(var, ": ", text), var, "value") :-
    statement(stmt, _, "assignment", _, _), statement_text(stmt, text), defines(stmt, var),
    variable(var, _, name, _), (name = "x"; name = "u"; name = "own").
m.operand(pattern, var, "value") :- m.occurs(stmt, pattern), reads(stmt, var).
m.uses(stmt, var, "value") :- reads(stmt, var).
m.modifies(stmt, var, "value") :- defines(stmt, var).
m.blocks(stmt, pattern) :- m.occurs(_, pattern), statement(stmt, _, "flush", _, _).

.decl found(what: symbol, line: number)
.output found
.decl at(stmt: Statement, line: number)
at(stmt, line) :- statement(stmt, _, _, _, line).
found("dead", line) :- m.dead(stmt, _), at(stmt, line).
found("redundant", line) :- m.redundant(stmt, _), at(stmt, line).
found("hoistable", line) :- m.hoistable(stmt, "shared::x: x = n"), at(stmt, line).
found(cat(motion, " ", pattern, ", ", why), line) :-
    m.stopped(motion, stmt, pattern, why), at(stmt, line).
"""

PROGRAM = """\
module shared
  integer :: x, u, n
contains
  subroutine idle
  end subroutine
  subroutine reading(y)
    print *, y
  end subroutine
  subroutine writing(k)
    k = 0
  end subroutine
  subroutine aliased(k)
    x = 2
    k = 3
    x = 2
    print *, x
  end subroutine
  recursive subroutine nested(depth)
    own = 1
    if (depth > 0) call nested(depth - 1)
    own = 1
    print *, own
    own = 5
  end subroutine
  subroutine sometimes
    if (n > 0) then
      u = u + 1
      print *, u
    end if
  end subroutine
end module
program main
  use shared
  x = 7
  flush (6)
  call idle
  x = n
  call idle
  x = n
  call reading(real(x))
  call writing(n)
  x = n
  call aliased(x)
  call nested(2)
  call sometimes
  print *, u
  call sometimes
  u = u + 1
  print *, u
end program
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_locals_globals_reference_parameters_aliases_and_recursion(tree, engine):
    tree.write({"p.f90": PROGRAM, "motion.dl": RULES}).analyze()

    done = tree.command("run", "motion.dl", "--format", "json", "--engine", engine)

    assert done.returncode == 0, done.stderr
    stop = "hoist shared::u: u = u + 1, not uniform: the call of `shared::sometimes` at p.f90:45"
    assert [tuple(row.values()) for row in json.loads(done.stdout)] == [
        *(("dead", line) for line in (13, 19, 23, 34, 37, 42)),
        (f"{stop} lacks it", 47),
        *(("hoistable", line) for line in (36, 37, 38, 39, 42)),
        *(("redundant", line) for line in (21, 39)),
    ]


def test_the_transfers_between_host_and_device(tree):
    tree.copy(EXAMPLE)

    def advice():
        tree.command("analyze", ".", "--models", "device.models")
        return tree.command("run", "transfers.dl", "--format", "csv").stdout.splitlines()[1:]

    first = advice()
    sunk = (EXAMPLE / "transfers.f90").read_text().replace("    call to_host(u)\n", "")
    tree.write({"transfers.f90": sunk.replace("  print", "  call to_host(u)\n  print")})

    assert first == ["8,sink,remove,to_host fields::u", "18,sink,insert leaving,to_host fields::u"]
    assert advice() == [
        "6,hoist,remove,to_device fields::u",
        "15,hoist,insert entering,to_device fields::u",
    ]
