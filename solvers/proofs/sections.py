"""Reads the text of an array section, and says in Z3's terms which elements it holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import z3

from factran.extract.syntax import expressions as syntax
from factran.solvers.proofs.terms import Bound, NotIntegerError, Part, Terms, parse, parts_of
from factran.solvers.sections.readable import WIDENED
from factran.store.errors import FactranError

_FORM = re.compile(r"(.*?)(?: for (\S+ in .*?))?(?: if (.*))?", re.DOTALL)


@dataclass(frozen=True)
class Piece:
    """One row of a section."""

    text: str
    parts: list[Part]
    ranges: dict[str, syntax.Range]
    guard: syntax.Expression | None

    @property
    def path(self) -> list[str]:
        return [name for name, _ in self.parts]

    def holds_path_of(self, other: "Piece") -> bool:
        return self.path == other.path[: len(self.path)]

    def coordinates(self, terms: Terms) -> list[list[z3.ArithRef]]:
        """For each part, the subscripts of the element that a question is about."""
        return [
            [z3.Int(f"#{index}.{each}", terms.context) for each in range(len(subscripts))]
            for index, (_, subscripts) in enumerate(self.parts)
        ]

    def may_hold(self, terms: Terms) -> z3.BoolRef:
        """True of all its elements, for some values of new constants."""
        return self._members(terms, is_sure=False)[1]

    def surely_holds(self, terms: Terms) -> z3.BoolRef:
        """True of none but its elements."""
        if self.text.endswith(WIDENED):
            return z3.BoolVal(False, terms.context)
        bound, condition = self._members(terms, is_sure=True)
        return z3.Exists(list(bound.values()), condition) if bound else condition

    def _members(self, terms: Terms, is_sure: bool) -> tuple[Bound, z3.BoolRef]:
        bound = {name: z3.FreshInt(name, terms.context) for name in self.ranges}
        pairs: list[tuple[z3.ArithRef, syntax.Expression]] = [
            (bound[name], limits) for name, limits in self.ranges.items()
        ]
        for coordinates, (_, subscripts) in zip(self.coordinates(terms), self.parts, strict=True):
            pairs += zip(coordinates, subscripts, strict=True)
        conditions = [terms.condition(self.guard, bound)] if self.guard else []
        for value, subscript in pairs:
            try:
                conditions += _selected(value, subscript, partial(terms.integer, bound=bound))
            except NotIntegerError:
                conditions.append(z3.BoolVal(not is_sure, terms.context))
        return bound, z3.And(z3.BoolVal(True, terms.context), *conditions)


def _selected(
    value: z3.ArithRef,
    subscript: syntax.Expression,
    integer: Callable[[syntax.Expression], z3.ArithRef],
) -> list[z3.BoolRef]:
    if not isinstance(subscript, syntax.Range):
        return [value == integer(subscript)]
    first, last, stride = (
        integer(each) if each else None
        for each in (subscript.lower, subscript.upper, subscript.stride)
    )
    pairs = [(a, b) for a, b in ((first, value), (value, last)) if a is not None and b is not None]
    if stride is None:
        return [a <= b for a, b in pairs]
    if first is None:
        raise NotIntegerError
    return [(value - first) % stride == 0, *(z3.If(stride > 0, a <= b, a >= b) for a, b in pairs)]


def read_piece(text: str) -> Piece:
    text = " ".join(text.split())
    error = FactranError(
        f"`{text}` is no array section",
        "Write one such as `a(1:n, j)`, `a(i, j) for j in 1:n, i in j:n` or `a(1) if n >= 1`.",
    )
    found = _FORM.fullmatch(text.removesuffix(WIDENED))
    assert found
    try:
        parts = parts_of(parse(found[1]))
        listed = parts_of(parse(f"ranges({(found[2] or '').replace(' in ', ', ')})"))
        guard = parse(found[3]) if found[3] else None
    except FactranError:
        raise error from None
    if not parts or not listed:
        raise error
    [(_, items), *_] = listed
    ranges = {
        name.name: limits
        for name, limits in zip(items[::2], items[1::2], strict=False)
        if isinstance(name, syntax.Name) and isinstance(limits, syntax.Range)
    }
    if 2 * len(ranges) != len(items):
        raise error
    return Piece(text, parts, ranges, guard)


def require_comparable(pieces: list[Piece]) -> None:
    """Subscripts say something only of one variable, in one shape."""
    ranks: dict[tuple[str, ...], tuple[int, Piece]] = {}
    for piece in pieces:
        if piece.path[0] != pieces[0].path[0]:
            raise FactranError(
                f"`{pieces[0].text}` and `{piece.text}` are sections of different variables",
                "Whether those share storage is in the relation `alias`.",
            )
        for index, (_, subscripts) in enumerate(piece.parts, 1):
            if subscripts:
                rank, first = ranks.setdefault(tuple(piece.path[:index]), (len(subscripts), piece))
                if rank != len(subscripts):
                    raise FactranError(
                        f"`{first.text}` and `{piece.text}` differ in rank",
                        "Give each dimension a subscript, or `:`.",
                    )
