"""Placement on programs that reach a kernel in many ways, and in many spellings."""

import re

# The remaps of ten sweeps at the levels none, pure-1step and full; and of no sweep at any level.
SWEEPS = {
    "deep": (20, 2, 2, 0),
    "passed_down": (40, 2, 2, 0),
    "two_contexts": (41, 4, 4, 1),
    "aligned": (20, 2, 2, 0),
    "template_moves": (60, 2, 2, 0),
    "converging": (20, 2, 2, 0),
    "unmapped": (40, 1, 1, 0),
    "realigned": (20, 2, 2, 0),
    "in_the_way": (20, 20, 2, 0),
    "side_effect": (20, 20, 20, 0),
    "constant_width": (10, 1, 1, 0),
    "pointed_to": (20, 20, 20, 0),
    "sections": (40, 20, 20, 0),
}


def test_the_remaps_of_each_way_to_a_kernel(hpf):
    source = hpf("sweeps.f90")
    built = [source.runnable(level) for level in ("none", "pure-1step", "full")]
    written = source.placed("--level", "full")
    built.append(written.runnable("none"))

    for case, (none, once, full, idle) in SWEEPS.items():
        for sweeps, remaps in ((10, [none, once, full, full]), (0, [idle] * 4)):
            runs = [each.run(case, sweeps) for each in built]
            assert [each.remaps for each in runs] == remaps, case
            assert {each.output for each in runs} == {source.run(case, sweeps).output}, case
    assert [each.run("descend", 10).remaps for each in built] == [40, 20, 20, 20]
    assert written.placed("--level", "full").texts == written.texts
    assert "unused = unused" not in written.texts["sweeps.f90"]
    assert "      unused = noisy(w(2,2))\n    end do\n" in written.texts["sweeps.f90"]
    assert "sweeps.f90:246: declined: the remapping for `kernels::smooth::x` stays implicit: " in (
        written.account
    )


def test_fixed_form_with_common_includes_and_interface_blocks(hpf):
    source = hpf("legacy")
    written = source.placed()
    built = [source.runnable("none"), source.runnable("pure"), written.runnable("none")]

    runs = [[each.run(*["x"] * count) for count in range(3)] for each in built]

    assert [[run.remaps for run in each] for each in runs] == [[10, 14, 12], [1, 6, 4], [1, 6, 4]]
    assert len({tuple(run.output for run in each) for each in runs}) == 1
    assert written.placed().texts == written.texts
    assert "CHPF$ DYNAMIC U\n" in written.texts["grid.h"]
    assert "CHPF$ DISTRIBUTE *(*,BLOCK) ONTO *R :: Z\n" in written.texts["relax.f"]
    assert "*HPF$ DISTRIBUTE Y *(*,BLOCK) ONTO *PROCESSORS_2\n" in written.texts["driver.f"]
    assert "move `/grid/u` into a module" in written.account


def test_awkward_constructs_with_crlf(hpf):
    texts = hpf("awkward").texts
    source = hpf({name: text.replace("\n", "\r\n") for name, text in texts.items()})
    written = source.placed("--level", "full")

    runs = [each.run() for each in (source.runnable("none"), written.runnable("none"))]

    assert [run.remaps for run in runs] == [80, 54]
    assert {run.output for run in runs} == {source.run().output}
    assert all("\n" not in text.replace("\r\n", "") for text in written.texts.values())
    assert [
        line.rpartition(": ")[2] for line in written.account.splitlines() if ": declined" in line
    ] == [
        "the directive at main.f90:3 is malformed",
        "the directive at main.f90:4 is malformed",
        "it is declared in a BLOCK",
        "it is in an INDEPENDENT loop",
    ]


def test_statements_that_share_lines_with_declarations(hpf):
    text = """\
extrinsic(hpf) subroutine kernel(x); implicit none (external); real :: x(4)
!HPF$ DISTRIBUTE x(CYCLIC)
integer :: k; k = number_of_processors(); x = x + k; end
real :: a(4)
!HPF$ DISTRIBUTE a(BLOCK)
real :: t; t = a(1)
a = 0; do 5 i = 1, 3; call kernel(a)
5 if (i == 3) print *, int(a(1))
end
"""

    run = hpf({"p.f90": text}).runnable("full").run()

    assert (run.output.split(), run.remaps) == (["3"], 4)


def test_a_continued_string_keeps_its_bytes_and_implicit_types_stay(hpf):
    call = "      if (k > len('ééé')) call kernel(a, '"
    text = f"""\
      implicit none (external)
      external kernel
      real a(4)
CHPF$ DISTRIBUTE a(BLOCK)
      k = 9 + command_argument_count()
{call}{"x" * (72 - len(call.encode()))}
     &y')
      end
      subroutine kernel(x, word)
      real x(4)
CHPF$ DISTRIBUTE x(CYCLIC)
      character(*) word
      x = 1
      print *, word(len(word) - 1:)
      end
"""

    run = hpf({"p.f": text}).runnable("none").run()

    assert (run.output.split(), run.remaps) == (["xy"], 2)


def test_what_stays_and_why(hpf):
    source = hpf("obstacles.f90")

    placed = source.placed()

    assert placed.texts == source.texts
    assert re.findall(
        r"f90:(\d+): declined: (?:.* stays implicit|`.*` stays): (.*)", placed.account
    ) == [
        ("20", "`grid::skewed` would move with it"),
        ("21", "the directive at obstacles.f90:8 is malformed"),
        ("22", "it is passed at obstacles.f90:22 to a routine that may also reach it by name"),
        ("23", "it is passed at obstacles.f90:22 to a routine that may also reach it by name"),
        ("24", "the statement uses the array in another way too"),
        ("25", "`grid::remapping` may return with its dummy argument remapped"),
        ("28", "the mapping to restore depends on the path to the call"),
        ("45", "`grid::threaded` has OpenMP, OpenACC or ON directives"),
    ]


def test_only_keeps_to_the_named_procedures(hpf):
    source = hpf("sweeps.f90")

    placed = source.placed("--only", "aligned", "--only", "sweeps.f90:232")

    changed = [line for line in placed.account.splitlines() if " put " in line or " took " in line]
    assert {line.split(":")[1] for line in changed} == {"113", "230", "232"}


def test_bad_requests(hpf):
    mapped = "real :: a(4)\n!HPF$ DISTRIBUTE a(BLOCK)\n"
    library = hpf({"p.f90": f"module m\n{mapped}end\n"}).tree
    entry = f"subroutine s\n{mapped}entry t\n!HPF$ REDISTRIBUTE a(*)\nend\ncall t\nend\n"
    with_entry = hpf({"p.f90": entry}).tree

    answers = [
        tree.command("transform", "place-remaps", ".", "--runnable")
        for tree in (library, with_entry)
    ]

    assert [(each.returncode, each.stdout) for each in answers] == [(2, "")] * 2
    assert "--runnable needs something to run" in answers[0].stderr
    assert "p.f90:4" in answers[1].stderr
    assert "has an ENTRY" in answers[1].stderr
