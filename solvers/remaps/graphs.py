"""The flow graphs of one placement, cut down to what bears on its patterns, as input rows."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from factran.solvers.remaps.bodies import LOOPS, MASKING, Body, Link, Point
from factran.solvers.remaps.effects import Act
from factran.solvers.remaps.placement import Assignment, Placement
from factran.solvers.remaps.program import Program

Spot = tuple[Point, int]
"""A point; in a slot, the one before the assignment that has this index."""
Deeds = frozenset[tuple[str, ...]]
"""What an edge does: each an input relation, and the columns after the edge's name."""

_HALTS = ("halts",)


class _Edge(NamedTuple):
    start: Spot
    end: Spot
    deeds: Deeds = frozenset()
    stmt: str = ""
    assignment: Assignment | None = None


class Graphs:
    def __init__(
        self, program: Program, placement: Placement, acts: Iterable[Act], apart: Collection[str]
    ) -> None:
        """The statements in `apart` keep edges of their own."""
        self._program, self._facts = program, program.facts
        self._contents, self._apart = placement.contents, apart
        self._deeds: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
        for stmt, relation, subject in acts:
            self._deeds[stmt].add((relation, subject))
        self.procedures = self._with_callers([*self._deeds, *(x.stmt for x in self._contents)])
        self.rows: defaultdict[str, list[tuple[str, ...]]] = defaultdict(list)
        self.spots: dict[str, Spot] = {}
        """Where to write what is inserted at a point."""
        self.assignments: dict[str, tuple[Assignment, Spot]] = {}
        self.edges_of: defaultdict[str, list[str]] = defaultdict(list)
        """By statement, in order. A call that is followed is the second of three."""
        self.statement_at: dict[str, str] = {}
        for proc in self.procedures:
            self._add(program.bodies.of(proc))

    def _with_callers(self, statements: Iterable[str]) -> dict[str, None]:
        found = list(dict.fromkeys(map(self._program.proc, statements)))
        known = set(found)
        for proc in found:
            callers = {self._program.proc(stmt) for _, stmt in self._program.calls_of[proc]}
            found += callers - known
            known |= callers
        return dict.fromkeys(sorted(found))

    # What statements do

    def _statement(self, stmt: str, may_follow: bool) -> tuple[Deeds, str]:
        """Its own deeds, and the callee to follow if there is one."""
        facts, deeds, callee = self._facts, set(self._deeds.get(stmt, ())), ""
        sites = self._program.sites_in.get(stmt, [])
        targets = {
            site: known
            for site in sites
            if (known := [x for x in facts.values("runs", site) if x in self.procedures])
        }
        for site in sites:
            if may_follow and [*targets] == [site] and facts.holds("remapping.plain_call", site):
                callee = facts.value("remapping.plain_call", site)
            if callee in targets.get(site, ()) and callee:
                continue
            deeds.update(("may_call", each) for each in targets.get(site, ()))
            if facts.holds("remapping.halting_site", site):
                deeds.add(_HALTS)
        if not {"stop", "unknown"}.isdisjoint(facts.values("statement_effect", stmt)):
            deeds.add(_HALTS)
        return frozenset(deeds), callee if callee in self.procedures else ""

    def _as_one(self, body: Body, construct: str, occupied: Collection[Point]) -> Deeds | None:
        """The deeds of a construct that can count as one statement."""
        kind = body.statements[construct].kind
        members = body.running[body.position[construct] : body.position[body.last[construct]] + 1]
        if kind not in MASKING and construct in body.leaky:
            return None
        if kind not in MASKING and any(body.inside(construct, slot) for slot in occupied):
            return None
        deeds: set[tuple[str, ...]] = set()
        for each in members:
            own, _ = self._statement(each.id, may_follow=False)
            is_plain = all(deed[0] not in ("may_call", "establishes") for deed in own)
            is_local = kind in LOOPS or own <= {_HALTS}
            if kind not in MASKING and (each.id in self._apart or not is_plain or not is_local):
                return None
            deeds.update(("modifies", x[1]) if x[0] == "overwrites" else x for x in own)
        return frozenset(deeds)

    # The edges of a procedure

    def _edges(self, body: Body) -> Iterator[_Edge]:
        occupied = [slot for slot in self._contents if slot.stmt in body.statements]
        merged: dict[str, Deeds] = {}
        within: dict[str, str] = {}
        for each in body.running:
            if each.id in body.last and each.id not in within:
                deeds = self._as_one(body, each.id, occupied)
                if deeds is not None:
                    merged[each.id] = deeds
                    span = slice(body.position[each.id], body.position[body.last[each.id]] + 1)
                    within.update((member.id, each.id) for member in body.running[span])
        reached = {link.end for link in body.links}
        for link in body.links:
            construct = within.get(link.start.stmt)
            if construct is None or not body.inside(construct, link.start):
                yield from self._linked(body, link)
            elif link.start == Point(construct, "in"):
                end = body.following(construct)
                end = end if end in reached else Point(construct, "out")
                yield _Edge((link.start, 0), (end, 0), merged[construct])
        for slot in filter(reached.__contains__, occupied):
            for index, assignment in enumerate(self._contents[slot]):
                deeds = _assigning(assignment)
                yield _Edge((slot, index), (slot, index + 1), deeds, assignment=assignment)

    def _linked(self, body: Body, link: Link) -> Iterator[_Edge]:
        start, end = (link.start, len(self._contents.get(link.start, ()))), (link.end, 0)
        if not link.stmt:
            yield _Edge(start, end)
            return
        deeds, callee = self._statement(link.stmt, body.statements[link.stmt].kind not in LOOPS)
        if not callee:
            yield _Edge(start, end, deeds, link.stmt)
            return
        early = frozenset(("modifies", x[1]) if x[0] == "overwrites" else x for x in deeds)
        calling, back = (Point(link.stmt, "calling"), 0), (Point(link.stmt, "returned"), 0)
        yield _Edge(start, calling, early, link.stmt)
        yield _Edge(calling, back, frozenset([("call", callee)]), link.stmt)
        yield _Edge(back, end, deeds - {_HALTS}, link.stmt)

    def _add(self, body: Body) -> None:
        edges, rows = list(self._edges(body)), self.rows
        idle = {x for x in edges if not x.deeds and x.stmt not in self._apart}
        names = self._merged_points(body, edges, idle)
        for number, edge in enumerate(edges):
            start, end = names[edge.start], names[edge.end]
            if edge in idle and start == end:
                continue
            name = f"{body.proc} {number}"
            rows["edge"].append((name, body.proc, start, end))
            for relation, *columns in edge.deeds:
                rows[relation].append((name, *columns))
            if edge.assignment:
                self.assignments[name] = edge.assignment, edge.start
            if edge.stmt:
                self.edges_of[edge.stmt].append(name)
                self.statement_at[name] = edge.stmt
        ends = ((Point(body.entry, "in"), 0), (Point(body.exit, "out"), 0))
        rows["ends"].append((body.proc, *(names.get(each) or _name(each) for each in ends)))
        if self._facts.holds("has_unknown_caller", body.proc):
            rows["outside_caller"].append((body.proc,))

    def _merged_points(
        self, body: Body, edges: list[_Edge], idle: Collection[_Edge]
    ) -> Mapping[Spot, str]:
        """Where nothing happens and nothing branches, only the first and last slots stay apart."""
        leaving, entering = Counter(x.start for x in edges), Counter(x.end for x in edges)
        following = {x.start: x.end for x in idle if leaving[x.start] == entering[x.end] == 1}
        later, names = set(following.values()), {}
        for first in (spot for spot in {**leaving, **entering} if spot not in later):
            chain = [first]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            slots = (n for n in reversed(range(len(chain))) if self._is_open(chain[n]))
            cut = next(slots, 0)
            if not any(map(self._is_open, chain[:cut])):
                cut = 0
            is_rare = any(_is_rare(body, point) for point, _ in chain)
            for run in filter(None, (chain[:cut], chain[cut:])):
                slot = next(filter(self._is_open, run), None)
                name = _name(slot or run[0])
                names.update(dict.fromkeys(run, name))
                if is_rare:
                    self.rows["rare"].append((name,))
                if slot:
                    self.rows["slot"].append((name,))
                    self.spots[name] = slot
        return names

    def _is_open(self, spot: Spot) -> bool:
        is_slot = spot[0].kind not in ("in", "out", "back", "calling", "returned")
        return is_slot and not self._program.slots.obstacle(spot[0])


def _assigning(assignment: Assignment) -> Deeds:
    pattern = assignment.pattern
    if not assignment.obstacle:
        return frozenset([("occurs", pattern.key)])
    return frozenset([("establishes", pattern.key), *(("uses", x) for x in pattern.operands)])


def _name(spot: Spot) -> str:
    return f"{spot[0].stmt} {spot[0].kind} {spot[1]}"


def _is_rare(body: Body, point: Point) -> bool:
    """Whether control gets there only when a loop has no iteration."""
    if point.kind == "otherwise" and body.statements[point.stmt].kind in LOOPS:
        return True
    if point.kind == "after" and body.statements[point.stmt].kind == "else":
        return body.head(point.stmt) in body.guards.values()
    return point.kind == "otherwise" and point.stmt in body.guards.values()
