"""Union, intersection and difference of sections.

Sections that must not be too small (W, R and E) grow where an operation is out of reach, and those
that must not be too large (M) shrink.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import islpy as isl

from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import Value, serial
from factran.solvers.sections.integer_sets import NotAffineError, SetText, Space
from factran.solvers.sections.linearized import flattened
from factran.solvers.sections.pieces import Piece, are_apart, distinct, pruned

MOST_PIECES = 8
"""For each variable or component in a summary."""

_MOST_PARAMETERS = 10
_MOST_MERGED = 200
_MOST_MATCHED = 4


def _groups(pieces: Iterable[Piece]) -> list[list[Piece]]:
    groups: defaultdict[object, list[Piece]] = defaultdict(list)
    for piece in distinct(pieces):
        groups[piece.key, len(piece.subscripts), piece.role].append(piece)
    return list(groups.values())


def _affine_texts(space: Space, pieces: Iterable[Piece]) -> tuple[list[SetText], list[Piece]]:
    """The texts of the pieces that isl can hold exactly, and the other pieces."""
    texts, others = [], []
    for piece in pieces:
        try:
            texts.append(space.text(flattened(piece), may_grow=False))
        except NotAffineError:
            others.append(piece)
    return texts, others


def merged(group: Sequence[Piece]) -> list[Piece]:
    """The same elements in as few pieces as isl finds. All are of one path and rank."""
    space = Space(len(group[0].subscripts))
    texts, others = _affine_texts(space, group[:_MOST_MERGED])
    if texts and len(space.parameters) <= _MOST_PARAMETERS:
        like = replace(group[0], is_exact=all(each.is_exact for each in group))
        with suppress(isl.Error):
            fewer = [*space.pieces(space.set(texts), like), *others, *group[_MOST_MERGED:]]
            return distinct(fewer) if len(fewer) <= len(group) else list(group)
    return list(group)


def tidied(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for group in _groups(pieces) for piece in merged(group)]


def at_least(pieces: Iterable[Piece], most: int = MOST_PIECES) -> list[Piece]:
    """A section that holds these pieces, within the size limit."""
    found = []
    for group in _groups(pieces):
        for grow in (merged, _unguarded, _hull, _outline):
            group = grow(group) if len(group) > most else group
        found += group
    return found


def at_most(pieces: Iterable[Piece], most: int = MOST_PIECES) -> list[Piece]:
    """A section that these pieces hold, within the size limit."""
    found = []
    for group in _groups(pieces):
        fewer = merged(group) if len(group) > most else group
        found += sorted(fewer, key=lambda piece: len(piece.constraints))[
            : max(most, 2 * MOST_PIECES)
        ]
    return found


def _unguarded(group: Sequence[Piece]) -> list[Piece]:
    """Keep only the constraints on what the subscripts range over, and those that all share."""
    common = set(group[0].constraints).intersection(*(each.constraints for each in group))
    common = {each for each in common if group[0].bound.isdisjoint(each.leaves)}

    def loosened(piece: Piece) -> Piece:
        piece = pruned(piece, lambda symbol: symbol in piece.bound and symbol.data.kind == "opaque")
        ranging = piece.bound & frozenset().union(
            *(each.leaves for each in piece.subscripts if each)
        )
        kept = tuple(
            c for c in piece.constraints if c in common or not ranging.isdisjoint(c.leaves)
        )
        return replace(
            piece, constraints=kept, is_exact=piece.is_exact and kept == piece.constraints
        )

    return merged(distinct(map(loosened, group)))


def _hull(group: Sequence[Piece]) -> list[Piece]:
    space = Space(len(group[0].subscripts))
    texts = [space.text(piece, may_grow=True) for piece in group[:_MOST_MERGED]]
    if len(space.parameters) <= _MOST_PARAMETERS and len(group) <= _MOST_MERGED:
        with suppress(isl.Error):
            hull = space.set(texts).remove_divs().unshifted_simple_hull()
            return space.pieces(isl.Set.from_basic_set(hull), replace(group[0], is_exact=False))
    return list(group)


def _outline(group: Sequence[Piece]) -> list[Piece]:
    """One piece with the subscripts and the constraints on which all agree."""
    bound = frozenset().union(*(each.bound for each in group))

    def agreed(values: Iterable[Value | None]) -> Value | None:
        [first, *others] = set(values)
        return first if first and not others and bound.isdisjoint(first.leaves) else None

    subscripts = tuple(map(agreed, zip(*(each.subscripts for each in group), strict=True)))
    common = set(group[0].constraints).intersection(*(each.constraints for each in group))
    constraints = tuple(
        c for c in group[0].constraints if c in common and bound.isdisjoint(c.leaves)
    )
    return [
        replace(
            group[0],
            subscripts=subscripts,
            constraints=constraints,
            bound=frozenset(),
            is_exact=False,
        )
    ]


def difference(pieces: Iterable[Piece], covered: Sequence[Piece]) -> list[Piece]:
    """At least the elements of `pieces` that are not in `covered`."""
    if not covered:
        return list(pieces)
    return distinct(rest for piece in pieces for rest in _remainder(piece, covered))


def _remainder(piece: Piece, covered: Sequence[Piece]) -> list[Piece]:
    covers = [
        each
        for each in covered
        if (each.key == piece.key or each.key.holds(piece.key))
        and len(each.subscripts) <= len(piece.subscripts)
        and not are_apart(each, piece)
    ]
    if not covers:
        return [piece]
    if any(_plainly_covers(each, piece) for each in covers):
        return []
    space = Space(len(piece.subscripts))
    own = space.text(flattened(piece), may_grow=True)
    texts, _ = _affine_texts(space, covers)
    if texts and len(space.parameters) <= _MOST_PARAMETERS + 2:
        with suppress(isl.Error):
            whole, taken = space.set([own]), space.set(texts)
            rest = whole.subtract(taken)
            if rest.is_empty() or not whole.is_disjoint(taken):
                found = space.pieces(rest, piece)
                return found if len(found) <= 2 * MOST_PIECES else [piece]
    return [piece]


def _plainly_covers(cover: Piece, piece: Piece) -> bool:
    """Whether `cover` is `piece` with other names for its bound symbols, and fewer constraints."""
    own = sorted(cover.bound & cover.leaves, key=serial)
    if max(len(own), len(piece.bound) if own else 0) > _MOST_MATCHED:
        return False
    constraints = set(piece.constraints)
    for names in permutations(sorted(piece.bound, key=serial), len(own)):
        if any(old.sort != new.sort for old, new in zip(own, names, strict=True)):
            continue
        renamed = replacing(dict(zip(own, names, strict=True)))
        pairs = zip(cover.subscripts, piece.subscripts, strict=False)
        if all(a and renamed(a) is b for a, b in pairs) and constraints.issuperset(
            map(renamed, cover.constraints)
        ):
            return True
    return False


def intersection(one: Sequence[Piece], other: Sequence[Piece]) -> list[Piece]:
    """At most the elements that are in both."""
    found = [a for a in one if any(b.key == a.key and _covers(b, a) for b in other)]
    found += [b for b in other if any(b.key == a.key and _covers(a, b) for a in one)]
    for group in _groups(each for each in one if each not in found):
        first = group[0]
        rivals = [
            b for b in other if (b.key, len(b.subscripts)) == (first.key, len(first.subscripts))
        ]
        rivals = [b for b in rivals if not all(are_apart(a, b) for a in group)]
        space = Space(len(first.subscripts))
        left, right = _affine_texts(space, group)[0], _affine_texts(space, rivals)[0]
        if left and right and len(space.parameters) <= _MOST_PARAMETERS:
            with suppress(isl.Error):
                found += space.pieces(space.set(left).intersect(space.set(right)), first)
    return distinct(found)


def _covers(cover: Piece, piece: Piece) -> bool:
    return len(cover.subscripts) <= len(piece.subscripts) and _plainly_covers(cover, piece)
