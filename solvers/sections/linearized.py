"""Subscripts such as `i + (j - 1)*n`, which isl cannot hold as they are."""

from dataclasses import replace

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import ONE, ZERO, Value, powers, serial
from factran.solvers.sections.pieces import Piece, constraints_of, limits_of


def flattened(piece: Piece) -> Piece:
    """The same elements, with rows that follow one another without a gap made into one run."""
    while joined := _joined(piece):
        piece = joined
    return piece


def _joined(piece: Piece) -> Piece | None:
    if len(piece.bound) < 2:
        return None
    for position, subscript in enumerate(piece.subscripts):
        variables = sorted(subscript.leaves & piece.bound, key=serial) if subscript else []
        steps = {each: _step(subscript, each) for each in variables if subscript}
        for inner in (each for each in variables if steps[each] is ONE):
            for outer in (
                each for each in variables if (step := steps[each]) and not step.is_constant
            ):
                if joined := _run(piece, position, inner, outer, steps[outer] or ZERO):
                    return joined
    return None


def _step(subscript: Value, variable: Value) -> Value | None:
    factors = powers(subscript, variable)
    return factors[1] if factors and len(factors) == 2 else None


def _run(piece: Piece, position: int, inner: Value, outer: Value, step: Value) -> Piece | None:
    """Let `inner` run through all the rows that `outer` counts, if it fills each exactly."""
    pair = {inner, outer}
    own = [each for each in piece.constraints if not pair.isdisjoint(each.leaves)]
    limits = [limit for variable in (inner, outer) for limit in limits_of(variable, own)]
    elsewhere = (each for n, each in enumerate(piece.subscripts) if each and n != position)
    if len(own) != 4 or any(len(each) != 1 for each in limits):
        return None
    [first], [last], [first_row], [last_row] = limits
    if any(
        not pair.isdisjoint(each.leaves) for each in (*elsewhere, first, last, first_row, last_row)
    ):
        return None
    if last - first + 1 is not step or not piece.bound.isdisjoint(step.leaves):
        return None
    end = last + (last_row - first_row) * step
    conditions = [
        logic.at_most(a, b)
        for a, b in ((first, inner), (inner, end), (first, last), (first_row, last_row))
    ]
    subscripts = tuple(each and replacing({outer: first_row})(each) for each in piece.subscripts)
    constraints = constraints_of(
        [*(each for each in piece.constraints if each not in own), *conditions]
    )
    return replace(
        piece, subscripts=subscripts, constraints=constraints, bound=piece.bound - {outer}
    )
