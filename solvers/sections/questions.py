"""Emptiness questions about pieces, for Z3."""

from collections.abc import Callable, Iterable, Sequence

from factran.solvers.algebra import logic, smt
from factran.solvers.algebra.rewrite import Substitution
from factran.solvers.algebra.values import Value, integer, leaf, leaves_of, serial
from factran.solvers.sections.frames import LARGEST_GUARD, Frame
from factran.solvers.sections.pieces import Piece, may_nest
from factran.solvers.sections.reshape import connected
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.intervals import is_extent
from factran.solvers.symbolic.state import Symbol

_MOST_UNDECIDED, _THRIFT = 4, 30
"""Where Z3 has given up on several questions, it is likely to again, and gets fewer steps."""


def twin(is_renamed: Callable[[Value], bool]) -> Substitution:
    """Gives some symbols a second copy, for another iteration or another piece."""
    return Substitution(
        lambda each: (
            leaf(each.sort, Symbol("twin", None, detail=each)) if is_renamed(each) else each
        )
    )


def meeting(one: Piece, other: Piece) -> list[Value]:
    """The conditions under which two pieces share an element. They share no bound symbol."""
    pairs = zip(one.subscripts, other.subscripts, strict=False)
    return [*one.constraints, *other.constraints, *(logic.equal(a, b) for a, b in pairs if a and b)]


def can_meet(one: Piece, other: Piece, premises: Sequence[Value]) -> bool:
    if not may_nest(one.key, other.key._replace(root=one.key.root)):
        return False
    conditions = meeting(one, other.rewritten(twin(other.bound.__contains__)))
    return smt.ask([*conditions, *connected(premises, leaves_of(conditions))]).is_possible


class Premises:
    """What holds at a point: the conditions on the way to it, and one of its calling contexts."""

    def __init__(
        self, frame: Frame, conditions: Sequence[Value], contexts: Sequence[Context]
    ) -> None:
        self.frame = frame
        # In code that cannot run anything is true, which would be of no use to a reader.
        self.conditions = [
            each for each in conditions if each.leaves and each.size <= LARGEST_GUARD
        ]
        self.contexts = contexts
        self._undecided = 0
        self._about: dict[frozenset[Value], list[Value]] = {}

    def about(self, conditions: Iterable[Value]) -> list[Value]:
        """The premises that bear on these conditions."""
        symbols = frozenset(each for each in leaves_of(conditions) if each.data.kind != "twin")
        if symbols not in self._about:
            found = connected(self.conditions, symbols)
            ordered = sorted(symbols | leaves_of(found), key=serial)
            inputs = [each for each in ordered if each.data.kind == "start"]
            either = (logic.conjunction(context.conditions(inputs)) for context in self.contexts)
            found.append(self.frame.specialized(logic.disjunction(either)))
            found += [
                logic.nonnegative(each)
                for each in ordered
                if each.sort == "integer" and is_extent(each)
            ]
            self._about[symbols] = found + [
                limit for each in ordered for limit in self._range(each)
            ]
        return self._about[symbols]

    def _range(self, symbol: Value) -> list[Value]:
        values = self.frame.values
        iterations = values.loops.get(symbol.data.owner)
        if symbol.sort != "integer" or not (
            symbol in values.hints or (iterations and iterations.is_carried(symbol))
        ):
            return []
        low, high = self.frame.intervals.of_symbol(symbol)
        above = [] if isinstance(low, float) else [logic.at_most(integer(int(low)), symbol)]
        return above + (
            [] if isinstance(high, float) else [logic.at_most(symbol, integer(int(high)))]
        )

    def ask(self, conditions: Sequence[Value], wanted: Sequence[Value] = ()) -> smt.Answer:
        budget = smt.STEP_BUDGET // (1 if self._undecided < _MOST_UNDECIDED else _THRIFT)
        answer = smt.ask([*conditions, *self.about(conditions)], wanted, budget)
        self._undecided += answer.is_possible and answer.example is None
        return answer

    def allow(self, pieces: Iterable[Piece], conditions: Sequence[Value] = ()) -> bool:
        """Whether the section may have an element."""
        return any(self.ask([*each.constraints, *conditions]).is_possible for each in pieces)
