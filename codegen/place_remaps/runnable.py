"""A placement as plain Fortran that tracks, checks and counts the mappings. See runtime.f90."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib.resources import files

from factran.codegen.edits import Edit, insert_after
from factran.codegen.layout import Style
from factran.codegen.place_remaps.directive_text import DirectiveStyle
from factran.codegen.place_remaps.ordinary_text import around_statements, moved_statements, removals
from factran.codegen.place_remaps.origins import (
    ORIGINAL,
    PLACED,
    deriving,
    overwriters,
    traced_variables,
)
from factran.codegen.place_remaps.plain_text import plain_fortran
from factran.codegen.place_remaps.runtime_text import mapping_text, name_text, place_text
from factran.codegen.place_remaps.slot_text import Line, SlotWriter
from factran.codegen.source import Sources
from factran.solvers.remaps.bodies import LOOPS, MASKING, Body, Point
from factran.solvers.remaps.counts import as_written
from factran.solvers.remaps.effects import Effects
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Declared, Mapped
from factran.solvers.remaps.placement import Assignment, Passing, Pattern, Placement, Remap
from factran.solvers.remaps.program import Program
from factran.store.errors import FactranError, Location

MODULE = "factran_remaps"


class Runnable:
    def __init__(self, program: Program, placement: Placement, sources: Sources) -> None:
        self._program, self._placement, self._sources = program, placement, sources
        self._facts, self._effects = program.facts, Effects(program)
        self._mains = [
            proc for proc, kind, *_ in self._facts.rows("procedure") if kind == "program"
        ]
        self._moved = moved_statements(placement)
        self._shadowed = self._find_shadowed()
        traced = traced_variables(program, placement, self._effects, self._has_room)
        self._traced = [x for x in traced if self._is_alive(x)]
        known = dict.fromkeys([*program.objects, *self._shadowed, *self._traced])
        self._ids = {x: n for n, x in enumerate(known, 1)}
        self._lines: defaultdict[Point, list[Line]] = defaultdict(list)
        self._checked: set[tuple[Point, str]] = set()

    def _find_shadowed(self) -> list[str]:
        """The variables that the original mappings depend on, and whose assignments have moved."""
        originals = (each.pattern for _, each in self._program.original.assignments())
        feeding = {location for pattern in originals for location in pattern.operands}
        patterns = [each.pattern for each in self._placement.taken.values()]
        while fresh := {x for p in patterns if p.target in feeding for x in p.operands} - feeding:
            feeding |= fresh
        return sorted(feeding & {each.pattern.target for each in self._moved})

    def edits(self) -> Iterator[Edit]:
        program, mains = self._program, self._mains
        if not program.reached:
            raise FactranError(
                "--runnable needs something to run, and the sources have no procedure",
                "Analyze the rest of the program too, or leave --runnable out.",
            )
        framed = sorted(({*mains} | {*map(self._owner, self._ids)} - {""}) & program.reached)
        framed = [proc for proc in framed if self._is_tracked(proc)]
        for proc in framed:
            self._put(
                Point(program.bodies.of(proc).entry, "after"), self._starting(proc, proc in mains)
            )
        self._assign()
        self._prepare_statements()
        for proc in (each for each in framed if each not in mains):
            self._leave(program.bodies.of(proc))
        for proc in () if mains else sorted({program.proc(slot.stmt) for slot in self._lines}):
            slot = Point(program.bodies.of(proc).entry, "after")
            later = self._lines.pop(slot, [])
            self._put(slot, ["call factran_library()"])
            self._lines[slot] += later
        yield from self._slot_edits()
        yield from removals(self._placement, self._sources)
        yield from plain_fortran(self._facts, self._sources)
        runtime = files(__package__).joinpath("runtime.f90").read_text().splitlines()
        for file in self.runtime_files:
            style = Style(self._sources[file].is_fixed)
            library = (x for text in self._library() if not mains for x in style.statement(text))
            yield insert_after(file, len(self._sources[file].lines), [*runtime, *library])

    def _library(self) -> Iterator[str]:
        """Without a main program, the first procedure that runs does the starting."""
        yield from ("subroutine factran_library()", "logical, save :: is_started = .false.")
        yield from ("if (.not. is_started) then", *self._starting("", is_main=True), "end if")
        yield from ("is_started = .true.", "call factran_resume()", "end subroutine")

    @cached_property
    def runtime_files(self) -> list[str]:
        """One that each program links. A file that has a module already keeps any build's order."""
        facts = self._facts
        mains = sorted({facts.value("compiled_in", proc) for proc in self._mains})
        linked = [*mains, *sorted(facts.value("compiled_in", x) for x in self._program.reached)]
        scopes = (scope for scope, kind, *_ in facts.rows("scope") if kind == "module")
        with_modules = {facts.value("compiled_in", scope) for scope in scopes}
        linked += sorted(facts.value("compiled_in", facts.value("variable", x)) for x in self._ids)
        found = [file for file in linked if file in with_modules and file in self._sources]
        return found[:1] if found and len(self._mains) <= 1 else mains or linked[:1]

    def _owner(self, location: str) -> str:
        each = self._program.objects.get(location)
        return each.owner if each else self._program.frame(location)

    def _is_tracked(self, proc: str) -> bool:
        return proc in self._program.reached and not self._program.slots.is_sealed(proc)

    def _is_alive(self, location: str) -> bool:
        return not self._owner(location) or self._is_tracked(self._owner(location))

    def _has_room(self, stmt: str) -> bool:
        slots = self._slots_before(stmt)
        return bool(slots) and all(map(self._program.slots.is_writable, slots))

    def _put(self, slot: Point, texts: Iterable[str], follows: bool = False) -> None:
        program = self._program
        if not program.slots.is_writable(slot) or not self._is_tracked(program.proc(slot.stmt)):
            lines = program.lines(slot.stmt)
            raise FactranError(
                "--runnable must add a line beside this statement, and cannot: a macro changes it, "
                "several procedures share its text, or its procedure is PURE or has an ENTRY",
                "Write the statement out on a line of its own, in an ordinary procedure.",
                Location(lines.file, lines.first),
            )
        self._lines[slot] += [Line(text, follows=follows) for text in texts]

    # Mappings

    def _assigning(self, routine: str, array: str, mapping: Mapping | None, proc: str) -> list[str]:
        calls, text = mapping_text(self._program, mapping, proc)
        target = self._ids.get(mapping.target, 0) if mapping else 0
        return [*calls, f"call factran_{routine}({self._ids[array]}, {text}, {target})"]

    def _binding(self, each: Mapped, proc: str) -> list[str]:
        now = as_written(self._program, each.id, self._placement)
        calls, was = mapping_text(self._program, _believed(each.declared), proc)
        more, text = mapping_text(self._program, _believed(now), proc)
        prescribed = int(now.mode == "prescriptive")
        arguments = f"{name_text(each.id)}, {was}, {text}, {prescribed}"
        return [*calls, *more, f"call factran_dummy({self._ids[each.id]}, {arguments})"]

    # The ends of procedures

    def _starting(self, proc: str, is_main: bool) -> list[str]:
        objects = self._program.objects
        own = [x for x in self._ids if self._owner(x) == ("" if is_main else proc)]
        start = f"start({len(self._ids)}, {len(self._program.passings)})"
        texts = [f"call factran_{start if is_main else 'enter()'}"]
        mapped = [objects[x] for x in own if x in objects and not objects[x].is_dummy]
        for id_ in own:
            each = objects.get(id_)
            if each and each.is_dummy:
                texts += self._binding(each, proc) if each.owner else []
            else:
                weight = int(bool(each and not each.is_template))
                texts.append(f"call factran_declare({self._ids[id_]}, {name_text(id_)}, {weight})")
        for each in sorted(mapped, key=lambda x: len(objects.chain(x))):
            mapping = each.declared.mapping
            if not (mapping and mapping.operands and "allocatable" in each.attributes):
                texts += self._assigning("initial", each.id, mapping, proc)
        return texts

    def _leave(self, body: Body) -> None:
        for each in body.running:
            if each.kind == "return" or each.id == body.exit:
                self._put(body.before(each.id), ["call factran_leave()"])

    # Assignments

    def _assign(self) -> None:
        program = self._program
        for stmt, each in self._placement.taken.items():
            worlds = [ORIGINAL] if each in self._moved else [ORIGINAL, PLACED]
            if texts := self._deriving(each.pattern, worlds):
                self._put(Point(stmt, "after"), texts, follows=True)
        for each in self._moved:
            if each.pattern.target in self._shadowed:
                self._put(
                    Point(each.stmt, "after"), self._as_original(each, program.proc(each.stmt))
                )
        for slot, each in program.original.assignments():
            self._put(slot, self._as_original(each, program.proc(slot.stmt)), follows=True)
        for slot, listed in around_statements(program, self._placement).items():
            proc = program.proc(slot.stmt)
            for each in listed:
                if isinstance(pattern := each.pattern, Remap):
                    texts = self._assigning("remap", pattern.array, pattern.mapping, proc)
                else:
                    texts = [*self._on_variables("keep", [pattern.target], proc), pattern.text]
                    texts += self._deriving(pattern, [PLACED])
                self._put(slot, texts, each.follows)

    def _deriving(self, pattern: Pattern, worlds: list[int]) -> list[str]:
        if pattern.target not in self._traced:
            return []
        cells = {x: number for x, number in self._ids.items() if self._is_alive(x)}
        return [text for world in worlds for text in deriving(pattern, world, cells)]

    def _as_original(self, each: Assignment, proc: str) -> list[str]:
        pattern = each.pattern
        swaps = self._on_variables("swap", {pattern.target, *pattern.operands}, proc)
        if isinstance(pattern, Remap):
            return [
                *swaps,
                *self._assigning("expect", pattern.array, pattern.mapping, proc),
                *swaps,
            ]
        return [*self._on_variables("keep", [pattern.target], proc), *swaps, pattern.text, *swaps]

    def _on_variables(self, routine: str, locations: Iterable[str], proc: str) -> list[str]:
        spelling = self._program.names.spelling
        shadowed = sorted(set(locations).intersection(self._shadowed))
        return [f"call factran_{routine}({self._ids[x]}, {spelling(proc, x)})" for x in shadowed]

    # What comes just before a statement

    def _prepare_statements(self) -> None:
        program, effects = self._program, self._effects
        gone = {each.stmt for each in self._moved}
        displaced = {(each.stmt, each.array) for each in self._placement.displaced}
        for each in program.objects.values():
            is_alive = self._is_alive(each.id)
            for stmt in sorted({*effects.users[each.id], *self._pure_users(each)} - gone):
                if is_alive and (stmt, each.id) not in displaced:
                    self._check(stmt, each)
            for stmt in sorted(effects.resetters[each.id]) if is_alive else ():
                mapping = each.declared.mapping
                self._before(stmt, self._assigning("initial", each.id, mapping, program.proc(stmt)))
        for number, passing in enumerate(program.passings, 1):
            self._before(passing.stmt, self._passing(number, passing))
        for location in self._shadowed:
            acts = effects.on_value(location)
            for stmt in sorted({stmt for stmt, how, _ in acts if how != "uses"} - gone):
                self._before(stmt, [f"call factran_forget({self._ids[location]})"])
        for location in self._traced:
            self._trace(location, gone)

    def _trace(self, location: str, gone: set[str]) -> None:
        number, acts = self._ids[location], self._effects.on_value(location)
        for stmt in sorted({stmt for stmt, how, _ in acts if how == "uses"} - gone):
            if self._has_room(stmt):
                place = place_text(self._program.lines(stmt))
                self._before(stmt, [f"call factran_compare({number}, {place})"])
        for stmt in overwriters(location, self._placement, self._effects):
            self._before(stmt, [f"call factran_derive({number}, {x})" for x in (ORIGINAL, PLACED)])

    def _pure_users(self, each: Mapped) -> Iterator[str]:
        """A pure procedure can check nothing, so its callers do."""
        for proc, object_ in self._facts.rows("remapping.names"):
            if object_ == each.id and "pure" in self._facts.values("procedure_attribute", proc):
                yield from (stmt for _, stmt in self._program.calls_of[proc])

    def _passing(self, number: int, passing: Passing) -> list[str]:
        """A callee that cannot keep count has it kept at the call."""
        program, proc = self._program, self._program.proc(passing.stmt)
        is_whole = passing.array and not passing.subscripts
        actual = self._ids[passing.array] if is_whole else 0
        known = None if is_whole else program.steady_actual(passing)
        texts, text = mapping_text(program, known, proc) if known else ([], "'?'")
        formal, settled = self._ids[passing.formal], int(passing in self._placement.settled)
        texts += [f"call factran_pass({number}, {formal}, {actual}, {text}, {settled})"]
        if not self._is_tracked(passing.callee):
            binding = self._binding(program.objects[passing.formal], proc)
            texts += ["call factran_enter()", *binding, "call factran_leave()"]
        return texts

    def _slots_before(self, stmt: str) -> list[Point]:
        """A DO WHILE is passed again after each iteration."""
        body = self._program.bodies.around(stmt)
        if not self._is_tracked(body.proc) or stmt in (body.entry, body.exit):
            return []
        masks = [x for x in (stmt, *body.enclosing(stmt)) if body.statements[x].kind in MASKING]
        stmt = masks[-1] if masks else body.head(stmt) or stmt
        again = (
            [body.preceding(body.last[stmt])] if body.statements[stmt].kind == "do_while" else []
        )
        return [body.before(stmt), *again]

    def _before(self, stmt: str, texts: list[str]) -> None:
        body = self._program.bodies.around(stmt)
        for slot in self._slots_before(stmt):
            is_harmless = "factran_pass" in texts[-1]
            if is_harmless and not self._program.slots.is_writable(slot):
                slot = body.before(next(reversed(body.around_on_line(stmt)), stmt))
            self._put(slot, texts)

    def _check(self, stmt: str, each: Mapped) -> None:
        """Once before a loop in which no mapping can change."""
        program, body = self._program, self._program.bodies.around(stmt)
        lines, first = program.lines(stmt), stmt
        for loop in (x for x in body.enclosing(stmt) if body.statements[x].kind in LOOPS):
            members = body.running[body.position[loop] : body.position[body.last[loop]] + 1]
            is_busy = loop in body.leaky or any(map(self._may_remap, (x.id for x in members)))
            if is_busy:
                break
            first = loop
        place = place_text(lines)
        for slot in self._slots_before(first):
            if program.slots.is_writable(slot) and (slot, each.id) not in self._checked:
                self._checked.add((slot, each.id))
                self._put(slot, [f"call factran_use({self._ids[each.id]}, {place})"])

    def _may_remap(self, stmt: str) -> bool:
        kinds = ("label", "after", "beyond", "otherwise", "entered", "finished")
        slots = (Point(stmt, kind) for kind in kinds)
        placements = (self._program.original, self._placement)
        is_allocation = self._facts.of("statement", stmt)[0][1] in ("allocate", "deallocate")
        is_active = is_allocation or stmt in self._program.sites_in or stmt in self._placement.taken
        return is_active or any(slot in each.contents for slot in slots for each in placements)

    # Edits

    def _slot_edits(self) -> Iterator[Edit]:
        program = self._program
        style = DirectiveStyle(program.directives.parts, self._sources)
        writers: dict[str, SlotWriter] = {}
        for slot, lines in self._lines.items():
            body = program.bodies.around(slot.stmt)
            if body.proc not in writers:
                writers[body.proc] = SlotWriter(program, body, self._sources, style)
            writers[body.proc].put(slot, lines)
        for writer in writers.values():
            yield from writer.edits()


def _believed(declared: Declared) -> Mapping | None:
    """A description that cannot be compared with an actual's mapping is taken on trust."""
    mapping = declared.mapping
    return None if declared.mode == "descriptive" and mapping and mapping.rest else mapping
