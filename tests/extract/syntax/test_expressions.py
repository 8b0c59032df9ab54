import random
import subprocess
import sys

import pytest

from factran.extract.syntax.expressions import Name, Operation, Parenthesized
from factran.extract.syntax.parse import parse_expression


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - b - c", "{{a - b} - c}"),
        ("a ** b ** c", "{a ** {b ** c}}"),
        ("-a ** b", "{- {a ** b}}"),
        ("-a * b + c", "{{- {a * b}} + c}"),
        ("a * -b * c", "{{a * {- b}} * c}"),
        ("a + -b * c", "{a + {- {b * c}}}"),
        ("a ** -b * c", "{{a ** {- b}} * c}"),
        ("a ** -b ** c", "{a ** {- {b ** c}}}"),
        ("1.0d-3 * x**2 - 2.E+1**y", "{{1.0d-3 * {x ** 2}} - {2.e+1 ** y}}"),
        ("a // b == c", "{{a // b} == c}"),
        ("a < -b + c", "{a < {{- b} + c}}"),
        (".not. a == b .and. c", "{{.not. {a == b}} .and. c}"),
        ("a .or. b .and. .not. c .XOR. d", "{{a .or. {b .and. {.not. c}}} .neqv. d}"),
        (".inv. a ** b .cross. c .eqv. d", "{{{.inv. a} ** b} .cross. {c .eqv. d}}"),
        ("1.eq.2", "{1 == 2}"),
        ("1.e0.ne..5", "{1.e0 /= .5}"),
        ("1..le.2.", "{1. <= 2.}"),
        ("1.Q0", "1.q0"),
        ("1_8 + 1.5e3_DP", "{integer_8<1> + real_dp<1.5e3>}"),
        (".TRUE._1", "logical_1<.true.>"),
        ("'It''s \"A\"'", "'It's \"A\"'"),
        ('"a""b\\"', "'a\"b\\'"),
        ("''", "''"),
        ("ucs4_'\u00e9'", "character_ucs4<\u00e9>"),
        ("'abc'(i:i)", "'abc'(i:i)"),
        ("f(X'FF', 'ff'X, o\"17\", B'11')", "f(boz<255>, boz<255>, boz<15>, boz<3>)"),
        ("a.eq.4H'a b", "{a == hollerith<'a b>}"),
        ("a(::2, 1::2, :n:2, : : 2, :)", "a(::2, 1::2, :n:2, ::2, :)"),
        ("a[1, team=t]%b", "Coindex(a, [1, team=t])%b"),
        ("%loc(x)", "%loc(x)"),
        (
            "(/ a / b, (/1/) /) // c",
            "{ArrayConstructor(None, [{a / b}, ArrayConstructor(None, [1])]) // c}",
        ),
        ("[(i, i = 1, 3)]", "ArrayConstructor(None, [ImpliedDo([i], i, 1, 3, None)])"),
        (
            "[(i, integer(8) :: i = 1, 3)]",
            'ArrayConstructor(None, [ImpliedDo([i], i, 1, 3, None, TypeSpec("integer", 8))])',
        ),
        ("[real(8) :: ]", 'ArrayConstructor(TypeSpec("real", 8), [])'),
        ("(/ t :: /)", 'ArrayConstructor(TypeSpec("type", name="t"), [])'),
        ("[character*2 :: 'a']", "ArrayConstructor(TypeSpec(\"character\", length=2), ['a'])"),
        ("[real(i), a(1::2)]", "ArrayConstructor(None, [real(i), a(1::2)])"),
    ],
)
def test_tree(show, text, tree):
    assert show(parse_expression(text)) == tree


@pytest.mark.parametrize(
    "text", ["", "a +", "a b", "(a, b, c)", "(i, i = 1, 2)", "[]", "a .not. b", ".and. a", "%x(a)"]
)
def test_not_an_expression(text):
    assert parse_expression(text) is None


@pytest.mark.parametrize(("operator", "deep_side"), [("+", 0), ("**", 1)])
def test_a_long_chain(operator, deep_side):
    node = parse_expression(operator.join(f"x{index}" for index in range(5000)))
    names = []
    while isinstance(node, Operation):
        names.append(node.operands[1 - deep_side].name)
        node = node.operands[deep_side]
    names.append(node.name)
    assert names[:: 1 if deep_side else -1] == [f"x{index}" for index in range(5000)]


def test_deep_parentheses():
    node = parse_expression("(" * 200 + "x" + ")" * 200)
    for depth in range(200):
        assert (type(node), node.start, node.end) == (Parenthesized, depth, 401 - depth)
        node = node.inner
    assert node == Name(200, 201, "x")


# The standard's levels from the loosest: the binary operators, and the unary ones.
LEVELS = [
    ([".eqv.", ".neqv."], []),
    ([".or."], []),
    ([".and."], []),
    ([], [".not."]),
    (["==", "/=", "<", "<=", ">", ">="], []),
    (["//"], []),
    (["+", "-"], ["+", "-"]),
    (["*", "/"], []),
    (["**"], []),
]


def random_expression(chance, level=0, nesting=2):
    if level == len(LEVELS):
        if nesting and chance.random() < 0.15:
            return f"({random_expression(chance, 0, nesting - 1)})"
        return chance.choice(["a", "b", "c", "2", "3.5"])
    binary, unary = LEVELS[level]
    text = random_expression(chance, level + 1, nesting)
    if unary and chance.random() < 0.2:
        text = f"{chance.choice(unary)} {text}"
    while binary and chance.random() < 0.2:
        text += f" {chance.choice(binary)} {random_expression(chance, level + 1, nesting)}"
        if "==" in binary:
            break
    return text


def fparser_notation(node):
    if type(node).__name__ == "Parenthesis":
        return f"Parenthesized({fparser_notation(node.items[1])})"
    if isinstance(node, str) or type(node).__name__.endswith(("Name", "Constant")):
        return str(node).lower()
    return "{" + " ".join(map(fparser_notation, node.items)) + "}"


def test_random_expressions_agree_with_fparser(show):
    from fparser.two.Fortran2003 import Expr
    from fparser.two.parser import ParserFactory

    ParserFactory().create(std="f2008")
    chance = random.Random(1)
    for _ in range(400):
        text = random_expression(chance)
        assert show(parse_expression(text)) == fparser_notation(Expr(text)), text


def test_fparser_is_imported_only_when_needed():
    script = "import sys, factran.extract.syntax.parse; print('fparser' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
