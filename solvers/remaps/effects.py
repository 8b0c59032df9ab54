"""What statements themselves do to mappings, and to the variables that mappings depend on."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from factran.solvers.remaps.objects import Mapped
from factran.solvers.remaps.placement import Placement, Remap, dist
from factran.solvers.remaps.program import Program

Act = tuple[str, str, str]
"""A statement, the input relation of rules/motion that tells what it does, and to what."""


class Effects:
    def __init__(self, program: Program) -> None:
        self._program, self._facts = program, program.facts
        self.users: defaultdict[str, set[str]] = defaultdict(set)
        """By object, the statements whose work depends on its own mapping."""
        self.resetters: defaultdict[str, set[str]] = defaultdict(set)
        """And those that allocate or deallocate it, which brings back the declared one."""
        for stmt, _, object_, mode in self._facts.rows("remapping.touch"):
            proc, kind, *_ = self._facts.of("statement", stmt)[0]
            is_allocation = kind in ("allocate", "deallocate") and mode in ("write", "may_write")
            if proc in program.reached:
                (self.resetters if is_allocation else self.users)[object_].add(stmt)
        for object_, resetting in self.resetters.items():
            self.users[object_] -= resetting

    @cached_property
    def _unknown(self) -> list[tuple[str, bool]]:
        """The statements that may run unknown code, each with whether it is itself unparsed."""
        program, facts = self._program, self._facts
        calling = (facts.value("site", site) for (site,) in facts.rows("unknown_call"))
        unparsed = (stmt for stmt, kind in facts.rows("statement_effect") if kind == "unknown")
        found = [*((stmt, False) for stmt in calling), *((stmt, True) for stmt in unparsed)]
        return [each for each in found if program.proc(each[0]) in program.reached]

    def _unknown_to(self, location: str, frame: str) -> Iterator[str]:
        for stmt, is_unparsed in self._unknown:
            is_in_reach = is_unparsed and frame in ("", self._program.proc(stmt))
            if is_in_reach or self._facts.holds("global", location):
                yield stmt

    def starts(self, each: Mapped) -> list[str]:
        """The statements at which its life starts."""
        mains = [proc for proc, kind, *_ in self._facts.rows("procedure") if kind == "program"]
        if not each.owner and each.is_dummy:
            return []
        procs = [each.owner] if each.owner else mains
        return [self._facts.value("flow_ends", p) for p in procs if p in self._program.reached]

    def on_mapping(self, each: Mapped, placement: Placement) -> Iterator[Act]:
        program, location = self._program, dist(each.id)
        for user in (each, *program.objects.moved_with(each)):
            yield from ((stmt, "uses", location) for stmt in self.users[user.id])
        for stmt in self._unknown_to(each.id, each.owner):
            yield stmt, "uses", location
            if program.others_may_remap(each):
                yield stmt, "modifies", location
        initial = self.initial(each, placement)
        is_deferred = initial and initial.operands and "allocatable" in each.attributes
        for stmt in self.starts(each):
            if initial and not is_deferred:
                yield stmt, "establishes", initial.key
            elif initial or not each.is_known or each.id in program.objects.hosted:
                yield stmt, "overwrites", location
        for stmt in self.resetters[each.id]:
            modes = {mode for _, x, mode in self._facts.of("remapping.touch", stmt) if x == each.id}
            if initial and (program.is_steady(each) or "may_write" not in modes):
                yield stmt, "establishes", initial.key
            else:
                yield from ((stmt, how, location) for how in ("uses", "modifies"))
        if each.owner in program.reached:
            last = self._facts.of("flow_ends", each.owner)[0][1]
            yield last, "uses" if each.is_dummy else "overwrites", location

    def initial(self, each: Mapped, placement: Placement) -> Remap | None:
        mapping = self._program.declared(each.id, placement).mapping
        return self._program.remap(each.id, mapping) if mapping and each.is_known else None

    @cached_property
    def accesses(self) -> dict[str, list[tuple[str, str]]]:
        """By location, each statement that touches it and the mode."""
        found: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for _, stmt, location, _, mode, _ in self._facts.rows("located"):
            if self._program.proc(stmt) in self._program.reached:
                found[location].append((stmt, mode))
        return found

    def on_value(self, location: str) -> Iterator[Act]:
        program, facts = self._program, self._facts
        for stmt, mode in self.accesses[location]:
            extents = (extent for _, extent, _ in facts.of("remapping.plain_assignment", stmt))
            if mode == "write" and "whole" in extents:
                yield stmt, "overwrites", location
                continue
            yield stmt, "uses", location
            is_lent = mode == "argument" and (location,) in facts.of("remapping.lends", stmt)
            if is_lent or mode in ("write", "may_write"):
                yield stmt, "modifies", location
        frame = program.frame(location)
        ends = facts.of("flow_ends", frame)[0] if frame in program.hosts & program.reached else ()
        for stmt in (*self._unknown_to(location, frame), *ends):
            yield from ((stmt, how, location) for how in ("uses", "modifies"))
        yield from ((stmt, "uses", location) for stmt in self._declaring[location])

    @cached_property
    def _declaring(self) -> defaultdict[str, list[str]]:
        """By variable, the statements at which a declared mapping reads it."""
        program, facts = self._program, self._facts
        found: defaultdict[str, list[str]] = defaultdict(list)
        for part in program.directives.parts:
            starts = facts.values("flow_ends", part.scope) if part.scope in program.reached else []
            for _, location in facts.of("hpf_object", part.directive):
                if not part.is_executable and location not in program.objects:
                    found[location] += [*starts, *self.resetters[part.object]]
        return found
