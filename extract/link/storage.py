"""Lays out one scope's COMMON blocks and EQUIVALENCE groups, in bytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from factran.extract.link.entities import root_name
from factran.extract.link.resolve import Resolver
from factran.extract.link.sizes import constant_bounds, constant_value, element_count
from factran.extract.link.symbols import NOT_VARIABLES, Scope, Symbol, Written
from factran.extract.link.terms import Term


@dataclass(frozen=True, slots=True)
class Extent:
    """Where a variable lies, counted from the start of member number `anchor` of its area."""

    symbol: Symbol
    anchor: int
    offset: int | None
    size: int | None


@dataclass(frozen=True, slots=True)
class Area:
    """A COMMON block with all that is equivalenced to it, or a group of other variables."""

    block: str | None
    members: list[Extent]
    """In the order of the COMMON statements. A group has one, its first variable."""
    equivalents: list[Extent]

    def offsets(self) -> Iterator[tuple[Extent, int | None]]:
        """Each variable with its distance from the start of the first member."""
        starts: list[int | None] = [0]
        for member in self.members:
            starts.append(_add(starts[-1], member.size))
        for extent in self.members + self.equivalents:
            yield extent, _add(starts[extent.anchor], extent.offset)

    def overlapping(self) -> Iterator[tuple[Symbol, Symbol]]:
        for (one, start), (other, other_start) in combinations(self.offsets(), 2):
            is_before = _ends_by(start, one.size, other_start)
            if not is_before and not _ends_by(other_start, other.size, start):
                yield one.symbol, other.symbol


def storage_areas(scope: Scope) -> list[Area]:
    links = _links(scope)
    # Faulty code may list a procedure, which has no storage.
    blocks = {block: list(filter(_is_variable, each)) for block, each in scope.commons.items()}
    placed: set[Symbol] = {member for members in blocks.values() for member in members}
    areas = [_area(block, members, links, placed) for block, members in blocks.items() if members]
    for symbol in links:
        if symbol not in placed:
            placed.add(symbol)
            areas.append(_area(None, [symbol], links, placed))
    return areas


def _is_variable(symbol: Symbol) -> bool:
    return symbol.role not in NOT_VARIABLES


def element_size(symbol: Symbol) -> int | None:
    base, kind = symbol.type.base, symbol.type.kind
    if not kind or "pointer" in symbol.attributes:
        return None
    if base == "character":
        length = constant_value(symbol.length, symbol.scope) if symbol.length else 1
        return None if length is None else max(length, 0) * kind
    stored = 16 if kind == 10 else kind
    return 2 * stored if base == "complex" else stored


_Anchor = tuple[Symbol, int | None]
"""A variable and a distance in bytes, if that is known."""

_Links = dict[Symbol, list[_Anchor]]
"""For each variable, those that it is equivalenced to, with how much later they start."""


def _links(scope: Scope) -> _Links:
    links: _Links = {}
    results = [symbol for symbol in scope.symbols.values() if symbol.role == "result"]
    # The results of a function's ENTRYs share their storage.
    sets: list[list[_Anchor]] = [[(result, 0) for result in results]] if len(results) > 1 else []
    sets += [[_anchor(written, scope) for written in each] for each in scope.equivalences]
    for members in filter(None, ([m for m in each if _is_variable(m[0])] for each in sets)):
        (first, first_offset), *others = members
        for other, offset in others:
            distance = _add(first_offset, _negated(offset))
            links.setdefault(first, []).append((other, distance))
            links.setdefault(other, []).append((first, _negated(distance)))
    return links


def _area(block: str | None, members: list[Symbol], links: _Links, placed: set[Symbol]) -> Area:
    extents = [Extent(member, index, 0, _size(member)) for index, member in enumerate(members)]
    for extent in extents:
        for other, distance in links.get(extent.symbol, ()):
            if other not in placed:
                placed.add(other)
                offset = _add(extent.offset, distance)
                extents.append(Extent(other, extent.anchor, offset, _size(other)))
    return Area(block, extents[: len(members)], extents[len(members) :])


def _size(symbol: Symbol) -> int | None:
    size, count = element_size(symbol), element_count(symbol)
    return None if size is None or count is None else size * count


def _anchor(written: Written, scope: Scope) -> _Anchor:
    """The variable that an EQUIVALENCE names, and how far into it the named part lies."""
    resolver = Resolver(scope, constant=True)
    symbol = resolver.symbol(root_name(written.expression) or "?")
    term = resolver.target(written.expression)
    offset: int | None = 0
    if term.kind == "substring":
        first = dict(term.operands[1][1].operands).get("lower")
        offset = _add(first.constant, -1) if first else 0
        term = term.operands[0][1]
    if term.kind == "index":
        offset = _add(offset, _element_offset(symbol, [each for _, each in term.operands[1:]]))
    return symbol, offset


def _element_offset(symbol: Symbol, subscripts: list[Term]) -> int | None:
    """Old code may give an array of any rank one subscript, which this allows for."""
    offset, stride = 0, element_size(symbol)
    for subscript, (lower, upper) in zip(subscripts, constant_bounds(symbol), strict=False):
        if subscript.constant is None or lower is None:
            return None
        if subscript.constant != lower:
            if stride is None:
                return None
            offset += (subscript.constant - lower) * stride
        stride = None if stride is None or upper is None else stride * (upper - lower + 1)
    return offset if symbol.rank > 0 else None


def _add(left: int | None, right: int | None) -> int | None:
    return None if left is None or right is None else left + right


def _negated(value: int | None) -> int | None:
    return None if value is None else -value


def _ends_by(start: int | None, size: int | None, other_start: int | None) -> bool:
    end = _add(start, size)
    return end is not None and other_start is not None and end <= other_start
