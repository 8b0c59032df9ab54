"""Parses a file's statements, and nests them into program units and constructs.

Only nesting beyond the limit is refused. A statement that does not parse or does not fit
costs a warning, and the unit that holds it is marked so that its facts are worst-case.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from factran.extract.source.limits import NESTING_DEPTH
from factran.extract.source.records import Directive, MissingInclude, SourceFile, Statement
from factran.extract.syntax import statements as s
from factran.extract.syntax.dec_records import Fields
from factran.extract.syntax.parse import Context, parse_statement
from factran.store.errors import Diagnostic, Location, SourceError


@dataclass(slots=True, eq=False)
class Line:
    """A parsed statement, which is `source.text[start:end]`."""

    source: Statement
    syntax: s.Syntax
    start: int
    end: int
    label: int = 0

    @property
    def location(self) -> Location:
        return Location(self.source.file, self.source.position(self.start)[0])


@dataclass(slots=True, eq=False)
class Arm:
    opening: Line
    items: list[Item] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Nest:
    """A construct, interface block, type definition or enumeration."""

    kind: str
    """What its END statement names, such as `do`, `select` or `type`."""
    arms: list[Arm]
    end: Line | None = None
    """None for a one-line statement, and where the text has no END statement."""

    @property
    def opening(self) -> Line:
        return self.arms[0].opening

    @property
    def items(self) -> list[Item]:
        return self.arms[-1].items


@dataclass(slots=True, eq=False)
class Unit:
    """A program unit, a contained procedure or an interface body."""

    heading: s.Heading
    opening: Line
    end: Line
    items: list[Item] = field(default_factory=list)
    contains: Line | None = None
    units: list[Unit] = field(default_factory=list)
    entries: list[Line] = field(default_factory=list)
    tangled: bool = False
    """Its constructs do not nest, so that its flow of control is not known."""

    @property
    def has_unknown_heading(self) -> bool:
        return isinstance(self.opening.syntax, s.Unparsed)


Item = Line | Nest | Unit | Directive | MissingInclude


@dataclass(frozen=True, slots=True)
class ParsedFile:
    source: SourceFile
    units: tuple[Unit, ...]
    unparsed: int
    diagnostics: tuple[Diagnostic, ...]
    is_fragment: bool
    """It is no sequence of whole program units, so it may be meant for inclusion."""


_END_KINDS = {
    "do_while": "do",
    "do_forever": "do",
    "do_concurrent": "do",
    "select_case": "select",
    "select_type": "select",
    "select_rank": "select",
    "change_team": "team",
}
_BRANCH_HOMES = {"else_if": "if", "else": "if", "elsewhere": "where"}
_UNIT_ENDS = frozenset(
    ["", "program", "module", "submodule", "block_data", "subroutine", "function", "procedure"]
)
_GROUPS = {s.Interface: "interface", s.TypeDefinition: "type", s.Enum: "enum"}
_BROKEN_HEADING = re.compile(r"(?!end)[\w\s*(),=]*?(subroutine|function)\s*([a-z_][\w$]*)", re.I)
_MAIN = s.Heading("program", "main")


def parse_file(source: SourceFile) -> ParsedFile:
    builder = _Builder()
    for item in source.items:
        if isinstance(item, Statement):
            builder.add(item)
        else:
            builder.add_aside(item)
    builder.finish()
    return ParsedFile(
        source,
        tuple(builder.units),
        builder.unparsed,
        tuple(builder.diagnostics),
        builder.is_fragment,
    )


def stand_in(near: Line, syntax: s.Syntax, offset: int) -> Line:
    """A statement that the text lacks, placed at `offset` of a real one."""
    return Line(near.source, syntax, offset, offset)


def walk(items: list[Item]) -> Iterator[Item]:
    """The items at any depth, in no particular order, through interface bodies too."""
    pending = list(items)
    while pending:
        item = pending.pop()
        yield item
        if isinstance(item, Nest):
            pending += [part for arm in item.arms for part in (arm.opening, *arm.items)]
        elif isinstance(item, Unit):
            pending += [item.opening, *item.items, *item.units]


class _Builder:
    def __init__(self) -> None:
        self.units: list[Unit] = []
        self.open: list[Unit | Nest] = []
        self.asides: list[Directive | MissingInclude] = []
        self.diagnostics: list[Diagnostic] = []
        self.unparsed = 0
        self.is_fragment = False
        self.context: Context = "unit"
        self.last: Line | None = None
        self.fields = Fields()

    def add_aside(self, item: Directive | MissingInclude) -> None:
        (self.open[-1].items if self.open else self.asides).append(item)

    def add(self, source: Statement) -> None:
        if self.fields.are_in_use:
            source = source._replace(text=self.fields.standard(source.text, self.context == "type"))
        syntax = parse_statement(source.text, source.fixed, self.context)
        if isinstance(syntax, s.Declaration | s.TypeDefinition):
            self.fields.note(source.text, syntax, self.context == "type")
        line = Line(source, syntax, 0, len(source.text), source.label)
        if isinstance(syntax, s.Unparsed):
            self._add_unparsed(line, syntax)
        elif isinstance(syntax, s.Heading) and syntax.kind != "entry":
            self._open_unit(line, syntax)
        else:
            if not self.open:
                self._open_unit(stand_in(line, _MAIN, 0), _MAIN)
            self._add_to_unit(line)
        if len(self.open) > NESTING_DEPTH:
            raise SourceError(
                f"constructs are nested more than {NESTING_DEPTH:,} deep",
                "Look for missing END statements, or leave the file out with --exclude.",
                line.location,
            )
        self.last = line
        if line.label:
            self._close_labelled_loops(line.label)

    def finish(self) -> None:
        while self.open:
            self._abandon()
        if self.units:
            self.units[-1].items += [item for item in self.asides if isinstance(item, Directive)]

    def _add_unparsed(self, line: Line, syntax: s.Unparsed) -> None:
        self.unparsed += 1
        self._warn(
            line,
            "unparsed",
            f"cannot parse `{shortened(line.source.text)}`: {syntax.reason}. Its effects are "
            "taken to be the worst possible; correct it, or check the file's form and -D flags",
        )
        broken = self.context in ("unit", "interface") and _BROKEN_HEADING.match(line.source.text)
        if broken:
            self._open_unit(line, s.Heading(broken[1].lower(), broken[2].lower()))
            return
        if not self.open:
            self._open_unit(stand_in(line, _MAIN, 0), _MAIN)
        self.open[-1].items.append(line)

    def _add_to_unit(self, line: Line) -> None:
        syntax, top = line.syntax, self.open[-1]
        if isinstance(syntax, s.Construct):
            self._open_construct(line, syntax)
        elif isinstance(syntax, s.End):
            self._close(line, syntax.kind)
        elif isinstance(syntax, s.Branch):
            if isinstance(top, Nest) and top.kind == _BRANCH_HOMES.get(syntax.kind, "select"):
                top.arms.append(Arm(line))
            else:
                self._add_stray(line)
        elif isinstance(syntax, s.Contains):
            self._add_contains(line)
        elif type(syntax) in _GROUPS:
            self._push(Nest(_GROUPS[type(syntax)], [Arm(line)]))
        else:
            top.items.append(line)
            if isinstance(syntax, s.Heading):
                self._unit().entries.append(line)

    def _open_unit(self, line: Line, heading: s.Heading) -> None:
        can_nest = heading.kind in ("subroutine", "function", "procedure")
        while self.open and not (can_nest and self.context in ("unit", "interface")):
            self._abandon()
        unit = Unit(heading, line, end=line)
        if not self.open:
            self.units.append(unit)
            # A file that is missing between two units holds units, and declares nothing here.
            unit.items += [a for a in self.asides if heading is _MAIN or isinstance(a, Directive)]
            self.asides.clear()
        elif isinstance(self.open[-1], Unit):
            self.open[-1].units.append(unit)
        else:
            self.open[-1].items.append(unit)
        self.open.append(unit)
        self._update_context()

    def _open_construct(self, line: Line, construct: s.Construct) -> None:
        """A one-line statement becomes a construct that holds its action."""
        nest = Nest(_END_KINDS.get(construct.kind, construct.kind), [Arm(line)])
        if construct.action is None:
            self._push(nest)
            return
        self.open[-1].items.append(nest)
        while construct.action is not None:
            action = Line(line.source, construct.action, construct.action_start, line.end)
            line.end = len(line.source.text[: action.start].rstrip())
            if not isinstance(construct.action, s.Construct):
                nest.items.append(action)
                break
            line, construct = action, construct.action
            nest.items.append(inner := Nest(construct.kind, [Arm(line)]))
            nest = inner

    def _add_contains(self, line: Line) -> None:
        top = self.open[-1]
        if isinstance(top, Nest) and top.kind == "type":
            top.arms.append(Arm(line))
        else:
            unit = self._unit()
            while self.open[-1] is not unit:
                self._abandon()
            unit.contains = line
        self._update_context()

    def _close(self, line: Line, kind: str) -> None:
        target: Unit | Nest | None = self._unit()
        if kind in ("module", "submodule", "program", "block_data"):
            target = self.open[0]
        elif kind not in _UNIT_ENDS:
            target = self._innermost(kind)
        if target is None:
            self._add_stray(line)
            return
        while self.open[-1] is not target:
            self._abandon()
        target.end = line
        self._pop()

    def _innermost(self, kind: str) -> Nest | None:
        for entry in reversed(self.open):
            if isinstance(entry, Nest) and entry.kind == kind:
                return entry
            if isinstance(entry, Unit) and kind != "interface":
                break
        return None

    def _close_labelled_loops(self, label: int) -> None:
        while self.open and isinstance(top := self.open[-1], Nest):
            opening = top.opening.syntax
            if not isinstance(opening, s.Construct) or opening.label != label:
                return
            self._pop()

    def _abandon(self) -> None:
        """Close the innermost unit or construct, although its END is missing."""
        top, last = self.open[-1], self.last
        assert last is not None
        unit = self._unit()
        self._pop()
        if isinstance(top, Nest):
            if not _has_unparsed(unit):
                cause = f"this {top.kind.upper()} has no end. Add its END {top.kind.upper()}"
                self._warn(top.opening, "missing-end", cause)
            unit.tangled = True
            return
        top.end = stand_in(last, s.End(""), len(last.source.text))
        self.is_fragment = True
        if top.heading is _MAIN and not _has_executable(top):
            self.units.remove(top)
            cause = "these statements are in no program unit, and were left out. INCLUDE them"
            self._warn(top.opening, "missing-end", cause)
        else:
            name = f"{top.heading.kind.replace('_', ' ')} `{top.heading.name}`"
            self._warn(top.opening, "missing-end", f"{name} has no END statement. Add one")

    def _add_stray(self, line: Line) -> None:
        unit = self._unit()
        if not _has_unparsed(unit):
            cause = (
                f"`{shortened(line.source.text)}` belongs to no open construct. Remove it, or add "
                "the statement that opens the construct"
            )
            self._warn(line, "unmatched", cause)
        unit.tangled = True
        line.syntax = s.Unparsed("it belongs to no open construct")
        self.open[-1].items.append(line)

    def _push(self, nest: Nest) -> None:
        self.open[-1].items.append(nest)
        self.open.append(nest)
        self._update_context()

    def _pop(self) -> None:
        self.open.pop()
        self._update_context()

    def _unit(self) -> Unit:
        return next(entry for entry in reversed(self.open) if isinstance(entry, Unit))

    def _update_context(self) -> None:
        top = self.open[-1] if self.open else None
        if top is None or isinstance(top, Unit):
            self.context = "unit" if top is None or top.contains else "body"
        elif top.kind == "type":
            self.context = "type" if len(top.arms) == 1 else "bindings"
        else:
            self.context = "interface" if top.kind == "interface" else "body"

    def _warn(self, line: Line, code: str, message: str) -> None:
        self.diagnostics.append(Diagnostic(line.location, "warning", code, message))


def _has_unparsed(unit: Unit) -> bool:
    """Whether a warning has been given that may explain why the nesting is off."""
    return unit.tangled or any(
        isinstance(item, Line) and isinstance(item.syntax, s.Unparsed) for item in walk(unit.items)
    )


def _has_executable(unit: Unit) -> bool:
    return any(
        isinstance(item, Line) and isinstance(item.syntax, s.Executable)
        for item in walk(unit.items)
    )


def shortened(text: str, length: int = 60) -> str:
    """A statement or directive as a message quotes it."""
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 3]}..."
