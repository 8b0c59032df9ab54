"""Each feature of the language with its exact rows, which the real Soufflé must give too."""

import pytest

from tests.solvers.support import both_engines, evaluate

GRAPH = """
.decl e(a: number, b: number)
e(1, 2). e(1, 3). e(2, 3). e(4, 4).
.decl f(a: number)
f(1). f(2). f(7).
"""


def values(tmp_path, engine, cases, kind="number"):
    """Run each body of `cases`, which binds `n`, and return the values that it gave."""
    rules = (f"o({index}, n) :- {body}." for index, body in enumerate(cases))
    text = f"{GRAPH} .decl o(index: number, n: {kind}) .output o\n" + "\n".join(rules)
    rows = evaluate(tmp_path, text, engine)["o"]
    return {body: [n for i, n in rows if i == index] for index, body in enumerate(cases)}


@both_engines
def test_bodies(tmp_path, engine):
    cases = {
        "e(n, _), !f(n)": [4],
        "f(n), !e(n, _)": [7],
        "f(n), !e(_, _)": [],
        "f(n), !e(_, 9)": [1, 2, 7],
        "f(n), !f(n + 1)": [2, 7],
        "e(n, n)": [4],
        "f(n), e(n + 1, _)": [1],
        "f(n), (n < 2 ; e(n, 3), n != 1)": [1, 2],
        "e(n, _), !(e(n, 3), e(n, 2))": [2, 4],
        "f(n), !(n = 1 ; n > 5)": [2],
        "f(m), n = k * 2, k = m + 1": [4, 6, 16],
        "f(a), f(b), a + 1 = b - 4, n = a * 10 + b": [27],
        "f(x), f(X), x < X, n = x * 10 + X": [12, 17, 27],
        "n = 2, f(n), true": [2],
        "f(n), false": [],
        "n = 1, n = 2": [],
    }
    assert values(tmp_path, engine, cases) == cases


@both_engines
def test_aggregates(tmp_path, engine):
    cases = {
        "n = count : e(_, _)": [4],
        "n = sum x : { e(x, _) }": [8],
        "n = count : { e(x, _), x < 3 }": [3],
        "n = count : { e(x, _), !f(x + 1) }": [2],
        # With two atoms, a wildcard no longer tells rows apart.
        "n = count : { e(x, _), f(x) }": [2],
        "n = count : { e(x, y), f(x) }": [3],
        "n = sum x : { e(x, _), f(x) }": [3],
        "n = count : { e(_, _), f(_) }": [1],
        "n = sum a * b : { e(a, b) }": [27],
        "n = count : { e(9, _) }": [0],
        "n = sum x : { e(9, x) }": [0],
        "n = min x : { e(9, x) }": [],
        "f(x), n = x * 100 + count : { e(x, _) }": [102, 201, 700],
        "f(x), n = x * 100 + count : { e(y, _), y < x }": [100, 202, 704],
        "f(x), n = x * 100 + max y : { e(x, y) }": [103, 203],
        "f(x), n = x * 100 + sum x : { e(x, _) }": [108, 208, 708],
        "n = max n : { f(n) }": [7],
        "m = max y : { e(x, y), x < 4 }, n = x * 100 + m": [103, 203],
        "f(k), m = min y : { e(k, y), e(w, y) }, n = k * 100 + w * 10 + m": [112, 213, 223],
        "n = count : { e(x, _), 0 < count : { f(x) } }": [2],
        "n = sum m : { e(x, _), m = count : { e(x, _) } }": [4],
        "n = 100 * count : { e(x, _) } + count : { f(x) }": [403],
        "m = count : { f(_) }, n = count : { e(_, m) }": [2],
        "f(n), n = count : { e(_, 3) }": [2],
        "n = count : { e(y, _), x = range(0, 5) }": [15],
        "n = sum x : { x = 2147483647 - y, f(y) }": [2147483635],
    }
    assert values(tmp_path, engine, cases) == cases


@both_engines
def test_numbers(tmp_path, engine):
    cases = {
        "n = 2147483647 + 1": [-2147483648],
        "n = 65536 * 65536 + 5": [5],
        "n = -7 / 2": [-3],
        "n = -7 % 2": [-1],
        "n = 1 + 2 * 3 - 8 / 2 / 2": [5],
        "n = -2 ^ 2": [-4],
        "n = 2 ^ 3 ^ 2": [512],
        "n = 0x1F bxor 0b11": [28],
        "n = 1 bshl 2 + 1": [8],
        "n = -8 bshr 1": [-4],
        "n = -8 bshru 28": [15],
        "n = 5 land 0 lor lnot 0": [1],
        "n = max(3, 9, 4) - min(3, 1)": [8],
        "n = range(1, 4)": [1, 2, 3],
        "n = range(3, 1)": [2, 3],
        "n = range(0, 7, 3)": [0, 3, 6],
        "n = range(5, 9, 0)": [5],
        "n = range(0, 7, -1)": [],
        "f(n), n = range(1, 9, 3)": [1, 7],
        "f(x), x < 3, n = 10 * range(0, x)": [0, 10],
        'n = to_number(" 12ab") + to_number("-0x10")': [-4],
        'n = to_number("\\v3")': [3],
        "n = to_number(-2.75)": [-2],
        "n = to_number(3000000000.0)": [-2147483648],
        "n = to_number(to_unsigned(-2.5))": [-2],
        "n = to_number(to_unsigned(-1) / 2u)": [2147483647],
        'n = strlen("größe")': [7],
    }
    assert values(tmp_path, engine, cases) == cases


@both_engines
def test_floats(tmp_path, engine):
    cases = {
        "n = 1 / 2": [0.5],
        "n = 0.1 + 0.2": [0.3],
        "n = 2.0 ^ 0.5": [1.4142135],
        "n = (-10.0) ^ 99.0": [float("-inf")],
        "n = 1.0, nan = 0.0 / (n - n), (n < nan ; nan >= n ; nan <= nan + n)": [],
        "n = 1.0, nan = 0.0 / (n - n), nan != nan + n": [1.0],
        "n = mean to_float(x) : { e(x, _) }": [2.0],
        "n = mean to_float(x) : { e(x, 9) }": [],
        "n = sum to_float(x) * 10.0 ^ 38.0 : { e(x, _) }": [float("inf")],
        'n = to_float("2.5e1x")': [25.0],
    }
    assert values(tmp_path, engine, cases, "float") == cases


@both_engines
def test_symbols(tmp_path, engine):
    cases = {
        'n = cat("a", "b", to_string(-3))': ["ab-3"],
        "n = to_string(1.5)": ["1.500000"],
        'n = substr("fortran", 3, 2)': ["tr"],
        'n = substr("fortran", 3, -1)': ["tran"],
        'n = substr("fortran", 3, 99)': ["tran"],
        'n = substr("fortran", 9, 1)': [""],
        'n = substr("fortran", -1, 3)': [""],
        'n = substr("fortran", 0, 0)': [""],
        'n = substr("größe", 2, 4)': ["öß"],
        'n = "dgemm", contains("gem", n), !contains(n, "gem")': ["dgemm"],
        'n = "dgemm", match("[sd]ge.*", n), !match("gem", n)': ["dgemm"],
        'n = "a.b", match("a\\\\.b", n)': ["a.b"],
        'n = max("pear", "apple"), "Z" < "a"': ["pear"],
        'n = "tab\\t\\"// not a comment\\" it\'s"': ['tab\t"// not a comment" it\'s'],
    }
    assert values(tmp_path, engine, cases, "symbol") == cases


@both_engines
def test_recursion(tmp_path, engine):
    text = """
    .decl next(a: number, b: number)
    next(x, x + 1) :- x = range(0, 4).
    .decl even, odd(n: number)
    even(0).
    odd(y) :- even(x), next(x, y).
    even(y) :- odd(x), next(x, y).
    .decl path(a: number, b: number) brie
    path(x, y) :- next(x, y), x > 0.
    path(x, z) :- path(x, y), path(y, z). .plan 1: (2, 1)
    .decl label(text: symbol, n: number) btree
    .decl started, never()
    label("", 0).
    started() :- label(_, 0).
    label(cat(text, "x"), n + 1) :- label(text, n), started(), n < 2.
    never() :- never().
    .decl below(n: number)
    below(1).
    below(n) :- below(m), n = m + count : { next(k, _), k <= m }, n < 9.
    .output even, odd, path, label, started, never, below
    """
    assert evaluate(tmp_path, text, engine) == {
        "even": [(0,), (2,), (4,)],
        "odd": [(1,), (3,)],
        "path": [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)],
        "label": [("", 0), ("x", 1), ("xx", 2)],
        "started": [()],
        "never": [],
        "below": [(1,), (3,), (7,)],
    }


@pytest.mark.parametrize(
    "rules",
    [
        "a(y) :- a(x), next(x, y), !wall(y).",
        "b(y) :- a(x), next(x, y). a(y) :- b(y), !wall(y).",
        "b(y) :- a(x), next(x, y). a(y) :- b(y), a(x), next(x, y), !wall(y).",
    ],
)
def test_a_long_chain_is_followed_to_its_end(tmp_path, rules):
    text = f"""
    .decl next(x: number, y: number) next(x, x + 1) :- x = range(0, 6000).
    .decl wall, a, b(x: number) wall(5000). a(0). {rules} .output a
    """
    assert evaluate(tmp_path, text)["a"] == [(n,) for n in range(5000)]


@both_engines
def test_several_heads_and_names_that_differ_only_in_case(tmp_path, engine):
    text = (
        GRAPH + ".decl side, Side(n: number) side(a), Side(b) :- e(a, b), a < 2. .output side, Side"
    )
    assert evaluate(tmp_path, text, engine) == {"side": [(1,)], "Side": [(2,), (3,)]}


@both_engines
def test_eqrel(tmp_path, engine):
    (tmp_path / "same.facts").write_text("d\te\n")
    text = """
    .decl same(a: symbol, b: symbol) eqrel
    .input same
    same("a", "b").
    same("b", "c") :- same("e", "d").
    .output same
    """
    classes = [(x, y) for members in ("abc", "de") for x in members for y in members]
    assert evaluate(tmp_path, text, engine) == {"same": classes}


@both_engines
def test_types(tmp_path, engine):
    text = """
    .pragma "legacy" "false"
    .type Real <: symbol
    .type Whole <: symbol
    .type Either = Real | Whole
    .type Alias = Either
    .decl real(x: Real) real("x").
    .decl whole(x: Whole) whole("i"). whole(as(x, Whole)) :- real(x).
    .decl any(x: Alias) inline any(x) :- real(x) ; whole(x).
    .decl seen(x: symbol) magic seen(x) :- any(x).
    .output seen
    """
    assert evaluate(tmp_path, text, engine) == {"seen": [("i",), ("x",)]}


@both_engines
def test_components(tmp_path, engine):
    text = """
    .comp Graph<T> {
        .decl edge(a: T, b: T)
        .decl reach(a: T, b: T) overridable
        reach(a, b) :- edge(a, b).
        reach(a, c) :- reach(a, b), edge(b, c).
    }
    .comp Backwards<T> : Graph<T> {
        .override reach
        reach(b, a) :- edge(a, b).
    }
    .comp Pair<Kind> {
        .type Node = number
        .init inner = Kind<Node>
        .decl start(a: Node) start(a) :- inner.reach(a, _), wanted(a).
        .output start
    }
    .decl wanted(a: number) wanted(1). wanted(2).
    .init words = Graph<symbol>
    .init pair = Pair<Backwards>
    words.edge("a", "b"). words.edge("b", "c").
    pair.inner.edge(1, 2). pair.inner.edge(2, 3).
    .output words.reach, pair.inner.reach
    """
    assert evaluate(tmp_path, text, engine) == {
        "words.reach": [("a", "b"), ("a", "c"), ("b", "c")],
        "pair.inner.reach": [(2, 1), (3, 2)],
        "pair.start": [(2,)],
    }


@both_engines
def test_includes_and_macros(tmp_path, engine):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.dl").write_text('.once\n.include "b.dl"\nn(1).\n')
    (tmp_path / "parts/b.dl").write_text('.once\n.include "a.dl"\n.decl n(x: number)\n')
    (tmp_path / "macros.dl").write_text(
        "#pragma once\n#define TWICE(x) ((x) * 2) // doubles\n#define LIMIT \\\n 21\n"
    )
    text = """
    #include "macros.dl"
    #include "macros.dl"
    .include "parts/a.dl" .include "parts/b.dl"
    /* .include "missing.dl"
       n(100). */
    #if defined(LIMIT) && !defined NOTHING && -LIMIT % 2 == -1 && UNKNOWN == 0
    n(TWICE(LIMIT)).
    #else
    n(0).
    #endif
    n(strlen("LIMIT")).
    @[note("ignored")]
    .output n
    """
    assert evaluate(tmp_path, text, engine) == {"n": [(1,), (5,), (42,)]}


def test_an_undefined_value_satisfies_no_condition(tmp_path):
    cases = {
        "f(n), 14 / (n - 1) > 0": [2, 7],
        "f(m), n = 14 / (m - 1), e(_, m)": [14],
        "f(n), !e(14 / (n - 1), _)": [2],
        'f(n), to_number(cat("x", to_string(n))) != 0': [],
    }
    assert values(tmp_path, "duckdb", cases) == cases


def test_many_facts_and_a_wide_body(tmp_path):
    facts = " ".join(f"next({n}, {n + 1})." for n in range(3000))
    body = ", ".join(f"next(x{n}, x{n + 1})" for n in range(40))
    text = f".decl next, far(a: number, b: number) {facts} far(x0, x40) :- {body}. .output far"
    assert evaluate(tmp_path, text)["far"] == [(n, n + 40) for n in range(2961)]
