"""Random stencils become wavefronts just where their dependences allow, and compute the same."""

import random
import re

from tests.codegen.test_parallelize import build, output

STENCIL = """
subroutine sweep{number}(g, m, n)
  integer :: m, n, g(-2:m + 3, -2:n + 3), i, j
  do j = {rows}
    do i = {columns}
      g(i, j) = mod(1 + {terms}, 997)
    end do
  end do
end subroutine
"""
MAIN = """
program main
  integer :: g(3000), m, n, i
  character(5) :: sizes = '37 29'
  read (sizes, *) m, n
  g = [(mod(i, 19), i = 1, size(g))]
{calls}
end program
"""


def stencil(number):
    """Its text, and whether it is a wavefront."""
    choose = random.Random(number)
    down, along = choose.choice([1, -1]), choose.choice([1, -1])
    offsets = [(choose.choice([-1, 1]), 0)]
    offsets += [(choose.randint(-2, 2), choose.choice([-2, -1, 1, 2])) for _ in range(2)]
    text = STENCIL.format(
        number=number,
        rows="1, n" if down > 0 else "n, 1, -1",
        columns="1, m" if along > 0 else "m, 1, -1",
        terms=" + ".join(f"g(i {di:+d}, j {dj:+d})" for di, dj in offsets),
    )
    return text, all(di * along * dj * down >= 0 for di, dj in offsets)


def test_random_stencils(tree):
    stencils = [stencil(number) for number in range(24)]
    calls = (f"  call sweep{n}(g, m, n)\n  print *, sum(g)" for n in range(len(stencils)))
    tree.write({"all.f90": "".join(t for t, _ in stencils) + MAIN.format(calls="\n".join(calls))})

    done = tree.command("transform", "parallelize", ".", "--min-work", "100", "--out", "par")

    assert done.returncode == 0, done.stderr
    texts = re.split("subroutine sweep", (tree.folder / "par/all.f90").read_text())[1:]
    assert ["j_wave" in text for text in texts] == [is_wave for _, is_wave in stencils]
    assert 4 < done.stdout.count("wavefront") < 20
    build(tree.folder, "gfortran", ["all.f90"])
    build(tree.folder / "par", "gfortran", ["all.f90"], "-fopenmp", "-fcheck=bounds")
    assert [output(tree.folder / "par", n) for n in (1, 2, 7)] == [output(tree.folder)] * 3
    checked = tree.command("check", "par", "--select", "race", "--db", "other")
    assert ": error" not in checked.stdout
