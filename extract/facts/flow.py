"""Puts a unit's statements in order, and joins them into a flow graph."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from factran.extract.link.nesting import Item, Line, Nest, Unit, stand_in
from factran.extract.link.symbols import MPI_SOURCES
from factran.extract.source.records import Directive, MissingInclude, Segment, Statement
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s
from factran.store.errors import Diagnostic


@dataclass(slots=True, eq=False)
class Step:
    line: Line
    kind: str
    opening: Step | None
    """The statement that starts the block that it lies in."""
    construct: Step | None = None
    """For ELSE, END IF and the like, the first statement of their construct."""
    nest: Nest | None = None
    """For the first statement of a construct."""
    runs: bool = False
    """Whether it is a node of the flow graph."""
    successors: list[tuple[Step, str]] = field(default_factory=list)
    id: str = ""


@dataclass(frozen=True, slots=True)
class Flow:
    steps: list[Step]
    """In the order of the text, but for `entry`, which is first."""
    exit: Step
    directives: list[tuple[Directive, Step | None]]
    """Each with the statement that follows it."""
    diagnostics: list[Diagnostic]

    @property
    def entry(self) -> Step:
        return self.steps[0]


_Ends = list[tuple[Step, str]]
"""Edges that still lack their head."""

_KINDS = {
    s.Unparsed: "unparsed",
    s.Format: "format",
    s.Contains: "contains",
    s.Declaration: "declaration",
    s.Common: "common",
    s.Equivalence: "equivalence",
    s.Data: "data",
    s.Namelist: "namelist",
    s.CrayPointer: "declaration",
    s.Implicit: "implicit",
    s.Use: "use",
    s.Import: "import",
    s.Interface: "interface",
    s.Generic: "generic",
    s.TypeDefinition: "type",
    s.Overlay: "union",
    s.Binding: "binding",
    s.Enum: "enum",
    s.Call: "call",
    s.AssignLabel: "assign",
}
_DECLARING_NESTS = frozenset(["interface", "type", "enum"])
_UNITS_WITHOUT_FLOW = frozenset(["module", "submodule", "block_data"])
_ERROR_LABELS = frozenset(["err", "end", "eor"])


def build_flow(unit: Unit, entry: Line | None, statement_functions: Collection[Line]) -> Flow:
    """The flow graph of `unit` when it is entered at its start, or at `entry`."""
    builder = _Builder(unit, statement_functions)
    steps, start = builder.steps, builder.starts[entry]
    if unit.entries:
        kept = _part_for(start, builder)
        steps = [start, *(step for step in steps if step in kept and step is not start)]
    return Flow(steps, builder.exit, builder.directives, builder.diagnostics)


def _statement_kind(syntax: s.Syntax) -> str:
    match syntax:
        case s.Assignment():
            return "pointer_assignment" if syntax.pointer else "assignment"
        case s.End():
            return f"end_{syntax.kind}" if syntax.kind else "end"
        case s.Construct() | s.Branch() | s.GoTo() | s.Leave() | s.Heading():
            return syntax.kind
        case s.Action():
            return syntax.keyword
    return _KINDS[type(syntax)]


@dataclass(frozen=True, slots=True)
class _Enclosing:
    """A construct that EXIT or CYCLE may name."""

    name: str
    is_loop: bool
    exits: _Ends = field(default_factory=list)
    cycles: _Ends = field(default_factory=list)


class _Builder:
    def __init__(self, unit: Unit, statement_functions: Collection[Line]) -> None:
        self.unit = unit
        self.statement_functions = statement_functions
        self.steps: list[Step] = []
        self.directives: list[tuple[Directive, Step | None]] = []
        self.diagnostics: list[Diagnostic] = []
        self.tangled = unit.tangled
        self._waiting: list[Directive] = []
        self._ends: _Ends = []
        self._returns: _Ends = []
        self._jumps: list[tuple[Step, int, str]] = []
        self._enclosing: list[_Enclosing] = []

        self.starts: dict[Line | None, Step] = {None: self._run(unit.opening, None)}
        self._items(unit.items, None)
        if unit.contains:
            self._list(unit.contains, None)
        self._ends += self._returns
        self.exit = self._run(unit.end, None)
        self.exit.kind = "end"
        self.directives += [(directive, None) for directive in self._waiting]
        self._join_labels()

    def _list(self, line: Line, opening: Step | None) -> Step:
        step = Step(line, _statement_kind(line.syntax), opening)
        self.steps.append(step)
        if self._waiting and line.end > line.start:
            self.directives += [(directive, step) for directive in self._waiting]
            self._waiting = []
        return step

    def _run(self, line: Line, opening: Step | None, construct: Step | None = None) -> Step:
        """Add a step that the open edges lead to."""
        step = self._list(line, opening)
        step.runs, step.construct = True, construct
        for tail, kind in self._ends:
            tail.successors.append((step, kind))
        self._ends = [(step, "next")]
        return step

    def _items(self, items: list[Item], opening: Step | None) -> None:
        for item in items:
            if isinstance(item, Line):
                self._line(item, opening)
            elif isinstance(item, Nest) and item.kind not in _DECLARING_NESTS:
                self._construct(item, opening)
            elif isinstance(item, MissingInclude) and self._may_run(item):
                self._line(_unknown_statement(item), opening)
            else:
                self._declaring(item, opening)

    def _may_run(self, missing: MissingInclude) -> bool:
        """Missing text only declares if it stands before the statements that do a unit's work."""
        if self.unit.heading.kind in _UNITS_WITHOUT_FLOW or missing.name in MPI_SOURCES:
            return False
        has_started = any(step.runs and not _is_heading(step) for step in self.steps)
        return has_started or not any(map(self._does_work, self.unit.items))

    def _does_work(self, item: Item) -> bool:
        if isinstance(item, Nest):
            return item.kind not in _DECLARING_NESTS
        if not isinstance(item, Line) or item in self.statement_functions:
            return False
        return isinstance(item.syntax, s.Executable) and _statement_kind(item.syntax) != "return"

    def _declaring(self, item: Item, opening: Step | None) -> None:
        """List an item of which nothing runs."""
        if isinstance(item, Directive):
            self._waiting.append(item)
        elif isinstance(item, Line):
            self._list(item, opening)
        elif isinstance(item, Nest | Unit):
            first = self._list(item.opening, opening)
            arms = item.arms if isinstance(item, Nest) else []
            later = [part for arm in arms[1:] for part in (arm.opening, *arm.items)]
            for inner in [*(arms[0].items if arms else item.items), *later]:
                self._declaring(inner, first)
            if item.end:
                self._list(item.end, opening).construct = first

    def _line(self, line: Line, opening: Step | None) -> None:
        syntax = line.syntax
        if isinstance(syntax, s.Heading):
            start = self.starts[line] = self._list(line, opening)
            start.runs = True
            self._ends.append((start, "next"))
        elif line in self.statement_functions:
            self._list(line, opening).kind = "statement_function"
        elif isinstance(syntax, s.Executable | s.Unparsed):
            step = self._run(line, opening)
            if not isinstance(syntax, s.Assignment):
                self._transfer(step, syntax)
        else:
            self._list(line, opening)

    def _transfer(self, step: Step, syntax: s.Syntax) -> None:
        """Add the edges that do not lead to the next statement."""
        match syntax:
            case s.GoTo():
                self._jumps += [(step, label, "jump") for label in syntax.labels]
                self._ends = self._ends if syntax.kind == "computed_goto" else []
            case s.Call():
                stars = (a for a in syntax.arguments if isinstance(a, e.Star))
                self._jumps += [(step, star.label, "alternate") for star in stars]
            case s.Leave():
                self._leave(step, syntax)
            case s.Action(keyword="return"):
                self._returns.append((step, "return"))
                self._ends = []
            case s.Action(keyword="stop" | "error_stop" | "fail_image"):
                self._ends = []
            case s.Action():
                for name, value in syntax.specifiers:
                    if name in _ERROR_LABELS and isinstance(value, e.Literal):
                        label = int(value.value) if value.type == "integer" else 0
                        self._jumps.append((step, label, "error"))
            case s.Unparsed():
                self._returns.append((step, "unknown"))
                for construct in self._enclosing:
                    construct.exits.append((step, "unknown"))
                    construct.cycles.append((step, "unknown"))

    def _leave(self, step: Step, leave: s.Leave) -> None:
        for construct in reversed(self._enclosing):
            if construct.name == leave.name if leave.name else construct.is_loop:
                (construct.exits if leave.kind == "exit" else construct.cycles).append(
                    (step, "jump")
                )
                self._ends = []
                return
        where = f"construct named `{leave.name}`" if leave.name else "loop"
        self._tangle(step, f"this {leave.kind.upper()} is in no {where}. Check the nesting")

    def _construct(self, nest: Nest, opening: Step | None) -> None:
        syntax = nest.opening.syntax
        assert isinstance(syntax, s.Construct)
        first = self._run(nest.opening, opening)
        first.nest = nest
        enclosing = _Enclosing(syntax.name, nest.kind == "do")
        self._enclosing.append(enclosing)
        if nest.kind == "do":
            self._loop(nest, first, enclosing)
        else:
            self._arms(nest, first)
            self._ends += enclosing.exits + enclosing.cycles
            if nest.end:
                self._run(nest.end, opening, first)
        self._enclosing.pop()

    def _loop(self, nest: Nest, first: Step, enclosing: _Enclosing) -> None:
        is_counted = first.kind in ("do", "do_concurrent")
        self._ends = [(first, "next" if first.kind == "do_forever" else "true")]
        self._items(nest.items, first)
        self._ends += enclosing.cycles
        before = self.steps[-1].line
        last = self._run(
            nest.end or stand_in(before, s.End("do"), before.end), first.opening, first
        )
        last.successors.append((first.successors[0][0] if is_counted else first, "back"))
        self._ends = [] if first.kind == "do_forever" else [(first, "false")]
        self._ends += [(last, "false")] if is_counted else []
        self._ends += enclosing.exits

    def _arms(self, nest: Nest, first: Step) -> None:
        """One arm of IF or SELECT runs, and every arm of WHERE."""
        done: _Ends = []
        missed: _Ends = []
        for arm in nest.arms:
            step = first
            if arm is not nest.arms[0]:
                if nest.kind != "where":
                    done += self._ends
                    self._ends = missed if nest.kind == "if" else [(first, "case")]
                step = self._run(arm.opening, first.opening, first)
            if step.kind in ("if", "else_if"):
                self._ends, missed = [(step, "true")], [(step, "false")]
            elif step.kind in ("else", "default"):
                missed = []
            elif nest.kind == "select" and step is first:
                self._ends, missed = [], [(first, "false")]
            self._items(arm.items, step)
        self._ends += done + missed

    def _join_labels(self) -> None:
        running = [step for step in self.steps if step.runs]
        labelled = {step.line.label: step for step in running if step.line.label}
        assigned = {x.label for step in running if isinstance(x := step.line.syntax, s.AssignLabel)}
        for step, label, kind in self._jumps:
            if label in labelled:
                step.successors.append((labelled[label], kind))
            else:
                self._tangle(step, f"no executable statement has the label {label}. Add the label")
        for step in running:
            if step.kind == "unparsed":
                step.successors += [(target, "unknown") for target in labelled.values()]
            elif step.kind == "assigned_goto" and not step.successors:
                step.successors += [
                    (labelled[n], "jump") for n in sorted(assigned & labelled.keys())
                ]
        if self.tangled:
            self._join_everything(running)

    def _join_everything(self, running: list[Step]) -> None:
        """Let any statement follow any other, by way of the first."""
        body = [step for step in running if step not in self.starts.values()]
        for step in running:
            if step is not self.exit:
                step.successors.append((body[0], "unknown"))
        if body[0] is not self.exit:
            body[0].successors += [(step, "unknown") for step in body]

    def _tangle(self, step: Step, message: str) -> None:
        is_explained = self.tangled or any(other.kind == "unparsed" for other in self.steps)
        if not is_explained:
            self.diagnostics.append(Diagnostic(step.line.location, "warning", "unmatched", message))
        self.tangled = True


def _is_heading(step: Step) -> bool:
    return isinstance(step.line.syntax, s.Heading)


def _unknown_statement(missing: MissingInclude) -> Line:
    source = Statement("", 0, missing.file, (Segment(0, missing.line, 1),), False, False)
    return Line(source, s.Unparsed("its text is missing"), 0, 0)


def _part_for(start: Step, builder: _Builder) -> set[Step]:
    """What one of several entries has: whole constructs, and no other entry's statements.

    What no entry reaches goes to the main one.
    """
    reached = {_outermost(step) for step in _reachable(start)}
    if start is builder.starts[None]:
        others = {
            _outermost(step) for other in builder.starts.values() for step in _reachable(other)
        }
        reached |= {_outermost(step) for step in builder.steps} - others
    return {
        step
        for step in builder.steps
        if not step.runs or step is builder.exit or _outermost(step) in reached
    }


def _outermost(step: Step) -> Step:
    while outer := step.construct or step.opening:
        step = outer
    return step


def _reachable(start: Step) -> Iterator[Step]:
    seen, pending = {start}, [start]
    while pending:
        step = pending.pop()
        yield step
        fresh = {successor for successor, _ in step.successors} - seen
        seen |= fresh
        pending += fresh
