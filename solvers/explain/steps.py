"""A derivation as a tree of steps, in which a row that is needed twice is one shared step."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from typing import Literal as OneOf

from factran.solvers.datalog.program import is_own
from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Constraint,
    Literal,
    Operation,
    Place,
    walk,
)
from factran.solvers.explain.bindings import Bindings, in_order
from factran.solvers.explain.evidence import evidence, solver_note
from factran.solvers.explain.joins import members
from factran.solvers.explain.rows import Firing, Goal, Rows, positive
from factran.solvers.explain.search import Way, derivations
from factran.solvers.explain.wording import literal_text, row_text
from factran.store.errors import Location

Kind = OneOf[
    "rule", "fact", "input", "solver", "absent", "condition", "aggregate",
    "holds", "missing", "failure", "blocked", "false",
]  # fmt: skip

_MEMBERS_SHOWN = 3


@dataclass(eq=False)
class Step:
    """One line of an explanation. docs/why.md says what each `kind` means."""

    kind: Kind
    text: str
    location: Location | None = None
    """Of the rule, or of the source line that a row is about."""
    source: str = ""
    """That source line."""
    note: str = ""
    premises: list["Step"] = field(default_factory=list, repr=False)
    is_shipped: bool = False
    """Whether its premises are those of shipped rules."""


def values_in(bindings: Bindings) -> dict[str, Any]:
    """Those of its first row."""
    return dict(zip(bindings.slots, bindings.rows[0], strict=True))


class Builder:
    """Makes the steps of rows that hold. They are empty until `finish` has searched."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.is_shortest = True
        self.leaves: list[tuple[Step, Goal]] = []
        """The steps that are about a place in the sources, if their rows name one."""
        self._steps: dict[Goal, Step] = {}
        self._unexplained: list[Goal] = []

    def step(self, goal: Goal) -> Step:
        if goal not in self._steps:
            self._steps[goal] = Step("rule", row_text(*goal))
            self._unexplained.append(goal)
        return self._steps[goal]

    def leaf(self, kind: Kind, goal: Goal) -> Step:
        self.leaves.append((step := Step(kind, row_text(*goal)), goal))
        return step

    def first(self, goal: Goal) -> Goal:
        """The first row that fits a pattern, of those already shown if there are any."""
        key, row = goal
        if None not in row:
            return goal
        found = self.rows.matching(key, [row])[row]
        return key, min(
            [each for each in found if (key, each) in self._steps] or found, key=in_order
        )

    def is_shipped(self, at: Place) -> bool:
        return Path(at.line.file).is_relative_to(self.rows.evaluator.library.directory)

    def location(self, at: Place) -> Location:
        if self.is_shipped(at):
            path = Path(at.line.file).relative_to(self.rows.evaluator.library.directory)
            return Location(f"rules/{path.as_posix()}", at.line.number)
        return Location(at.line.file, at.line.number)

    def finish(self) -> None:
        while goals := self._unexplained:
            ways, is_shortest = derivations(goals, self.rows)
            self.is_shortest &= is_shortest
            self._prefetch(ways)
            self._unexplained, later = list(goals), []
            while self._unexplained:
                if (goal := self._unexplained.pop()) in ways or not self._is_derived(goal):
                    self._fill(goal, ways)
                else:
                    later.append(goal)
            self._unexplained = later

    def _is_derived(self, goal: Goal) -> bool:
        return bool(self.rows.stratum(goal[0]).rules)

    def _prefetch(self, ways: dict[Goal, Way]) -> None:
        for key in {key for key, row in ways if None in row}:
            self.rows.matching(key, [row for each, row in ways if each == key and None in row])

    def _fill(self, goal: Goal, ways: dict[Goal, Way]) -> None:
        step, key = self._steps[goal], goal[0]
        if firing := goal in ways and ways[goal].firing:
            step.location = self.location(firing.rule.rule.at)
            step.is_shipped = self.is_shipped(firing.rule.rule.at)
            step.premises = self._premises(firing, ways)
            return
        self.leaves.append((step, goal))
        step.kind = "input" if is_own(key) else "fact"
        if self.rows.stratum(key).is_solved:
            step.kind = "solver"
            found, step.note = evidence(goal, self.rows), solver_note(key)
            step.premises = [self.leaf("holds", each) for each in found.goals]
            step.note += found.note

    def _premises(self, firing: Firing, ways: dict[Goal, Way]) -> list[Step]:
        goals, steps = iter(firing.premises), []
        for literal in firing.rule.body:
            if isinstance(literal, Atom) and not literal.negated:
                goal = next(goals)
                is_chosen = None in goal[1] and ways[goal].premises
                steps.append(self.step(ways[goal].premises[0] if is_chosen else self.first(goal)))
            else:
                steps += self.side_step(literal, firing.bindings)
        return steps

    def side_step(self, literal: Literal, bindings: Bindings) -> list[Step]:
        """The step of a negation or condition that holds, unless it only names a value."""
        text = literal_text(literal, values_in(bindings))
        if isinstance(literal, Atom):
            return [Step("absent", text)]
        if isinstance(aggregate := literal.arguments[1], Aggregate):
            return [self.aggregate(Step("aggregate", text), aggregate, bindings)]
        return [Step("condition", text)] if _says_something(literal) else []

    def aggregate(self, step: Step, aggregate: Aggregate, bindings: Bindings) -> Step:
        """Add the first few rows that it ranges over, or the one that has its extreme."""
        body, inner = members(aggregate, bindings, self.rows)
        ordered = sorted(inner.rows, key=in_order)
        shown, total = ordered[:_MEMBERS_SHOWN], len(ordered)
        if aggregate.function in ("min", "max") and aggregate.target and ordered:
            targets = Bindings(inner.slots, ordered).project([aggregate.target])
            shown = [ordered[targets.index((min if aggregate.function == "min" else max)(targets))]]
            step.note = f"the extreme of {total:,} match{'es' * (total != 1)}"
        elif total > len(shown):
            step.note = f"the first {len(shown)} of {total:,} matches"
        step.premises = self._rows_of(body, Bindings(inner.slots, shown))
        return step

    def _rows_of(self, body: Sequence[Literal], bindings: Bindings) -> list[Step]:
        goals = (
            self.first((atom.relation, Bindings(bindings.slots, [row]).project(atom.arguments)[0]))
            for row in bindings.rows
            for atom in positive(body)
        )
        return [self.step(goal) for goal in dict.fromkeys(goals)]


def _says_something(constraint: Constraint) -> bool:
    computes = any(isinstance(node, Operation) for node in walk([constraint]))
    return constraint.operator != "=" or computes
