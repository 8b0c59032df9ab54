"""A placement as HPF: executable directives in the slots, and declarations to match."""

import re
from collections import defaultdict
from collections.abc import Iterator

from factran.codegen.edits import Edit, Outcome, Remark, insert_after, insert_before
from factran.codegen.fresh import FreshNames
from factran.codegen.place_remaps.directive_text import DirectiveStyle, without_directive
from factran.codegen.place_remaps.ordinary_text import around_statements, removals
from factran.codegen.place_remaps.slot_text import Item, Line, SlotWriter
from factran.codegen.source import Sources
from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.counts import as_written
from factran.solvers.remaps.directives import Lines, Part
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Mapped
from factran.solvers.remaps.placement import Assignment, Placement, Remap
from factran.solvers.remaps.program import Program
from factran.store.errors import Location

_Replacements = dict[tuple[str, str], list[str]]
"""What to write in place of a directive's parts, by name and attribute."""


class HpfText:
    def __init__(self, program: Program, placement: Placement, sources: Sources) -> None:
        self._program, self._placement, self._sources = program, placement, sources
        self._style = DirectiveStyle(program.directives.parts, sources)
        self._fresh = FreshNames(sources, ())
        self._processors: dict[tuple[object, str], str] = {}
        """Those that are declared anew, by where and with what extents."""
        self._replaced: defaultdict[Lines, _Replacements] = defaultdict(dict)
        self._appended: defaultdict[tuple[str, int], dict[str, None]] = defaultdict(dict)
        self._by_directive: defaultdict[Lines, list[Assignment]] = defaultdict(list)
        for _, each in program.original.assignments():
            assert each.lines
            self._by_directive[each.lines].append(each)
        self._rewritten, self._decoupled = self._disturbed()
        self.made_dynamic: list[Mapped] = []

    def _disturbed(self) -> tuple[set[Lines], set[str]]:
        """The executable directives to write anew, and the arrays whose decoupling must show."""
        objects, placement = self._program.objects, self._placement
        runs = {
            tuple(listed[n : n + len(self._by_directive[each.lines])])
            for listed in placement.contents.values()
            for n, each in enumerate(listed)
            if each.part and each.lines
        }
        rewritten = {lines for lines, own in self._by_directive.items() if tuple(own) not in runs}
        changed = {*placement.declared}
        changed.update(_array(each) for _, each in placement.assignments() if not each.lines)
        while True:
            changed.update(
                _array(each) for lines in rewritten for each in self._by_directive[lines]
            )
            shown = {x.id for id_ in changed - {""} for x in objects.group(id_) if x.is_decoupled}
            more = {x for x, own in self._by_directive.items() if shown & set(map(_array, own))}
            if more <= rewritten:
                return rewritten, shown
            rewritten |= more

    def write(self, outcome: Outcome) -> None:
        for each in self._program.objects.values():
            outcome.changed += self._declare(each)
        outcome.edits += self._declaration_edits()
        outcome.edits += self._slot_edits()
        outcome.edits += removals(self._placement, self._sources)
        for lines in sorted(self._rewritten):
            outcome.edits += without_directive(self._sources[lines.file], lines)

    # Mappings

    def _distribution(self, mapping: Mapping, scope: str, onto: str, star: str = "") -> str:
        spelled = mapping.substituted(lambda x: self._program.names.spelling(scope, x))
        text = f"{star}({','.join(spelled.formats)})".replace("cyclic(1)", "cyclic")
        return f"{text} onto {star}{onto}" if onto else text

    def _onto(self, mapping: Mapping, scope: str, where: object) -> str:
        """Processors that `scope` can name, or else new ones that are to be declared `where`."""
        directives = self._program.directives
        for part in directives.parts if mapping.onto and scope else ():
            if part.attribute == "processors":
                name = self._program.names.spelling(scope, part.object)
                if name and directives.processors(part, part.name) == mapping.onto:
                    return name
        if mapping.onto and (where, mapping.onto) not in self._processors:
            name = self._fresh.name("processors", str(len(self._processors) + 1))
            self._processors[where, mapping.onto] = name
        return self._processors.get((where, mapping.onto), "")

    def _new_processors(self, where: object) -> list[str]:
        declared = self._processors.items()
        return [f"processors {name}({extents})" for (at, extents), name in declared if at == where]

    # Executable directives

    def _slot_edits(self) -> Iterator[Edit]:
        program = self._program
        by_proc: defaultdict[str, dict[Point, list[Item]]] = defaultdict(dict)
        for slot, listed in around_statements(program, self._placement).items():
            proc = program.proc(slot.stmt)
            by_proc[proc][slot] = list(self._items(listed, proc))
        for proc, slots in sorted(by_proc.items()):
            body = program.bodies.of(proc)
            writer = SlotWriter(program, body, self._sources, self._style)
            declarations = (Line(text, True) for text in self._new_processors(proc))
            writer.put(Point(body.entry, "after"), declarations)
            for slot, items in slots.items():
                writer.put(slot, items)
            yield from writer.edits()

    def _items(self, listed: list[Assignment], proc: str) -> Iterator[Item]:
        for each in listed:
            pattern = each.pattern
            if each.lines and each.lines not in self._rewritten:
                if each is self._by_directive[each.lines][0]:
                    yield each.lines
            elif not isinstance(pattern, Remap):
                yield Line(pattern.text, follows=each.follows)
            elif each.part and each.part.object == pattern.array:
                yield Line(each.part.text, is_directive=True)
            else:
                yield Line(self._executable(pattern, proc), True, each.follows)

    def _executable(self, pattern: Remap, proc: str) -> str:
        spelling, mapping = self._program.names.spelling, pattern.mapping
        name = spelling(proc, pattern.array)
        if not mapping.target:
            onto = self._onto(mapping, proc, proc)
            return f"redistribute {name}{self._distribution(mapping, proc, onto)}"
        alignment = mapping.substituted(lambda x: spelling(proc, x)).rest
        text = alignment.replace(" with ", f" with {spelling(proc, mapping.target)}", 1)
        return f"realign {name}{text}".replace("()", "")

    # Declarations

    def _declare(self, each: Mapped) -> Iterator[Remark]:
        program, placement = self._program, self._placement
        declared = as_written(program, each.id, placement)
        star = "*" * (each.is_dummy and declared.mode == "descriptive")
        is_relaid = each.id in placement.declared or each.id in self._decoupled
        for part in each.parts:
            key, text = (part.name, part.attribute), ""
            if is_relaid and part.maps:
                text = self._distribute(part.name, declared.mapping, part, star)
            elif declared.mode != each.declared.mode and part.maps:
                text = _described(part.text, part.aligns)
            elif part.attribute == "inherit" and each.id in placement.declared:
                self._replaced[part.lines][key] = []
            if text and self._replaced[part.lines].setdefault(key, [text]):
                yield Remark(Location(part.lines.file, part.lines.first), f"declared `{text}`")
        if each.id in placement.declared:
            yield from self._map_dummy(each, declared.mapping)
        remaps = [x for _, x in placement.assignments() if _array(x) == each.id]
        if any(not x.lines or each.id in self._decoupled for x in remaps):
            self._make_dynamic(each)

    def _distribute(self, name: str, mapping: Mapping | None, part: Part, star: str) -> str:
        assert mapping
        is_shared = self._program.directives.is_shared(part)
        onto = self._onto(mapping, "" if is_shared or part.in_interface else part.scope, part.lines)
        formats = self._distribution(mapping, part.scope, onto, star)
        return f"distribute {name} {formats}" if star else f"distribute {name}{formats}"

    def _after_declarations(self, var: str) -> tuple[str, int]:
        facts = self._program.facts
        own = set(facts.values("declaration", var))
        statements = self._program.bodies.statements(facts.value("variable", var))
        last = [each for each in statements if each.id in own][-1]
        return last.file, last.end_line

    def _make_dynamic(self, each: Mapped) -> None:
        facts = self._program.facts
        for var in self._program.objects.variables(each.id):
            scope, name, _ = facts.of("variable", var)[0]
            parts = [part for part in each.parts if part.scope == scope and not part.in_interface]
            if any(part.attribute == "dynamic" for part in parts):
                continue
            part = next((x for x in parts if not x.is_executable), None)
            place = (part.lines.file, part.lines.last) if part else self._after_declarations(var)
            if not each.declaration and not each.is_dummy:
                self._appended[place][f"distribute {name}{each.declared.mapping}"] = None
            self._appended[place][f"dynamic {name}"] = None
            if each not in self.made_dynamic:
                self.made_dynamic.append(each)

    def _map_dummy(self, each: Mapped, mapping: Mapping | None) -> Iterator[Remark]:
        """Declare its new mapping wherever the procedure or an interface body declares none."""
        assert mapping
        mapped = {(part.scope, part.in_interface) for part in each.parts if part.maps}
        name = self._program.facts.of("variable", each.id)[0][1]
        places = (
            [] if (each.owner, False) in mapped else [(name, self._after_declarations(each.id))]
        )
        places += [x for scope, x in self._in_interfaces(each) if (scope, True) not in mapped]
        for name, place in places:
            onto = self._onto(mapping, "", place)
            text = f"distribute {name} {self._distribution(mapping, '', onto, '*')}"
            self._appended[place][text] = None
            yield Remark(Location(*place), f"declared `{text}`")

    def _in_interfaces(self, each: Mapped) -> Iterator[tuple[str, tuple[str, tuple[str, int]]]]:
        """For each interface body: its scope, the dummy's name, and the line before its END."""
        facts, bodies = self._program.facts, self._program.bodies
        position = next(at for at, var in facts.of("dummy", each.owner) if var == each.id)
        labels = facts.values("external_name", each.owner)
        for scope, name, role, *_, label in facts.rows("declared_name"):
            if role == "interface" and label in labels:
                heading = re.compile(rf"(?:subroutine|function){re.escape(name)}\((.*?)\)")
                statements = {x.id: x for x in bodies.statements(scope)}
                for end in statements.values():
                    head = statements.get(facts.value("construct_part", end.id))
                    if found := head and heading.search("".join(head.text.lower().split())):
                        yield scope, (found[1].split(",")[position - 1], (end.file, end.line - 1))

    def _declaration_edits(self) -> Iterator[Edit]:
        for lines, replaced in sorted(self._replaced.items()):
            texts = self._in_place_of(self._program.directives.at[lines], replaced)
            new = self._style.like([*self._new_processors(lines), *texts], lines.file, lines.first)
            yield insert_before(lines.file, lines.first, new)
            yield from without_directive(self._sources[lines.file], lines)
        for place, added in sorted(self._appended.items()):
            new = self._style.like([*self._new_processors(place), *added], *place)
            yield insert_after(*place, new)

    def _in_place_of(self, parts: list[Part], replaced: _Replacements) -> list[str]:
        """A directive stays in one piece if all that it says is to be said with stars."""
        own = {(part.name, part.attribute): part for part in parts}
        whole = self._program.facts.of("directive", parts[0].directive)[0][2]
        starred = {key: [_described(part.text, part.aligns)] for key, part in own.items()}
        if replaced == starred and (len(own) == 1 or "::" in whole):
            return [_described(whole, parts[0].aligns)]
        texts = [text for key, part in own.items() for text in replaced.get(key, [part.text])]
        return sorted(texts, key=lambda text: not text.startswith(("template", "processors")))


def _array(assignment: Assignment) -> str:
    return assignment.pattern.array if isinstance(assignment.pattern, Remap) else ""


def _described(text: str, aligns: bool) -> str:
    """The same mapping, as one that the caller has established."""
    if aligns:
        return re.sub(r"(?i)(?<![\w$])(with)\s*\*?\s*", r"\1 *", text, count=1)
    text = re.sub(r"\s*\*?\s*\(", " *(", text, count=1)
    return re.sub(r"(?i)(\)\s*onto)\s*\*?\s*", r"\1 *", text)
