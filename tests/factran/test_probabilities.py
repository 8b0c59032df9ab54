"""Probabilistic data flow over real profiles: contiguity, its check, and users' own problems."""

import json
import shutil

import pytest


def profile(tree):
    done = tree.command("profile", "--flags=-O0")
    assert done.returncode == 0, done.stderr


CHOICES = """\
program main
  real, target :: a(10, 10), b(10)
  real, pointer :: p(:), q(:)
  logical :: usual
  a = 0; b = 0
  do i = 1, 100
    usual = mod(i, 10) /= 0
    if (usual) then
      p => a(2, :)
    else
      p => b
    end if
    if (.not. usual) call take(p(:9))
    q => p
    call take(q)
    if (i > 100) call take(a(:, 1:3:2))
  end do
end
subroutine take(x)
  real x(*)
end
"""
OWN_PROBLEM = """\
.init aimed = ProbableFlow
aimed.gen(s, "p") :- statement_text(s, "p => b").
aimed.kill(s, "p") :- statement_text(s, "p => a(2, :)").
aimed.copy(s, "p", "q") :- statement_text(s, "q => p").
aimed.initial("main", "q").

.decl seen(line: number, fact: symbol, per_call: float, probability: float)
seen(line, fact, n, p) :- aimed.before(s, fact, n, p), statement(s, _, "call", _, line).
.output seen
"""


def test_a_branch_of_90_to_10_gives_those_probabilities(tree):
    tree.write({"main.f90": CHOICES, "own.dl": OWN_PROBLEM}).analyze()
    contiguity = "contiguity(e, p), expression(e, s, _, _), statement(s, _, _, _, line)"

    def by_line():
        return {line: probability for _, probability, _, line in tree.query(contiguity)}

    def own(*options):
        done = tree.command("run", "own.dl", "--format=json", *options)
        rows = [tuple(row.values()) for row in json.loads(done.stdout)]
        return [(line, fact, round(n, 4), round(p, 4)) for line, fact, n, p in rows]

    assert by_line() == {13: 0.5, 15: 0.5, 16: 0}
    assert {(15, "p", 50, 0.5), (15, "q", 50, 0.5)} < set(own())
    profile(tree)

    # Edge counts alone would give 0.1 at line 13 too.
    assert by_line() == {13: 1, 15: 0.1, 16: 0}
    assert [row for row in own() if row[:2] != (13, "q")] == [
        (13, "p", 10, 1),
        (15, "p", 10, 0.1),
        (15, "q", 10, 0.1),
    ]
    if shutil.which("souffle"):
        assert own("--engine=souffle") == own()

    checked = tree.command("check", "--select=array-temporary", "--format=json")
    start, end = "this array is copied for `x` of `take` with probability", "by the profile"
    assert checked.returncode == 1
    assert [(each["line"], each["message"]) for each in json.loads(checked.stdout)] == [
        (13, f"{start} 0%, and the call runs 10 times a run, {end}"),
        (15, f"{start} 90%, and the call runs 100 times a run, {end}"),
        (16, f"{start} 100%, and the call never runs, {end}"),
    ]


STRIDES = """\
program main
  real, target :: a(8, 8), b(64)
  real, pointer :: p(:)
  do i = 1, 20
    step = merge(1, 2, i <= 5)
    p => b(1:16:nint(step))
    call take(p)
    if (i > 10) call onward(a(1:min(i - 6, 8), 1:2))
    call take(b(::next()))
  end do
contains
  subroutine onward(m)
    real :: m(:, :)
    call take(m)
  end subroutine
  integer function next()
    next = 1
  end function
end
subroutine take(x)
  real x(*)
end
"""


def test_strides_and_limits_that_are_not_constant_are_counted(tree):
    tree.write({"main.f90": STRIDES}).analyze()

    profile(tree)
    profile(tree)

    checked = tree.command("check", "--format=json")
    found = [each for each in json.loads(checked.stdout) if each["rule"] == "array-temporary"]
    assert checked.returncode == 0
    assert [(each["line"], each["message"].partition("probability ")[2]) for each in found] == [
        (7, "75%, and the call runs 20 times a run, by the profile"),
        (9, "50%, and the call runs 20 times a run, partly by static estimates"),
        (14, "30%, and the call runs 10 times a run, by the profile"),
    ]
    assert tree.query('invocations("main::next", n)') == [(20,)]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("f.gen(s, x) :- f.before(s, x, _, _).", "can neither have rules nor feed itself"),
        ('f.before("main#2", "x", 1.0, 1.0).', "can neither have rules nor feed itself"),
        ('f.copy("main#2", "a", "x"). f.copy("main#2", "b", "x").', "gives `x` two sources"),
    ],
)
def test_a_probable_flow_that_has_no_solution(tree, rules, message):
    tree.write({"a.f90": "x = 1\nend\n"}).analyze()
    tree.write({"own.dl": f".init f = ProbableFlow\n{rules}\n.output f.before\n"})

    done = tree.command("run", "own.dl")

    assert done.returncode == 2
    assert message in done.stderr
