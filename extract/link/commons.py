"""Matches the declarations of a COMMON block by offset, and cuts it into named pieces."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

from factran.extract.link.storage import Area, Extent, element_size

# Stand-ins for sizes that are not known. No real block comes near either.
_LONG = 1 << 60
_ENDLESS = 1 << 90


class Slot(NamedTuple):
    """A variable's place in a layout. It is stored as a JSON list, hence a tuple."""

    name: str
    anchor: int
    """Its own position if it is a member, or else that of the member it is equivalenced to."""
    offset: int | None
    size: int | None
    spelling: str
    """If the size is not known, the type and bounds as they are written."""
    alignment: int


class Layout(NamedTuple):
    """One way to declare a block. Scopes that declare it alike share a layout."""

    block: str
    slots: tuple[Slot, ...]

    @property
    def id(self) -> str:
        return hashlib.blake2b(repr(self).encode(), digest_size=6).hexdigest()

    @property
    def members(self) -> list[Slot]:
        return [slot for index, slot in enumerate(self.slots) if slot.anchor == index]


@dataclass(frozen=True, slots=True)
class _Run:
    slot: str
    name: str
    start: int
    end: int
    is_exact: bool
    is_member: bool = False


def layout_of(area: Area) -> Layout:
    assert area.block is not None
    return Layout(f"/{area.block}/", tuple(map(_slot, area.members + area.equivalents)))


def slot_names(layout: Layout) -> list[str]:
    prefix = layout.id
    return [f"{prefix}.{index}" for index in range(len(layout.slots))]


def cut_into_pieces(layouts: Sequence[Layout]) -> Iterator[tuple[str, str, int]]:
    """Each slot with a piece that it may overlap, and 1 if it surely covers it.

    The layouts are those of one block, the one that gives the names first.
    """
    agreed = _agreed_members(layouts)
    packed = [run for layout in layouts for run in _runs(layout, agreed, padded=False)]
    cuts = _cuts(packed)
    names: dict[int, str] = {}
    taken: set[str] = set()
    pieces: dict[str, dict[str, bool]] = {}
    for run in packed:
        pieces[run.slot] = {}
        edges = cuts[bisect_right(cuts, run.start) - 1 : bisect_left(cuts, run.end) + 1]
        for start, end in pairwise(edges):
            if start not in names:
                names[start] = _piece_name(layouts[0].block + run.name, start - run.start, taken)
            pieces[run.slot][names[start]] = run.is_exact and run.start <= start and end <= run.end
    others = _shared_when_padded(layouts, agreed, packed, pieces) if len(layouts) > 1 else {}
    for slot, own in pieces.items():
        yield from ((slot, piece, int(covers and not others)) for piece, covers in own.items())
        yield from ((slot, piece, 0) for piece in sorted(others.get(slot, ())))


def _cuts(runs: Sequence[_Run]) -> list[int]:
    """Members cut a block. What is equivalenced to them does so only where it extends the block."""
    edges = {edge for run in runs if run.is_member for edge in (run.start, run.end)}
    last = max(edges)
    edges.update(edge for run in runs for edge in (run.start, run.end) if not 0 <= edge <= last)
    return sorted(edges)


def _shared_when_padded(
    layouts: Sequence[Layout],
    agreed: int,
    packed: Sequence[_Run],
    pieces: Mapping[str, Collection[str]],
) -> dict[str, set[str]]:
    """The further pieces of each slot if members are aligned, as compilers do."""
    padded = [run for layout in layouts for run in _runs(layout, agreed, padded=True)]
    shifted = [moved for run, moved in zip(packed, padded, strict=True) if moved != run]
    others: dict[str, set[str]] = {}
    for one, other in product(shifted, padded):
        overlap = one.start < other.end and other.start < one.end
        if overlap and set(pieces[one.slot]).isdisjoint(pieces[other.slot]):
            others.setdefault(one.slot, set()).update(pieces[other.slot])
    return others


def _slot(extent: Extent) -> Slot:
    symbol, spelling = extent.symbol, ""
    if extent.size is None:
        parts = [*symbol.shape, *filter(None, [symbol.length])]
        texts = (
            each.line.source.text[each.expression.start : each.expression.end] for each in parts
        )
        type_name = symbol.type.name.rpartition("::")[2] or f"{symbol.type.base}{symbol.type.kind}"
        spelling = "".join(",".join([type_name, *texts]).lower().split())
    alignment = 1 if symbol.type.base == "character" else symbol.type.kind or 1
    alignment = min(alignment, element_size(symbol) or 1)
    return Slot(symbol.name, extent.anchor, extent.offset, extent.size, spelling, alignment)


def _agreed_members(layouts: Sequence[Layout]) -> int:
    """How many leading members have the same size, or the same spelling, in every layout."""
    sizes = [[(slot.size, slot.spelling) for slot in layout.members] for layout in layouts]
    longest = max(map(len, sizes))
    differing = (i for i in range(longest) if len({s[i] for s in sizes if i < len(s)}) > 1)
    return next(differing, longest)


def _runs(layout: Layout, agreed: int, padded: bool) -> list[_Run]:
    """After a size that is neither known nor agreed on, a member may lie anywhere further on."""
    runs: list[_Run] = []
    position, is_exact = 0, True
    for index, (slot, id_) in enumerate(zip(layout.slots, slot_names(layout), strict=True)):
        if slot.anchor != index:
            runs.append(_equivalent_run(id_, slot, runs[slot.anchor], layout))
            continue
        if padded and is_exact:
            position += -position % slot.alignment
        is_exact = is_exact and (slot.size is not None or index < agreed)
        end = position + (_LONG if slot.size is None else max(slot.size, 1))
        end = end if is_exact else _ENDLESS
        runs.append(_Run(id_, slot.name, position, end, is_exact, is_member=True))
        position = end if is_exact else position
    return runs


def _equivalent_run(id_: str, slot: Slot, anchor: _Run, layout: Layout) -> _Run:
    sizes_are_known = all(member.size is not None for member in layout.members)
    if slot.offset is None or (slot.offset < 0 and not sizes_are_known):
        return _Run(id_, slot.name, 0, _ENDLESS, False)
    start = anchor.start + slot.offset
    if slot.size is not None and sizes_are_known:
        return _Run(id_, slot.name, start, start + max(slot.size, 1), True)
    fits = slot.size is not None and slot.offset + slot.size <= (
        layout.slots[slot.anchor].size or 0
    )
    return _Run(id_, slot.name, anchor.start, anchor.end if fits else _ENDLESS, False)


def _piece_name(member: str, offset: int, taken: set[str]) -> str:
    base = member if not 0 < offset < _LONG // 2 else f"{member}+{offset}"
    name, number = base, 1
    while name in taken:
        number += 1
        name = f"{base}~{number}"
    taken.add(name)
    return name
