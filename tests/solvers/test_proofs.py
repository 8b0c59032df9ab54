import os
import random
from contextlib import chdir
from itertools import product

import pytest

import factran

SOURCE = """\
module sizes
  integer :: k
  real :: width
  type cell
    integer :: n
    real :: x(3), y(3)
  end type
contains
  subroutine peek(j)
    j = k
  end subroutine
  real function len(x)
    len = x
  end function
end module
subroutine s(a, c, n, m, x, y, flag, idx, k)
  use sizes, only: cell, peek, len, z => width
  real :: a(n, n)
  type(cell) :: c(n)
  logical :: flag
  integer :: idx(n)
  external ior
  call peek(m)
  do j = 1, n
    do i = j, n
      a(i, j) = a(j, j)
    end do
    c(j)%x(2:3) = 0
  end do
end
"""


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofs")
    (folder / "s.f90").write_text(SOURCE)
    with chdir(folder):
        database = factran.analyze("s.f90")
    with database:
        yield database


@pytest.fixture(scope="module")
def prover(db):
    return db.prover("S")


@pytest.mark.parametrize(
    ("claim", "given", "holds"),
    [
        ("n >= m + 1", "n > m", True),
        ("x >= y + 1", "x > y", False),
        ("z >= 1", "z > 0", False),
        ("x >= y", ".not. x < y", False),
        ("x < y .or. flag", "X .LT. Y", True),
        (
            "-7/2 == -3 .and. mod(-7, 2) == -1 .and. modulo(7, -2) == -1 .and. 7/(-2) == -3",
            (),
            True,
        ),
        ("(n**2 + n)/2 >= n", "n >= 0", True),
        ("merge(n, m, n > m) == max(m, n) .and. abs(n) >= min(n, 0)", (), True),
        ("idx(n) == idx(m)", "n == m", True),
        ("idx(n) /= idx(m)", "n /= m", False),
        ("c(1)%n > 0", "c(1)%n >= 1", True),
        ("c(1)%x(1) >= 1", "c(1)%x(1) > 0", False),
        ("sqrt(x) >= 1", "sqrt(x) > 0", False),
        ("size(a, 1) > 0", "size(a, 1) >= 1", True),
        ("m@12 == m", (), False),
        ("size(a, 1)@12 == size(a, 1)", (), False),
        ("flag .neqv. .not. flag", (), True),
        ("k == k", (), False),
        ("len(x) >= 1", "len(x) > 0", False),
        ("ior(n, m) >= 1", "ior(n, m) > 0", False),
        ("nint(x*a(1, n)) >= 1", "nint(x*a(1, n)) > 0", True),
        ("n**0 == 1 .and. 2**(4*5) == 1048576", (), True),
        ("-7/(-2) == 3 .and. mod(7, -2) == 1 .and. modulo(-7, 2) == 1", (), True),
    ],
)
def test_claims(prover, claim, given, holds):
    assert prover.proves(claim, given).holds is holds


def test_a_question_past_the_budget_has_no_counterexample(prover):
    proof = prover.proves("n**3 + m**3 /= i**3", ["n > 0", "m > 0", "i > 0"])

    assert (proof.holds, proof.counterexample) == (False, None)


def test_a_very_long_claim_is_refused(prover):
    with pytest.raises(factran.FactranError, match="too long"):
        prover.proves(" + ".join(["n"] * 2000) + " > 0")


def test_a_counterexample_breaks_the_claim(prover):
    proof = prover.proves("n*m@3 /= 6 .or. flag", ["n > m@3", "m@3 > 1"])

    assert not proof
    assert proof.counterexample == {"flag": False, "m@3": 2, "n": 3}


@pytest.mark.parametrize(
    ("question", "one", "other", "given", "holds"),
    [
        ("disjoint", "a(1:n:2, :)", "a(2:n:2, 1)", (), True),
        ("disjoint", "a(i, j) for j in 1:n, i in j:n", "a(i, j) for j in :, i in 1:j-1", (), True),
        ("disjoint", "a(i, 1) for i in 1:2 if i == 1", "a(i - 1, 1) for i in 2:2", (), False),
        ("disjoint", "a(1, 1) if flag", "a if .not. flag", (), True),
        ("disjoint", "c(1:n)%x", "c(1:n)%y(2)", (), True),
        ("disjoint", "c(1:n)", "c(m)%y(2)", (), False),
        ("disjoint", "c(idx)", "c(idx + 1)", (), False),
        ("disjoint", "c(i) for i in : if x > i", "c(i - 1) for i in : if .not. x > i", (), False),
        ("disjoint", "c(int(idx))", "c(int(idx) + 1)", (), False),
        ("disjoint", "c(ubound(a))", "c(ubound(a) + 1)", (), False),
        ("disjoint", "c(ubound(a, 1))", "c(ubound(a, 1) + 1)", (), True),
        ("disjoint", "c(merge(1, 2, idx > 0))", "c(merge(2, 1, idx > 0))", (), False),
        ("disjoint", [], "c", (), True),
        ("covers", ["c(1:n:2)", "c(2:n:2)"], "c(1:n)%x(1)", (), True),
        ("covers", "c(1:n)%x", "c(1:n)", (), False),
        ("covers", "c(1:n) (at most)", "c(1)", "n >= 1", False),
        ("covers", "c(1:n)", "c(1) (at most)", "n >= 1", True),
        ("covers", "c(1:n)", "c", (), False),
        ("covers", "c(idx(1:n))", "c(1)", (), False),
        ("covers", "c(2*i + j) for i in 0:n, j in 0:1", "c(0:2*n + 1)", "n >= 0", True),
    ],
)
def test_sections(prover, question, one, other, given, holds):
    assert getattr(prover, question)(one, other, given).holds is holds


def test_the_rows_of_the_relations_can_be_read(db, prover):
    def section(variable, kind):
        return db.query(f'procedure_section("s", "s::{variable}", "{kind}", text)')["text"]

    assert prover.covers(section("a", "M"), section("a", "R"))
    assert prover.disjoint(section("c", "W"), "c(:)%x(1)")
    assert prover.covers(section("a", "M"), "a(1:n, 1:n)", "n == 2").element == "a(1, 2)"


def test_random_sections_against_their_elements(prover):
    def section(rng):
        lower, upper, stride = rng.randint(-3, 5), rng.randint(-3, 9), rng.choice([1, 2, 3, -1, -2])
        if rng.random() < 0.5:
            last = upper + (1 if stride > 0 else -1)
            return f"c({lower}:{upper}:{stride})", set(range(lower, last, stride))
        text = f"c(({stride})*i + j/2) for i in {lower}:{upper}, j in -1:i"
        pairs = product(range(lower, upper + 1), range(-1, 10))
        return text, {stride * i + int(j / 2) for i, j in pairs if j <= i}

    for seed in range(int(os.environ.get("FACTRAN_SEEDS", 25))):
        rng = random.Random(seed)
        (one, ones), (other, others) = section(rng), section(rng)

        assert prover.disjoint(one, other).holds == ones.isdisjoint(others), (one, other)
        assert prover.covers(one, other).holds == (ones >= others), (one, other)


@pytest.mark.parametrize(
    ("one", "other", "message"),
    [
        ("a(1, 1)", "c(1)", "different variables"),
        ("a(1, 1)", "a(1)", "differ in rank"),
        ("a(1, 1) + 1", "a", "no array section"),
        ("c(i) for i in n", "c", "no array section"),
        ("c(1) if", "c", "no array section"),
    ],
)
def test_bad_sections(prover, one, other, message):
    with pytest.raises(factran.FactranError, match=message):
        prover.disjoint(one, other)
