"""The ranges of a procedure's symbols in one context, with widening around loops."""

import math
from collections.abc import Iterable, Mapping

from factran.solvers.algebra.ranges import ANY, Interval, Knowledge
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import Value
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.procedure import ProcedureValues

_DEEPEST_GUESS = 2
"""How many loop variables' ranges are iterated inside one another."""
_DEEPEST_SEARCH = 40


def is_extent(symbol: Value) -> bool:
    key = symbol.data.key
    return key is not None and "%(size " in key.path


class Intervals:
    def __init__(
        self, values: ProcedureValues, context: Context, guesses: Mapping[Value, Interval] = {}
    ) -> None:
        self.values = values
        self.context = context
        self._substitute = replacing(context.values)
        self._guesses = guesses
        self._found = dict(guesses)
        self._depth = 0

    def specialized(self, value: Value) -> Value:
        """An absolute value, with what the context knows of the inputs put in."""
        value = self.values.absolute(value)
        return self._substitute(value) if self.context.values else value

    def knowing(self, conditions: Iterable[Value]) -> Knowledge:
        return Knowledge(map(self.specialized, conditions), self.of_symbol)

    def of_symbol(self, symbol: Value) -> Interval:
        if symbol not in self._found and self._depth < _DEEPEST_SEARCH:
            self._found[symbol] = Interval(0) if is_extent(symbol) else ANY
            self._depth += 1
            self._found[symbol] = self._found[symbol].meet(self._derived(symbol))
            self._depth -= 1
        return self._found.get(symbol, ANY)

    def _derived(self, symbol: Value) -> Interval:
        kind, owner = symbol.data[:2]
        if kind == "start":
            return self.context.range(symbol)
        if hint := self.values.hints.get(symbol):
            return self.knowing(()).range(self.specialized(hint))
        iterations = self.values.loops.get(owner)
        if iterations and symbol is iterations.index:
            conditions = [*self.values.conditions_in(iterations.before), *iterations.facts]
            found = self.knowing(conditions).range(symbol)
            if not iterations.controls:
                # Each iteration but the first follows one that went round.
                before = self.knowing([*conditions, *iterations.again]).range(symbol)
                found = Interval(0, max(before.high + 1, 0))
            return found
        if iterations and iterations.is_carried(symbol) and len(self._guesses) < _DEEPEST_GUESS:
            return self._around_loop(symbol, *iterations.recurrence(symbol), iterations.again)
        return ANY

    def _around_loop(
        self, symbol: Value, first: Value, following: Value, again: tuple[Value, ...]
    ) -> Interval:
        """Widen until the range holds for the next iteration too, and then narrow it once."""
        guess = initial = self.knowing(()).range(self.specialized(first))
        while guess != Interval(-math.inf, math.inf):
            trial = Intervals(self.values, self.context, {**self._guesses, symbol: guess})
            reached = initial.hull(trial.knowing(again).range(trial.specialized(following)))
            if guess.widened(reached) == guess:
                return reached
            guess = guess.widened(reached)
        return ANY
