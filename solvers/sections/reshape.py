"""Moves a piece from one array to another that shares its storage in element order.

Both arrays' subscripts are tied to one linear offset, and the first's are projected away. Z3 proves
where a subscript cannot run over into the next dimension, and with constant extents it projects the
cases where one can.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

from factran.solvers.algebra import logic, smt
from factran.solvers.algebra.projection import project
from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.values import FALSE, ONE, ZERO, Value, polynomial, powers, total
from factran.solvers.sections.linearized import flattened
from factran.solvers.sections.operations import merged
from factran.solvers.sections.pieces import Piece, constraints_of, coordinate, limits_of
from factran.solvers.symbolic.references import Bounds


@dataclass(frozen=True, slots=True)
class Layout:
    """The dimensions of an array, with the element at which another array starts in it."""

    bounds: Sequence[Bounds]
    start: Sequence[Value | None]


def width(bounds: Bounds) -> Value | None:
    """The extent of a dimension that is known not to be empty."""
    return bounds.upper - bounds.lower + 1 if bounds.lower and bounds.upper else None


def reshaped(
    piece: Piece,
    source: Sequence[Bounds],
    target: Layout,
    premises: Sequence[Value],
    tag: object,
    shift: int = 0,
) -> list[Piece]:
    """`piece`, whose first subscripts are those of `source`, with those of `target` for them.

    `premises` hold wherever the piece is accessed. `shift` elements are added to its offset.
    """
    rank = len(source)
    own, below = piece.subscripts[:rank], piece.subscripts[rank:]
    own += (None,) * (rank - len(own))
    piece, offsets = _offsets(replace(piece, subscripts=own), source, tag)
    mapper = _Mapper(target, premises, tag)
    if offsets is None:
        found = [mapper.anywhere(replace(piece, subscripts=()))]
    else:
        offsets = [offsets[0] + shift, *offsets[1:]] if offsets else [ZERO + shift]
        found = mapper.map(
            replace(piece, subscripts=()), offsets, [width(each) for each in source[:-1]]
        )
    return [replace(each, subscripts=each.subscripts + below) for each in found]


def _offsets(
    piece: Piece, source: Sequence[Bounds], tag: object
) -> tuple[Piece, list[Value] | None]:
    """How far each subscript is from its lower bound. One that is not known is within bounds."""
    offsets = []
    for dimension, (subscript, bounds) in enumerate(zip(piece.subscripts, source, strict=True)):
        extent, is_last = width(bounds), dimension == len(source) - 1
        if bounds.lower is None or (extent is None and not is_last):
            return piece, None
        if subscript is None:
            offset = coordinate((tag, "any", dimension))
            limits = [logic.at_most(offset, extent - 1)] if extent and not is_last else []
            piece = replace(piece, bound=piece.bound | {offset}, is_exact=False)
            piece = piece.where([logic.nonnegative(offset), *limits])
        offsets.append(subscript - bounds.lower if subscript else offset)
    return piece, offsets


class _Mapper:
    def __init__(self, target: Layout, premises: Sequence[Value], tag: object) -> None:
        self.target = target
        self.premises = premises
        self.tag = tag

    def anywhere(self, piece: Piece) -> Piece:
        missing = len(self.target.bounds) - len(piece.subscripts)
        return replace(piece, subscripts=piece.subscripts + (None,) * missing, is_exact=False)

    def map(self, piece: Piece, offsets: list[Value], widths: list[Value | None]) -> list[Piece]:
        """`piece` has the target's first subscripts. The rest follow from `offsets`."""
        dimension = len(piece.subscripts)
        if dimension == len(self.target.bounds):
            return [piece]
        bounds, start = self.target.bounds[dimension], self.target.start[dimension]
        extent = width(bounds)
        strides = [prod(filter(None, widths[:n]), start=ONE) for n in range(len(offsets))]
        linear = total(offset * stride for offset, stride in zip(offsets, strides, strict=True))
        if dimension == len(self.target.bounds) - 1:
            last = start + linear if start else None
            return [
                replace(
                    piece,
                    subscripts=(*piece.subscripts, last),
                    is_exact=piece.is_exact and bool(last),
                )
            ]
        if extent is None or start is None or bounds.lower is None or bounds.upper is None:
            return [self.anywhere(piece)]
        if widths and widths[0] is extent:
            within, further, widths = offsets[0], offsets[1:], widths[1:]
            inside = [logic.nonnegative(within), logic.at_most(within, extent - 1)]
        else:
            within, quotient = _divided(linear, extent, Knowledge(piece.constraints))
            further, widths, inside = [quotient], [], [logic.nonnegative(linear)]
        subscript = start + within
        fits = logic.conjunction(
            [logic.at_most(bounds.lower, subscript), logic.at_most(subscript, bounds.upper)]
        )
        inside += [logic.at_most(bounds.lower, start), logic.at_most(start, bounds.upper)]
        placed = replace(piece, subscripts=(*piece.subscripts, subscript))
        if within is ZERO or self._follows(fits, [*piece.constraints, *inside]):
            return self.map(placed, further, widths)
        if whole := self._whole_planes(piece, linear):
            return [whole]
        if exact := self._projected(piece, linear):
            return exact
        runs_over = self.anywhere(piece.where([logic.negation(fits), *inside[:1]]))
        return [*self.map(placed.where([fits]), further, widths), runs_over]

    def _follows(self, claim: Value, conditions: list[Value]) -> bool:
        premises = connected(constraints_of([*self.premises, *conditions]), claim.leaves)
        left = Knowledge(premises).simplified(claim)
        return left is not FALSE and smt.proves(premises, left)

    def _whole_planes(self, piece: Piece, linear: Value) -> Piece | None:
        """A run that is as long as some dimensions together, and starts where they do."""
        run = flattened(replace(piece, subscripts=(*piece.subscripts, linear)))
        *done, offset = run.subscripts
        variables = offset.leaves & run.bound if offset else frozenset()
        if (
            offset is None
            or len(variables) != 1
            or any(each and each.leaves & variables for each in done)
        ):
            return None
        [variable] = variables
        own = [each for each in run.constraints if variable in each.leaves]
        factors, (lowers, uppers) = powers(offset, variable), limits_of(variable, own)
        if not factors or factors[1:] != [ONE] or (len(own), len(lowers), len(uppers)) != (2, 1, 1):
            return None
        size, subscripts, conditions = ONE, list(done), []
        rest = list(zip(self.target.bounds, self.target.start, strict=True))[len(done) :]
        for number, (bounds, start) in enumerate(rest):
            if size is uppers[0] - lowers[0] + 1 or not (
                bounds.lower and bounds.upper and start is bounds.lower
            ):
                subscripts += [each for _, each in rest[number:]]
                break
            subscripts.append(index := coordinate((self.tag, "plane", number)))
            conditions += [logic.at_most(bounds.lower, index), logic.at_most(index, bounds.upper)]
            size = size * (bounds.upper - bounds.lower + 1)
        if (
            size is not uppers[0] - lowers[0] + 1
            or factors[0] + lowers[0] is not ZERO
            or None in subscripts
        ):
            return None
        constraints = constraints_of(
            [*(each for each in run.constraints if each not in own), *conditions]
        )
        bound = run.bound | {
            each
            for each in subscripts[len(done) :]
            if each
            and each.op == "leaf"
            and each.data.owner is None
            and each.data.kind == "ranging"
        }
        return replace(run, subscripts=tuple(subscripts), constraints=constraints, bound=bound)

    def _projected(self, piece: Piece, linear: Value) -> list[Piece] | None:
        """With constant extents the equation between the offsets is linear."""
        rest = list(zip(self.target.bounds, self.target.start, strict=True))[
            len(piece.subscripts) :
        ]
        indices = [coordinate((self.tag, "projected", number)) for number in range(len(rest))]
        stride, conditions = ONE, []
        for index, (bounds, start) in zip(indices, rest, strict=True):
            extent = width(bounds)
            if start is None or not stride.is_constant:
                return None
            linear -= (index - start) * stride
            if index is not indices[-1]:
                if extent is None or bounds.lower is None or bounds.upper is None:
                    return None
                conditions += [
                    logic.at_most(bounds.lower, index),
                    logic.at_most(index, bounds.upper),
                ]
                stride = stride * extent
        tied = replace(
            piece, subscripts=(*piece.subscripts, *indices), bound=piece.bound | set(indices)
        )
        tied = tied.where([*conditions, logic.is_zero(linear)])
        needed = frozenset().union(*(each.leaves for each in tied.subscripts if each))
        hidden = {each for each in tied.bound - needed if each.sort == "integer"}
        if hidden and (projection := project(tied.constraints, hidden)):
            tied = replace(
                tied, constraints=constraints_of([projection]), bound=tied.bound - hidden
            )
        return merged([tied]) if not tied.is_void else []


def _divided(offset: Value, extent: Value, knowledge: Knowledge) -> tuple[Value, Value]:
    """`offset` as a remainder plus a multiple of `extent`. The remainder may still be too large."""
    if extent.is_constant:
        divisor = max(extent.data, 1)
        whole = polynomial({m: c // divisor for m, c in offset.terms.items() if c % divisor == 0})
        least = knowledge.range(offset - whole * extent).low
        whole += 0 if isinstance(least, float) else int(least // divisor)
        return offset - whole * extent, whole
    [(atom, *others), factor] = next(iter(extent.terms.items()))
    factors = powers(offset, atom) if atom.op == "leaf" else _by_atom(offset, atom)
    if others or factor != 1 or not factors or len(factors) != 2:
        return offset, ZERO
    is_whole = all(each.denominator == 1 for each in factors[1].terms.values())
    return (offset - factors[1] * extent, factors[1]) if is_whole else (offset, ZERO)


def _by_atom(value: Value, atom: Value) -> list[Value]:
    linear = {
        tuple(a for a in m if a is not atom): c
        for m, c in value.terms.items()
        if m.count(atom) == 1
    }
    return [value - polynomial(linear) * atom, polynomial(linear)]


def connected(conditions: Sequence[Value], symbols: frozenset[Value]) -> list[Value]:
    """The conditions that bear on these symbols, directly or through one another."""
    reached, kept = set(symbols), set()
    while fresh := [c for c in conditions if c not in kept and not reached.isdisjoint(c.leaves)]:
        kept.update(fresh)
        reached.update(*(each.leaves for each in fresh))
    return [each for each in conditions if each in kept]
