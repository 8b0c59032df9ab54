"""Looks for a cheap run-time test under which a loop is safe. Z3 proves each one sufficient."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import islpy as isl

from factran.solvers.algebra import logic, smt
from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.values import FALSE, Value, atoms, integer, leaves_of, powers
from factran.solvers.sections.integer_sets import SetText, Space
from factran.solvers.sections.iterations import MOST_QUESTIONS, Conflict, LoopTests
from factran.solvers.sections.pieces import Piece, constraints_of, extremes
from factran.solvers.sections.questions import twin

MOST_TESTS = 4
"""For one variable, or for the effects of one loop."""

_LARGEST_TEST = 24
_LONGEST_TEST = 100
_MOST_PARAMETERS = 6
_MOST_SAMPLES = 4
_MANY_ITERATIONS = 1000

Spell = Callable[[Value], str | None]
"""Writes a value with the variables as they are on entry to the loop, if that can be done."""


class ConditionSearch:
    def __init__(self, tests: LoopTests, spell: Spell, work: Callable[[], Sequence[Piece]]) -> None:
        """`work` gives the loop's writes to arrays and other variables."""
        self.tests = tests
        self.spell = spell
        self.work = work

    def against(self, piece: Piece) -> Value | None:
        """A condition under which an effect, or an exit, never happens."""
        for candidate in self._failed_guards(piece):
            if self._is_useful(candidate):
                return candidate
        return None

    def for_independence(
        self, writes: Sequence[Piece], reads: Sequence[Piece], known: Iterable[Conflict]
    ) -> list[Value] | None:
        """The `known` conflicts are tried first, since most searches end with one of them."""
        tests, found = self.tests, list[Value]()

        def pairs() -> Iterator[tuple[Piece, Piece]]:
            yield from ((each.earlier, each.later) for each in known)
            yield from tests.pairs(writes, [*writes, *reads]) + tests.pairs(reads, writes)

        for number, (one, other) in enumerate(pairs()):
            if number < MOST_QUESTIONS and tests.is_cleared(one, other, found):
                continue
            question = [*tests.question(one, other), *found]
            if number < MOST_QUESTIONS and not tests.premises.ask(question).is_possible:
                continue
            may_go_on = len(found) < MOST_TESTS and number < MOST_QUESTIONS
            for candidate, is_useful in self._candidates(one, other, found) if may_go_on else ():
                if not tests.premises.ask([*question, candidate]).is_possible and is_useful():
                    found.append(candidate)
                    break
            else:
                return None
        return self._without_needless(found)

    def for_coverage(
        self, writes: Sequence[Piece], reads: Sequence[Piece], exposed: Sequence[Piece]
    ) -> list[Value] | None:
        """Conditions under which an iteration writes all that it reads of a work array."""
        tests = self.tests
        if any(
            tests.iterations.index in each.leaves
            for w in writes
            for each in filter(None, w.subscripts)
        ):
            return None
        passed = [e for e in exposed if tests.conflict(writes, [e]) or tests.conflict([e], writes)]
        questions = [[*each.constraints, *tests.facts] for each in passed]
        condition = self._excluding(questions, tests.facts, passed) if passed else None
        samples = list(zip(writes[:_MOST_SAMPLES], reads[:_MOST_SAMPLES], strict=False))

        def keeps_work(case: Value) -> bool:
            return all(self._keeps_accesses([case], *pair) for pair in samples)

        found: list[Value] = []
        for part in logic.conjuncts(condition) if condition else ():
            if tests.premises.ask([*found, logic.negation(part)]).is_possible:
                cases = sorted(part.operands if part.op == "or" else (part,), key=lambda c: -c.size)
                good = (c for c in cases if self._is_cheap(c) and _suits_large(c) and keeps_work(c))
                found.append(next(good, FALSE))
        found = self._without_needless(found) if FALSE not in found else []
        is_sufficient = bool(found) and not any(tests.can_happen(each, found) for each in passed)
        is_good = (
            is_sufficient and len(found) <= MOST_TESTS and keeps_work(logic.conjunction(found))
        )
        return found if is_good else None

    def _is_cheap(self, condition: Value) -> bool:
        text = None if condition.is_constant else self.spell(condition)
        return text is not None and len(text) <= _LONGEST_TEST

    def _without_needless(self, conditions: list[Value]) -> list[Value]:
        for condition in list(conditions):
            others = [each for each in conditions if each is not condition]
            if (
                others
                and not self.tests.premises.ask(
                    [*others, logic.negation(condition), *self.tests.order]
                ).is_possible
            ):
                conditions = others
        return conditions

    def _candidates(
        self, one: Piece, other: Piece, found: list[Value]
    ) -> Iterator[tuple[Value, Callable[[], bool]]]:
        """Each with the costly test of whether it leaves the loop anything to do."""
        for each in filter(self._is_cheap, self._by_subscripts(one, other)):
            yield each, partial(self._keeps_accesses, [*found, each], one, other)
        for each in dict.fromkeys((*self._failed_guards(one), *self._failed_guards(other))):
            yield each, partial(self._is_useful, each, found)

    def _failed_guards(self, piece: Piece) -> list[Value]:
        guards = [each for each in piece.constraints if self.tests.is_fixed(each, piece)]
        cheap = (
            logic.negation(each)
            for each in guards
            if each.size <= _LARGEST_TEST and each not in self.tests.facts
        )
        # A flag says more to a reader than a comparison does.
        return sorted(filter(self.spell, cheap), key=lambda each: each.size)

    def _is_useful(self, candidate: Value, others: Sequence[Value] = ()) -> bool:
        """Whether the loop still has iterations to share, and some work in them."""
        conditions = [
            candidate,
            *others,
            *self.tests.order[: -1 if len(self.tests.iterations.controls) > 1 else None],
        ]
        conditions += self._long_run(conditions[1:])
        work = self.work()
        if not work:
            return self.tests.premises.ask([*conditions, *self.tests.assumed]).is_possible
        return any(self.tests.can_happen(each, conditions) for each in work[:8])

    def _long_run(self, conditions: Sequence[Value]) -> list[Value]:
        """That an iteration has many before it, if it can."""
        is_late = logic.at_most(integer(_MANY_ITERATIONS), self.tests.count)
        return (
            [is_late]
            if self.tests.premises.ask([*self.tests.order, *conditions, is_late]).example
            is not None
            else []
        )

    def _keeps_accesses(self, conditions: list[Value], one: Piece, other: Piece) -> bool:
        """A test that holds only for short loops is true, but of no use."""
        tests = self.tests
        conditions = [*conditions, *tests.order, *self._long_run(conditions[:-1])]
        for piece in dict.fromkeys((one, other)):
            inner = {
                s
                for s in leaves_of(filter(None, piece.subscripts))
                if s.data.kind != "start" and s is not tests.iterations.index
            }
            inner = {
                s for s in inner if s in piece.bound or (tests.varies(s) and s.data.kind == "index")
            }
            again = piece.rewritten(twin(inner.__contains__))
            pairs = [
                (a, b)
                for a, b in zip(piece.subscripts, again.subscripts, strict=True)
                if a and b and a is not b
            ]
            spread = [
                *again.constraints,
                logic.disjunction(logic.negation(logic.equal(*pair)) for pair in pairs),
            ]
            is_wide = bool(pairs) and tests.can_happen(piece, spread)
            is_overflow = not piece.is_exact and None in piece.subscripts
            if not is_overflow and not tests.can_happen(
                piece, [*conditions, *(spread if is_wide else ())]
            ):
                return False
        return tests.premises.ask([*conditions, *tests.assumed]).is_possible

    def _by_subscripts(self, one: Piece, other: Piece) -> Iterator[Value]:
        knowledge = Knowledge([*self.tests.premises.conditions, *self.tests.facts])
        for a, b in zip(one.subscripts, other.subscripts, strict=False):
            if a and b:
                yield from map(knowledge.simplified, self._by_stride(a, b, one, other))
        for condition in self._by_projection(one, other):
            parts = logic.conjuncts(condition) if condition.size <= 2 * _LARGEST_TEST else (FALSE,)
            yield logic.conjunction(self._without_idle_cases(each, one, other) for each in parts)

    def _without_idle_cases(self, condition: Value, one: Piece, other: Piece) -> Value:
        cases = condition.operands if condition.op == "or" else (condition,)
        return logic.disjunction(
            each
            for each in filter(self._is_cheap, cases)
            if self._keeps_accesses([each], one, other)
        )

    def _by_stride(self, a: Value, b: Value, one: Piece, other: Piece) -> Iterator[Value]:
        """Each iteration keeps to a stretch of its own if the stride is at least as long."""
        tests = self.tests
        split = [powers(each, tests.iterations.index) for each in (a, b)]
        if not split[0] or not split[1] or len(split[0]) != 2 or split[0][1:] != split[1][1:]:
            return
        stride, ends = split[0][1], []
        if stride.is_constant or not tests.is_fixed(stride, one):
            return
        yield logic.negation(logic.is_zero(stride))
        for (rest, _), piece in zip((split[0], split[1]), (one, other), strict=True):
            inner = [
                each
                for each in piece.leaves
                if not tests.is_fixed(each, piece) and each is not tests.iterations.index
            ]
            ends.append(extremes(rest, inner, piece.constraints))
        if ends[0] and ends[1]:
            spans = dict.fromkeys([ends[0][1] - ends[1][0] + 1, ends[1][1] - ends[0][0] + 1])
            if not any(map(tests.varies, spans)):
                yield logic.conjunction(logic.at_most(span, stride) for span in spans)

    def _by_projection(self, one: Piece, other: Piece) -> Iterator[Value]:
        tests, moved = self.tests, self.tests.later(other)
        is_overflow = not (one.is_exact and other.is_exact)
        given = [*tests.order, *(() if is_overflow else (*one.constraints, *moved.constraints))]
        if condition := self._excluding([tests.question(one, other)], given, [one]):
            yield condition

    def _excluding(
        self, questions: Sequence[Sequence[Value]], given: Sequence[Value], pieces: Sequence[Piece]
    ) -> Value | None:
        """The invariants' values for which no question has a solution, where `given` holds."""
        tests, space = self.tests, Space(0)
        bound = frozenset().union(*(each.bound for each in pieces))

        def projected(conditions: Sequence[Value]) -> SetText:
            leaves = leaves_of(conditions)
            own = {s for s in leaves if s.data.kind == "twin" or s in bound or tests.varies(s)}
            piece = replace(
                pieces[0],
                subscripts=(),
                constraints=constraints_of(conditions),
                bound=frozenset(own),
            )
            return space.text(piece, may_grow=True)

        texts = [projected(each) for each in questions]
        if len(space.parameters) > _MOST_PARAMETERS:
            return None
        relevant = leaves_of(each for question in questions for each in question)
        known = [each for each in (*given, *tests.premises.conditions) if each.leaves <= relevant]
        with suppress(isl.Error):
            context = space.set([projected(known)]).remove_divs()
            cases = space.pieces(space.set(texts).remove_divs().coalesce().gist(context), pieces[0])
            if not any(each.bound for each in cases):
                return logic.conjunction(
                    logic.negation(logic.conjunction(c.constraints)) for c in cases
                )
        return None


def _suits_large(case: Value) -> bool:
    """Whether a comparison can hold for a large problem, which is where it matters."""
    sizes = atoms(case.operands[0]) if case.op in ("nonnegative", "zero") else ()
    return smt.ask(
        [case, *(logic.at_most(integer(_MANY_ITERATIONS), n) for n in sizes)]
    ).is_possible
