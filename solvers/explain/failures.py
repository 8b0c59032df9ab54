"""Why a row does not hold: where each rule that could give it fails."""

from collections.abc import Sequence
from math import inf

from factran.solvers.datalog.program import is_own
from factran.solvers.datalog.scoping import is_generator
from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Constraint,
    Literal,
    Rewrite,
    Rule,
    Variable,
    variables,
)
from factran.solvers.explain.bindings import Bindings, in_order
from factran.solvers.explain.joins import Plain, stages, values_of
from factran.solvers.explain.rows import Goal, positive
from factran.solvers.explain.steps import Builder, Step, values_in
from factran.solvers.explain.stored import COMMON, spread
from factran.solvers.explain.wording import literal_text, row_text, value_text

_MOST_FOLLOWED = 15
_REPEATED = "see its other mention"


class Failures:
    """Follows missing rows through their own rules, nearest first, as far as stays readable."""

    def __init__(self, builder: Builder, *, is_misnamed: bool = False) -> None:
        """A name that the program lacks is reason enough, so it is not chased through our rules."""
        self._builder, self._rows = builder, builder.rows
        self._is_misnamed = is_misnamed
        self._seen: set[Goal] = set()
        self._waiting: list[tuple[Step, Goal]] = []

    def explain(self, goal: Goal) -> Step:
        root = self._missing(goal)
        for followed, (step, (key, pattern)) in enumerate(self._waiting):
            columns = [column for column, value in enumerate(pattern) if value is not None]
            is_vague = all(spread(self._rows.relation(key), each) == COMMON for each in columns)
            # The query and its atom come first. They, and the user's rules, are shown in full.
            is_brief = followed > 1 and not is_own(key)
            if is_brief and self._is_misnamed:
                continue
            if is_brief and self._rows.floor(key) == inf:
                step.note = "the relation is empty"
            elif followed > _MOST_FOLLOWED * (1 if is_brief else 4) or (is_brief and is_vague):
                step.note = "ask `why` about it to go on"
            else:
                self._follow(step, key, columns, tuple(pattern[each] for each in columns), is_brief)
        return root

    def _missing(self, goal: Goal) -> Step:
        step, stratum = Step("missing", row_text(*goal)), self._rows.stratum(goal[0])
        if stratum.is_solved:
            step.note = "its solver found no such row"
        elif not any(rule.body for rule in self._rows.rules(goal[0])):
            step.note = "there is no such fact"
        elif any(_covers(other, goal) for other in self._seen):
            step.note = _REPEATED
        else:
            self._seen.add(goal)
            self._waiting.append((step, goal))
        return step

    def _follow(
        self,
        step: Step,
        key: str,
        columns: Sequence[int],
        values: tuple[object, ...],
        is_brief: bool,
    ) -> None:
        """If brief, without the rules that fail on an empty relation or on a row already shown."""
        left_out = 0
        for rule in self._rows.rules(key):
            if is_brief and any(self._rows.floor(a.relation) == inf for a in positive(rule.body)):
                left_out += 1
            elif failure := self._failure(rule, rule.start(columns, [values]), is_brief):
                if is_brief and failure.premises[-1].note == _REPEATED:
                    left_out += 1
                else:
                    step.premises.append(failure)
        step.is_shipped = bool(step.premises) and all(each.is_shipped for each in step.premises)
        if left_out:
            step.note = f"{left_out} rule{'s' * (left_out != 1)} left out"
        elif not step.premises:
            step.note = "no rule has a head that fits"

    def _failure(self, rule: Plain, left: Bindings, is_brief: bool) -> Step | None:
        """None if the head alone rules it out."""
        passed: list[Literal] = []
        for failed, after in stages(rule.literals, left, self._rows):
            if not after.rows:
                break
            passed.append(failed)
            left = after
        else:
            raise AssertionError("a row that does not hold has no derivation")
        in_body = [each for each in rule.body if any(each is other for other in passed)]
        if not in_body and any(failed is each for each in rule.head_equations):
            return None
        example = Bindings(left.slots, [min(left.rows, key=in_order)])
        step = Step("failure", _rule_text(rule.rule), self._builder.location(rule.rule.at))
        step.is_shipped = self._builder.is_shipped(rule.rule.at)
        for literal in in_body:
            step.premises += self._held(literal, example)
        step.premises.append(self._failed(failed, example, is_brief))
        if (others := len(set(left.project([*variables([failed]).values()]))) - 1) > 0:
            step.note = f"and at the same place for {others:,} other value{'s' * (others != 1)}"
        return step

    def _held(self, literal: Literal, example: Bindings) -> list[Step]:
        if isinstance(literal, Atom) and not literal.negated:
            goal = self._builder.first((literal.relation, example.project(literal.arguments)[0]))
            return [self._builder.leaf("holds", goal)]
        return self._builder.side_step(literal, example)

    def _failed(self, literal: Literal, example: Bindings, is_brief: bool) -> Step:
        text = literal_text(literal, values_in(example))
        if isinstance(literal, Atom):
            goal = literal.relation, example.project(literal.arguments)[0]
            if not literal.negated:
                return self._missing(goal)
            blocker = self._builder.first(goal)
            shown = (
                self._builder.leaf("holds", blocker) if is_brief else self._builder.step(blocker)
            )
            return Step("blocked", text, premises=[shown])
        step = Step("false", text)
        if isinstance(aggregate := literal.arguments[1], Aggregate):
            [values] = values_of(aggregate, example, self._rows)
            actual = f"it is {value_text(values[0])}" if values else "it has no value"
            self._builder.aggregate(step, aggregate, example)
            step.note = "; ".join(filter(None, [actual, step.note]))
        return step


def _covers(one: Goal, other: Goal) -> bool:
    """Whether the lack of any row like `one` explains the lack of `other`."""
    return one[0] == other[0] and all(a in (None, b) for a, b in zip(one[1], other[1], strict=True))


def _rule_text(rule: Rule) -> str:
    """The rule as it is written, with one of its alternatives."""
    hoisted = {
        literal.arguments[0].name: literal.arguments[1]
        for literal in rule.body
        if isinstance(literal, Constraint)
        and _is_hoisted(literal)
        and isinstance(literal.arguments[0], Variable)
    }
    restore = Rewrite(lambda _, t: hoisted.get(t.name, t) if isinstance(t, Variable) else t)
    kept = [each for each in rule.body if isinstance(each, Atom) or not _is_hoisted(each)]
    body = ", ".join(literal_text(literal, {}) for literal in restore.body(kept))
    return literal_text(restore.atom(rule.head), {}) + f" :- {body}" * bool(body) + "."


def _is_hoisted(constraint: Constraint) -> bool:
    return is_generator(constraint.arguments[1])
