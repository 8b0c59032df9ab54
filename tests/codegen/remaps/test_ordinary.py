"""The Fortran assignments that level `full` moves, and how `--runnable` checks a placement."""

import re

# The remaps at the levels none and full.
CASES = {
    "private": (10, 10),
    "shadowed": (20, 20),
    "rebased": (20, 20),
    "arrays": (20, 2),
    "indexed": (20, 20),
    "rewritten": (10, 1),
    "endless": (20, 2),
    "folded": (20, 2),
    "quartered": (20, 2),
    "described": (0, 0),
}

LIBRARY = """\
      module fields
      use absent_during_analysis
      real a(8)
chpf$ distribute a(block)
      contains
      subroutine kernel(x)
      real x(8)
chpf$ distribute x(cyclic)
      x = x + 1
      end subroutine
      subroutine sweep(n)
      integer n, i
      a = 0
      do i = 1, n
        call kernel(a)
      end do
      end subroutine
      end module
"""


def test_full_keeps_the_meaning_of_what_it_moves(hpf):
    source = hpf("ordinary.f90")
    built = [source.runnable(level) for level in ("none", "full")]

    runs = {case: [each.run(case) for each in built] for case in CASES}

    assert {case: {(x.status, x.output) for x in runs[case]} for case in CASES} == {
        case: {(0, source.run(case).output)} for case in CASES
    }
    assert {case: tuple(x.remaps for x in runs[case]) for case in CASES} == CASES


def test_a_moved_assignment_that_sees_another_mapping_stops_the_run(hpf):
    text = """\
real :: a(4) = 1
!HPF$ DISTRIBUTE a(BLOCK)
do i = 1, 10
!HPF$ REDISTRIBUTE a(CYCLIC)
  call random_number(a)
!HPF$ REDISTRIBUTE a(BLOCK)
  first = a(1)
  twice = 2*first
end do
print *, twice < 2
end
"""
    sound = hpf({"p.f90": text}).runnable("full")
    broken = hpf({"p.f90": re.sub(r".*factran_remap\(1, '\(block.*\n", "", sound.texts["p.f90"])})

    assert (sound.run().status, sound.run().remaps) == (0, 2)
    assert broken.run().status == 3
    assert "p.f90:10: twice was computed under another mapping" in broken.run().errors


def test_a_library_runs_under_a_main_program_that_was_not_analyzed(hpf):
    placed = hpf({"fields.f": LIBRARY}).runnable("pure")
    driver = "use fields\ncall sweep(10)\ncall sweep(5)\nprint *, int(a(1))\nend\n"
    placed.tree.write({"absent.f90": "module absent_during_analysis\nend\n", "main.f90": driver})

    run = placed.run()

    assert (run.output.split(), run.remaps) == (["5"], 4)


def test_an_assignment_moves_from_fixed_form_into_free_form(hpf):
    module = """\
      module fields
      real :: a(8) = 0
      integer k, half width
chpf$ distribute a(block)
      contains
      subroutine step
      k = 2 * half width
chpf$ redistribute a(cyclic(k))
      a = a + 1
      end subroutine
      end module
"""
    main = "use fields\nhalfwidth = iargc() + 1\ndo i = 1, 3\ncall step\nend do\nprint *, k\nend\n"

    placed = hpf({"fields.f": module, "main.f90": main}).placed("--level", "full")

    assert "k=2*halfwidth\n" in placed.texts["main.f90"]
    assert placed.run().output.split() == ["2"]
