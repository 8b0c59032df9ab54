import re
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factran.extract.syntax import statements
from factran.extract.syntax.expressions import Apply, Name, Operation
from factran.extract.syntax.grammar import match
from factran.extract.syntax.matches import recalled
from factran.extract.syntax.parse import Context, parse_expression, parse_statement
from factran.extract.syntax.statements import Syntax, Unparsed


def read_cases():
    text = Path(__file__).with_name("statements.expected").read_text()
    found = re.findall(r"^(?:@(\w+) )?([^#\s].*)\n    (.*)$", text, re.MULTILINE)
    assert len(found) == text.count("\n    ")
    return [(statement, context or "body", tree) for context, statement, tree in found]


CASES = read_cases()
CONSTANT = r"'[^']*'|5H.{5}|2Hab"
TOKEN = re.compile(rf"{CONSTANT}|\.\w+\.|[\w$.]+|::|=>|\S")


def respaced(text, blank):
    """In upper case, with `blank` in place of its own blanks and between all other characters."""
    pieces = re.findall(rf"{CONSTANT}|\S", text)
    return blank.join(piece.upper() if len(piece) == 1 else piece for piece in pieces)


def nodes(node):
    if isinstance(node, tuple):
        for item in node:
            yield from nodes(item)
    elif is_dataclass(node):
        yield node
        for field in fields(node):
            yield from nodes(getattr(node, field.name))


@pytest.mark.parametrize(("text", "context", "tree"), CASES, ids=[text for text, _, _ in CASES])
def test_both_forms_give_the_tree(show, text, context, tree):
    assert show(parse_statement(text, False, context)) == tree
    assert show(parse_statement(text, True, context)) == tree
    if text not in ("module subroutines", "module procedures"):  # Here blanks break a tie.
        assert show(parse_statement(respaced(text, " "), True, context)) == tree
    assert show(parse_statement(respaced(text, ""), True, context)) == tree


def test_every_kind_of_statement_has_a_case():
    kinds = {
        kind
        for kind in vars(statements).values()
        if isinstance(kind, type) and issubclass(kind, Syntax) and not kind.__subclasses__()
    }
    seen = {type(parse_statement(text, False, context)) for text, context, _ in CASES}
    assert {kind.__name__ for kind in kinds - seen} == {"Unparsed"}


@pytest.mark.parametrize("blank", [None, "", " "])
def test_offsets_lead_back_to_the_text(show, blank):
    checked = 0
    for text, context, _ in CASES:
        text = text if blank is None else respaced(text, blank)
        for node in nodes(parse_statement(text, blank is not None, context)):
            if isinstance(node, Name | Operation | Apply) and not show(node).startswith("%"):
                call = parse_statement(f"call s({text[node.start : node.end]})", True, "body")
                assert show(call.arguments) == show((node,)), text
                assert " " not in (text[node.start], text[node.end - 1]), text
                checked += 1
    assert checked > 250


@pytest.mark.parametrize(
    ("text", "action"),
    [
        ("IF (A) C ALL S", "C ALL S"),
        ("IF ('X)' .EQ. A)  B = 1", "B = 1"),
        ("WHERE (M) A = 1", "A = 1"),
        ("FORALL (I = 1:2) A(I) = 1", "A(I) = 1"),
    ],
)
def test_where_the_action_starts(text, action):
    assert text[parse_statement(text, True, "body").action_start :] == action


@pytest.mark.parametrize(
    ("text", "context", "same_as"),
    [
        ("DO 10 I = 1.5", "body", "do10i = 1.5"),
        ("DO 10 I = F(1, 5)", "body", "do10i = f(1, 5)"),
        ("N = 1 000 000", "body", "n = 1000000"),
        ("L = A . EQ . B", "body", "l = a == b"),
        ("REAL X = 1", "body", "realx = 1"),
        ("REAL FUNCTIONX(N)", "unit", "real function x(n)"),
        ("REAL FUNCTION X(N)", "body", "real functionx(n)"),
        ("MODULE PROCEDURE S", "unit", "module procedure s"),
        ("MODULE PROCEDURES", "interface", "module procedure s"),
        ("MODULE SUBROUTINE S", "unit", "module subroutine s"),
        ("ELSE IFFY", "body", "else iffy"),
        ("X = 4HAB", "body", "x = 4HAB  "),
        ("X\t=\t1", "body", "x = 1"),
    ],
)
def test_fixed_form_reads_as(show, text, context, same_as):
    found = parse_statement(text, True, context)
    assert not isinstance(found, Unparsed)
    assert show(found) == show(parse_statement(same_as, False, context))


def test_a_separate_module_procedure(show):
    assert show(parse_statement("module procedure p", False, "unit")) == 'Heading("procedure", "p")'


@pytest.mark.parametrize("text", ["callfoo(x)", "realx", "do10i=1,2 3", "n = 1 000", "g o t o 1"])
def test_blanks_count_in_free_form(text):
    assert not isinstance(parse_statement(text, True, "body"), Unparsed)
    assert isinstance(parse_statement(text, False, "body"), Unparsed)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "this is not a Fortran statement"),
        ("hello world", "this is not a Fortran statement"),
        ("x = ", "expected an expression at the end"),
        ("x = a B", "expected the end of the statement before `B`"),
        ("x = (a", "expected `)` at the end"),
        ("x = 'a", "a string is not closed"),
        ("x = a < b < c", "comparisons cannot be chained"),
        ("x = \u00e9", "the character '\\xe9' is outside a string"),
        ("x = b'12'", "a constant is not a number in base 2"),
        ("call s(9Hab)", "a Hollerith constant has the wrong length"),
        ("format(i) = 1 +", "expected an expression at the end"),
        ("goto 123456", "a label must be from 1 to 99999"),
        ("do i = 1", "what follows DO is malformed"),
        ("real, shiny :: x", "what follows REAL is malformed"),
        ("real x = 1", "expected the end of the statement before `=`"),
        ("namelist /g/ a,", "what follows NAMELIST is malformed"),
        ("type is (real())", "what follows TYPE IS is malformed"),
        ("if (a) if (b) x = 1", "this statement cannot follow IF on one line"),
        ("name: if (a) x = 1", "only a construct can have a name"),
        ("write (1, 2, 3) x", "a specifier lacks its keyword"),
        ("write (1, unit=2) x", "`unit=` is given twice"),
        ("write (fmt=1) x", "the unit is missing"),
        ("read (1) a + b", "expected the end of the statement before `+`"),
        ("allocate (1)", "ALLOCATE needs variables"),
        ("record /s/", "expected a name at the end"),
    ],
)
def test_a_bad_statement_says_why(text, reason):
    assert parse_statement(text, False, "body") == Unparsed(reason)


def test_a_stray_name_is_never_dropped(show):
    # The trees have no place for a program's files, a branch's construct name or team cobounds.
    exempt = ("program", "else", "case", "type is", "class", "rank", "change team", "format")
    for text, context, _ in CASES:
        if text.startswith(exempt):
            continue
        for position in [found.end() for found in TOKEN.finditer(text)]:
            for stray in (" stray ", ", stray ", " (stray) "):
                changed = text[:position] + stray + text[position:]
                found = parse_statement(changed, False, context)
                assert isinstance(found, Unparsed) or "stray" in show(found), changed


def test_long_statements():
    values = ", ".join(["1.0d-3, 2*-4.5"] * 10_000)
    assert len(parse_statement(f"data a /{values}/", True, "body").sets[0][1]) == 20_000
    sets = ", ".join(f"a({index}) /{index}/" for index in range(5000))
    assert len(parse_statement(f"data {sets}", True, "body").sets) == 5000
    names = [f"a{index}" for index in range(2000)]
    declared = parse_statement("real :: " + ", ".join(f"{n}(2) = 0" for n in names), False, "body")
    assert [entity.name for entity in declared.entities] == names


@pytest.mark.parametrize(("opening", "closing"), [("(", ")"), ("f(", ")"), ("[", "]")])
def test_too_deep(opening, closing):
    found = parse_statement(f"x = {opening * 3000}1{closing * 3000}", False, "body")
    assert found == Unparsed("the statement is nested too deeply")


PIECES = sorted({token for text, _, _ in CASES for token in TOKEN.findall(text)})


@st.composite
def damaged(draw):
    tokens = TOKEN.findall(draw(st.sampled_from(CASES))[0])
    start = draw(st.integers(0, len(tokens)))
    tokens[start : start + draw(st.integers(0, 2))] = draw(
        st.lists(st.sampled_from(PIECES), max_size=3)
    )
    return " ".join(tokens)


@settings(max_examples=1000, deadline=None, derandomize=True, database=None)
@given(damaged() | st.text(), st.booleans(), st.sampled_from(get_args(Context)))
def test_no_text_raises(text, fixed, context):
    found = parse_statement(text, fixed, context)
    assert isinstance(found, Syntax)
    assert found != Unparsed("")
    expression = parse_expression(text)
    assert expression is None or 0 <= expression.start < expression.end <= len(text)


def test_a_script_may_use_fparser_for_another_standard():
    from fparser.two.Fortran2003 import Base
    from fparser.two.parser import ParserFactory

    parse_statement("if (ours) stop", False, "body")
    ParserFactory().create(std="f2003")
    theirs = Base.subclasses
    match.cache_clear()
    recalled.clear()

    assert isinstance(parse_statement("if (theirs) stop", False, "body"), statements.Construct)
    assert Base.subclasses is theirs
