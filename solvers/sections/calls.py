"""Maps the sections of a callee to the arrays of its caller."""

from collections.abc import Iterator
from dataclasses import replace

from factran.solvers.algebra.values import ONE, Value
from factran.solvers.model.records import Node, Site, Variable
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.pieces import Piece, selected
from factran.solvers.sections.reshape import Layout, reshaped
from factran.solvers.sections.storage import root_of
from factran.solvers.symbolic.calls import Crossing
from factran.solvers.symbolic.evaluate import length_of
from factran.solvers.symbolic.references import Bounds, Reference, Subscript, Triplet
from factran.solvers.symbolic.state import ALLOCATION, CONTENT, Key


class Call:
    """One site with one of its targets."""

    def __init__(self, site: Site, caller: Frame, callee: Frame) -> None:
        self.site = site
        self.caller = caller
        self.callee = callee
        self.crossing = Crossing(site, callee.procedure, caller.values.at(site.statement))
        self._bounds: dict[Variable, list[Bounds]] = {}

    def value(self, value: Value) -> Value:
        return self.caller.specialized(self.crossing.rewrite(value))

    def shared(self, piece: Piece) -> Piece:
        """A piece of the callee's in the caller's symbols, of which it binds those that only the
        callee knows. A piece that is not exact after that is no must-write.
        """
        moved = piece.rewritten(self.value)
        hidden = {each for each in moved.leaves - moved.bound if self.crossing.is_local(each)}
        origin = piece.origin._replace(calls=(self.site, *piece.origin.calls))
        moved = replace(
            moved, origin=origin, bound=moved.bound | hidden, is_exact=moved.is_exact and not hidden
        )
        return self.caller.with_ranges(moved)

    def dummy_bounds(self, dummy: Variable) -> list[Bounds]:
        if dummy not in self._bounds:
            # The declared bounds are in the callee's state from its entry on.
            found = self.callee.bounds(dummy, self.callee.procedure.entry.edges[0].head)
            self._bounds[dummy] = [
                Bounds(*(each and self.value(each) for each in bounds)) for bounds in found
            ]
        return self._bounds[dummy]

    def passed(self, piece: Piece, dummy: Variable, actual: Node) -> Iterator[Piece]:
        """The elements of the actual argument that a piece of its dummy is."""
        assert actual.access
        statement, piece = self.site.statement, self.shared(piece)
        key = Key(piece.key.space, root_of(actual.access.variable), actual.access.path)
        reference = self.caller.reference(actual, statement)
        is_alike = (actual.type, actual.type_kind) == (dummy.type, dummy.kind) or (
            dummy.is_derived and "polymorphic" in dummy.attributes and dummy.type != "*"
        )
        if reference is None or not is_alike or not self.site.has_exact_arguments or dummy.rank < 0:
            yield replace(piece, key=key, role="").blurred()
            return
        piece = replace(piece, key=key._replace(path=key.path + piece.key.path))
        for each in self._placed(piece, dummy, reference):
            each = self.caller.simplified(self.caller.with_ranges(each), statement)
            is_exact = not reference.is_partial and not _may_be_shorter(dummy, reference)
            each = each if is_exact else replace(each, is_exact=False)
            is_known = not any(map(self.crossing.is_local, each.leaves - each.bound))
            yield (
                each if is_known else replace(each.binding(self.crossing.is_local), is_exact=False)
            )

    def is_copied(self, dummy: Variable, actual: Node) -> bool:
        """Whether the compiler may pass a copy of the whole actual argument, and copy it back."""
        is_packed = dummy.shape in ("explicit", "assumed_size") or "contiguous" in dummy.attributes
        if not is_packed or actual.rank == 0:
            return False
        reference = self.caller.reference(actual, self.site.statement)
        return reference is None or not reference.is_contiguous

    def _placed(self, piece: Piece, dummy: Variable, actual: Reference) -> list[Piece]:
        own, below = piece.subscripts[: dummy.rank], piece.subscripts[dummy.rank :]
        is_itself = actual.last.declared.is_dynamic and actual.last.is_whole
        if dummy.is_dynamic and is_itself and dummy.rank == actual.last.declared.rank:
            outer = [each for part in actual.parts[:-1] for each in part.subscripts]
            return [selected(piece, [*outer, *piece.subscripts], self.site)]
        if dummy.rank == 0 or (dummy.shape == "assumed_shape" and not own):
            if piece.key.space == ALLOCATION and not dummy.is_derived:
                return []
            return [selected(piece, [*actual.subscripts, *below], self.site)]
        bounds = self.dummy_bounds(dummy)
        if dummy.shape == "assumed_shape":
            positions = [
                s - b.lower + 1 if s and b.lower else None
                for s, b in zip(own, bounds, strict=False)
            ]
            return [self._in_section(piece, actual, positions, below)]
        if dummy.type == "character" or not actual.subscripts or dummy.is_dynamic:
            return [piece.blurred()]
        premises = self.caller.conditions(self.site.statement)
        specialized = self.caller.specialized
        if actual.triplets and not actual.is_whole_array:
            extents = [each.extent and specialized(each.extent) for each in actual.triplets]
            layout = Layout([Bounds(ONE, each, each) for each in extents], [ONE] * len(extents))
            found = reshaped(piece, bounds, layout, premises, self.site)
            rank = len(extents)
            return [
                self._in_section(e, actual, e.subscripts[:rank], e.subscripts[rank:]) for e in found
            ]
        last, outer = actual.last, [each for part in actual.parts[:-1] for each in part.subscripts]
        if not last.subscripts:
            return [piece.blurred()]
        starts = [each.lower if isinstance(each, Triplet) else each for each in last.subscripts]
        layout = Layout(
            [Bounds(*(each and specialized(each) for each in bounds_)) for bounds_ in last.bounds],
            [each and specialized(each) for each in starts],
        )
        found = reshaped(piece, bounds, layout, premises, self.site)
        return [selected(each, [*outer, *each.subscripts], self.site) for each in found]

    def _in_section(
        self,
        piece: Piece,
        actual: Reference,
        positions: "list[Value | None] | tuple[Value | None, ...]",
        below: tuple[Value | None, ...],
    ) -> Piece:
        """The elements at these positions, from 1, along the actual argument's dimensions."""
        if len(positions) != len(actual.triplets):
            return piece.blurred()
        given = iter(positions)
        subscripts: list[Subscript] = []
        for each in actual.subscripts:
            position = next(given) if isinstance(each, Triplet) else None
            if isinstance(each, Triplet) and position is None:
                piece = replace(piece, is_exact=False)
            subscripts.append(each.at(position) if isinstance(each, Triplet) and position else each)
        return selected(piece, [*subscripts, *below], self.site)


def _may_be_shorter(dummy: Variable, actual: Reference) -> bool:
    """Whether writing a character dummy may leave the end of its actual argument as it was."""
    if dummy.type != "character":
        return False
    is_same = length_of(dummy) is not None and length_of(dummy) == length_of(actual.last.declared)
    return not is_same and "assumed_length" not in dummy.attributes


def from_element(frame: Frame, x: Node, site: Site) -> Piece:
    """What a routine of unknown shape may touch of `x`: an element leads on to those after it."""
    piece = frame.designated(x, site.statement, CONTENT)
    if x.kind == "index" and x.rank <= 0:
        rank = len(x.operands) - 1
        piece = replace(piece, subscripts=piece.subscripts[: max(len(piece.subscripts) - rank, 0)])
    return frame.simplified(replace(piece, is_exact=False, role=""), site.statement)
