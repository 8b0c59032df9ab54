"""A procedure's flow graph, with the slots in its text where an assignment can stand."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from factran.solvers.remaps.directives import Lines
from factran.solvers.rows import Facts

LOOPS = ("do", "do_while", "do_forever", "do_concurrent")
RESTARTED = ("do_while", "do_forever")
"""The loops whose DO statement runs again after each iteration."""
MASKING = ("where", "forall", "do_concurrent")
_JUMPS = ("jump", "error", "alternate", "unknown")


class Point(NamedTuple):
    """By `kind`, these are slots:

    - `label`: between a statement's label and the statement.
    - `after`: where control falls out of a statement; `beyond`, out of a one-line construct.
    - `otherwise`: where an IF or SELECT takes no branch, or a loop has no iteration.
    - `entered`, `finished`: before the first iteration of a loop, and after its last.

    `in` and `out` are the ends of a statement, and `back` leads to a later iteration.
    """

    stmt: str
    kind: str


@dataclass(frozen=True, slots=True)
class Statement:
    id: str
    kind: str
    file: str
    line: int
    column: int
    end_line: int
    text: str
    """Empty for an END DO or END that the source lacks."""
    label: int
    is_expanded: bool
    is_shared: bool
    """Whether the same text is a statement of another procedure too."""

    @property
    def lines(self) -> Lines:
        return Lines(self.file, self.line, self.end_line)


class Route(NamedTuple):
    """After `stmt`, control passes these points if `chooser` takes its edge to `to`."""

    stmt: str
    points: tuple[Point, ...]
    chooser: str
    to: str


class Link(NamedTuple):
    start: Point
    end: Point
    stmt: str = ""
    """The statement whose effects it has."""


class Body:
    def __init__(self, facts: Facts, proc: str, statements: list[Statement]) -> None:
        self._facts, self.proc = facts, proc
        self.entry, self.exit = facts.of("flow_ends", proc)[0]
        self.statements = {each.id: each for each in statements}
        targets = {(to, kind) for x in self.statements for to, kind in facts.of("flow", x)}
        running = {self.entry, self.exit, *(to for to, _ in targets)}
        self.running = [x for x in statements if x.id in running or facts.holds("flow", x.id)]
        self.position = {each.id: number for number, each in enumerate(self.running)}
        self.jump_targets = {
            to for to, kind in targets if kind in _JUMPS and self.statements[to].label
        }
        self.last: dict[str, str] = {}
        """The last statement of each construct."""
        for each in self.running:
            self.last.update(dict.fromkeys([*self.enclosing(each.id), self.head(each.id)], each.id))
        self.last.pop("", None)
        self._earlier: dict[str, str] = {}
        for one, other in pairwise(self.statements):
            self._earlier[other] = one if one in self.position else self._earlier[one]

    @cached_property
    def joined(self) -> dict[str, str]:
        """Each statement that starts on the line where another ends, with that one."""
        written = [each for each in self.statements.values() if each.text]
        pairs = ((a, b) for a, b in pairwise(written) if (a.file, a.end_line) == (b.file, b.line))
        return {later.id: earlier.id for earlier, later in pairs}

    def next_written(self, stmt: str) -> Statement:
        """The next one that runs and has text. CONTAINS stands for the END of a host."""
        later = (each for each in self.running[self.position[stmt] + 1 :] if each.text)
        found = next(later, self.statements[self.exit])
        return self.contains if found.id == self.exit and self.contains else found

    @cached_property
    def contains(self) -> Statement | None:
        own = (x for x in self.statements.values() if not self._facts.holds("nested_in", x.id))
        return next((each for each in own if each.kind == "contains"), None)

    def head(self, stmt: str) -> str:
        """The first statement of the construct that an ELSE, END IF or the like is part of."""
        return self._facts.value("construct_part", stmt)

    def enclosing(self, stmt: str) -> Iterator[str]:
        """The constructs around a statement, innermost first."""
        while stmt := self._facts.value("nested_in", stmt):
            stmt = self.head(stmt) or stmt
            yield stmt

    def is_one_line(self, stmt: str) -> bool:
        is_construct = self.statements[stmt].kind in ("if", "where", "forall") and stmt in self.last
        return is_construct and self.head(self.last[stmt]) != stmt

    def around_on_line(self, stmt: str) -> list[str]:
        return [each for each in self.enclosing(stmt) if self.is_one_line(each)]

    def following(self, construct: str) -> Point:
        """The slot that comes next in the text after a statement, or after all of a construct."""
        if construct in self.last and self.is_one_line(construct):
            return Point(construct, "beyond")
        return Point(self.last.get(construct, construct), "after")

    def preceding(self, stmt: str) -> Point:
        """The slot just before a statement in the text, and ahead of its label."""
        earlier = self._earlier[stmt]
        around = self.around_on_line(earlier)
        if around and around != self.around_on_line(stmt):
            return Point(around[-1], "beyond")
        return Point(earlier, "after")

    def before(self, stmt: str) -> Point:
        """The slot that every way into a statement passes last."""
        return Point(stmt, "label") if stmt in self.jump_targets else self.preceding(stmt)

    # Guards

    def control(self, loop: str) -> dict[str, str]:
        text = self.statements[loop].text
        spans = self._facts.of("remapping.control", loop)
        return {role: text[start : start + length].strip() for role, start, length in spans}

    def guard(self, loop: str) -> str:
        """The condition on which a loop has an iteration, if it can be tested beforehand."""
        parts = self.control(loop)
        if not parts or self.statements[loop].kind not in ("do", "do_while"):
            return ""
        if "condition" in parts:
            return parts["condition"]
        lower, upper, step = parts["lower"], parts["upper"], parts.get("step", "1")
        if re.fullmatch(r"[-+]? *\d+", step):
            return f"{upper} {'<=' if step.startswith('-') else '>='} {lower}"
        return f"({upper} - ({lower}) + ({step}))/({step}) > 0"

    @cached_property
    def guards(self) -> dict[str, str]:
        """The IF that holds a loop's guard and starts with that loop, for each that has one."""
        found = {}
        for test, loop in pairwise(self.running):
            if test.kind == "if" and loop.kind in LOOPS and not loop.label and self.guard(loop.id):
                written = (f"if({self.guard(loop.id)})then", test.text)
                if len({text.lower().replace(" ", "") for text in written}) == 1:
                    found[loop.id] = test.id
        return found

    def never_takes(self, stmt: str, kind: str) -> bool:
        return kind in self._facts.values("never_takes", stmt)

    def may_skip(self, loop: str) -> bool:
        is_tested = self.statements[loop].kind != "do_forever"
        return is_tested and loop not in self.guards and not self.never_takes(loop, "false")

    # The graph

    @cached_property
    def routes(self) -> list[Route]:
        return [route for each in self.running for route in self._routes(each)]

    def _acting_for(self, each: Statement) -> str:
        """A restarted loop's DO statement runs once at its start, and then at its END DO."""
        head = self.head(each.id)
        is_retest = each.kind == "end_do" and self.statements[head].kind in RESTARTED
        return head if is_retest else each.id

    def _routes(self, each: Statement) -> Iterator[Route]:
        chooser = self._acting_for(each)
        for to, kind in self._facts.of("flow", chooser):
            is_zero_trip = each.kind in LOOPS and kind == "false"
            if self.never_takes(chooser, kind) or (is_zero_trip and not self.may_skip(each.id)):
                continue
            has_slot = to in self.jump_targets and not self.head(to) and kind != "return"
            arrival = [Point(to, "label")] * has_slot
            points = (Point(each.id, "out"), *self._passed(each, to, kind), *arrival)
            yield Route(each.id, (*points, Point(to, "in")), chooser, to)

    def _passed(self, each: Statement, to: str, kind: str) -> list[Point]:
        stmt, head = each.id, self.head(each.id)
        if each.kind == "end_do" and kind != "false":
            return [Point(head, "back"), Point(head, "after")]
        if each.kind == "end_do":
            return [Point(head, "finished"), Point(stmt, "after")]
        if each.kind == "exit" and (loop := self._left_by(each)):
            return [Point(loop, "finished"), self.following(loop)]
        if kind == "false":
            construct = head or stmt
            if each.kind in LOOPS or self.is_one_line(construct):
                return [Point(construct, "otherwise"), self.following(construct)]
            return [Point(construct, "otherwise")] if to == self.last[construct] else []
        if kind not in ("next", "true"):
            return []
        if stmt in self.last:
            return [Point(stmt, "entered")] * (each.kind in LOOPS) + [Point(stmt, "after")]
        return [Point(stmt, "after"), *(Point(x, "beyond") for x in self.around_on_line(stmt))]

    def _left_by(self, exit_: Statement) -> str:
        name = exit_.text.lower().replace(" ", "").removeprefix("exit")
        for each in (self.statements[x] for x in self.enclosing(exit_.id)):
            is_named = each.text.lower().replace(" ", "").startswith(f"{name}:")
            if is_named if name else each.kind in LOOPS:
                return each.id if each.kind in LOOPS else ""
        return ""

    @cached_property
    def links(self) -> list[Link]:
        """Those that control can reach. The DO statement of a guarded loop follows `entered`."""
        leaving: defaultdict[Point, dict[Link, None]] = defaultdict(dict)
        for each in self.running:
            link = Link(Point(each.id, "in"), Point(each.id, "out"), self._acting_for(each))
            leaving[link.start][link] = None
        for route in self.routes:
            for start, end in pairwise(route.points):
                acting = start.stmt if start.kind == "entered" else ""
                leaving[start][Link(start, end, acting)] = None
        found, seen = [], {Point(self.entry, "in"): None}
        pending = list(seen)
        for point in pending:
            for link in leaving[point]:
                found.append(link)
                if link.end not in seen:
                    seen[link.end] = None
                    pending.append(link.end)
        return found

    def inside(self, construct: str, point: Point) -> bool:
        first, last = self.position[construct], self.position[self.last[construct]]
        is_end = point in (Point(construct, "label"), self.following(construct))
        return first <= self.position[point.stmt] <= last and not is_end

    @cached_property
    def leaky(self) -> set[str]:
        """The constructs that a jump enters or leaves."""
        found: set[str] = set()
        for link in self.links:
            if link.start.kind == "out" and link.end.stmt != link.start.stmt:
                for construct in {*self.enclosing(link.start.stmt), *self.enclosing(link.end.stmt)}:
                    is_within = [self.inside(construct, end) for end in (link.start, link.end)]
                    is_plain = link.end in (Point(construct, "in"), self.following(construct))
                    if is_within[0] != is_within[1] and not is_plain:
                        found.add(construct)
        return found


class Bodies:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._rows: defaultdict[str, list[tuple[str, str, str, int]]] = defaultdict(list)
        for stmt, scope, kind, file, line in facts.rows("statement"):
            self._rows[scope].append((stmt, kind, file, line))
        self.of = cache(self._body)
        self.statements = cache(self._statements)

    def around(self, stmt: str) -> Body:
        return self.of(self._facts.value("statement", stmt))

    def _body(self, proc: str) -> Body:
        return Body(self._facts, proc, self.statements(proc))

    @cached_property
    def _scopes_on_line(self) -> Counter[tuple[str, int]]:
        places = {(scope, *row[2:]) for scope, rows in self._rows.items() for row in rows}
        return Counter((file, line) for _, file, line in places)

    def _statements(self, scope: str) -> list[Statement]:
        facts, found = self._facts, []
        for stmt, kind, file, line in sorted(self._rows[scope], key=lambda x: (len(x[0]), x[0])):
            column, end_line, _, expanded = facts.of("statement_span", stmt)[0]
            text, label = facts.value("statement_text", stmt), int(facts.value("label", stmt) or 0)
            is_shared = self._scopes_on_line[file, line] > 1
            found.append(
                Statement(
                    stmt, kind, file, line, column, end_line, text, label, bool(expanded), is_shared
                )
            )
        return found
