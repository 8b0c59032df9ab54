import json
import re
import sys

import pytest

from factran import loop_formats
from factran.codegen.loop_nests import SourceLoop
from factran.verdicts import Assumption, Blocker, Verdict
from tests.conftest import Tree

HEAT = """\
module grid
contains
  subroutine Step(u, v, n, err, last)
    real :: u(n, n), v(n, n), work(100)
    do it = 1, 10
      do j = 2, n - 1
        do i = 1, 100
          work(i) = u(1, j) * i
        end do
        t = work(1) + work(100)
        v(1, j) = v(1, j) * t + 1
        err = max(err, t)
      end do
    end do
    k = 0
    do i = 1, n
      k = k + 2
      last = k
      u(k, 1) = 0
    end do
  end subroutine
end module

subroutine tally(h, key, a, n, verbose)
  integer :: h(10), key(n), a(n)
  logical :: verbose
  do i = 1, n
    h(key(i)) = h(key(i)) + 1
  end do
  do i = 1, n
    if (verbose) print *, i
    a(i) = 0
  end do
  do i = 1, n
    call clear(a(i))
  end do
  !$factran assume distinct(key)
  do i = 1, n
    a(key(i)) = i
  end do
  do i = 1, n
    print *, i
  end do
end

subroutine clear(k)
  k = 0
end
"""

ENTRIES = """\
      subroutine agree(a, n, m)
      real a(100)
      k = 1
      goto 1
      entry strided(a, n, m)
      k = m
    1 do 10 i = 1, n
         t = i
         a(i*k) = t
   10 continue
      end

      subroutine apart(a)
      real a(100)
      k = 0
      goto 1
      entry shifted(a)
      k = 1
    1 do 10 i = 1, 50
   10    a(i + k) = a(i) * 2 + 1
      return
      entry alone(a)
      do 20 i = 1, 50
   20    a(i) = 0
      end

      subroutine spread(a)
      real a(100)
      k = 1
      goto 1
      entry gathered(a)
      k = 0
    1 do 10 i = 1, 50
   10    a(i*k + 1) = a(i*k + 1) + 1
      end

      subroutine plain(a, n)
      real a(100)
      k = 1
      goto 1
      entry skips(a, n, m)
      k = m
    1 do 10 i = 1, n
   10    a(i*k) = i
      end
"""

EMPTY = {"condition": None, "reductions": {}} | {
    key: []
    for key in (
        *("private", "firstprivate", "lastprivate", "inductions", "blockers"),
        *("threadprivate", "assumptions"),
    )
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    tree = Tree(tmp_path_factory.mktemp("loops"))
    tree.write({"src/heat.f90": HEAT, "src/Entries.f": ENTRIES}).analyze()
    return tree


def records(tree, *arguments):
    done = tree.command("loops", "--format", "json", *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def said(record):
    """What a record holds beside its place and its empty members."""
    assert record.keys() == {"file", "line", "procedure", "verdict", *EMPTY}
    brief = {key: record[key] for key in EMPTY if record[key] != EMPTY[key]}
    if "blockers" in brief:
        brief["blockers"] = [(each["code"], each["variable"]) for each in record["blockers"]]
    return record["line"], record["procedure"], record["verdict"], brief


def test_json_has_every_loop_in_order(program):
    found = records(program)

    assert [each["file"] for each in found] == ["src/Entries.f"] * 5 + ["src/heat.f90"] * 9
    assumed = {"file": "src/heat.f90", "line": 37, "text": "assume distinct(key)"}
    assert [said(each) for each in found[5:]] == [
        (5, "grid::step", "serial", {"blockers": [("true-dependence", "v")]}),
        (
            6,
            "grid::step",
            "parallel",
            {"private": ["i", "t", "work"], "reductions": {"err": "max"}},
        ),
        (7, "grid::step", "parallel", {}),
        (16, "grid::step", "parallel", {"lastprivate": ["last"], "inductions": ["k"]}),
        (27, "tally", "parallel", {"reductions": {"h": "+"}}),
        (30, "tally", "conditional", {"condition": ".not. verbose"}),
        (34, "tally", "parallel", {}),
        (38, "tally", "parallel", {"assumptions": [assumed]}),
        (41, "tally", "serial", {"blockers": [("io", None)]}),
    ]
    [blocker] = found[-1]["blockers"]
    assert list(blocker) == ["code", "variable", "file", "line", "message"]
    assert (blocker["file"], blocker["line"]) == ("src/heat.f90", 42)


def test_the_copies_that_entries_have_are_one_loop(program):
    assert [said(each) for each in records(program)[:5]] == [
        (7, "agree", "conditional", {"condition": "m /= 0", "private": ["t"]}),
        (19, "apart", "serial", {"blockers": [("true-dependence", "a")]}),
        (23, "alone", "parallel", {}),
        (33, "spread", "serial", {"blockers": [("entries-disagree", "a")]}),
        (43, "plain", "serial", {"blockers": [("entries-disagree", "m")]}),
    ]


@pytest.mark.parametrize(
    ("techniques", "lost"),
    [
        (["privatization"], [6]),
        (["reductions"], [27]),
        (["interprocedural"], [34]),
        (["reductions", "privatization"], [6, 27]),
        (["reductions", "interprocedural", "reductions"], [27, 34]),
    ],
)
def test_without(program, techniques, lost):
    options = [f"--without={each}" for each in techniques]

    found = records(program, "--only", "step", "--only", "tally", *options)

    assert [each["line"] for each in found if each["verdict"] == "serial"] == sorted([5, 41, *lost])


@pytest.mark.parametrize(
    ("names", "lines"),
    [
        (["STEP"], [5, 6, 7, 16]),
        (["Grid::Step", "heat.f90:7"], [5, 6, 7, 16]),
        (["./src/heat.f90:30", "entries.F:19"], [19, 30]),
        (["strided"], [7]),
        (["clear"], []),
    ],
)
def test_only(program, names, lines):
    found = records(program, *(f"--only={name}" for name in names))

    assert [each["line"] for each in found] == lines


@pytest.mark.parametrize(
    ("name", "cause", "remedy"),
    [
        ("taly", "names no procedure", "Did you mean `tally`?"),
        ("heat.f90", "names no procedure", "--only FILE:LINE"),
        ("eat.f90:5", "names no file that has a DO statement", "Did you mean `heat.f90`?"),
        ("heat.f90:15", "no DO statement starts", "`do i = 1, n`, at src/heat.f90:16"),
    ],
)
def test_only_that_matches_nothing(program, name, cause, remedy):
    done = program.command("loops", "--only", name)

    assert (done.returncode, done.stdout) == (2, "")
    first, second = done.stderr.splitlines()
    assert first.startswith(f"error: `--only {name}`")
    assert cause in first
    assert remedy in second


def test_an_inner_loop_is_not_marked_when_it_is_shown_alone(program):
    done = program.command("loops", "--only", "heat.f90:7", "--only", "heat.f90:30")

    assert done.stdout == (
        "src/heat.f90: grid::step\n"
        "   7       do i = 1, 100  parallel\n"
        "\n"
        "src/heat.f90: tally\n"
        "  30 * do i = 1, n  conditional  if(.not. verbose)\n"
        "\n"
        "2 loops: 1 parallel, 1 conditional\n"
        "* marks the outermost loops that can run in parallel (1)\n"
    )


def test_paths_are_analyzed_first_with_their_options(tree):
    source = "subroutine s(a)\nreal a(9)\n#ifdef LOOP\ndo i = 1, 9\na(i) = 0\nend do\n#endif\nend\n"
    tree.write({"s.F90": source})

    refused = tree.command("loops", "s.F90", "-D", "LOOP", "--only", "s.F90:1")
    assert "The nearest is `do i = 1, 9`, at s.F90:4." in refused.stderr
    assert tree.command("loops", "s.F90").stdout == "No DO loops\n"


def test_loops_that_share_a_line_stay_apart(tree):
    nest = "do i = 1, 9; do j = 1, 9; a(i) = a(i) * j + 1; end do; end do\n"
    including = "subroutine {}(a)\nreal a(9)\ninclude 'nest.h'\ninclude 'nest.h'\nend\n"
    tree.write({"nest.h": nest, "s.f90": including.format("one") + including.format("two")})

    found = [(each["procedure"], each["verdict"]) for each in records(tree, "s.f90")]

    assert found == [
        (name, verdict) for name in ("one", "two") for verdict in ("parallel", "serial") * 2
    ]


def test_conditions_are_joined_with_their_precedence():
    verdict = Verdict("conditional", frozenset(["m <= lda", "k < 0 .or. k > n"]))

    assert verdict.condition == "(k < 0 .or. k > n) .and. m <= lda"


def nest():
    def loop(line, text, depth, *parents):
        return SourceLoop("a.f90", line, text, depth, (f"s#{line}",), ("s",), parents)

    blockers = [
        Blocker("a.f90", 9, "true-dependence", "x", "iteration 1 writes x, " * 5 + "and so on."),
        Blocker("b.f90", 2, "io", "", "a bell\a rings."),
    ]
    names = [("private", f"scratch{n}") for n in range(4)]
    return {
        loop(3, "do   step = 1, the_number_of_steps_that_the_user_asked_for", 1): Verdict(
            "serial", blockers=frozenset(blockers)
        ),
        loop(4, "do j = 1, n", 2, "s#3"): Verdict(
            "conditional", frozenset(["m <= lda"]), frozenset(names), {"s": "+", "top": "max"}
        ),
        loop(6, "do i = 1, m", 3, "s#4"): Verdict(
            "parallel", assumptions=frozenset([Assumption("a.f90", 5, "assume distinct(key)")])
        ),
    }


TABLE = """\
a.f90: s
   3   do step = 1, the_number_of_steps_that...  serial
         - line 9: iteration 1 writes x, iteration 1 writes x, iteration 1 writes x, iteration 1
           writes x, iteration 1 writes x, and so on. [true-dependence]
         - b.f90:2: a bell  rings. [io]
   4 *   do j = 1, n                             conditional  if(m <= lda)
                                                              private(scratch0, scratch1, scratch2,
                                                                scratch3)
                                                              reduction(+: s) reduction(max: top)
   6       do i = 1, m                           parallel
             - line 5: assumes `assume distinct(key)`

3 loops: 1 parallel, 1 conditional, 1 serial
* marks the outermost loops that can run in parallel (1)
"""


def test_the_table(capsys):
    loop_formats.print_table(list(nest()), nest())

    assert capsys.readouterr().out == TABLE


def test_a_terminal_gets_the_same_table_in_colour(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")

    loop_formats.print_table(list(nest()), nest())

    shown = capsys.readouterr().out
    assert "\x1b[31mserial\x1b[0m" in shown
    assert re.sub(r"\x1b\[[0-9;]*m", "", shown) == TABLE


def test_a_query_finds_a_section_by_its_capital_kind(tree):
    tree.write({"s.f90": "subroutine s(a)\n  real :: a(9)\n  a(2) = 0\nend\n"}).analyze()

    done = tree.command("query", 'procedure_section("S", _, "W", section)', "--format", "csv")

    assert done.stdout.split() == ["section", "a(2)"]


@pytest.mark.parametrize("step", ["k = k * 1103515245 + 12345", "call advance(k)"])
def test_a_long_run_of_a_random_number_generator(tree, step):
    steps = f"{step}\n" * 60
    source = f"""subroutine s(a, n, k)
    real a(*)
    {steps}
    call advance(k)
    do i = 1, n
      a(i + k) = a(i)
    end do
    end
    subroutine advance(k)
    k = k * 1103515245 + 12345
    end
    """
    output = tree.write({"s.f90": source}).command("loops", ".", "--format", "json").stdout

    assert [each["verdict"] != "parallel" for each in json.loads(output)] == [True]
    assert not re.search(r"\d{25}", output)
