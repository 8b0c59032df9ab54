"""Must-written and upward-exposed sections of one array, region by region.

Hall et al., 5.3. In sequence, M unites and E = E1 + (E2 - M1). At a branch, each side's pieces get
its condition, and what both must write needs none. A loop binds its index, and an iteration's E
first loses what the earlier iterations must write.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.model.records import Edge, Statement
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import EXPOSED, LARGEST_GUARD, MUST_WRITE, Frame
from factran.solvers.sections.operations import at_least, at_most, difference, intersection
from factran.solvers.sections.pieces import Piece, coordinate, distinct
from factran.solvers.symbolic.state import varies_in

_MOST_EXPOSED = 24
_MOST_IN_SEQUENCE = 128
"""Unrolled code writes an array element by element, which merges best when all are at hand."""


@dataclass(frozen=True, slots=True)
class Flow:
    """From a point to the end of its region."""

    exposed: list[Piece]
    must: list[Piece] | None
    """None if no path gets to the end, so that anything may be claimed."""


_END = Flow([], [])
_NEVER = Flow([], None)


class Flows:
    def __init__(
        self,
        frame: Frame,
        touching: Collection[Statement],
        pieces: Callable[[Statement, str], list[Piece]],
    ) -> None:
        self.frame = frame
        self._touching = touching
        self._pieces = pieces
        self._from: dict[Region, dict[Statement | Region, Flow]] = {}
        self._loops: dict[Region, Flow] = {}

    def of_region(self, region: Region) -> Flow:
        """Of the whole procedure, or of one iteration of a loop."""
        flows = [self._within(region)[region.item_of[header]] for header in region.headers]
        return flows[0] if len(flows) == 1 else Flow([p for f in flows for p in f.exposed], [])

    def after(self, edge: Edge, region: Region) -> Flow:
        if region.leads_back(edge):
            return _END
        return (
            self._within(region).get(region.item_of[edge.head], _NEVER)
            if edge.head in region.item_of
            else _NEVER
        )

    def _within(self, region: Region) -> dict[Statement | Region, Flow]:
        if region not in self._from:
            flows = self._from[region] = {}
            for item in reversed(region.items):
                flows[item] = (
                    self._loop(item, region)
                    if isinstance(item, Region)
                    else self._statement(item, region)
                )
        return self._from[region]

    def _statement(self, statement: Statement, region: Region) -> Flow:
        edges = statement.edges
        if statement is self.frame.procedure.exit:
            later = _END
        elif len(edges) == 1:
            later = self.after(edges[0], region)
        else:
            later = self._branch(edges, [self.after(edge, region) for edge in edges])
        if statement not in self._touching:
            return later
        return _then(self._pieces(statement, EXPOSED), self._pieces(statement, MUST_WRITE), later)

    def _branch(self, edges: Sequence[Edge], flows: Sequence[Flow]) -> Flow:
        if not flows or all(flow is flows[0] for flow in flows):
            return flows[0] if flows else _NEVER

        def guarded(pieces: list[Piece], edge: Edge, is_must: bool) -> list[Piece]:
            condition = self.frame.specialized(self.frame.values.branch(edge)) if pieces else None
            if condition is None or condition.size > LARGEST_GUARD:
                return [] if is_must else [replace(each, is_exact=False) for each in pieces]
            return [each.where([condition]) for each in pieces]

        exposed, own = _common([flow.exposed for flow in flows])
        exposed += [
            p for edge, pieces in zip(edges, own, strict=True) for p in guarded(pieces, edge, False)
        ]
        ending = [
            (edge, flow.must)
            for edge, flow in zip(edges, flows, strict=True)
            if flow.must is not None
        ]
        if not ending:
            return Flow(at_least(exposed, _MOST_EXPOSED), None)
        must, own = _common([pieces for _, pieces in ending])
        everywhere = own[0]
        for pieces in own[1:]:
            everywhere = intersection(everywhere, pieces) if everywhere and pieces else []
        for (edge, _), pieces in zip(ending, own, strict=True):
            must += guarded([each for each in pieces if each not in everywhere], edge, True)
        return Flow(at_least(exposed, _MOST_EXPOSED), at_most(must + everywhere))

    def _loop(self, loop: Region, region: Region) -> Flow:
        flows = [self.after(edge, region) for edge in loop.exits]
        is_touched = any(statement in loop.item_of for statement in self._touching)
        whole = self.of_loop(loop) if is_touched else _END
        exposed, must = list(whole.exposed), None
        # An early exit may come before anything is written, unless it leads nowhere.
        leaves_early = any(
            edge.tail not in loop.headers
            and (flow.must is not None or edge.head not in region.item_of)
            for edge, flow in zip(loop.exits, flows, strict=True)
        )
        for edge, flow in zip(loop.exits, flows, strict=True):
            written = whole.must or [] if edge.tail in loop.headers else []
            exposed += difference(flow.exposed, written)
            if flow.must is not None:
                must = flow.must if must is None else intersection(must, flow.must)
        if must is not None and not leaves_early:
            must = must + (whole.must or [])
        return Flow(at_least(exposed, _MOST_EXPOSED), None if must is None else at_most(must))

    def of_loop(self, loop: Region) -> Flow:
        """Of all iterations. `must` holds if the loop runs to its end."""
        if loop not in self._loops:
            iterations, specialized = self.frame.values.loops[loop], self.frame.specialized
            facts, index = list(map(specialized, iterations.facts)), iterations.index
            body = self.of_region(loop)
            must = [
                each.where(facts)
                for each in body.must or []
                if iterations.trips
                and all(s is index or not varies_in(s, loop) for s in each.leaves - each.bound)
            ]
            exposed = [each.where(facts) for each in body.exposed]
            if exposed and must:
                exposed = difference(exposed, self._earlier(must, loop))
            self._loops[loop] = Flow(
                at_least(
                    (each.binding(lambda s: varies_in(s, loop)) for each in exposed), _MOST_EXPOSED
                ),
                at_most(each.binding(lambda s: s is index) for each in must),
            )
        return self._loops[loop]

    def _earlier(self, must: list[Piece], loop: Region) -> list[Piece]:
        iterations, other = self.frame.values.loops[loop], coordinate((loop, "earlier"))
        rename, count = (
            replacing({iterations.index: other}),
            self.frame.specialized(iterations.count),
        )
        is_earlier = logic.at_most(rename(count) + 1, count)
        return [
            each.rewritten(rename).where([is_earlier]).binding(lambda s: s is other)
            for each in must
        ]


def _then(exposed: list[Piece], must: list[Piece], later: Flow) -> Flow:
    exposed = exposed + difference(later.exposed, must)
    is_unrolled = not any(each.bound for each in exposed)
    exposed = at_least(exposed, _MOST_IN_SEQUENCE if is_unrolled else _MOST_EXPOSED)
    if later.must is None or not must:
        return Flow(exposed, later.must)
    return Flow(exposed, at_most(must + later.must, _MOST_IN_SEQUENCE))


def _common(sections: Sequence[list[Piece]]) -> tuple[list[Piece], list[list[Piece]]]:
    """The pieces that all have, and the others of each."""
    shared = set(sections[0]).intersection(*sections[1:])
    own = [[piece for piece in each if piece not in shared] for each in sections]
    return distinct(piece for piece in sections[0] if piece in shared), own
