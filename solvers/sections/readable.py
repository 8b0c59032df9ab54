"""A piece as text that reads like Fortran: `a(1:n, j)`, or `a(i, j) for j in 1:n, i in 1:j`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, islice

from factran.solvers.algebra import integers, logic
from factran.solvers.algebra.ranges import ANY, Interval, Knowledge
from factran.solvers.algebra.text import Namer, Printer, UnnamedError
from factran.solvers.algebra.values import FALSE, TRUE, Value, powers, serial
from factran.solvers.sections.pieces import Piece, limits_of

WIDENED = " (at most)"
"""Ends the text of a piece that may hold elements which are never accessed."""


def readable(piece: Piece, parts: Sequence[tuple[str, int]], name_of: Namer) -> str:
    """`parts` has the name and rank of the variable, and of each component on the way."""
    bound_names = _bound_names(piece, name_of, parts[0][0])
    spell = Printer(lambda value: bound_names.get(value) or name_of(value))
    piece = _nameable(piece, spell)
    piece = piece if piece.is_exact else _boxed(piece)
    constraints, texts = list(piece.constraints), []
    for position, subscript in enumerate(piece.subscripts):
        if triplet := _triplet(piece, position, spell):
            variable, text = triplet
            constraints = [each for each in constraints if variable not in each.leaves]
            piece = replace(piece, bound=piece.bound - {variable})
            texts.append(text)
        else:
            texts.append(spell(subscript) if subscript else ":")

    present = replace(piece, constraints=tuple(constraints)).leaves & piece.bound
    ranges, guards = _ranges([each for each in bound_names if each in present], constraints, spell)
    text = _designator(parts, texts)
    text += f" for {', '.join(ranges)}" if ranges else ""
    text += f" if {spell(logic.conjunction(guards))}" if guards else ""
    return text if piece.is_exact else text + WIDENED


def without_implied(
    piece: Piece, premises: Sequence[Value], known: Callable[[Value], Interval]
) -> Piece:
    """The same elements wherever `premises` hold, by fewer constraints."""
    kept = [each for each in piece.constraints if each not in premises]
    # Guards go first, so that a range is never dropped in favour of one.
    for constraint in sorted(kept, key=lambda each: len(each.leaves & piece.bound)):
        others = [each for each in kept if each is not constraint]
        knowledge = Knowledge(
            [*premises, *others], lambda each: ANY if each in piece.bound else known(each)
        )
        settled = knowledge.simplified(constraint)
        if settled is FALSE:
            return replace(piece, constraints=(FALSE,))
        kept = others if settled is TRUE else kept
    return replace(piece, constraints=tuple(kept))


def _bound_names(piece: Piece, name_of: Namer, array: str) -> dict[Value, str]:
    """The innermost first. A DO variable keeps its name, and others go by their dimension."""
    taken = {array, *map(name_of, piece.leaves - piece.bound)}
    positions = {each: piece.subscripts.index(each) + 1 for each in piece.subscripts if each}
    integral = (each for each in piece.bound & piece.leaves if each.sort == "integer")
    names = {}
    for symbol in sorted(integral, key=lambda each: (positions.get(each, 0), serial(each))):
        own = (name_of(symbol) or "").partition("@")[0]
        wishes = [own] if own.isidentifier() and symbol.data.key else []
        wishes += [f"i{positions[symbol]}"] if symbol in positions else []
        spare = (f"k{n}" for n in count(1))
        names[symbol] = next(each for each in chain(wishes, spare) if each not in taken)
        taken.add(names[symbol])
    return names


def _nameable(piece: Piece, spell: Printer) -> Piece:
    """What cannot be written is left out, which makes the piece larger."""
    unnamed = {each for each in piece.bound if each.sort != "integer"}

    def has_text(value: Value) -> bool:
        with suppress(UnnamedError):
            return unnamed.isdisjoint(value.leaves) and bool(spell(value))
        return False

    subscripts = tuple(each if each and has_text(each) else None for each in piece.subscripts)
    constraints = tuple(filter(has_text, piece.constraints))
    is_same = (subscripts, constraints) == (piece.subscripts, piece.constraints)
    return replace(
        piece, subscripts=subscripts, constraints=constraints, is_exact=piece.is_exact and is_same
    )


def _boxed(piece: Piece) -> Piece:
    """A hull has slanted edges that tell nothing. They go, unless one is a symbol's only limit."""
    upright = tuple(each for each in piece.constraints if len(each.leaves & piece.bound) <= 1)

    def sides(constraints: Sequence[Value]) -> list[bool]:
        return [bool(side) for each in piece.bound for side in limits_of(each, constraints)]

    is_enough = sides(upright) == sides(piece.constraints)
    return replace(piece, constraints=upright) if is_enough else piece


def _triplet(piece: Piece, position: int, spell: Printer) -> tuple[Value, str] | None:
    """A subscript that runs by itself at a constant stride, with the symbol that drives it."""
    subscript = piece.subscripts[position]
    if subscript is None or len(subscript.leaves & piece.bound) != 1:
        return None
    [variable] = subscript.leaves & piece.bound
    linear = _linear(subscript, variable)
    if linear is None or sum(variable in each.leaves for each in piece.subscripts if each) > 1:
        return None

    rest, stride = linear
    lowers, uppers = list[Value](), list[Value]()
    for constraint in (each for each in piece.constraints if variable in each.leaves):
        is_plain = constraint.op == "nonnegative" and len(constraint.leaves & piece.bound) == 1
        limit = _linear(constraint.operands[0], variable) if is_plain else None
        if limit is None or stride % limit[1]:
            return None
        is_lower = limit[1] * stride > 0
        # A triplet may end between two elements, but it must start on one.
        if is_lower and abs(limit[1]) != 1:
            return None
        (lowers if is_lower else uppers).append(rest - limit[0] * (stride // limit[1]))
    if abs(stride) == 1:
        return variable, _span(lowers, uppers, spell)
    return (variable, f"{_span(lowers, uppers, spell)}:{abs(stride)}") if lowers else None


def _linear(value: Value, variable: Value) -> tuple[Value, int] | None:
    """`value` as a rest plus a whole multiple of `variable`."""
    factors = powers(value, variable)
    if factors and len(factors) == 2 and factors[1].is_constant:
        return (factors[0], factors[1].data) if isinstance(factors[1].data, int) else None
    return None


def _span(lowers: Sequence[Value], uppers: Sequence[Value], spell: Printer) -> str:
    lower = spell(integers.maximum(lowers)) if lowers else ""
    return f"{lower}:{spell(integers.minimum(uppers)) if uppers else ''}"


def _ranges(
    variables: Sequence[Value], constraints: Sequence[Value], spell: Printer
) -> tuple[list[str], list[Value]]:
    """Each range after those that it depends on, and the constraints that are no limits."""
    pending, left, texts = list(variables), list(constraints), list[str]()
    implied, others = list[Value](), list[Value]()
    while pending:
        variable = min(pending, key=lambda each: _entanglement(each, left))
        pending.remove(variable)
        lowers, uppers = limits_of(variable, left)
        others += _non_limits(variable, left)
        left = [each for each in left if variable not in each.leaves]
        implied_lowers, implied_uppers = limits_of(variable, implied)
        lowers, uppers = lowers or implied_lowers, uppers or implied_uppers
        implied = [each for each in implied if variable not in each.leaves]
        implied += [logic.at_most(lower, upper) for lower in lowers for upper in uppers]
        texts.insert(0, f"{spell(variable)} in {_span(lowers, uppers, spell)}")
    return texts, left + others


def _non_limits(variable: Value, constraints: Sequence[Value]) -> list[Value]:
    own = (each for each in constraints if variable in each.leaves)
    return [each for each in own if not any(limits_of(variable, [each]))]


def _entanglement(variable: Value, constraints: Sequence[Value]) -> tuple[int, int]:
    """The innermost symbol is the one that has the least besides its own two limits."""
    own = sum(variable in each.leaves for each in constraints)
    return len(_non_limits(variable, constraints)), max(own - 2, 0)


def _designator(parts: Sequence[tuple[str, int]], subscripts: Sequence[str]) -> str:
    given: Iterator[str] = chain(subscripts, (":" for _ in count()))
    return "%".join(
        f"{name}({', '.join(islice(given, rank))})" if rank > 0 else name for name, rank in parts
    )
