"""`factran run FILE.lp`."""

import json

import psutil
import pytest

from factran.solvers.answer_sets import best_answer
from tests.solvers.support import AWKWARD, factran, make_database

COVER = """\
% The fewest procedures that touch every call.
{ watch(P) } :- procedure(P, _, _).
:- calls(A, B), not watch(A), not watch(B).
"""
PIGEONS = "1 { in(P, 1..13) } 1 :- P = 1..14. :- in(P, H), in(Q, H), P < Q."


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_database(tmp_path / ".factran")

    def run(text, *options):
        (tmp_path / "a.lp").write_bytes(text if isinstance(text, bytes) else text.encode())
        return factran("run", "a.lp", *options)

    return run


def answers(result):
    assert (result.status, result.err) == (0, "")
    return json.loads(result.out)


def test_an_optimum_shows_only_the_programs_own_atoms(run):
    assert run(COVER + "#minimize { 1, P : watch(P) }.").out == (
        "Answer 1, cost 1\nwatch\np\n-----\nsolve\n(1 row)\n\noptimal: 1 answer\n"
    )


@pytest.mark.parametrize(("options", "count"), [([], 1), (["-n", "3"], 3), (["--models", "0"], 5)])
def test_several_models(run, options, count):
    found = answers(run(COVER, "--format", "json", *options))

    assert found["result"] == "satisfiable"
    assert len({repr(model) for model in found["models"]}) == count


def test_every_optimal_model(run):
    text = "1 { a; b; c } 1. #minimize { 2 : a; 1, b : b; 1, c : c }."

    found = answers(run(text, "-n", "0", "--format", "json"))

    assert sorted((m["cost"], *m["atoms"]) for m in found["models"]) == [([1], "b"), ([1], "c")]


def test_constants_and_unsatisfiable(run):
    text = (
        COVER
        + '#const most = 1. #const top = "". :- #count { P : watch(P) } > most. :- watch(top).'
    )

    assert run(text).out.endswith("satisfiable: 1 answer\n")
    assert run(text, "-c", "most=0").out.startswith("unsatisfiable: ")
    assert run(text, "--const", 'top="solve"').out.startswith("unsatisfiable: ")
    assert "not a constant" in run(text, "-c", "most=(").err


@pytest.mark.parametrize("text", [PIGEONS, "n(0). n(X + 1) :- n(X)."], ids=["solving", "grounding"])
def test_the_time_limit(run, text):
    found = answers(run(text, "--time-limit", "0.4", "--format", "json"))

    assert found == {"result": "unknown", "timed_out": True, "models": []}


@pytest.mark.parametrize("value", ["3000000000", "X", "1. b", "1.%", "größe", '"a'])
def test_a_bad_constant(run, value):
    assert "not a constant" in run("a(n).", "-c", f"n={value}").err


def test_a_constant_that_has_no_value(run):
    result = run("a(n).", "-c", "n=1\\0")

    assert result.status == 0
    assert "operation undefined" in result.err


def test_integers_at_their_limits(run, tmp_path):
    (tmp_path / "e.facts").write_text("-2147483648\n2147483648\n")
    text = """{ a; b }. #maximize { 2000000000, a : a; 2000000000, b : b }.
        q(-7 / 2, -7 \\ 2, -2147483648). f(X) :- e(X). x3000000000."""

    [model] = answers(run(text, "--format", "json"))["models"]

    assert model["cost"] == [-4_000_000_000]
    assert list(model["atoms"]["q"][0].values()) == [-3, -1, -(2**31)]
    assert model["atoms"]["f"] == [{"x": -(2**31)}, {"x": "2147483648"}]


def test_a_budget_beyond_32_bits_stays_large():
    facts = [("budget", [3_000_000_000]), ("option", [0, 0, 5]), ("size", [0, 10])]

    assert best_answer("copying/clones.lp", facts) == [("goes", [0, 0])]


def test_each_included_file_is_in_the_base_program(run, tmp_path):
    (tmp_path / 'q"b.lp').write_text("b. #program later. c.")
    text = 'a :-\nb. #program other. #include "q\\"b.lp". %* % *%\n#include "gone.lp". *%'

    assert list(answers(run(text, "--format", "json"))["models"][0]["atoms"]) == ["a", "b"]


def test_grounding_ends_when_the_command_is_killed(tree):
    tree.write({"a.lp": "n(0). n(X + 1) :- n(X)."})
    with tree.start("run", "a.lp", "--max-memory", "1GB") as command:
        parent, workers = psutil.Process(command.pid), []
        while not (workers and workers[0].num_threads() > 1):
            with pytest.raises(psutil.TimeoutExpired):
                parent.wait(0.05)
            workers = parent.children()
        command.kill()

    psutil.wait_procs(workers, timeout=3)
    assert not workers[0].is_running() or workers[0].status() == psutil.STATUS_ZOMBIE


def test_only_what_is_mentioned_is_loaded(run, tmp_path):
    profile = run('a :- calls("main", _). % reaches(X, Y)', "--profile").err

    assert "calls" in profile
    assert "reaches" not in profile
    assert run("calls(1, 2). a :- calls(1, _).", "--db", "nowhere").status == 0


def test_text_stays_text(run):
    found = answers(run('said(T) :- literal("main", T).', "--format", "json"))

    assert sorted(row["t"] for row in found["models"][0]["atoms"]["said"]) == AWKWARD


def test_own_rules_facts_includes_and_windows_files(run, tmp_path):
    (tmp_path / "own.dl").write_text(".decl Top(p: symbol) Top(p) :- calls(p, _), !calls(_, p).")
    (tmp_path / "weight.facts").write_bytes("main\t7\r\nsolve\t007\r\n".encode("utf-16"))
    (tmp_path / "show.lp").write_bytes("\ufeff#show w/2. %* größe %* *% *%\r\n".encode())
    text = '#include "show.lp".\r\nw(P, W + 1) :- top(P), weight(P, W). hidden.\r\n'.encode(
        "utf-16"
    )

    result = run(text, "--rules", "own.dl", "--out", "out")

    assert (result.out, result.err) == ("satisfiable: 1 answer\n", "")
    assert {path.name: path.read_text() for path in (tmp_path / "out").iterdir()} == {
        "w.csv": "main\t8\n"
    }


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("a.\nb :- c(X) d.", 2, "a.lp:2:11: error: syntax error"),
        ("a.\nb(X) :- not calls(X, _).", 2, "a.lp:2:3: error: 'X' is unsafe"),
        ("a :- calls(X).", 2, "a.lp:1:6: error: `calls` has 2 columns, not 1"),
        ("a :- calls(“main”, _).", 2, "a.lp:1:12: error: unexpected `“`"),
        ('a :- b("größe\\q").', 2, "a.lp:1:"),
        ("a :- b", 2, "a.lp:1:7: error: syntax error"),
        ("#script (python)\n#end.", 2, "scripts are not run"),
        ('#include % why\n"a.lp".', 2, "a.lp:1:1: error: only a file can be included"),
        ("%* 50% done *%\na.", 2, "a.lp:1:1: error: this comment is never closed"),
        ("%* % %*\n*% größe.", 2, "a.lp:2:6: error: unexpected `ö`"),
        ("a(2147483648).", 2, "a.lp:1:3: error: this number does not fit 32 bits"),
        ("a(0x100000000).", 2, "this number does not fit 32 bits"),
        ("{ a; b }. :- #sum { 2**30, a : a; 2**30, b : b } < 5.", 2, "a.lp: error: a weight"),
        ('#include "gone.lp".', 2, "cannot find `gone.lp`"),
        ("a :- cals(_, _).", 0, "nothing defines `cals/2`. Did you mean `calls`?"),
        ("a :- calls(main, _).", 0, 'For a name, write "main"'),
        ("a(1 / 0).", 0, "a.lp:1:3: warning: operation undefined"),
    ],
)
def test_mistakes(run, text, status, message):
    result = run(text)

    assert result.status == status
    assert message in result.err
