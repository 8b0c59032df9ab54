"""Chooses the probes of a procedure, so that two in a row tell the whole path between them.

Of the edges out of a statement, at most one has no probe, and every cycle has one.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from factran.codegen.counters.spots import Addition, Spot, Spots
from factran.codegen.edits import DeclinedError
from factran.codegen.relations import Relations, Statement

RELATIONS = (
    *("calls", "compiled_in", "construct_part", "entry_of", "flow", "flow_ends", "host"),
    *("includes", "nested_in", "probed.may_stop", "probed.section", "probed.surely_calls"),
    *("procedure_attribute", "scope", "statement_span"),
)

_DO_LABEL = re.compile(r"((?:[\w$ ]+:)?\s*d\s*o)([\d\s]*\d)", re.IGNORECASE)
_PLAIN_JUMPS = ("goto", "exit", "cycle")
_WITHOUT_SUCCESSOR = ("end", "stop", "error_stop", "fail_image")
_AMONG_EXECUTABLE = ("format", "data", "contains")


class Act(IntEnum):
    """What runtime.f90 does with a probe's number."""

    ENTER = 1
    """Starts a call's history with it."""
    PASS = 2
    """Counts it together with the last two in the history, and adds it to that."""
    LEAVE = 3
    """The same, and ends the call."""
    MARK = 4
    """Only counts it: the program may stop in the next statement, or a section is contiguous."""
    JUMP = 5
    """Remembers it, while a statement may jump to one of several labels. 0 forgets it."""
    LAND = 6
    """If a jump is remembered, passes the sum of the two numbers."""


@dataclass
class Plan:
    """What the probes of one procedure mean."""

    procedure: str
    entry: str
    start: int = 0
    """The number of the probe on entry."""
    probed: defaultdict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """For each statement, the successors that probes stand for."""
    otherwise: dict[str, str] = field(default_factory=dict)
    """The successor that has no probe."""
    marks: dict[str, int] = field(default_factory=dict)
    """The probe just before a statement at which the call may end."""
    returns: set[str] = field(default_factory=set)
    """The statements whose mark is that the call does end."""
    sections: dict[int, str] = field(default_factory=dict)
    """The array section that a probe finds contiguous."""


class Prober:
    """Adds probes to the spots of one compiled file."""

    def __init__(self, spots: Spots, relations: Relations, module: str) -> None:
        self._spots = spots
        self._relations = relations
        self._module = module
        self._numbers: dict[tuple[Spot, str], int] = {}
        self._next = 1
        used = {each.label for each in spots.of.values()}
        self._labels = (label for label in range(99999, 0, -1) if label not in used)

    def add(self, entries: Sequence[Sequence[Statement]]) -> list[Plan]:
        """Probe a procedure, given its statements and then those of each ENTRY.

        Raises DeclinedError before it changes anything.
        """
        statements = [each for entry in entries for each in entry if each.text]
        own = sorted({self._spots.of[each.id] for each in statements}, key=lambda s: s.order)
        first = self._first_executable(statements)
        heading = self._spots.of.get(entries[0][0].id)
        (heading.after if heading else own[0].ahead).append((0, f"use {self._module}"))
        landings = {spot: n for n, spot in enumerate((s for s in own if s.label), 1)}
        ending = self._ending(statements)
        plans = [self._plan(entry, first, ending, landings) for entry in entries]
        self._settle(own, ending)
        return plans

    def _first_executable(self, statements: Sequence[Statement]) -> Spot:
        relations, spots = self._relations, self._spots.of
        if any("unknown" in row for each in statements for row in relations.of("flow", each.id)):
            raise DeclinedError("not all of its statements could be read")
        running = {to for each in statements for to in relations.values("flow", each.id)}
        running |= {each.id for each in statements if relations.holds("flow", each.id)}
        running |= {each.id for each in statements if each.kind in _WITHOUT_SUCCESSOR}
        outermost = [each for each in statements if not relations.holds("nested_in", each.id)]
        executable = (
            spots[each.id]
            for each in outermost
            if each.kind in ("entry", "contains") or (each.id in running and each.number > 1)
        )
        first = min(executable, key=lambda spot: spot.order, default=None)
        if first is None or not any(each.kind == "end" for each in statements):
            raise DeclinedError("it has no END statement")
        for each in outermost if first.statement.kind == "entry" else ():
            is_declaration = each.id not in running and each.kind not in _AMONG_EXECUTABLE
            if is_declaration and spots[each.id].order > first.order:
                raise DeclinedError("an ENTRY stands among its declarations")
        return first

    def _ending(self, statements: Sequence[Statement]) -> Spot:
        """The END, or the CONTAINS if there is one."""
        return next(
            self._spots.of[each.id]
            for each in statements
            if each.kind in ("contains", "end") and not self._relations.holds("nested_in", each.id)
        )

    def _plan(
        self, statements: Sequence[Statement], first: Spot, ending: Spot, landings: dict[Spot, int]
    ) -> Plan:
        heading, relations = statements[0], self._relations
        plan = Plan(heading.scope, heading.id)
        plan.start = self._enter(heading, first)
        plan.probed[heading.id][plan.start] = relations.values("flow", heading.id)[0]
        for each in statements[1:]:
            if each.kind in ("return", "end") and not relations.holds("construct_part", each.id):
                spot = self._spots.of[each.id] if each.kind == "return" else ending
                plan.marks[each.id] = self._probe(Act.LEAVE, spot, "before")
                plan.returns.add(each.id)
            elif relations.holds("probed.may_stop", each.id):
                plan.marks[each.id] = self._probe(Act.MARK, self._spots.of[each.id], "before")
            for section, start, length in relations.of("probed.section", each.id):
                plan.sections[self._ask(each, each.text[start : start + length], start)] = section
            for to, kind in relations.of("flow", each.id):
                if number := self._edge(each, relations.statements[to], kind, landings):
                    plan.probed[each.id][number] = to
                else:
                    plan.otherwise[each.id] = to
        return plan

    def _enter(self, heading: Statement, first: Spot) -> int:
        number = self._reserve(1)
        promises = {"pure", "elemental"}.intersection(
            self._relations.values("procedure_attribute", heading.scope)
        )
        if heading.kind == "entry":
            spot, label = self._spots.of[heading.id], next(self._labels)
            spot.before.append((0, f"goto {label}"))
            spot.after += [_call(Act.ENTER, number), (label, "continue")]
        elif heading.kind == "function" and not promises:
            first.ahead.append(_call(Act.ENTER, number, "factran_impure"))
        else:
            first.ahead.append(_call(Act.ENTER, number))
        return number

    def _edge(self, tail: Statement, head: Statement, kind: str, landings: dict[Spot, int]) -> int:
        """The number of its probe, or 0."""
        spots = self._spots.of
        if kind == "true" or tail.kind == "do_forever":
            spots[tail.id].becomes_block = spots[tail.id].action is not None
            return self._probe(Act.PASS, spots[tail.id], "after")
        if kind == "case":
            return self._probe(Act.PASS, spots[head.id], "after")
        if kind == "back":
            [loop] = self._relations.values("construct_part", tail.id)
            return 0 if head.id == loop else self._probe(Act.PASS, spots[loop], "after")
        if kind in ("error", "alternate") or (kind == "jump" and tail.kind not in _PLAIN_JUMPS):
            return self._jump(spots[tail.id], spots[head.id], landings)
        if kind == "jump" and head.number <= tail.number:
            return self._probe(Act.PASS, spots[tail.id], "before")
        return 0

    def _probe(self, act: Act, spot: Spot, side: str) -> int:
        key = spot, f"{act.name} {side}"
        if key not in self._numbers:
            number = self._numbers[key] = self._reserve(1)
            (spot.after if side == "after" else spot.before).append(_call(act, number))
        return self._numbers[key]

    def _ask(self, statement: Statement, section: str, start: int) -> int:
        key = self._spots.of[statement.id], f"section at {start}"
        if key not in self._numbers:
            _, call = _call(Act.MARK, self._numbers.setdefault(key, self._reserve(1)))
            key[0].before.append((0, f"if (is_contiguous({section})) {call}"))
        return self._numbers[key]

    def _jump(self, source: Spot, target: Spot, landings: dict[Spot, int]) -> int:
        if (source, "jump") not in self._numbers:
            base = self._numbers[source, "jump"] = self._reserve(len(landings) + 1)
            source.before.append(_call(Act.JUMP, base))
            source.after.append(_call(Act.JUMP, 0))
        if (target, "land") not in self._numbers:
            self._numbers[target, "land"] = landings[target]
            kind = target.statement.kind
            is_outside = kind.startswith("end_") and kind not in ("end_do", "end_file")
            side = target.after if is_outside else target.before
            side.insert(0, _call(Act.LAND, landings[target]))
        return self._numbers[source, "jump"] + landings[target]

    def _reserve(self, count: int) -> int:
        self._next += count
        return self._next - count

    def _settle(self, spots: Sequence[Spot], ending: Spot) -> None:
        """Close the new blocks, and move labels so that jumps and loops take in the probes."""
        loops = defaultdict(list)
        for spot in spots:
            if spot.becomes_block:
                spot.last.after.append((0, "end if"))
            if spot.statement.kind.startswith("do") and (found := _do_label(spot)):
                loops[int("".join(found[2].split()))].append(spot)
        for spot in spots:
            if not (label := spot.label):
                continue
            if spot.statement.kind == "end" and spot is not ending:
                ending.before[:0] = [(label, "continue"), *spot.before]
                spot.label, spot.before = 0, []
            elif spot.before:
                spot.before.insert(0, (label, "continue"))
                spot.label = 0
            if loops[label] and any(each.is_changed for each in _with_actions(spot)):
                self._end_loops_after(spot, loops[label])

    def _end_loops_after(self, spot: Spot, loops: Sequence[Spot]) -> None:
        label = next(self._labels)
        for loop in loops:
            loop.new_text = _DO_LABEL.sub(rf"\1 {label} ", loop.statement.text, count=1)
        if spot.statement.kind == "end_do":
            spot.label = label
        else:
            spot.last.after.append((label, "continue"))


def _do_label(spot: Spot) -> re.Match[str] | None:
    return _DO_LABEL.match(spot.statement.text)


def _with_actions(spot: Spot) -> Iterator[Spot]:
    yield spot
    if spot.action:
        yield from _with_actions(spot.action)


def _call(act: Act, number: int, routine: str = "factran_probe") -> Addition:
    return 0, f"call {routine}({act.value}, {number})"
