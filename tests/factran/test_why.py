"""`factran why`: what it prints, and that its derivations are right and shortest."""

import json
import os
import random
import re
from pathlib import Path

import pytest

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.explain import search
from factran.solvers.explain.bindings import Bindings
from factran.solvers.explain.wording import row_text
from factran.workbench.derivations import explain
from factran.workbench.workspace import Workspace

PROGRAM = """\
program main
  real :: a(10), b(10)
  call outer(a, b, 10)
end
subroutine outer(x, y, n)
  real :: x(n), y(n)
  call middle(x, n)
  call fill(x, n)
  do i = 2, n
    y(i) = y(i - 1)
  end do
end
subroutine middle(z, n)
  real :: z(n)
  call fill(z, n)
end
subroutine fill(w, n)
  real :: w(n)
  do i = 1, n
    w(i) = 0
  end do
end
"""
GRAPH = """\
.decl edge(a: symbol, b: symbol)
.input edge
.decl path(a: symbol, b: symbol)
path(a, b) :- edge(a, b).
path(a, c) :- path(a, b), edge(b, c), a != c.
.decl source(a: symbol, n: number)
source(a, n) :- edge(a, _), !edge(_, a), n = count : { path(a, _) }, n > 1.
"""


@pytest.fixture
def graph(tree):
    tree.write({"g.dl": GRAPH, "edge.facts": "a\tb\nb\tc\nc\td\nb\td\nx\ty\n"})
    return lambda *arguments: tree.command("why", *arguments, "--rules", "g.dl").stdout


def workspace(text):
    made = Workspace(Evaluator(load_library(), None))
    made.define(text)
    return made


def steps_of(step):
    return [step, *(each for premise in step.premises for each in steps_of(premise))]


def test_own_rules_need_no_database(graph):
    assert graph('path("a", "d")') == (
        'path("a", "d")  g.dl:5\n'
        '├─ path("a", "b")  g.dl:4\n'
        '│  └─ edge("a", "b")  edge.facts:1\n'
        '├─ edge("b", "d")  edge.facts:4\n'
        '└─ "a" != "d"\n'
    )


def test_negation_aggregate_and_depth(graph):
    assert graph("source(a, n)", "--depth", "2") == (
        'source("a", 3)  g.dl:7\n'
        '├─ edge("a", "b")  edge.facts:1\n'
        '├─ !edge(_, "a")\n'
        '├─ 3 = count : { path("a", _) }\n'
        '│  ├─ path("a", "b")  g.dl:4  (...)\n'
        '│  ├─ path("a", "c")  g.dl:5  (...)\n'
        '│  └─ path("a", "d")  g.dl:5  (...)\n'
        "└─ 3 > 1\n"
    )


@pytest.mark.parametrize(
    ("atom", "reasons"),
    [
        ('source("b", _)', [("blocked", '!edge(_, "b")')]),
        ('source("x", _)', [("false", "1 > 1")]),
        ('source("a", 2)', [("false", '2 = count : { path("a", _) }')]),
        ('path("d", "x")', [("missing", 'edge("d", "x")'), ("missing", 'path("d", _)')]),
    ],
)
def test_where_each_rule_fails(graph, atom, reasons):
    answer = json.loads(graph(atom, "--format", "json"))
    steps = answer["steps"]

    failed = [steps[steps[rule]["premises"][-1]] for rule in steps[0]["premises"]]

    assert not answer["holds"]
    assert [(step["kind"], step["text"]) for step in failed] == reasons


def test_a_negation_that_is_asked_about_is_followed(graph):
    assert graph('!source("x", _)').endswith("1 > 1  (is false)\n")


def test_shipped_rules_and_solvers_down_to_source_lines(tree):
    tree.write({"p.f90": PROGRAM}).analyze()

    def why(atom):
        done = tree.command("why", atom)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    direct = why('GMOD("OUTER", "outer::x")')
    assert direct.startswith('gmod("outer", "outer::x")  rules/mod_ref.dl:')
    assert "p.f90:8: call fill(x, n)" in direct
    assert "p.f90:20: w(i) = 0" in direct
    assert "middle" not in direct
    assert '"W", "w(i)")' in why('loop(l, "fill", _, _), parallel_loop(l)')
    assert "y(i-1)" in why('loop(l, "outer", _, _), loop_verdict(l, "serial")').replace(" ", "")
    assert "p.f90:3: call outer(a, b, 10)" in why('constant("outer", "outer::n", "10")')
    assert "as in `fill::w`" in why('gmod("fill", "w")')
    assert "Did you mean `fill`?" in why('calls("outer", "fil")')
    assert "no relation `gmdo`" in tree.command("why", "gmdo(p, v)").stderr


def test_a_name_that_the_program_lacks_is_not_chased(tree):
    tree.write({"p.f90": PROGRAM}).analyze()

    *steps, note = tree.command("why", 'gref("middle", "n")').stdout.splitlines()

    assert [step.rpartition("  ")[2] for step in steps] == [
        "(does not hold)",
        "(fails)",
        "(does not hold)",
    ]
    assert note.endswith("as in `middle::n`")


def test_brief_passes_over_shipped_rules_but_not_over_own_ones_inside_them(tree):
    rules = """\
.init set = ForwardMay
set.gen(stmt, var) :- statement(stmt, "fill", "assignment", _, _), defines(stmt, var).
.decl late(line: number, var: Variable)
late(line, var) :- statement(stmt, "outer", "call", _, line), set.before(stmt, var).
"""
    tree.write({"p.f90": PROGRAM, "rules/own.dl": rules}).analyze()

    def why(atom):
        text = tree.command("why", atom, "--brief", "--rules", "rules/own.dl").stdout
        return re.findall(r"(?m)^(?:[│ ]*[├└]─ )?([\w.]+)\(", text), text

    names, text = why('late(8, "outer::x")')
    assert names == ["late", "statement", "set.before", "set.gen", "statement", "defines"]
    assert "\n  p.f90:15: call fill(z, n)\n" in text.partition("It rests on")[2]
    assert why('late(7, "outer::y")')[0][:4] == ["late", "late", "statement", "set.before"]
    names, text = why('gmod("fill", "fill::w")')
    assert names == ["gmod"]
    assert "\n  p.f90:20: w(i) = 0\n" in text


def test_shipped_relations_can_be_explained_as_in_a_large_program(tree, monkeypatch):
    tree.copy(Path(__file__).parents[2] / "examples/basin").analyze()
    names = ["gmod", "alias", "gkill", "guse", "def_use", "live_in", "binding_edge", "use"]
    if os.environ.get("FACTRAN_TEST_EVERY_RELATION"):
        names = list(tree.evaluator.library.public)
    tables = {name: tree.evaluator.table(name).rows for name in names}
    tree.close()
    monkeypatch.setattr("factran.solvers.datalog.tables.FEW_ROWS", 1)

    for name, rows in tables.items():
        for row in rows[len(rows) // 2 :][:1]:
            explanation = explain(text := row_text(name, row), tree.evaluator)
            assert (explanation.holds, explanation.root.text) == (True, text)
            assert all(step["kind"] != "missing" for step in explanation.records())
            assert any(step["source"] or step["kind"] != "rule" for step in explanation.records())


@pytest.mark.parametrize("seed", range(int(os.environ.get("FACTRAN_SEEDS", "3"))))
def test_no_derivation_has_fewer_rows(seed):
    chance = random.Random(seed)
    edges = {(chance.randrange(9), chance.randrange(9)) for _ in range(13)}
    shapes = [
        "{0}(x, y) :- {1}(x, y).",
        "{0}(x, y) :- {1}(y, x).",
        *["{0}(x, y) :- {1}(x, z), {2}(z, y)."] * 3,
    ]
    rules = [(shapes[0], "p", "e", "e")]
    for head, readable in zip("ppqqqrrr", ["ep"] * 2 + ["epq"] * 3 + ["epqr"] * 3, strict=True):
        rules.append((chance.choice(shapes), head, *chance.choices(readable, k=2)))
    sizes, changed = {("e", *edge): 1 for edge in edges}, True
    while changed:
        before = dict(sizes)
        for shape, head, first, second in rules:
            for (name, x, y), size in before.items():
                if name != first:
                    continue
                made = [((x, y) if shape == shapes[0] else (y, x), size)]
                if "z" in shape:
                    made = [
                        ((x, b), size + n)
                        for (r, a, b), n in before.items()
                        if (r, a) == (second, y)
                    ]
                for pair, total in made:
                    sizes[head, *pair] = min(sizes.get((head, *pair), 10**9), total + 1)
        changed = sizes != before
    facts = "".join(f"e{edge}." for edge in edges)
    own = workspace(
        f".decl e, p, q, r(a: number, b: number) {facts}"
        + "\n".join(s.format(*r) for s, *r in rules)
    )

    for name in "pqr":
        for pair in chance.sample([(a, b) for a in range(9) for b in range(9)], 15):
            found = explain(f"{name}{pair}", own.evaluator, own.rules)
            size = len(steps_of(found.root)) if found.holds else None
            assert size == sizes.get((name, *pair))


def test_computed_values_as_the_engine_has_them():
    own = workspace(r"""
        .decl w(k: symbol, x: float) w("a\"\n", 0.1). w("b", 0.2).
        .decl r(m: float, top: symbol, bits: number, i: unsigned)
        r(m * 2, k, 6 band 3, i) :-
            m = mean x : { w(_, x) }, _top = min y : { w(k, y) }, match("a.*\n", k),
            i = range(1u, 3u).
        .decl same(x: number, y: number) same(1, 1). same(1, 2).
        .decl like(x: number, y: number) eqrel like(x, y) :- same(x, y).
    """)

    text = str(explain("r(_, _, _, 2)", own.evaluator, own.rules))

    assert text.startswith(r'r(0.3, "a\"\n", 2, 2)')
    assert "0.15 = mean x : { w(_, x) }" in text
    assert "same(1, 2)" in str(explain("like(2, 1)", own.evaluator, own.rules))
    assert explain("same(x, x)", own.evaluator, own.rules).root.text == "same(1, 1)"


def test_a_deep_derivation_is_printed_in_parts():
    own = workspace(".decl n(x: number) n(0). n(x + 1) :- n(x), x < 1500.")

    lines = str(explain("n(1500)", own.evaluator, own.rules)).split("\n")

    assert max(map(len, lines)) < 120
    assert sum("n(0)" in line for line in lines) == 1
    assert (
        sum(line.startswith("[") for line in lines) == sum("see [" in line for line in lines) > 50
    )


def test_too_many_derivations_to_compare(graph, monkeypatch):
    whole = graph('source("a", 3)')
    monkeypatch.setattr(search, "_MOST_WAYS", 1)

    text = graph('source("a", 3)')

    assert text.startswith(whole)
    assert "too many derivations" in text


def test_a_plain_question_loads_no_heavy_library(tree):
    tree.write({"p.f90": PROGRAM}).analyze()
    tree.command("query", "gmod(p, v)")
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"

    for command in ("query", "why"):
        with tree.start(command, 'gmod("fill", v)', prelude=listing) as process:
            output, modules = process.communicate()

        assert "fill::w" in output
        heavy = {"duckdb", "lark", "pydantic", "networkx", "numpy", "rich", "typer"}
        assert heavy & {*modules.split()} == {"duckdb"}


@pytest.mark.parametrize(
    "words", [["--db", "x", "p", "--rules", "g.dl"], ["p", "--format", "json", "--facts", "."]]
)
def test_plain_arguments_are_read_as_typer_reads_them(tree, monkeypatch, words):
    from factran import cli

    tree.write({"g.dl": ".decl p() p().\n"})
    quick = tree.command("why", *(word + "()" * (word == "p") for word in words))
    monkeypatch.setattr(cli, "_INTERACTIVE", ())
    usual = tree.command("why", *(word + "()" * (word == "p") for word in words))

    assert (quick.returncode, quick.stdout, quick.stderr) == (
        usual.returncode,
        usual.stdout,
        usual.stderr,
    )
    assert quick.stdout or quick.stderr


def test_a_global_that_all_modify_is_followed_along_calls(tree, monkeypatch):
    """Looking for callees by the variable would pair each procedure with every other."""
    count, sizes, extended = 300, [], Bindings.extended
    callers = "".join(f"subroutine p{n}\ncall last\nend\n" for n in range(count))
    calls = "".join(f"call p{n}\n" for n in range(count))
    last = "subroutine last\ncommon /c/ k\nk = 1\nend\n"
    tree.write({"wide.f90": f"subroutine top\n{calls}end\n{callers}{last}"}).analyze()

    def measured(*arguments):
        sizes.append(len((bindings := extended(*arguments)).rows))
        return bindings

    monkeypatch.setattr(Bindings, "extended", measured)
    assert "k = 1" in tree.command("why", 'gmod("top", "/c/k")').stdout
    assert count <= max(sizes) < count * count // 10
