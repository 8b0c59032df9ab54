"""The sections that statements and procedures access, worked out when they are first asked for."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from factran.solvers.algebra import smt
from factran.solvers.algebra.values import Value
from factran.solvers.catalog import Shared
from factran.solvers.model.load import grouped
from factran.solvers.model.records import Procedure, Site, Statement
from factran.solvers.rows import by_first
from factran.solvers.sections.calls import Call, from_element
from factran.solvers.sections.dataflow import Flows
from factran.solvers.sections.frames import EXPOSED, MUST_WRITE, READ, WRITE, Frame
from factran.solvers.sections.operations import at_least, at_most, intersection
from factran.solvers.sections.pieces import UNKNOWN_ROUTINE, Origin, Piece, distinct, pruned
from factran.solvers.sections.storage import Storage, root_of
from factran.solvers.symbolic.analysis import SymbolicAnalysis
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.state import ALLOCATION, CONTENT, Key
from factran.solvers.symbolic.transfer import main_site

EFFECT = "!"
"""An effect such as `io` is treated as a write to the root `!io`."""

_MOST_COMPONENTS = 64
MOST_CALLS = 24
"""A procedure that hands one array to more calls than this is summarized as touching all of it."""

_MAY = {WRITE: WRITE, MUST_WRITE: WRITE, READ: READ, EXPOSED: READ}


class Sections:
    """With `is_contextual` off, nothing is known of any procedure's callers."""

    def __init__(self, shared: Shared, is_contextual: bool = True) -> None:
        read = shared.read
        smt.forget_answers()
        self.symbolic = shared.get(SymbolicAnalysis)
        self.program = self.symbolic.program
        self.is_contextual = is_contextual
        self.storage = Storage(self.program, read)
        self._updates: dict[str, str] = {row[0]: row[1] for row in read("update_access")}
        self._by_procedure = grouped(
            ((procedure, kind), location) for procedure, location, kind in read("summary_touches")
        )
        self._killed, self._used = grouped(read("gkill")), grouped(read("guse"))
        self._opaque_arguments = by_first(sorted(read("opaque_argument")))
        self._places: defaultdict[tuple[str, str], list[tuple[str, str, str]]] = defaultdict(list)
        for procedure, place, location, kind, how in sorted(read("place_touches")):
            self._places[procedure, location].append((place, kind, how))
        self._groups = {
            each.id: group for group in self.symbolic.groups for each in group.procedures
        }
        self.frame = cache(self._frame)
        self.flows = cache(self._flows)
        self.touching = cache(self._touching)
        self.at = cache(self._at)
        self.summary = cache(self._summary)
        self.call = cache(self._call)

    def contexts(self, procedure: Procedure) -> list[Context]:
        return self.symbolic.contexts[procedure.id] if self.is_contextual else [Context()]

    def is_recursive(self, procedure: Procedure) -> bool:
        return self._groups[procedure.id].is_recursive

    def visible(self, procedure: str) -> frozenset[str]:
        """The locations that a call of it may touch."""
        nothing = frozenset[str]()
        return nothing.union(*(self._by_procedure.get((procedure, k), ()) for k in (READ, WRITE)))

    def _frame(self, procedure: Procedure) -> Frame:
        context = self.symbolic.context(procedure) if self.is_contextual else Context()
        return Frame(self.symbolic.values[procedure.id], context, self._updates)

    def _flows(self, frame: Frame, root: str) -> Flows:
        touching = self.touching(frame, root)
        return Flows(
            frame,
            touching,
            lambda statement, kind: self.summarized_at(frame, statement, root, kind),
        )

    def _call(self, site: Site, frame: Frame, callee: Procedure) -> Call:
        return Call(site, frame, self.frame(callee))

    def _locations(self, root: str) -> list[str]:
        return [root] if root.startswith(EFFECT) else self.storage.variables[root].locations

    def _touching(
        self, frame: Frame, root: str
    ) -> dict[Statement, list[tuple[Site | None, str, str]]]:
        """The statements that may touch `root`, each with how its calls or aliases may."""
        found: dict[Statement, list[tuple[Site | None, str, str]]] = {}
        for each in (root, *self.storage.overlapping(root)):
            found |= {statement: [] for statement in frame.accesses.get(each, ())}
        for location in self._locations(root):
            for place, kind, how in self._places.get((frame.procedure.id, location), ()):
                site = self.program.sites.get(place)
                statement = site.statement if site else self.program.statements[place]
                if statement in frame.values.states:
                    found.setdefault(statement, []).append((site, kind, how))
            for site, kind in self._calls_naming(frame, location):
                found.setdefault(site.statement, []).append((site, kind, "call"))
        return {
            each: list(dict.fromkeys(found[each])) for each in sorted(found, key=lambda s: s.number)
        }

    def _calls_naming(self, frame: Frame, location: str) -> Iterator[tuple[Site, str]]:
        """The calls whose callee touches `location` by name. They are too many to be rows."""
        variable = self.program.variables.get(location)
        for callee, sites in frame.sites_by_callee.items():
            if not (variable and variable.role == "dummy" and variable.scope == callee):
                for kind in (READ, WRITE):
                    if location in self._by_procedure.get((callee, kind), ()):
                        yield from ((site, kind) for site in sites)

    def _at(self, frame: Frame, statement: Statement, root: str, kind: str) -> list[Piece]:
        """What one statement does to `root`, its calls included, whenever it runs."""
        others = self.storage.overlapping(root)
        found = [
            piece for each in (root, *others) for piece in frame.own_pieces(statement, each, kind)
        ]
        ways, variable = self.touching(frame, root)[statement], self.storage.variables.get(root)
        # A callee that only writes an allocatable still relies on its bounds.
        needs_bounds = (
            _MAY[kind] == READ and variable and (variable.is_dynamic or variable.is_derived)
        )
        calls = (
            site
            for site, mode, how in ways
            if how == "call" and (mode == _MAY[kind] or needs_bounds)
        )
        for called in dict.fromkeys(filter(None, calls)):
            found += self._by_call(frame, called, root, kind)
        for site, mode, how in ways:
            if mode == _MAY[kind] and how not in ("call", "pointer") and kind != MUST_WRITE:
                origin = Origin(statement, None, (site,) if site else ())
                role = UNKNOWN_ROUTINE if how == "unknown" else ""
                found += self._anything(root, origin, role, is_exact=how == "itself")
        if others:
            moved = (self.storage.translated(p, root) if p.key.root != root else [p] for p in found)
            found = [piece for each in moved for piece in each]
        return distinct(each for each in found if each.is_exact or kind != MUST_WRITE)

    def summarized_at(
        self, frame: Frame, statement: Statement, root: str, kind: str
    ) -> list[Piece]:
        """The same, and what it does through pointers that its callers cannot see."""
        ways = self.touching(frame, root)[statement]
        is_pointed_to = kind != MUST_WRITE and any(
            way[1:] == (_MAY[kind], "pointer") for way in ways
        )
        return self.at(frame, statement, root, kind) + (
            self._anything(root, Origin(statement)) if is_pointed_to else []
        )

    def _anything(
        self, root: str, origin: Origin, role: str = "", is_exact: bool = False
    ) -> list[Piece]:
        variable = self.storage.variables.get(root)
        has_bounds = variable and (variable.is_dynamic or variable.is_derived)
        spaces = (CONTENT, ALLOCATION) if has_bounds else (CONTENT,)
        return [
            Piece(Key(each, root), (), (), frozenset(), origin, is_exact, role) for each in spaces
        ]

    def _by_call(self, frame: Frame, site: Site, root: str, kind: str) -> list[Piece]:
        roots = (root, *self.storage.overlapping(root))
        callees = [
            self.program.procedures[id_] for id_ in site.targets if id_ in self.program.procedures
        ]
        found = [
            list(self._by_callee(self.call(site, frame, callee), roots, kind)) for callee in callees
        ]
        if kind == MUST_WRITE:
            is_sure = main_site(site.statement) is site and not site.is_unknown
            if not is_sure or len(callees) < len(site.targets) or not found:
                return []
            must, *others = [[piece for piece in each if piece.is_exact] for each in found]
            for other in others:
                must = intersection(must, other)
            return must
        for expr, mode in self._opaque_arguments.get(site.id, ()):
            x = self.program.nodes[expr]
            if mode == _MAY[kind] and x.access and root_of(x.access.variable) in roots:
                piece = from_element(frame, x, site)
                found.append([replace(piece, origin=piece.origin._replace(calls=(site,)))])
                chain = self.program.along(x.access.variable, x.access.path)
                if (
                    site.is_unknown
                    and x.kind != "index"
                    and (not chain or chain[-1].is_dynamic or chain[-1].is_derived)
                ):
                    found.append([frame.whole(x, site.statement, ALLOCATION).blurred()])
        return [piece for each in found for piece in each]

    def _by_callee(self, call: Call, roots: tuple[str, ...], kind: str) -> Iterator[Piece]:
        site, callee = call.site, call.callee.procedure
        is_recursive = self._groups[callee.id] is self._groups[call.caller.procedure.id]
        summary: Callable[[Procedure, str, str], list[Piece]] = (
            self._coarse if is_recursive else self.summary
        )
        for dummy in callee.dummies:
            actual = site.arguments.get(dummy)
            if actual and actual.access and root_of(actual.access.variable) in roots:
                if "value" not in dummy.attributes:
                    pieces = summary(callee, dummy.id, kind)
                    for piece in pieces:
                        yield from call.passed(piece, dummy, actual)
                    if pieces and kind in (WRITE, READ) and call.is_copied(dummy, actual):
                        yield from_element(call.caller, actual, site)
                elif kind in (READ, EXPOSED) or (
                    kind == WRITE and dummy.id in self._by_procedure.get((callee.id, WRITE), ())
                ):
                    piece = call.caller.designated(actual, site.statement, CONTENT)
                    yield call.caller.simplified(piece, site.statement)
        variable = self.storage.variables.get(roots[0])
        if not (variable and variable.scope == callee.id and variable.role == "dummy"):
            yield from map(call.shared, summary(callee, roots[0], kind))

    def _has(self, procedure: Procedure, root: str, kind: str) -> bool:
        touched = self._by_procedure.get((procedure.id, _MAY[kind]), ())
        return any(each in touched for each in self._locations(root))

    def _coarse(self, procedure: Procedure, root: str, kind: str) -> list[Piece]:
        """What MOD, REF, KILL and USE say of the variable as a whole."""
        locations, nothing = self._locations(root), frozenset[str]()
        variable = self.storage.variables.get(root)
        origin = Origin(procedure.entry, variable)
        if kind == MUST_WRITE:
            is_killed = (
                variable
                and variable.rank == 0
                and not variable.is_dynamic
                and self._killed.get(procedure.id, nothing).issuperset(locations)
            )
            return [Piece(Key(CONTENT, root), (), (), frozenset(), origin)] if is_killed else []
        is_used = (
            kind != EXPOSED
            or not self._used.get(procedure.id, nothing).isdisjoint(locations)
            or (variable and variable.is_dynamic)
        )
        return self._anything(root, origin) if self._has(procedure, root, kind) and is_used else []

    def _summary(self, procedure: Procedure, root: str, kind: str) -> list[Piece]:
        """What a call does to `root`, in terms of the values on entry."""
        variable = self.storage.variables.get(root)
        is_dynamic = variable and (variable.is_dynamic or variable.is_derived)
        if not self._has(procedure, root, kind) and not (
            is_dynamic and self._has(procedure, root, WRITE)
        ):
            return []
        frame, coarse = self.frame(procedure), self._coarse(procedure, root, kind)
        touching = self.touching(frame, root)
        is_large = sum(bool(statement.sites) for statement in touching) > MOST_CALLS
        if (is_large and not root.startswith(EFFECT)) or (
            bool(coarse)
            if kind == MUST_WRITE
            else kind == EXPOSED and not coarse and not is_dynamic
        ):
            first = next(iter(touching), procedure.entry)
            is_stand_in = bool(first.sites) and first not in frame.accesses.get(root, ())
            origin = Origin(first, variable, is_stand_in=is_stand_in)
            return [replace(each, origin=origin) for each in coarse]
        if kind == MUST_WRITE:
            must = self.flows(frame, root).of_region(frame.values.body).must or []
            return at_most(
                each for each in must if not any(map(_is_local, each.leaves - each.bound))
            )
        if kind == EXPOSED:
            found = self.flows(frame, root).of_region(frame.values.body).exposed
            found = (
                [frame.clipped(each, variable, procedure.exit) for each in found]
                if variable
                else found
            )
        else:
            found = [
                piece.where(frame.conditions(statement))
                for statement in touching
                if not frame.values.is_dead(statement)
                for piece in self.summarized_at(frame, statement, root, kind)
            ]
        if coarse and len({each.key for each in found}) > _MOST_COMPONENTS:
            return [replace(each, origin=found[0].origin) for each in coarse]
        return at_least(pruned(each.binding(_is_local), is_unknown) for each in found)


def _is_local(symbol: Value) -> bool:
    return bool(symbol.data.kind != "start")


def is_unknown(symbol: Value) -> bool:
    """Whether it is a value that the analysis lost track of, and no counter of a loop."""
    kind, detail = symbol.data.kind, symbol.data.detail
    if kind == "opaque" and isinstance(detail, tuple) and isinstance(detail[0], Site):
        return detail[1].data.kind == "start" or is_unknown(detail[1])
    return bool(kind == "opaque")
