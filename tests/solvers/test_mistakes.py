"""Each kind of mistake gets its place, its cause and a remedy."""

import sys

import pytest

from factran.store.errors import RuleError
from tests.solvers.support import evaluate, needs_souffle

PRELUDE = '.decl e(a: number, b: number) .decl s(a: symbol) e(1, 2). s("a"). .output e, s\n'

# `‸` marks where the caret must point.
MISTAKES = [
    ("e(1, 2)‸\ne(2, 3).", "this rule has no end", "Add `.`"),
    ("e(x, y) :- e(x, y‸", "unexpected end", "`,` or `)`"),
    ('e(x, y) :- e(x, y), not ‸s("a").', "unexpected `s`", "negation as `!`"),
    ("e(x, y) :- e(x, y), x =‸= y.", "unexpected `=`", "equality as `=`"),
    ("s(‸'a').", "unexpected `'`", "double quotes"),
    ('s(‸"a).', 'unexpected `"`', "Close the text"),
    ("‸% comment", "unexpected `%`", "`//`"),
    ("‸/* comment", "never ends", "`*/`"),
    ("‸.dcl f(x: number)", "`.dcl` is not a directive", "`.decl`"),
    (".decl f(‸count: number)", "`count` is a reserved word", "another name"),
    ("e(‸sum, 1) :- e(sum, 2).", "`sum` is a reserved word", "another name"),
    ('s(x) :- s(x), match("a‸\\.b", x).', "not an escape sequence", "`\\\\.`"),
    ("e(n, 1) :- n = ‸count : { s(_) ; e(_, _) }.", "disjunction", "helper relation"),
    ("e(x, y) :- ‸cals(x, y).", "there is no relation `cals`", "Did you mean `calls`?"),
    ("s(x) :- ‸step(x, _).", "there is no relation `step`", "`factran schema`"),
    (".output ‸nothing", "there is no relation `nothing`", "`.decl`"),
    ("s(x) :- ‸calls(x).", "has 2 columns, not 1", "calls(caller: Procedure, callee: Procedure)"),
    ('‸calls("a", "b").', "is a shipped relation", ".decl calls("),
    (".decl ‸e(x: number)", "already declared at", "`.once`"),
    (".decl f(x: number, ‸x: number)", "two columns are named `x`", "Rename"),
    (".decl f(x: ‸string)", "there is no type `string`", "`symbol`"),
    (".decl f(x: ‸Procedur)", "there is no type `Procedur`", "`Procedure`"),
    (".type A = number | ‸symbol", "mixes number and symbol", "one primitive type"),
    (".type A = B .type B = ‸A", "in terms of itself", "Base it on"),
    (".decl ‸f(x: number) eqrel", "two columns of one type", "remove `eqrel`"),
    ("e(‸x, 1) :- s(x).", "`x` has type symbol, but column `a` of `e` needs number", "to_number"),
    ("s(‸1).", "has type number", "double quotes"),
    ("s(x) :- s(x), x < ‸2.", "the other side of `<` needs symbol", "double quotes"),
    ("e(‸3000000000, 1).", "does not fit type number", "2147483647"),
    (f"s(to_string(‸{10**40}.0)).", "1e+40 does not fit type float", "3.4028235e+38"),
    ("s(to_string(1‸e5)).", "unexpected `e5`", "without an exponent"),
    (".decl u(x: unsigned) u(‸x) :- e(as(x, number), _).", "`x` is not bound", "positive atom"),
    ('‸s(to_string(to_float("0x10"))).', "undefined value", "no number"),
    ("s(‸substr(x, 1)) :- s(x).", "cannot take 2 arguments", "substr(text, start, length)"),
    (".type A <: symbol .decl a(x: A) a(‸x) :- s(x).", "needs A", "as(..., A)"),
    (
        ".type A <: symbol .type B <: symbol .decl a(x: A) .decl b(x: B) s(x) :- a(x), b(‸x).",
        "both type A and type B",
        "two variables",
    ),
    ("e(node, ‸nod) :- e(node, _).", "`nod` is not bound", "Did you mean `node`?"),
    ('s("a") :- e(x, _), !e(x, ‸y).', "`y` is not bound", "negated atom binds nothing"),
    ("e(y, 1) :- y = ‸x + 1.", "`x` is not bound", "positive atom"),
    ("e(‸_, 1).", "`_` stands for any value", "a variable"),
    ("s(to_string(‸x)) :- 0 < count : { e(x, _) }.", "only inside `count`", "outside the braces"),
    ("s(to_string(n)) :- e(k, _), n = sum x * ‸k : { e(x, _) }.", "not bound", "its own body"),
    (".decl f(x: number) f(x) :- e(x, _), !‸f(x).", "through negation: f -> f", "two relations"),
    (
        ".decl f, g(x: number) g(x) :- f(x). f(n) :- n = count : ‸g(_).",
        "through an aggregate: f -> g -> f",
        "`g` must be complete",
    ),
    (".comp Graph {} .init g = ‸Grap", "no component `Grap`", "`Graph`"),
    (".comp C<T> {} .init c = ‸C", "takes 1 parameter, not 0", "C<T>"),
    (".comp C : ‸C {} .init c = C", "inherits from itself", "cycle"),
    (".comp B { .decl r() } .comp C : B { .override ‸r } .init c = C", "overridable", "`.decl`"),
    ('.include ‸"missing.dl"', "cannot find `missing.dl`", "relative"),
    ('‸#include "missing.dl"', "cannot find `missing.dl`", "relative"),
    ('.include ‸"rules.dl"', "nested more than 64 deep", "`.once`"),
    ('‸#include "rules.dl"', "nested more than 64 deep", "`#pragma once`"),
    ("‸#if 1 +\n#endif", "has no value", "integer expression"),
    ("#define N 1\n\n‸missing(N).", "there is no relation `missing`", "`.decl`"),
    ("‸e(x, 1 / (x - 1)) :- e(x, _).", "undefined value", "divides by zero"),
    ("‸e(to_number(x), 1) :- s(x).", "undefined value", "no number"),
    ('s(x) :- s(x), ‸match("(", x).', "regular expression", "Correct it"),
    ('s(x) :- s(x), ‸match("(a)\\\\1", x).', "regular expression", "--engine souffle"),
]
ONLY_IN_SOUFFLE = [
    (".type ‸Pair = [a: number, b: number]", "records"),
    ("s(x) :- s(x), y = ‸[1, 2].", "records"),
    (".type ‸Tree = Leaf {} | Node {left: Tree}", "algebraic data types"),
    ("‸e(x, y) <= e(x, z) :- y < z.", "subsumption"),
    (".decl f(x: number, y: number) ‸choice-domain x, (x, y)", "choice domains"),
    ("‸.functor f(x: number): number stateful", "user-defined functors"),
    ("e(‸@f(1), 1).", "user-defined functors"),
    ('e(‸ord("a"), 1).', "`ord`"),
    ("e(‸autoinc(), 1).", "`autoinc`"),
    ("e(‸$, 1).", "`autoinc`"),
    ("‸.limitsize e(n=3)", "`.limitsize`"),
    ('.output ‸e(IO=sqlite, dbname="x")', "`IO=sqlite`"),
    ("e(‸as(x, number), 1) :- s(x).", "`as` from symbol to number"),
]


def error_at_mark(tmp_path, marked, engine="duckdb"):
    before = (PRELUDE + marked).partition("‸")[0].split("\n")
    with pytest.raises(RuleError) as caught:
        evaluate(tmp_path, PRELUDE + marked.replace("‸", ""), engine)
    location = caught.value.location
    assert location.file.endswith("rules.dl")
    assert (location.line, location.column) == (len(before), len(before[-1]) + 1)
    return caught.value


@pytest.mark.parametrize(("marked", "cause", "remedy"), MISTAKES)
def test_mistake(tmp_path, marked, cause, remedy):
    error = error_at_mark(tmp_path, marked)
    assert cause in error.cause
    assert remedy in error.remedy


@pytest.mark.parametrize(("marked", "feature"), ONLY_IN_SOUFFLE)
def test_feature_that_only_souffle_has(tmp_path, marked, feature):
    error = error_at_mark(tmp_path, marked)
    assert feature in error.cause
    assert "--engine souffle" in error.remedy


def test_a_mistake_in_an_included_file_shows_that_line(tmp_path):
    (tmp_path / "part.dl").write_text("// a part\n\ts(x) :- t(x). // why\n")
    with pytest.raises(RuleError) as caught:
        evaluate(tmp_path, PRELUDE + '.include "part.dl"')
    assert str(caught.value).splitlines()[:3] == [
        f"{tmp_path / 'part.dl'}:2:10: error: there is no relation `t`",
        "        s(x) :- t(x). // why",
        "                ^",
    ]


def test_deep_nesting_is_evaluated_or_refused(tmp_path):
    def total(terms):
        return evaluate(tmp_path, f".decl n(x: number) .output n n({'+'.join('1' * terms)}).")

    assert total(90) == {"n": [(90,)]}
    with pytest.raises(RuleError, match="nested more than 100 deep"):
        total(5000)


def test_operators_that_repeat_their_operands_can_be_nested(tmp_path):
    largest = "".join(f"max({n}, " for n in range(40)) + "x" + ")" * 40
    text = f".decl n, m(x: number) .output m n(7). n(99). m({largest}) :- n(x)."
    assert evaluate(tmp_path, text) == {"m": [(39,), (99,)]}


def test_a_value_from_a_64_bit_souffle_is_refused(tmp_path, monkeypatch):
    mock = tmp_path / "souffle"
    mock.write_text(
        f"#!{sys.executable}\nimport re, sys\n"
        """path = re.search('filename="(.*?)"', open(sys.argv[-1]).read())[1]\n"""
        "open(path, 'w').write('5000000000')\n"
    )
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RuleError, match=r"rules\.dl:1:7: .*what Soufflé wrote for `n`"):
        evaluate(tmp_path, ".decl n(x: number) .output n n(50000 * 100000).", "souffle")


@needs_souffle
def test_an_error_from_souffle_has_the_users_place(tmp_path):
    error = error_at_mark(tmp_path, "/* one\ntwo */\ne(x, ‸y) :- e(x, _).", "souffle")
    assert error.cause == "Soufflé says: Ungrounded variable y"


@needs_souffle
def test_a_crash_of_souffle_has_the_users_line(tmp_path):
    with pytest.raises(RuleError, match=r"rules\.dl:2: error: Soufflé crashed"):
        evaluate(tmp_path, PRELUDE + "e(x, 1 / (x - 1)) :- e(x, _).", "souffle")
