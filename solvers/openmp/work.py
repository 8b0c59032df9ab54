"""Estimates of the work in each loop, from callees up, and of how often it runs, from callers down.

The unit is one arithmetic operation or array access. Where a profile has counts, they give the
lengths of loops and the chances of branches.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from factran.solvers.algebra.values import ZERO, Value, leaf, powers
from factran.solvers.catalog import Shared
from factran.solvers.model.records import Node, Procedure, Site, Statement
from factran.solvers.model.regions import LOOP_TEST, Region
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.summaries import Sections
from factran.solvers.symbolic.calls import Crossing
from factran.solvers.symbolic.state import Symbol

GUESSED_TRIPS = 100.0

_CALL, _SLOW_OPERATION, _LARGEST = 20.0, 10.0, 1e30
_FAST = frozenset(["abs", "dabs", "dble", "real", "int", "max", "min", "dmax1", "dmin1", "size"])
_BRANCHES = frozenset(["if", "else_if", "else", "case"])


class Factor(NamedTuple):
    """The distance between a loop's limits, where it is not constant."""

    value: Value
    guess: float
    loop: Region | None = None


@dataclass(frozen=True, slots=True)
class Cost:
    work: float = 0.0
    most: float = 0.0
    factors: tuple[Factor, ...] = ()
    """Those of the heaviest nest of loops."""


class Trips(NamedTuple):
    guess: float
    least: float
    most: float


class Work:
    def __init__(self, shared: Shared) -> None:
        self.sections = shared.get(Sections)
        self.program = self.sections.program
        self.loops: dict[Region, Cost] = {}
        self.trips: dict[Region, Trips] = {}
        self.uneven: set[Region] = set()
        self._corrections: dict[Region | Site, float] = {}
        """By how much a guess changed where a length turned out to be constant."""
        self._procedures: dict[str, Cost] = {}
        self._chance = cache(self._chance_of)
        self._counts: defaultdict[str, float] = defaultdict(float)
        """How often control left each statement, in the profiled runs."""
        for statement, _, total in shared.read("edge_count"):
            self._counts[statement] += total
        symbolic = self.sections.symbolic
        for group in reversed(symbolic.groups):
            for procedure in group.procedures:
                frame = self.sections.frame(procedure)
                self._procedures[procedure.id] = self._of_body(frame, frame.values.body)
        self.runs = self._counted({})
        self.shares = self._counted(self._corrections)
        """As `runs`, but weighted so that the work of inner loops adds up to that of outer ones."""

    def _counted(self, corrections: Mapping[Region | Site, float]) -> dict[Region, float]:
        found: dict[Region, float] = {}
        calls: defaultdict[str, float] = defaultdict(float)

        def count(region: Region, iterations: float) -> None:
            for item in region.items:
                runs = min(iterations * self._weight(item, region), _LARGEST)
                if isinstance(item, Region):
                    found[item] = runs
                    count(item, runs * self.trips[item].guess * corrections.get(item, 1))
                else:
                    for site in item.sites:
                        for callee in site.targets:
                            calls[callee] += runs * corrections.get(site, 1) / len(site.targets)

        symbolic = self.sections.symbolic
        for group in symbolic.groups:
            for procedure in group.procedures:
                depth = GUESSED_TRIPS if group.is_recursive else 1
                count(symbolic.bodies[procedure.id], (calls[procedure.id] or 1.0) * depth)
        return found

    def _weight(self, item: Statement | Region, region: Region) -> float:
        """How often a pass through `region` meets `item`."""
        first = item.headers[0] if isinstance(item, Region) else item
        is_counted = isinstance(item, Statement) or _is_counted(item)
        if is_counted and (passes := self._passes(region)):
            counted = first.construct if first.kind == LOOP_TEST and first.construct else first
            return min(self._counts[counted.id] / passes, 1.0)
        return self._chance(first.opening)

    def _passes(self, region: Region) -> float:
        """Its calls or iterations in the profiled runs; 0 if that is not known."""
        if region.parent is None:
            return self._counts[region.procedure.entry.id]
        edges = region.headers[0].edges if _is_counted(region) else ()
        return sum(self._counts[each.head.id] for each in edges if each.kind == "true")

    def _chance_of(self, opening: Statement | None) -> float:
        """That an iteration of the loop around a block enters it."""
        if opening is None or opening.kind.startswith("do"):
            return 1.0
        outer = self._chance((opening.construct or opening).opening)
        return outer / 2 if opening.kind in _BRANCHES else outer

    def _of_body(self, frame: Frame, region: Region) -> Cost:
        costs = []
        for item in region.items:
            parts = (
                [self._of_loop(frame, item)]
                if isinstance(item, Region)
                else self._of_statement(frame, item)
            )
            costs += [replace(each, work=each.work * self._weight(item, region)) for each in parts]
        heaviest = max(costs, key=lambda each: each.work, default=Cost())
        return Cost(sum(c.work for c in costs), sum(c.most for c in costs), heaviest.factors)

    def _of_statement(self, frame: Frame, statement: Statement) -> Iterator[Cost]:
        if statement not in frame.values.states or frame.values.is_dead(statement):
            return
        work = sum(map(_operations, statement.operands))
        elements, is_known = self._elements(statement)
        yield Cost(work * elements, work * elements if is_known else math.inf)
        yield from (self._of_call(frame, site) for site in statement.sites)

    def _elements(self, statement: Statement) -> tuple[float, bool]:
        """How many elements an array assignment works on, and whether that is known."""
        arrays = [each for each in statement.accesses if each.node.rank > 0]
        if statement.kind != "assignment" or not arrays or statement.sites:
            return 1.0, True
        largest = max(arrays, key=lambda each: each.node.rank)
        rank, variable = largest.node.rank, largest.variable
        extents = [
            _extent(variable.lower.get(n), variable.upper.get(n)) for n in range(1, rank + 1)
        ]
        is_known = math.inf not in extents
        return math.prod(GUESSED_TRIPS if n == math.inf else n for n in extents), is_known

    def _of_call(self, frame: Frame, site: Site) -> Cost:
        callee: Procedure | None = self.program.only_target(site)
        if callee is None or callee.id not in self._procedures:
            known = [self._procedures[each] for each in site.targets if each in self._procedures]
            return Cost(max((each.work for each in known), default=0.0), math.inf)
        cost = self._procedures[callee.id]
        crossing = Crossing(site, callee, frame.values.at(site.statement))
        work, factors = cost.work, []
        for factor in cost.factors:
            value = frame.specialized(crossing.rewrite(factor.value))
            if value.is_constant:
                work *= max(value.data + 1, 1) / factor.guess
            else:
                factors.append(factor._replace(value=value))
        self._corrections[site] = work / cost.work if cost.work else 1.0
        is_settled = bool(cost.factors) and not factors
        return Cost(work, min(cost.most, 4 * work) if is_settled else cost.most, tuple(factors))

    def _of_loop(self, frame: Frame, loop: Region) -> Cost:
        body, iterations = self._of_body(frame, loop), frame.values.loops.get(loop)
        trips = self.trips[loop] = self._trips(frame, loop)
        factors = list(body.factors)
        if iterations and len(iterations.controls) == 1:
            ends = [iterations.numbered(ZERO), iterations.numbered(iterations.last_count)]
            for position, factor in enumerate(factors):
                if powers(factor.value, iterations.index) is None:
                    factors[position] = _hidden(factor.guess)
                elif iterations.index in factor.value.leaves:
                    self.uneven.add(loop)
                    values = [frame.specialized(end(factor.value)) for end in ends]
                    factors[position] = factor._replace(value=max(values, key=_magnitude))
            control = iterations.controls[0]
            step = frame.specialized(control.step)
            if trips.least != trips.most and step.is_constant and step.data:
                span = frame.specialized(control.upper - control.lower)
                guess = trips.guess * abs(step.data)
                factors.insert(0, Factor(span if step.data > 0 else -span, guess, loop))
        if trips.least != trips.most and not any(each.loop is loop for each in factors):
            factors.insert(0, _hidden(trips.guess))
        self._corrections[loop] = math.prod(
            max(each.value.data / 2, 1) / each.guess for each in factors if each.value.is_constant
        )
        work = trips.guess * (body.work + 1) * self._corrections[loop]
        self.loops[loop] = Cost(
            min(work, _LARGEST),
            trips.most and trips.most * (body.most + 1),
            tuple(each for each in factors if not each.value.is_constant),
        )
        return self.loops[loop]

    def _trips(self, frame: Frame, loop: Region) -> Trips:
        iterations = frame.values.loops.get(loop)
        if iterations is None or iterations.trips is None:
            return Trips(GUESSED_TRIPS, 0, math.inf)
        knowledge = frame.intervals.knowing(frame.values.conditions_in(iterations.before))
        least, most = map(float, knowledge.range(frame.specialized(iterations.trips)))
        if least != most:
            most = max(min(most, self._indexed_extent(loop)), least)
        passes, entries = self._passes(loop), self._counts[loop.do.id if loop.do else ""]
        guess = passes / entries if entries and _is_counted(loop) else GUESSED_TRIPS
        return Trips(max(min(most, guess), least, 1.0), least, most)

    def _indexed_extent(self, loop: Region) -> float:
        """The smallest dimension that the DO variable indexes in every iteration."""
        index = loop.do.operand("variable") if loop.do else None
        found = math.inf
        for statement in loop.item_of if index else ():
            for access in statement.accesses if self._chance(statement.opening) == 1 else ():
                node, array = access.node, access.variable
                if index and node.kind == "index" and not access.path:
                    for n, subscript in enumerate(node.operands[1:], start=1):
                        if (subscript.kind, subscript.value) == ("variable", index.value):
                            extent = _extent(array.lower.get(n), array.upper.get(n))
                            found = min(found, extent if extent > 2 else math.inf)
        return found


def _is_counted(loop: Region) -> bool:
    return bool(loop.do and loop.do.kind == "do")


def _hidden(guess: float) -> Factor:
    """One that no expression gives."""
    return Factor(leaf("integer", Symbol("opaque", None)), guess)


def _magnitude(value: Value) -> tuple[bool, float]:
    """Of a triangle's two ends, the longer is the one that is not constant."""
    return not value.is_constant, float(sum(value.terms.values()))


def _extent(lower: Node | None, upper: Node | None) -> float:
    first, last = lower.constant if lower else 1, upper.constant if upper else None
    return math.inf if first is None or last is None else max(last - first + 1, 0)


def _operations(node: Node) -> float:
    """Compilers fold constants, and make subscripts nearly free."""
    if node.constant is not None or node.role == "subscript":
        return 0.0
    own = {"operator": 1.0, "index": 1.0, "call": _CALL, "intrinsic": 1.0}.get(node.kind, 0.0)
    if (node.kind == "intrinsic" and node.value not in _FAST) or node.value == "/":
        own = _SLOW_OPERATION
    return own + sum(map(_operations, node.operands))
