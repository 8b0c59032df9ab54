"""The program as placement sees it: its objects, its calls, and the assignments that it has."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from factran.solvers.remaps.bodies import Bodies, Point
from factran.solvers.remaps.directives import Directives, Lines, Part
from factran.solvers.remaps.mappings import Mapping, section, split_list
from factran.solvers.remaps.names import UNKNOWN, Names
from factran.solvers.remaps.objects import SHARING, Declared, Mapped, Objects
from factran.solvers.remaps.placement import (
    Assignment,
    Passing,
    Pattern,
    Placement,
    Remap,
    dist,
)
from factran.solvers.remaps.slots import Slots
from factran.solvers.rows import Facts


@dataclass(frozen=True)
class Selection:
    procedures: Collection[str]
    """Those into which and within which assignments may move."""
    remaps: Collection[Lines]
    """The directives and the calls whose remappings may."""


class Program:
    def __init__(self, facts: Facts, selection: Selection | None = None) -> None:
        self.facts, self._selection = facts, selection
        self.names = Names(facts)
        self.directives = Directives(facts, self.names)
        self.objects = Objects(facts, self.names, self.directives)
        self.bodies = Bodies(facts)
        self.slots = Slots(facts, self.bodies, lambda p: not selection or p in selection.procedures)
        self.reached = {proc for (proc,) in facts.rows("remapping.reached")}
        self.sites_in: defaultdict[str, list[str]] = defaultdict(list)
        self.calls_of: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        """The sites that may run a procedure, each with its statement."""
        for site, stmt, caller, *_ in facts.rows("site"):
            if caller in self.reached:
                self.sites_in[stmt].append(site)
                for callee in facts.values("runs", site):
                    self.calls_of[callee].append((site, stmt))
        self.remap = cache(self._remap)
        self.is_writable = cache(self._is_writable)
        self.original = self._original()

    def proc(self, stmt: str) -> str:
        return self.facts.value("statement", stmt)

    def lines(self, stmt: str) -> Lines:
        return self.bodies.around(stmt).statements[stmt].lines

    def is_selected(self, lines: Lines) -> bool:
        return not self._selection or lines in self._selection.remaps

    def is_exposed(self, proc: str) -> bool:
        """Whether it can be called in a way that cannot be followed."""
        sites = (site for site, _ in self.calls_of[proc])
        is_plain = all(self.facts.holds("remapping.plain_call", site) for site in sites)
        return self.facts.holds("has_unknown_caller", proc) or not is_plain

    # Patterns

    def _remap(self, array: str, mapping: Mapping) -> Remap:
        """Which arrays a REDISTRIBUTE moves depends on the alignments of the time."""
        others = [x.id for x in self.objects.moved_with(self.objects[array]) if x.is_remapped]
        if target := self.objects.get(mapping.target):
            others += [x.id for x in (target, *self.objects.leaders(target)) if x.id != array]
        return Remap(array, mapping, mapping.operands | frozenset(map(dist, others)))

    def frame(self, location: str) -> str:
        """The procedure of which each call has its own variable there, if there is one."""
        scope = self.facts.value("variable", location)
        is_automatic = (location,) in self.facts.of("automatic", scope)
        return scope if is_automatic and self.facts.value("procedure", scope) != "program" else ""

    def can_follow(self, location: str) -> bool:
        """Whether every change of a variable's value shows in the text, under some name."""
        facts, frame = self.facts, self.frame(location)
        attributes = (
            each
            for var in self.objects.variables(location)
            for each in facts.values("attribute", var)
        )
        is_recursive = "recursive" in facts.values("procedure_attribute", frame)
        return not (
            self.names.location(location) == UNKNOWN
            or any(each in SHARING for each in attributes)
            or facts.holds("holds_pointer", location)
            or not self._pointed_to.isdisjoint(self.objects.variables(location))
            or (is_recursive and frame in self.hosts)
        )

    @cached_property
    def _pointed_to(self) -> set[str]:
        return {source for *_, source in self.facts.rows("pointer_assignment")}

    @cached_property
    def hosts(self) -> set[str]:
        return {host for _, host in self.facts.rows("host")}

    def _is_writable(self, proc: str, pattern: Pattern) -> bool:
        """Whether `proc` has names for all that is in it."""
        if not isinstance(pattern, Remap):
            is_alike = (self.names.meaning(proc, name) == what for name, what in pattern.meanings)
            return pattern.unit in ("", self.names.unit(proc)) and all(is_alike)
        mapping = pattern.mapping
        if mapping.onto and not self.slots.is_writable(Point(self.bodies.of(proc).entry, "after")):
            return False
        named = (pattern.array, *mapping.operands, *filter(None, [mapping.target]))
        is_sayable = mapping.is_distribution or bool(mapping.target)
        return is_sayable and all(self.names.spelling(proc, each) for each in named)

    # The assignments of the directives

    def _original(self) -> Placement:
        parts = [x for x in self.directives.parts if x.is_executable and x.scope in self.reached]
        assigned = {part: self.objects.executed(part) for part in parts if part.object}
        placement = Placement({})
        for part in sorted(assigned, key=lambda x: (x.scope, len(x.directive), x.directive)):
            body = self.bodies.of(part.scope)
            following = self.facts.value("directive_precedes", part.directive)
            if following not in body.statements or following == body.entry:
                continue
            slot = body.preceding(following)
            earlier = body.statements[slot.stmt]
            is_shared = self.directives.is_shared(part)
            if is_shared or (
                earlier.file == part.lines.file and earlier.end_line > part.lines.first
            ):
                self.slots.close(slot)
            listed = placement.contents.setdefault(slot, [])
            listed += self._assignments(part, assigned[part], slot)
        return placement

    def _assignments(self, part: Part, mapping: Mapping, slot: Point) -> Iterator[Assignment]:
        """A decoupled array has its own. A template has none once nothing follows it."""
        root = self.objects[part.object]
        followers = self.objects.aligned_with(root)
        carried = [(x, self.objects.carried(x, mapping)) for x in followers if x.is_decoupled]
        is_needed = not (root.is_template and followers and len(carried) == len(followers))
        for each, value in [*([(root, mapping)] if is_needed else []), *carried]:
            obstacle = each.pin or self.slots.obstacle(slot)
            if not all(map(self.can_follow, value.operands)):
                obstacle = obstacle or "it reads a variable that may change unseen"
            if not all(x.object for x in self.directives.at[part.lines]):
                obstacle = obstacle or "its directive also names something that is not known"
            if not self.is_selected(part.lines):
                obstacle = "it is not selected"
            yield Assignment(self.remap(each.id, value), part.lines, part, obstacle=obstacle)

    def weight(self, pattern: Pattern) -> int:
        """How many arrays it remaps, if all are aligned as they are declared."""
        if not isinstance(pattern, Remap):
            return 0
        each = self.objects[pattern.array]
        followers = [x for x in self.objects.aligned_with(each) if not x.is_decoupled]
        moved = [] if pattern.mapping.target else followers
        return sum(not x.is_template for x in (each, *moved))

    # Calls

    @cached_property
    def passings(self) -> list[Passing]:
        found = []
        for site, callee, formal, expr, rank, start, length in self.facts.rows("remapping.passing"):
            stmt, caller, *_ = self.facts.of("site", site)[0]
            if formal not in self.objects or caller not in self.reached:
                continue
            form, array = next(iter(self.facts.of("remapping.simple_actual", expr)), ("", ""))
            text = "".join(
                self.facts.value("statement_text", stmt)[start:][:length].lower().split()
            )
            subscripts = tuple(split_list(text.partition("(")[2][:-1])) if form == "section" else ()
            kept = sum(len(split_list(each.replace(":", ","))) > 1 for each in subscripts)
            fits = rank == self.objects[formal].rank and (form == "whole" or kept == rank)
            if array not in self.objects or not fits:
                array, subscripts, obstacle = "", (), "its actual argument is no array of its rank"
            elif subscripts:
                obstacle = "a section cannot be redistributed"
            else:
                obstacle = self.call_obstacle(site, stmt, array, touches=1)
            found.append(Passing(site, stmt, callee, formal, array, subscripts, obstacle))
        return found

    def call_obstacle(self, site: str, stmt: str, array: str, touches: int) -> str:
        """Why `array` cannot be remapped around `stmt` for the sake of one of its calls."""
        facts, body = self.facts, self.bodies.around(stmt)
        is_plain = body.statements[stmt].kind in ("call", "assignment", "write")
        if not self.is_selected(self.lines(stmt)):
            return "it is not selected"
        if not is_plain or not facts.holds("remapping.plain_call", site):
            return "the call may not be made exactly once, or is part of a test"
        if any(kind != "next" for _, kind in facts.of("flow", stmt)):
            return "the statement may jump"
        if len({x for x, each, _ in facts.of("remapping.touch", stmt) if each == array}) > touches:
            return "the statement uses the array in another way too"
        if touches and facts.holds("unknown_call", site) and facts.holds("global", array):
            return "the routine has no source, and may also reach the array by name"
        for other in (each for each in self.sites_in[stmt] if each != site):
            named = (
                x for p in facts.values("runs", other) for x in facts.values("remapping.names", p)
            )
            if facts.holds("remapping.halting_site", other) or array in named:
                return "another call in the statement may use the array, or stop"
        return self.objects.obstacle(self.objects[array])

    def declared(self, object_: str, placement: Placement) -> Declared:
        return placement.declared.get(object_) or self.objects[object_].declared

    def wanted(self, passing: Passing, placement: Placement) -> Mapping | None:
        """The mapping that the callee starts with, in the caller's terms, if it asks for one."""
        if not passing.formal:
            return placement.handed[passing]
        mapping = self.declared(passing.formal, placement).mapping
        if mapping is None or mapping.target or not self.objects[passing.formal].is_known:
            return None
        values: dict[str, str] = {}
        for callee, formal, expr, *_ in self.facts.of("remapping.passing", passing.site):
            for kind, value in self.facts.of("remapping.simple_actual", expr):
                if callee == passing.callee and kind in ("constant", "scalar"):
                    values[formal] = value if kind == "constant" else f"{{{value}}}"
        if any(self.facts.holds("remapping.formal", x) for x in mapping.operands - values.keys()):
            return None
        mapping = mapping.substituted(values.get)
        return mapping if all(map(self.can_follow, mapping.operands)) else None

    def is_steady(self, each: Mapped) -> bool:
        """Whether the source gives it one mapping for all its life."""
        mapping = each.declared.mapping
        if not each.is_known or mapping is None or mapping.operands or self.objects.moves(each):
            return False
        has_unknown_code = self.facts.rows("unknown_call") or self.facts.rows("has_unknown_caller")
        return not (has_unknown_code and self.others_may_remap(each))

    def others_may_remap(self, each: Mapped) -> bool:
        chain = self.objects.chain(each)
        is_dynamic = any(part.attribute == "dynamic" for link in chain for part in link.parts)
        return is_dynamic and self.facts.holds("global", each.id)

    def steady_actual(self, passing: Passing) -> Mapping | None:
        """The actual argument's mapping, where that takes no analysis of the flow."""
        each = self.objects.get(passing.array)
        if each is None or not self.is_steady(each) or each.declared.mapping is None:
            return None
        if not passing.subscripts:
            return each.declared.mapping
        return section(each.declared.mapping, passing.subscripts, self.objects.bounds(each))
