"""Random expressions, built both as symbolic values and as Fortran text that is run directly."""

import re
from functools import cache
from itertools import product
from random import Random

import pytest

from factran.solvers.algebra import integers, logic, projection, smt
from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.text import Printer
from factran.solvers.algebra.values import FALSE, TRUE, integer, leaf, total

NAMES = ("i", "j", "n")
POINTS = [dict(zip(NAMES, each, strict=True)) for each in product((-5, -2, 0, 1, 3, 4), repeat=3)]
SEEDS = range(4)


class Integer(int):
    """Fortran's: division truncates toward zero."""

    def __truediv__(self, other):
        magnitude = abs(int(self)) // abs(int(other))
        return Integer(magnitude if (self < 0) == (other < 0) else -magnitude)

    def __pow__(self, other):
        power = Integer(int(self) ** abs(other))
        return power if other >= 0 else Integer(1) / power


def closed(operation):
    return lambda *operands: Integer(operation(*operands))


for _name in ("__add__", "__sub__", "__mul__", "__mod__", "__neg__", "__abs__"):
    setattr(Integer, _name, closed(getattr(int, _name)))

INTRINSICS = {
    "Integer": Integer,
    "mod": lambda a, p: a - a / p * p,
    "modulo": lambda a, p: a % p,
    "merge": lambda a, b, mask: a if mask else b,
}
SPELLINGS = {"/=": "!=", ".true.": "True", ".false.": "False"}


@cache
def compiled(text):
    assert not re.search(r"[-+*/] *[-+]", text), f"two operators meet in {text}"
    text = re.sub(r"\.\w+\.|/=", lambda m: SPELLINGS.get(m[0]) or f" {m[0].strip('.')} ", text)
    return compile(re.sub(r"\b\d+", r"Integer(\g<0>)", text).strip(), "<fortran>", "eval")


def run(text, point):
    """The value of a Fortran expression, or None if it has none."""
    try:
        return eval(compiled(text), INTRINSICS, {k: Integer(v) for k, v in point.items()})
    except ZeroDivisionError:
        return None


def symbol(name):
    return leaf("integer", name)


def at(value, point):
    """What the constructors fold a value to once its symbols are numbers."""
    folded = replacing({symbol(name): integer(number) for name, number in point.items()})(value)
    return folded.data if folded.is_constant else run(Printer(lambda _: None)(folded), {})


def number(random, depth):
    """An integer expression, as text and as a value."""
    if depth == 0 or random.random() < 0.15:
        if random.random() < 0.65:
            return (name := random.choice(NAMES)), symbol(name)
        return f"({(constant := random.randint(-4, 6))})", integer(constant)
    (a, x), (b, y) = number(random, depth - 1), number(random, depth - 1)
    form = random.choice("+ + - - * / mod modulo max min abs ** merge pairs".split())  # noqa: SIM905
    if form in ("/", "mod", "modulo") and random.random() < 0.75:
        b, y = f"({(divisor := random.choice((-3, -2, 1, 2, 2, 3, 4)))})", integer(divisor)
    match form:
        case "+" | "-" | "*":
            return f"({a} {form} {b})", {"+": x + y, "-": x - y, "*": x * y}[form]
        case "/":
            return f"({a} / {b})", integers.quotient(x, y)
        case "mod":
            return f"mod({a}, {b})", integers.remainder(x, y)
        case "modulo":
            return f"modulo({a}, {b})", integers.modulo(x, y)
        case "max":
            return f"max({a}, {b})", integers.maximum([x, y])
        case "min":
            return f"min({a}, {b})", integers.minimum([x, y])
        case "abs":
            return f"abs({a})", integers.absolute(x)
        case "**":
            exponent = random.randint(-1, 3)
            return f"({a} ** ({exponent}))", integers.power(x, integer(exponent))
        case "pairs":
            return f"({a} * ({a} + 1) / 2)", integers.quotient(x * (x + 1), integer(2))
    mask, holds = condition(random, depth - 1)
    return f"merge({a}, {b}, {mask})", logic.choice(holds, x, y)


def condition(random, depth):
    form = random.choice(["<=", "<=", "==", "/=", *([".and.", ".or.", ".not."] if depth else [])])
    if form in ("<=", "==", "/="):
        (a, x), (b, y) = number(random, depth), number(random, min(depth, 1))
        test = logic.at_most(x, y) if form == "<=" else logic.equal(x, y)
        return f"({a} {form} {b})", logic.negation(test) if form == "/=" else test
    (a, x), (b, y) = condition(random, depth - 1), condition(random, depth - 1)
    if form == ".not.":
        return f"(.not. {a})", logic.negation(x)
    return f"({a} {form} {b})", (logic.conjunction if form == ".and." else logic.disjunction)(
        [x, y]
    )


def expressions(seed, count, depth=3):
    random = Random(seed)
    for _ in range(count):
        yield random, *random.choice((number, number, condition))(random, depth)


def defined(text, points):
    """The points at which every operand in `text` has a value, each with that of the whole."""
    strict = text.replace(".and.", "&").replace(".or.", "|")
    return [(point, found) for point in points if (found := run(strict, point)) is not None]


@pytest.mark.parametrize("seed", SEEDS)
def test_constructors_keep_the_value(seed):
    for random, text, value in expressions(seed, 150):
        for point, wanted in defined(text, random.sample(POINTS, 8)):
            assert at(value, point) == wanted, (text, point)


@pytest.mark.parametrize("seed", SEEDS)
def test_printed_text_has_the_value(seed):
    spell = Printer(lambda value: value.data if value.op == "leaf" else None)
    for random, text, value in expressions(seed, 150):
        for point, wanted in defined(text, random.sample(POINTS, 8)):
            assert run(spell(value), point) == wanted, (text, spell(value), point)


@pytest.mark.parametrize("seed", SEEDS)
def test_knowledge_holds_wherever_its_conditions_do(seed):
    bounded = shortened = 0
    for random, text, value in expressions(seed, 100, depth=2):
        premises = [condition(random, random.randint(0, 1)) for _ in range(3)]
        knowledge = Knowledge(each for _, each in premises)
        holding = defined(" .and. ".join(each for each, _ in premises), POINTS)
        simple = knowledge.simplified(value)
        for point, wanted in defined(text, [point for point, holds in holding if holds])[::5]:
            assert at(simple, point) == wanted, (text, premises, point)
            shortened += simple is not value
            if value.sort == "integer":
                low, high = knowledge.range(value)
                assert low <= wanted <= high, (text, premises, point)
                assert wanted >= 0 or not knowledge.is_nonnegative(value), (text, premises, point)
                bounded += not value.is_constant and isinstance(low, int)
    assert bounded > 10
    assert shortened > 10


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_z3_is_told_the_same_meaning(seed):
    proved = 0
    for random, text, value in expressions(seed, 60, depth=2):
        for point, wanted in defined(text, random.sample(POINTS, 1)) if "**" not in text else ():
            given = [logic.equal(symbol(name), integer(each)) for name, each in point.items()]
            if value.sort == "integer":
                claim = logic.equal(value, integer(int(wanted)))
            else:
                claim = value if wanted else logic.negation(value)
            assert smt.proves(given, claim), (text, point)
            assert smt.ask([*given, claim]).is_possible, (text, point)
            proved += claim is not TRUE
    assert proved > 20


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_what_z3_is_told_of_products_excludes_no_solution(seed):
    random, symbols = Random(seed), [symbol(name) for name in NAMES]
    i, j, _ = symbols
    monomials = [*symbols, *(a * b for a, b in product(symbols, repeat=2)), i * i * j]
    for point in random.choices(POINTS, k=300):
        value = total(each * random.randint(-2, 2) for each in random.sample(monomials, 4))
        given = [logic.equal(symbol(name), integer(each)) for name, each in point.items()]
        equation = logic.equal(value, integer(at(value, point)))
        assert smt.ask([*given, equation]).is_possible, (value, point)


def test_columns_of_unknown_length_are_told_apart_in_few_steps():
    n, i, j, k, m = map(symbol, "nijkm")
    rows = [logic.at_most(*pair) for each in (i, k) for pair in ((integer(1), each), (each, n))]
    meeting = logic.equal(n * j + i, n * m + k)
    assert not smt.ask([*rows, meeting, logic.at_most(j + 1, m)], budget=1000).is_possible
    assert smt.ask([*rows, meeting], budget=1000).is_possible


def test_a_witness_meets_its_conditions():
    i, j = symbol("i"), symbol("j")
    conditions = [logic.equal(i * 3 + 7, j * -2), logic.at_most(i, integer(-4))]
    found_i, found_j = smt.ask(conditions, [i, j]).example
    assert 3 * found_i + 7 == -2 * found_j
    assert found_i <= -4


def test_equal_polynomials_are_one_value():
    i, n = symbol("i"), symbol("n")
    assert (i + n) * (i - n) is i * i - n * n
    assert integers.quotient(n * (n + 1), integer(2)) * 2 is n * n + n
    assert integers.quotient(n, integer(2)) * 2 is not n
    assert logic.equal(i * 2, n * 4 + 1) is FALSE


def test_a_contradiction_settles_later_questions_that_hold_it_and_no_others(monkeypatch):
    i, j, n = map(symbol, NAMES)
    below, above, beside = logic.at_most(i + 17, j), logic.at_most(j, i), logic.nonnegative(n)
    assert not smt.ask([below, beside, above]).is_possible
    assert smt.ask([below, beside]).is_possible
    assert smt.ask([above, beside]).is_possible

    monkeypatch.delattr(smt, "_say")
    assert not smt.ask([logic.conjunction([above, logic.equal(n, j * j)]), below]).is_possible


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_projection_has_the_solutions_of_its_conditions(seed):
    random, i, n, projected = Random(seed), symbol("i"), symbol("n"), 0

    def linear():
        return i * random.randint(-3, 3) + n * random.randint(-2, 2) + random.randint(-4, 4)

    def term():
        divide = random.choice([integers.quotient, integers.modulo, *[lambda a, _: a] * 4])
        return divide(linear(), integer(random.choice([2, 3, -2]))) + random.randint(-1, 1)

    lost_by_z3 = [
        integers.modulo(i * -3 - n * 2 + 2, integer(3)) + integers.modulo(i * -3 + 1, integer(-2)),
        n * 3 - i - 5,
    ]
    for terms in (lost_by_z3, *([term(), linear()] for _ in range(12))):
        conditions = [*map(logic.nonnegative, [*terms, i + 4, -i + 4])]
        whole, found = logic.conjunction(conditions), projection.project(conditions, [i])
        projected += found is not None
        for at in map(integer, range(-5, 6)) if found else ():
            cases = {replacing({i: integer(each), n: at})(whole) for each in range(-4, 5)}
            assert (replacing({n: at})(found) is TRUE) == (TRUE in cases), conditions
    assert projected >= 4


def test_a_projection_keeps_to_its_budget(monkeypatch):
    i, j, n = map(symbol, NAMES)
    conditions = [logic.equal(i * 2 + j, n), logic.nonnegative(i), logic.nonnegative(j)]
    assert projection.project(conditions, [i, j]) is not None

    monkeypatch.setattr(projection, "STEP_BUDGET", 1)
    assert projection.project(conditions, [i, j]) is None


def test_a_literal_beyond_the_default_kind_has_a_kind_or_no_text():
    spell, n = Printer(lambda value: value.data if value.op == "leaf" else None), symbol("n")
    assert spell(logic.at_most(n, integer(5_000_000_000))) == "n <= 5000000000_8"
    assert spell(logic.at_most(integer(2**31), n)) == "n >= 2147483648_8"
    assert spell(n * 2**31 - (2**31 - 1)) == "2147483648_8*n - 2147483647"
    assert spell.or_none(n + 2**63) is None
