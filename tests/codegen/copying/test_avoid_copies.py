from pathlib import Path

import pytest

from factran.codegen.avoid_copies.candidates import MOST_CANDIDATES, candidates
from factran.codegen.avoid_copies.transformation import transform
from factran.store.errors import FactranError
from tests.codegen.copying.judging import judged, program, run, transformed

COPY = "An array temporary was created"
# Four pointers, as in Fig. 3 of Benkner et al. They are strided in 90, 60, 30 and 100 calls of 100.
FOUR_POINTERS = """
program explosion
  real, target :: grid(4, 6), line(6, 4)
  real, pointer :: p(:), q(:), r(:), s(:)
  grid = 1
  line = 2
  do i = 0, 99
    p => line(:, 1)
    q => line(:, 2)
    r => line(:, 3)
    s => line(:, 4)
    if (mod(i, 10) > 0) p => grid(1, :)
    if (i < 60) q => grid(2, :)
    if (mod(7*i, 100) < 30) r => grid(3, :)
    if (grid(1, 1) > 0) s => grid(4, :)
    call mix(p, size(p), q, size(q), r, size(r), s, size(s))
  end do
  print *, grid, line
end
subroutine mix(a, na, b, nb, c, nc, d, nd)
  real a(na), b(nb), c(nc), d(nd)
  a = a + 1
  b = b + a(1)
  c = c + b(2)/100
  d = d + c(3)/100
end
"""


def signatures(text):
    return {line.split("strided ")[1] for line in text.splitlines() if "avoid-copies of" in line}


def test_a_section_a_pointer_and_a_dummy_are_no_longer_copied(make_tree):
    files = program("avoid_benkner.f90")

    result = judged(make_tree, "avoid-copies", files, "-std=f2008")

    assert run(make_tree().write(files), files, "-fcheck=array-temps").count(COPY) == 3
    assert COPY not in run(result, files, "-fcheck=array-temps")
    text = (result.folder / "avoid_benkner.f90").read_text()
    assert text.count("subroutine smooth_strided") == 2, "one clone, and its interface"


def test_bounds_extents_recursion_and_overlap(make_tree):
    files = program("avoid_modern.f90")

    result = judged(make_tree, "avoid-copies", files, "-std=f2008", threshold=0)

    first, rest = run(result, files, "-fcheck=array-temps").split("copies from here on")
    assert (COPY in first, COPY in rest) == (False, True)


def test_interfaces_for_fixed_form_in_free_form(make_tree):
    judged(make_tree, "avoid-copies", program("avoid_legacy.f", "avoid_caller.f90"))


def test_thresholds_give_the_clones_of_the_formula(make_tree):
    files = {"a.f90": FOUR_POINTERS.encode()}
    tree = make_tree().write(files)
    tree.analyze()
    assert tree.command("profile", "--flags=-O0").returncode == 0
    clones = {}

    for threshold in (0, 0.5, 0.75, 1):
        outcome, changed = transformed(tree, "avoid-copies", threshold=threshold)
        clones[threshold] = signatures(changed.get("a.f90", b"").decode())
        assert outcome.advice == []
        if threshold == 0:
            printed = run(make_tree().write(changed), files, "-fcheck=array-temps")
            assert printed == run(tree, files)

    assert len(clones[0]) == 2**4 - 1
    # These have the probabilities 0.378, 0.252, 0.162 and 0.108, and the next has 0.042.
    assert clones[0.5] == {"a, b, d", "a, d", "a, b, c, d", "a, c, d"}
    assert clones[0.75] == {"a, b, d"}
    assert clones[1] == set()
    assert "`p` 0.90, `q` 0.60, `r` 0.30, `s` 1.00" in outcome.declined[0].text


def test_a_threshold_of_one_takes_what_is_certain():
    assert candidates([0.0, 1.0], least=1) == [(1.0, (True, False))]
    assert candidates([0.1], least=0.9) == [(0.9, (True,))]
    assert len(candidates([0.5] * 40, least=0)) == MOST_CANDIDATES + 1


@pytest.mark.parametrize("threshold", [-0.1, 2, float("nan"), "high"])
def test_a_threshold_is_a_probability(threshold):
    with pytest.raises(FactranError, match="no probability"):
        transform(None, {}, threshold=threshold)


def test_the_benchmark_sees_a_missed_goal(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3])
    from benchmarks.array_copies import Timing

    rows = [(1000, 1, 1, 1.04), (1000, 1, 1, 1.06), (1000, 2, 1, 1), (10000, 2, 1.4, 1)]

    assert [Timing(*row).is_met for row in rows] == [True, False, True, False]


def test_an_array_whose_bounds_the_compiler_needs_stays_a_copy(make_tree):
    judged(make_tree, "avoid-copies", program("avoid_constants.f90"))
