"""Plans a loop, by what running it in parallel would gain."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from factran.codegen.do_loops import DoLoop
from factran.codegen.edits import DeclinedError
from factran.codegen.names import as_operand, names_in
from factran.codegen.parallelize.plans import (
    Copy,
    Plan,
    copies_of,
    require_intrinsics,
    unusable_names,
)
from factran.codegen.relations import Relations

_THREADS = 8
"""How many threads the estimates reckon with."""
_REGION = 10_000
"""What a parallel region costs, in operations."""
_COPY = 2
"""What copying an element costs."""
_WORDS_IN_A_KILOBYTE, _GUESSED_EXTENT = 128, 100
_MOST_UNSURE_ELEMENTS = "1e7"
"""For a copy whose bounds may mean nothing: see `unsure` in spans.dl."""
_SELDOM, _WARM, _HOT = 3, 50, 10_000
"""How often a loop is guessed to run if it lies in no, one or two loops of unknown length."""
_HEAVY_POINT, _WAVEFRONT_EFFICIENCY = 100, 0.7


class NotWorthItError(DeclinedError):
    pass


class _Cost(NamedTuple):
    """As in `estimated.cost`."""

    trips: float
    work: float
    most: float
    runs: float
    share: float


def plan_loop(relations: Relations, loop: DoLoop, inner: DoLoop | None, min_work: int) -> Plan:
    """`inner` is a loop that could be collapsed with this one."""
    id_ = loop.do.id
    plan = Plan(loop, list(copies_of(relations, loop)), relations.values("loop_condition", id_))
    for condition in plan.conditions:
        if unknown := unusable_names(relations, loop.do.scope, condition):
            raise DeclinedError(
                f"it is parallel if `{condition}`, but its procedure does not have that "
                f"`{unknown[0]}`"
            )
    plan.keeps_original = relations.holds("copies.needs_original", id_)
    for each in _allocatable_reductions(plan):
        require_intrinsics(relations, loop.do.scope, ["allocated"])
        plan.conditions.append(f"allocated({each.name})")
        plan.keeps_original = True
    for each in plan.copies:
        if each.variable.id in relations.values("spans.unsure", id_):
            plan.conditions.append(_is_of_sane_size(each))
            plan.keeps_original = True
    trips = _cost(relations, id_).trips
    if relations.holds("estimated.uneven", id_):
        plan.schedule = "static, 8" if trips >= 8 * _THREADS else "static, 1"
    elif inner and trips < _THREADS:
        plan.collapses = True
        trips *= _cost(relations, inner.do.id).trips
    if min_work:
        _weigh(relations, plan, trips, min_work)
    # An `if` clause would see the array that hides the shared one.
    tested = names_in(" ".join(plan.conditions))
    plan.keeps_original |= any(each.is_on_heap and each.name in tested for each in plan.copies)
    return plan


def plan_wavefront(relations: Relations, outer: DoLoop, inner: DoLoop, min_work: int) -> Plan:
    plan = Plan(outer, list(copies_of(relations, outer)), inner=inner, schedule="static")
    if each := next(_allocatable_reductions(plan), None):
        raise DeclinedError(f"a wavefront would reduce `{each.name}`, which may not be allocated")
    rows, work, *_ = _cost(relations, plan.id)
    columns = _cost(relations, inner.do.id).trips
    if min(rows, columns) < _THREADS:
        raise NotWorthItError("it is too narrow for a wavefront")
    _weigh(relations, plan, rows, 2 * min_work)
    # Where a test fails, the nest runs as one tile, and still pays for a region.
    if plan.keeps_original and work < rows * columns * _HEAVY_POINT:
        raise NotWorthItError("it runs often, and may have little work each time")
    plan.gain *= _WAVEFRONT_EFFICIENCY
    return plan


def _allocatable_reductions(plan: Plan) -> Iterator[Copy]:
    return (c for c in plan.copies if c.operator and "allocatable" in c.variable.attributes)


def _is_of_sane_size(copy: Copy) -> str:
    """In real numbers, since the bounds may be anything."""
    spans = (map(as_operand, (each.lower, each.upper)) for _, each in sorted(copy.spans.items()))
    lengths = (upper if lower == "1" else f"(1.0*{upper} - {lower} + 1)" for lower, upper in spans)
    return f"1.0*{'*'.join(lengths)} < {_MOST_UNSURE_ELEMENTS}"


def _cost(relations: Relations, loop: str) -> _Cost:
    return _Cost(*map(float, relations.of("estimated.cost", loop)[0]))


def _weigh(relations: Relations, plan: Plan, trips: float, min_work: int) -> None:
    _, work, most, runs, share = _cost(relations, plan.id)
    copying = sum(cost * _elements(relations, each) for each, cost in _copied(plan))
    needed = min_work + copying
    factors, hidden = _factors(relations, plan.loop)
    if runs >= _HOT:
        # Here a wrong guess would cost much, so what cannot be tested counts for nothing.
        work /= hidden
    test = _work_test(relations, plan, factors, work, needed)
    if trips <= 1:
        raise NotWorthItError("it has one iteration at most")
    if (most if test is not None else work) < needed:
        if work >= min_work:
            raise NotWorthItError(
                "copying its arrays for each thread would cost more than it gains"
            )
        raise NotWorthItError("it has too little work")
    is_elaborate = relations.holds("per_thread.needs", plan.id) or any(
        each.is_on_heap or "induction" in each.clauses for each in plan.copies
    )
    # Arrays that are declared large are likely to be used so.
    may_be_large = 2 * needed <= most < math.inf and not is_elaborate
    if work < needed and runs >= (_WARM if is_elaborate else _HOT) and not may_be_large:
        raise NotWorthItError("it runs often, and seems to have little work each time")
    copies_much = copying > _REGION or bool(test and any(_unknown_sizes(relations, plan)))
    # One region too many is cheap, and only in a whole program is it known to be one.
    is_once = runs < _SELDOM and not relations.rows("is_library")
    if test and (work < needed or copies_much or not is_once):
        plan.conditions.append(test)
        # Even with a false `if` clause, a region costs as much as a short loop, and copies.
        plan.keeps_original |= copies_much and work < needed
        plan.keeps_original |= runs >= (_WARM if work < needed else _HOT)
    saved = work * (1 - 1 / min(trips, _THREADS)) - _REGION - copying
    plan.gain = share * max(saved, work / 100)


def _copied(plan: Plan) -> Iterator[tuple[Copy, float]]:
    """The arrays that are filled or merged, with the cost for each element."""
    for each in plan.copies:
        if each.variable.rank > 0 and each.clauses != {"private"}:
            # Threads merge their reductions one after another.
            yield each, _COPY * (_THREADS if each.operator else 1)


def _elements(relations: Relations, copy: Copy) -> float:
    variable = copy.variable
    sizes = relations.values("written.size", variable.id)
    whole = sizes[0] * _WORDS_IN_A_KILOBYTE if sizes else _GUESSED_EXTENT**variable.rank
    if copy.spans:
        side = whole ** (1 / variable.rank)
        cut = (each.extent or min(side, _GUESSED_EXTENT) for each in copy.spans.values())
        return float(math.prod(cut) * side ** (variable.rank - len(copy.spans)))
    # No test can ask for the size of what may not be allocated, so it had better be large.
    return float(whole * (_GUESSED_EXTENT if "allocatable" in variable.attributes else 1))


def _unknown_sizes(relations: Relations, plan: Plan) -> Iterator[tuple[float, float, str]]:
    """Of each copy whose size a test can tell: the cost of an element, and the size's factors."""
    for each, cost in _copied(plan):
        spans, size = each.spans.values(), f"size({each.name})"
        if spans:
            lengths = [
                s.upper if s.lower in ("0", "1", "") else f"{s.upper} - {as_operand(s.lower)}"
                for s in spans
                if s.upper and not s.extent
            ]
            if lengths:
                rest = _elements(relations, each) / _GUESSED_EXTENT ** len(lengths)
                yield cost, max(rest, 1), "*".join(map(as_operand, lengths))
        elif (
            each.is_on_heap
            and not relations.holds("written.size", each.variable.id)
            and not unusable_names(relations, plan.loop.do.scope, size)
        ):
            yield cost, 1, size


def _factors(relations: Relations, loop: DoLoop) -> tuple[list[tuple[str, float]], float]:
    """The unknown lengths that can be tested, with their guesses, and the guess for the rest."""
    factors, hidden = [], 1.0
    for _, text, guess in relations.of("estimated.factor", loop.do.id):
        if text and not unusable_names(relations, loop.do.scope, text):
            factors.append((loop.limits.distance if text == "#" else text, float(guess)))
        else:
            hidden *= float(guess)
    return factors, hidden


def _work_test(
    relations: Relations,
    plan: Plan,
    guesses: Sequence[tuple[str, float]],
    work: float,
    needed: float,
) -> str | None:
    """Holds if there is enough work. Empty if there always is, and None if there is no telling."""
    if not guesses:
        return None
    factors = [text for text, _ in guesses]
    unit = max(work, 1) / math.prod(guess for _, guess in guesses)
    sizes = "".join(
        f" + {cost * factor / unit:#.2g}*{size}"
        for cost, factor, size in _unknown_sizes(relations, plan)
    )
    least = max(needed / unit, 1)
    if least < 2 ** len(factors) and not sizes:
        return ""
    rounded = int(round(least, 1 - int(math.log10(least))))
    if len(factors) == 1:
        return f"{factors[0]} > {min(rounded, 2**31 - 1)}{sizes}"
    # A product of integers could overflow.
    return f"1.0*{'*'.join(map(as_operand, factors))} > {rounded}.{sizes}"
