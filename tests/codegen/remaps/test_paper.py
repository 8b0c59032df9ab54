"""The results of Knoop and Mehofer, "Interprocedural Distribution Assignment Placement"."""

import re
from pathlib import Path

FIGURE_2 = Path(__file__).parents[3] / "examples/hpf"
MOVING = ("pure-1step", "pure", "full-1step", "full")


def test_figure_2a_becomes_figure_2b(hpf):
    source = hpf(FIGURE_2)
    wanted = (
        source.texts["sweep.f90"]
        .replace("  integer :: iter\n", "!HPF$ DYNAMIC a\n  integer :: iter\n")
        .replace("  do iter", "!HPF$ REDISTRIBUTE a(*,BLOCK)\n  do iter")
        .replace("    print", "!HPF$ REDISTRIBUTE a(BLOCK,*)\n    print")
        .replace("x(*,BLOCK)", "x *(*,BLOCK)")
    )

    results = {level: source.placed("--level", level) for level in MOVING}

    assert {level: each.texts["sweep.f90"] for level, each in results.items()} == dict.fromkeys(
        MOVING, wanted
    )
    assert re.search(r"\np::a +2 +2 +20 +1\.5\n", results["pure"].account)
    assert results["pure"].placed().texts == results["pure"].texts


def test_figure_2_goes_from_two_remaps_an_iteration_to_at_most_two(hpf):
    source = hpf(FIGURE_2)
    before, after = source.runnable("none"), source.runnable("pure-1step")

    assert [before.run().remaps, before.run("print").remaps] == [20, 20]
    assert [after.run().remaps, after.run("print").remaps] == [1, 2]
    assert after.run("print").output == source.run("print").output != ""
    assert after.runnable("pure").texts == after.texts


def test_level_none_only_makes_the_assignments_explicit(hpf):
    explicit = hpf(FIGURE_2).placed("--level", "none")
    call = "!HPF$ REDISTRIBUTE a(*,BLOCK)\n    call f2(a, n)\n!HPF$ REDISTRIBUTE a(BLOCK,*)\n"

    assert call in explicit.texts["sweep.f90"]
    assert explicit.runnable("none").run().remaps == 20
    assert explicit.placed("--level", "none").texts == explicit.texts


def test_a_use_that_sees_another_mapping_stops_the_run(hpf):
    broken = hpf(FIGURE_2).runnable("pure")
    text = re.sub(r".*factran_remap\(1, '\(block.*\n", "", broken.texts["sweep.f90"])
    broken.tree.write({"sweep.f90": text})

    run = broken.run("print")

    assert (run.status, run.output) == (3, "")
    assert run.errors.startswith(
        "sweep.f90:13: a is mapped (*,block), but the original program gave it (block,*)\n"
    )


def test_section_3_1_has_two_incomparable_minima_and_the_profile_chooses(hpf):
    paths = [(way, branch) for way in ("off", "on") for branch in ("left", "right")]

    def remaps(built):
        return [built.run(*path).remaps for path in paths]

    def chosen_after(*path):
        source = hpf("minima.f90")
        source.tree.command("analyze", ".")
        done = source.tree.command("profile", "--flags=-O0", "--run", f"./a.out {' '.join(path)}")
        assert done.returncode == 0, done.stderr
        return source.runnable("pure", "--minima")

    listed = hpf("minima.f90").runnable("none", "--minima")
    minima = re.findall(r"  \d\. .*: (.*)", listed.account.partition("(*,block)` has 2 inc")[2])

    assert sorted(minima[:2]) == [
        "minima.f90:14, minima.f90:18, minima.f90:23",
        "minima.f90:18, minima.f90:23, minima.f90:26",
    ]
    assert remaps(listed) == [3, 1, 4, 2]
    assert remaps(chosen_after("off", "left")) == [2, 1, 3, 2]
    assert remaps(chosen_after("on", "right")) == [3, 1, 3, 1]


def test_section_3_2_has_extra_remaps_only_without_the_constraint(hpf):
    source = hpf("anomaly.f90")
    constrained, naive = source.runnable("pure"), source.runnable("pure", "--unconstrained")

    assert [constrained.run().remaps, constrained.run("left").remaps] == [2, 10]
    assert [naive.run().remaps, naive.run("left").remaps] == [5, 13]
    assert naive.run("left").output == constrained.run("left").output
    assert source.tree.query("remap_stopped(stmt, pattern, motion, reason)") == [
        (
            "state::thrice#4",
            "dist(state::a) := (cyclic,*)",
            "hoist",
            "not uniform: the call of `state::shared` at anomaly.f90:21 lacks it",
        )
    ]


def test_section_3_3_has_a_wrong_result_only_without_the_constraint(hpf):
    source = hpf("anomaly.f90")
    constrained = source.placed("--level", "full")
    naive = source.placed("--level", "full", "--unconstrained")

    def last_u(built):
        return int(built.run("left").output.splitlines()[-2].split()[1])

    assert (last_u(source), last_u(naive)) == (6, 9)
    assert constrained.texts == source.texts
    assert "anomaly.f90:27: declined: the constraint C does not let `u = u + 1` hoist" in (
        constrained.account
    )
    assert "may be slower, or wrong" in naive.account


def test_full_beats_pure_by_second_order_effects(hpf):
    source = hpf(
        {
            "p.f90": """\
real :: a(8)
!HPF$ DISTRIBUTE a(BLOCK)
a = 0
n = command_argument_count()
do i = 1, 10
  m = n + 1
  k = 2*m
!HPF$ REDISTRIBUTE a(CYCLIC(k))
  a = a + 1
end do
print *, a(1), k
end
"""
        }
    )

    weaker = [source.placed("--level", level) for level in ("pure", "full-1step")]
    limited, full = source.placed("--level", "full", "--iterations", "1"), source.runnable("full")

    assert [each.texts for each in (*weaker, limited)] == [source.texts] * 3
    assert "still changing at --iterations 1" in limited.account
    assert (source.runnable("pure").run().remaps, full.run().remaps) == (10, 1)
    assert full.run().output.split() == ["10.0000000", "2"]
