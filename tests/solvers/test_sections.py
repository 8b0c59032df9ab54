"""Operations on random sections, against the elements that enumeration finds in them."""

import re
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod
from random import Random

import pytest

from factran.solvers.algebra import integers, logic, smt
from factran.solvers.algebra.ranges import ANY
from factran.solvers.algebra.text import Printer
from factran.solvers.algebra.values import ONE, ZERO, integer, leaf, leaves_of, serial, total
from factran.solvers.sections import integer_sets, operations
from factran.solvers.sections.integer_sets import Space
from factran.solvers.sections.linearized import flattened
from factran.solvers.sections.pieces import Origin, Piece, constraints_of, coordinate
from factran.solvers.sections.questions import meeting, twin
from factran.solvers.sections.readable import readable, without_implied
from factran.solvers.sections.reshape import Layout, reshaped
from factran.solvers.symbolic.references import Bounds
from factran.solvers.symbolic.state import CONTENT, Key, Symbol
from tests.solvers.test_algebra import run

SEEDS = range(3)
INPUTS = [{"n": 0, "m": 2}, {"n": 3, "m": 1}, {"n": 4, "m": 4}]
REACH = range(-25, 45)
"""The values that are tried for a bound symbol."""
WINDOW = range(-2, 15)
"""The subscripts that are compared."""


def parameter(name):
    return leaf("integer", Symbol("start", None, Key(CONTENT, name)))


def name_of(value):
    return value.data.key.root if value.op == "leaf" and value.data.key else None


def piece_of(subscripts, conditions, bound):
    key = Key(CONTENT, "a")
    return Piece(key, tuple(subscripts), constraints_of(conditions), frozenset(bound), Origin(None))


def between(lower, value, upper):
    return [logic.at_most(lower, value), logic.at_most(value, upper)]


def random_piece(random, rank):
    """A nest of up to two loops, perhaps triangular, strided or guarded."""
    n, m = parameter("n"), parameter("m")
    bound, conditions = [], []
    for depth in range(random.randint(0, 2)):
        lower = random.choice([ONE, ONE, ZERO, m, *bound])
        upper = random.choice([n, n, m + 1, integer(4), *(each + 1 for each in bound)])
        bound.append(coordinate(("test", depth)))
        conditions += between(lower, bound[-1], upper)
    guards = [logic.at_most(m, n), logic.negation(logic.equal(n, m)), logic.at_most(ONE, n)]
    guards += [logic.is_zero(integers.remainder(each + m, integer(2))) for each in bound]
    conditions += random.sample(guards, random.choice((0, 0, 1)))

    def subscript(dimension):
        base = bound[dimension % len(bound)] if bound else random.choice([ONE, n, m])
        shifted = base + random.randint(-1, 3)
        halved, mirrored = integers.quotient(shifted, integer(2)), integer(6) - base
        others = [
            base * 2,
            base * 3 - 1,
            halved,
            mirrored,
            integers.minimum([base, m]),
            total(bound),
        ]
        return random.choice([base, base, shifted, shifted, random.choice(others)])

    return piece_of(map(subscript, range(rank)), conditions, bound)


def random_sections(seed, count, sizes):
    random = Random(seed)
    for _ in range(count):
        rank = random.randint(1, 2)
        yield [[random_piece(random, rank) for _ in range(size)] for size in sizes]


def elements(section, point, window=WINDOW):
    return set().union(*(_elements(each, tuple(point.items()), window) for each in section))


@cache
def _elements(piece, point, window):
    """Each bound symbol takes every value, and each test is made as soon as it can be."""
    symbols = sorted(piece.bound & piece.leaves, key=serial)
    names = {each: f"v{number}" for number, each in enumerate(symbols)}
    spell = Printer(lambda value: names.get(value) or name_of(value))
    first, last = integer(window[0]), integer(window[-1])
    tests = [*piece.constraints]
    tests += [test for each in piece.subscripts if each for test in between(first, each, last)]
    points = [dict(point)]
    for number in range(len(symbols) + 1):
        if number:
            points = [each | {f"v{number - 1}": value} for each in points for value in REACH]
        ready = [each for each in tests if each.leaves.isdisjoint(symbols[number:])]
        tests = [each for each in tests if each not in ready]
        text = spell(logic.conjunction(ready))
        points = [each for each in points if run(text, each)]
    return {
        element
        for each in points
        for element in product(*([run(spell(s), each)] if s else window for s in piece.subscripts))
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_isl_and_z3_agree_on_emptiness(seed):
    answers = []
    for [[one, other]] in random_sections(seed, 50, [2]):
        conditions = meeting(one, other.rewritten(twin(other.bound.__contains__)))
        # To isl, `n/2` is a parameter of its own unless `n` is bound.
        space, common = Space(0), piece_of([], conditions, leaves_of(conditions))
        is_empty = space.set([space.text(common, may_grow=False)]).is_empty()
        assert is_empty == (not smt.ask(conditions).is_possible), (one, other)
        answers.append(is_empty)
    assert 0 < sum(answers) < len(answers)


@pytest.mark.parametrize("seed", SEEDS)
def test_merging_keeps_the_elements(seed):
    saved = 0
    for [section] in random_sections(seed, 15, [3]):
        fewer = operations.merged(section)
        saved += len(section) - len(fewer)
        for point in INPUTS:
            assert elements(fewer, point) == elements(section, point), section
    assert saved > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_difference_errs_only_by_keeping_elements(seed):
    exact = []
    for section, covered in random_sections(seed, 12, [1, 2]):
        rest = operations.difference(section, covered)
        for point in INPUTS:
            whole, found = elements(section, point), elements(rest, point)
            wanted = whole - elements(covered, point)
            assert wanted <= found <= whole, (section, covered)
            exact += [found == wanted] if wanted != whole else []
    assert sum(exact) > 0.8 * len(exact)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_intersection_errs_only_by_losing_elements(seed):
    exact = []
    for one, other in random_sections(seed, 12, [2, 2]):
        both = operations.intersection(one, other)
        for point in INPUTS:
            found, wanted = elements(both, point), elements(one, point) & elements(other, point)
            assert found <= wanted, (one, other)
            exact += [found == wanted] if wanted else []
    assert sum(exact) > 0.8 * len(exact)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_size_limit_errs_in_the_allowed_direction(seed):
    for [section] in random_sections(seed, 6, [5]):
        larger = operations.at_least(section, 2)
        assert len(larger) <= 2
        for point in INPUTS:
            found, wanted = elements(larger, point), elements(section, point)
            assert found >= wanted, section
            assert found == wanted or not all(each.is_exact for each in larger), section

    random = Random(seed)
    scattered = [
        piece_of([integer(random.choice(WINDOW)) + parameter(name) for name in "nm"], [], [])
        for _ in range(60)
    ]
    smaller = operations.at_most(scattered)
    assert set() < elements(smaller, INPUTS[0]) < elements(scattered, INPUTS[0])


def test_flattening_keeps_the_elements():
    n, m = parameter("n"), parameter("m")
    i, j = coordinate("i"), coordinate("j")
    joined = 0
    for first, last, step, row in product((ZERO, ONE), (n, n - 1), (n, n + 1), (ONE, m)):
        limits = [*between(first, i, last), *between(row, j, integer(3))]
        piece = piece_of([i + (j - 1) * step], limits, [i, j])
        joined += len(flattened(piece).bound) == 1
        for point in INPUTS:
            assert elements([flattened(piece)], point) == elements([piece], point), piece
    assert joined == 6


def random_shape(random):
    lowers = [random.choice((1, 1, 0)) for _ in range(random.randint(1, 3))]
    widths = [random.choice([integer(2), integer(3), integer(4), parameter("n")]) for _ in lowers]
    return [Bounds(integer(a), w + (a - 1), w) for a, w in zip(lowers, widths, strict=True)]


def offset(element, shape, point):
    """In element order. None if a subscript before the last is out of its bounds."""
    spell = Printer(name_of)
    widths = [run(spell(each.extent), point) for each in shape]
    steps = [s - each.lower.data for s, each in zip(element, shape, strict=True)]
    is_inside = all(0 <= step < width for step, width in zip(steps[:-1], widths, strict=False))
    return sum(s * prod(widths[:d]) for d, s in enumerate(steps)) if is_inside else None


@pytest.mark.parametrize("seed", SEEDS)
def test_a_reshape_keeps_the_storage_or_says_that_it_grew(seed):
    random, exact = Random(seed), []
    for _ in range(14):
        source, target = random_shape(random), random_shape(random)
        symbols = [coordinate(("box", d)) for d in range(len(source))]
        limits = [
            limit
            for each, b in zip(symbols, source, strict=True)
            for limit in between(b.lower + random.choice((0, 0, 1)), each, b.upper)
        ]
        piece = piece_of(symbols, limits, symbols)
        start = [each.lower + random.choice((0, 0, 1)) for each in target]
        moved = reshaped(piece, source, Layout(target, start), (), "call")
        is_exact = all(each.is_exact for each in moved)
        exact.append(is_exact)
        for point in INPUTS[1:]:
            first = offset([each.data for each in start], target, point)
            wanted = {first + offset(each, source, point) for each in elements([piece], point)}
            found = {offset(each, target, point) for each in elements(moved, point)}
            # Further on, the last subscript leaves the window.
            near = set(range(offset([*(b.lower.data for b in target[:-1]), 15], target, point)))
            assert found >= wanted & near, (piece, source, target, start)
            assert found <= wanted or not is_exact, (piece, source, target, start)
    assert sum(exact) > len(exact) / 2


def listed(text):
    """At the commas outside parentheses."""
    parts = [""]
    for part in text.split(", "):
        is_open = parts[-1].count("(") > parts[-1].count(")")
        parts[-1:] = [f"{parts[-1]}, {part}"] if is_open else [parts[-1], part]
    return parts[1:]


def values_in(text, point):
    """Of a subscript or a triplet, whose open ends go as far as is tried."""
    if ":" not in text:
        return [run(text, point)]
    lower, upper, stride = (each and run(each, point) for each in f"{text}:1".split(":")[:3])
    return range(
        REACH[0] if lower == "" else lower, REACH[-1] if upper == "" else upper + 1, stride
    )


def elements_in_text(text, point):
    subscripts, ranges, guard = re.fullmatch(
        r"a\((.*?)\)(?: for (.*?))?(?: if (.*))?", text
    ).groups()
    points = [point]
    for name, span in (each.split(" in ") for each in listed(ranges)) if ranges else ():
        points = [each | {name: value} for each in points for value in values_in(span, each)]
    return {
        element
        for each in points
        if run(guard or ".true.", each)
        for element in product(*(values_in(subscript, each) for subscript in listed(subscripts)))
        if all(int(subscript) in WINDOW for subscript in element)
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_the_text_of_a_piece_names_its_elements(seed):
    premise = logic.at_most(ONE, parameter("m"))
    for [section] in random_sections(seed, 15, [2]):
        for piece in [*section, *operations.merged(section)]:
            plain = without_implied(piece, [premise], lambda _: ANY)
            text = readable(plain, [("a", len(piece.subscripts))], name_of)
            for point in INPUTS:
                assert elements_in_text(text, point) == elements([piece], point), (text, piece)


def test_what_has_no_name_is_left_out_and_the_text_says_so():
    unnamed = leaf("integer", Symbol("opaque", None))
    piece = piece_of([unnamed, ONE], [logic.nonnegative(unnamed)], [])
    assert readable(piece, [("a", 2)], name_of) == "a(:, 1) (at most)"
    assert readable(replace(piece, subscripts=(), constraints=()), [("a", 2)], name_of) == "a(:, :)"


def test_a_widened_piece_is_shown_as_its_box_unless_it_has_none():
    i, j, n = coordinate("i"), coordinate("j"), parameter("n")
    triangle = [*between(ONE, j, n), *between(ONE, i, j)]
    texts = [
        readable(replace(piece_of([i, j], limits, [i, j]), is_exact=False), [("a", 2)], name_of)
        for limits in (triangle, [*triangle, logic.at_most(i, integer(5))])
    ]
    assert texts == ["a(i1, i2) for i2 in 1:n, i1 in 1:i2 (at most)", "a(1:5, 1:n) (at most)"]


def test_a_difference_is_sound_wherever_its_budget_ends():
    n, i = parameter("n"), coordinate("budget")
    whole = piece_of([i], between(ONE, i, n + 4), [i])
    cover = piece_of([i], between(integer(3), i, n), [i])
    exact, results = operations.difference([whole], [cover]), []
    try:
        for budget in range(1, 2500, 7):
            integer_sets._context().set_max_operations(budget)
            results.append(operations.difference([whole], [cover]))
    finally:
        integer_sets._context().set_max_operations(integer_sets.STEP_BUDGET)

    assert [whole] in results and exact in results
    assert all(each in ([whole], exact) for each in results)
