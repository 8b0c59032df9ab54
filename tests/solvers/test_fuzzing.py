"""Whatever text is given as rules, the answer is rows or one of our errors."""

import os
import re
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.limits import Limits
from factran.solvers.datalog.parser import parse_query
from factran.solvers.datalog.plain_query import plain_query
from factran.solvers.datalog.query import answer_query, read_query
from factran.solvers.datalog.rule_file import evaluate_rules, read_rule_file
from factran.solvers.datalog.source import Source, text_code
from factran.solvers.datalog.syntax import walk
from factran.store.database import Database
from factran.store.errors import FactranError
from factran.workbench.derivations import explain
from tests.solvers.support import LIBRARY, make_database

EXAMPLES = int(os.environ.get("FACTRAN_TEST_FUZZ", "40"))
PROGRAMS = [
    """.type T <: symbol .type U = T | symbol .decl e(a: number, b: number) eqrel e(1, 2). e(2, 3).
    .decl r(a: number, s: symbol) r(a + 1, cat(to_string(a), "x")) :- e(a, _), !e(a, 7).
    .output r""",
    """.decl r(p: symbol, n: number) r(p, n) :- calls(p, _), n = count : { calls(p, q), q != "a" },
    (n > 0; match("m.*", p)). r(p, max(l, 2)) :- l = min x : { procedure(p, _, x) }. .output r""",
    """.comp C<X> { .decl r(a: X, f: float) overridable r(1, 0.5). }
    .comp D : C<number> { .override r
    r(as(x, number), to_float(x) / 2.0) :- x = range(0, 3). } .init i = D .output i.r""",
    """#define N 3
    #if N > 2
    .decl r(a: unsigned, b: number) r(1u bshl 2u, strlen(substr("abc", 1, N)) % 2 ^ 2).
    r(a, b - 1) :- r(a, b), b > -3.
    #endif
    .output r(IO=stdout, delimiter=",")""",
]
QUERIES = [
    'procedure(p, f, l), !calls(_, p), n = sum x : { procedure(_, f, x) }, contains("a", p), l < n',
    '(calls(p, q); reaches(q, p)), x = range(0, 2) * strlen(p), p != "Main"',
]
TOKEN = re.compile(r'"[^"]*"|[.#]?\w+(?:\.\d+)?|:-|!=|<:|\n|\S')
ODD = ['"', "/*", "\\", "\0", "é", "-", "_", "0", "2147483648", "0.0", "$", "@", "[", "nil", '"("']
WORDS = sorted({*ODD, *TOKEN.findall(" ".join(PROGRAMS + QUERIES))})
FUZZING = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def category(word):
    return (
        word[0].isalpha(),
        word[0].isdigit() or word[0] == '"',
        word in "+-*/%^<>=!=",
        word[0] in ".#",
    )


@st.composite
def mutated(draw, texts):
    """Mostly with a word of the same sort, so that the later stages are reached."""
    words = TOKEN.findall(draw(st.sampled_from(texts)))
    for _ in range(draw(st.integers(1, 2))):
        at = draw(st.integers(0, len(words) - 1))
        alike = st.sampled_from(
            [each for each in [*words, *WORDS] if category(each) == category(words[at])]
        )
        anything = st.lists(st.sampled_from(WORDS) | st.text(min_size=1, max_size=2), max_size=2)
        words[at : at + 1] = draw(anything) if draw(st.integers(0, 3)) == 3 else [draw(alike)]
    return " ".join(words)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return make_database(tmp_path_factory.mktemp("fuzz") / "db").parent


@pytest.fixture(scope="module")
def evaluator(folder):
    with Database(folder / "db") as database:
        yield Evaluator(load_library(LIBRARY), database, Limits(rows=2000, memory=500_000_000))


@FUZZING
@given(text=mutated(PROGRAMS))
def test_rule_files(folder, evaluator, text):
    (folder / "r.dl").write_text(text, encoding="utf-8")
    with suppress(FactranError):
        rules = read_rule_file(folder / "r.dl", evaluator.library, folder)
        for name, table in evaluate_rules(rules, evaluator).tables.items():
            atom = f"{name}({', '.join('_' * len(table.columns))})"
            assert explain(atom, evaluator, rules).holds == bool(table.rows)


@FUZZING
@given(text=mutated(QUERIES))
def test_queries(evaluator, text):
    with suppress(FactranError):
        rows = answer_query(read_query(text, evaluator.library), evaluator).rows
        assert explain(text, evaluator).holds == bool(rows)


@settings(FUZZING, max_examples=10 * EXAMPLES)
@given(text=mutated(['calls(p, "a, b)"), !procedure(_, f1, 007)', "calls(p,q)"]))
def test_a_plain_query_is_read_as_the_parser_reads_it(text):
    source = Source.of(
        text_code(text.replace(" (", "(").replace("! ", "!").replace("/*", ""), "query")
    )

    if body := plain_query(source):
        [parsed], features = parse_query(source)
        assert (body, features) == ((parsed,), [])
        assert [node.at for node in walk(body[0])] == [node.at for node in walk(parsed)]
