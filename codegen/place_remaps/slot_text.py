"""Writes lines into the slots of a procedure, and reshapes its constructs where they need it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from factran.codegen.edits import Edit, Position, insert_after, insert_before
from factran.codegen.layout import Style
from factran.codegen.margins import blanked
from factran.codegen.place_remaps.directive_text import DirectiveStyle
from factran.codegen.source import FIXED_WIDTH, FREE_WIDTH, SourceFile, Sources
from factran.codegen.wrapping import columns
from factran.solvers.remaps.bodies import LOOPS, Body, Point, Statement
from factran.solvers.remaps.directives import Lines
from factran.solvers.remaps.program import Program
from factran.store.errors import FactranError, Location

_DO_LABEL = re.compile(r"((?:[\w$]+\s*:\s*)?do)(\s*\d(?:[\d ]*\d)?\s*,?\s*)", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    text: str
    is_directive: bool = False
    follows: bool = False
    """Whether it goes right after what precedes it, and not right before what comes next."""
    style: Style | None = None


Item = Line | Lines
"""A new statement or directive, or a directive that stays where it is."""


class SlotWriter:
    def __init__(
        self, program: Program, body: Body, sources: Sources, directives: DirectiveStyle
    ) -> None:
        self._program, self._body, self._sources = program, body, sources
        self._directives = directives
        self._items: defaultdict[Point, list[Item]] = defaultdict(list)

    def put(self, slot: Point, items: Iterable[Item]) -> None:
        for each in items:
            styled = replace(each, style=self._style(slot)) if isinstance(each, Line) else each
            self._items[slot].append(styled)

    def _style_of(self, stmt: str) -> Style:
        body = self._body
        stmt = next(reversed(body.around_on_line(stmt)), stmt)
        each = body.statements[stmt]
        each = each if each.text else body.statements.get(body.head(stmt), each)
        return Style.at(self._sources[each.file], each.line)

    def _style(self, slot: Point) -> Style:
        body, stmt = self._body, slot.stmt
        own = self._style_of(stmt)
        if slot.kind == "otherwise":
            return own if body.statements[stmt].kind in LOOPS else own.deeper()
        if slot.kind != "after":
            return own
        if body.around_on_line(stmt) or (stmt in body.last and body.is_one_line(stmt)):
            return own.deeper()
        opens = stmt in body.last or body.last.get(body.head(stmt), stmt) != stmt
        if not opens and stmt != body.entry:
            return own
        later = body.running[body.position[stmt] + 1]
        is_empty = body.head(later.id) or later.id == body.exit
        return own.deeper() if is_empty else self._style_of(later.id)

    def _structure(self, text: str, stmt: str, follows: bool = True) -> Line:
        return Line(text, follows=follows, style=self._style_of(stmt))

    # What has to be reshaped

    def _has(self, stmt: str, *kinds: str) -> bool:
        items = (each for kind in kinds for each in self._items.get(Point(stmt, kind), ()))
        return any(isinstance(each, Line) for each in items)

    def _is_guarded(self, loop: str) -> bool:
        return self._has(loop, "entered", "finished", "otherwise")

    def _becomes_block(self, one_line: str) -> bool:
        body = self._body
        inner = body.running[body.position[one_line] + 1 : body.position[body.last[one_line]] + 1]
        is_filled = any(self._has(each.id, "after", "beyond") for each in inner)
        return body.statements[one_line].kind == "if" and (
            is_filled or self._has(one_line, "after", "otherwise")
        )

    @cached_property
    def _unlabelled(self) -> list[str]:
        """The labelled loops that need an END DO: lines go into or after their last statement."""
        body = self._body
        sharing: defaultdict[int, list[str]] = defaultdict(list)
        for each in body.running:
            if each.kind in LOOPS and (found := _DO_LABEL.match(each.text)):
                sharing[int(re.sub(r"\D", "", found[2]))].append(each.id)
        loops = []
        for label, ids in sharing.items():
            ends = body.running[body.position[ids[0]] : body.position[body.last[ids[0]]]]
            first = next((n for n, each in enumerate(ends) if each.label == label), len(ends))
            kinds = ("label", "after", "beyond", "otherwise")
            is_filled = any(self._has(each.id, *kinds) for each in ends[first:])
            if is_filled or any(map(self._is_guarded, ids[1:])):
                loops += ids
        return loops

    # Edits

    def edits(self) -> Iterator[Edit]:
        body, items = self._body, self._items
        yield from map(self._without_label, self._unlabelled)
        gap: list[Item] = []
        earlier: Statement | None = None
        for each in body.running:
            head = body.head(each.id)
            if each.kind in ("end_if", "end_select") and self._has(head, "otherwise"):
                gap.append(
                    self._structure("else" if each.kind == "end_if" else "case default", head)
                )
                gap += items[Point(head, "otherwise")]
            if each.text or each.id == body.exit:
                late = list(items[Point(each.id, "label")])
                if each.kind in LOOPS and self._is_guarded(each.id):
                    late.append(self._structure(f"if ({body.guard(each.id)}) then", each.id, False))
                    late += items[Point(each.id, "entered")]
                if each.id not in body.jump_targets:
                    gap, late = gap + late, []
                yield from self._gap(earlier, each, gap, late)
                earlier, gap = each, []
            elif head in self._unlabelled:
                gap.append(self._structure("end do", head))
            gap += self._after(each)

    def _after(self, each: Statement) -> Iterator[Item]:
        body, items, head = self._body, self._items, self._body.head(each.id)
        if each.kind == "end_do" and self._is_guarded(head):
            yield from items[Point(head, "finished")]
            skipped = items[Point(head, "otherwise")]
            control = body.control(head)
            if "lower" in control and self._program.facts.holds("remapping.index_outlives", head):
                skipped = [
                    self._structure(f"{control['variable']} = {control['lower']}", head),
                    *skipped,
                ]
            yield from [self._structure("else", head), *skipped] if skipped else ()
            yield self._structure("end if", head)
        yield from items[Point(each.id, "after")]
        for construct in body.around_on_line(each.id) if each.id not in body.last else ():
            if self._has(construct, "otherwise"):
                yield self._structure("else", construct)
                yield from items[Point(construct, "otherwise")]
            if self._becomes_block(construct):
                yield self._structure("end if", construct)
            yield from items[Point(construct, "beyond")]

    def _gap(
        self, earlier: Statement | None, later: Statement, gap: list[Item], late: list[Item]
    ) -> Iterator[Edit]:
        """`late` goes between the later statement and its label."""
        body = self._body
        if late:
            yield self._broken(later, "continue", late)
        if earlier and earlier.id in body.around_on_line(later.id):
            if self._becomes_block(earlier.id):
                yield self._broken(later, "then", gap)
            return
        later = body.contains if later.id == body.exit and body.contains else later
        if later.id in body.joined:
            lines = [each for each in gap if isinstance(each, Line)]
            yield from [self._broken(later, "", lines)] if lines else ()
            return
        is_start = not earlier or earlier.id == body.entry or earlier.kind == "block"
        previous = earlier.lines if earlier and not is_start and not earlier.is_shared else None
        run: list[Line] = []
        for item in gap:
            if isinstance(item, Line):
                run.append(item)
            else:
                yield from self._between(previous, item, run)
                previous, run = item, []
        following = self._with_directives(later) if later.text and not later.is_shared else None
        if run and not previous and not following:
            assert earlier
            previous = earlier.lines
        yield from self._between(previous, following, run)

    def _with_directives(self, statement: Statement) -> Lines:
        """Its lines, with those of a directive that must stand just before it."""
        facts, first = self._program.facts, statement.line
        for directive in self._program.directives.preceding.get(statement.id, ()):
            _, family, _, file, line, _ = facts.of("directive", directive)[0]
            is_prefix = (
                family == "factran" or facts.value("hpf_directive", directive) == "independent"
            )
            if is_prefix and file == statement.file:
                first = min(first, line)
        return Lines(statement.file, first, statement.end_line)

    def _between(
        self, previous: Lines | None, following: Lines | None, run: Sequence[Line]
    ) -> Iterator[Edit]:
        cut = max((n + 1 for n, each in enumerate(run) if each.follows), default=0)
        cut = 0 if not previous else cut if following else len(run)
        if previous and run[:cut]:
            yield insert_after(previous.file, previous.last, self._text(run[:cut], previous.file))
        if following and run[cut:]:
            yield insert_before(
                following.file, following.first, self._text(run[cut:], following.file)
            )

    def _text(self, items: Iterable[Item], file: str) -> Iterator[str]:
        for each in items:
            assert isinstance(each, Line) and each.style
            style = replace(each.style, is_fixed=self._sources[file].is_fixed)
            if each.is_directive:
                yield from self._directives.lines(each.text, file, style)
            else:
                yield from style.statement(each.text)

    def _broken(self, statement: Statement, word: str, items: Sequence[Item]) -> Edit:
        """Ends the line with `word` where the statement starts, which so moves to a later one."""
        source, column = self._sources[statement.file], statement.column
        line = source.line(statement.line)
        style = self._style_of(statement.id)
        style = style.deeper() if word == "then" else style
        margin = " " * 6 * source.is_fixed + style.indent
        before = blanked(source, line[: column - 1])
        if source.is_fixed and (_overhangs(source, line) or statement.end_line > statement.line):
            margin = before
        elif len(margin) >= column:
            margin = margin[: max(column - 1, 6 * source.is_fixed)]
        ending = style.cased(word)
        if columns(before + ending) > (FIXED_WIDTH if source.is_fixed else FREE_WIDTH):
            ending = f"\n     & {ending}" if source.is_fixed else f"&\n{margin}{ending}"
        text = "\n".join([ending, *self._text(items, statement.file), margin])
        at = Position(statement.line, column)
        return Edit(statement.file, at, at, text)

    def _without_label(self, loop: str) -> Edit:
        statement = self._body.statements[loop]
        source = self._sources[statement.file]
        line = source.line(statement.line)
        found = _DO_LABEL.match(line, statement.column - 1)
        if not found or statement.is_shared:
            raise FactranError(
                "this DO loop needs an END DO, and its label cannot be taken out",
                "End the loop with END DO, or leave its procedure out with --only.",
                Location(statement.file, statement.line),
            )
        keeps_columns = source.is_fixed and _overhangs(source, line)
        start, end = (Position(statement.line, at + 1) for at in found.span(2))
        return Edit(statement.file, start, end, " " * (len(found[2]) if keeps_columns else 1))


def _overhangs(source: SourceFile, line: str) -> bool:
    """Whether it has text past the last column of fixed form, which must stay there."""
    return columns(blanked(source, line)) > FIXED_WIDTH
