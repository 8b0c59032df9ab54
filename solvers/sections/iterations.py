"""Tests whether two iterations of a loop can touch one element."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import Substitution
from factran.solvers.algebra.smt_text import is_interpreted
from factran.solvers.algebra.values import ONE, ZERO, Value, powers
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import Frame
from factran.solvers.sections.pieces import ALIASED, Piece, may_nest
from factran.solvers.sections.questions import Premises, meeting, twin
from factran.solvers.sections.summaries import is_unknown
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.state import varies_in

MOST_QUESTIONS = 300
"""For one kind of dependence on one variable. Past it, a dependence is not excluded."""


@dataclass(frozen=True, slots=True)
class Conflict:
    """`earlier` in one iteration, and `later` in a later one, may touch the same element."""

    earlier: Piece
    later: Piece
    iterations: tuple[int, int] | None = None
    """Z3's witness: two values of the DO variable."""
    element: tuple[int | None, ...] = ()
    is_shown: bool = False
    """Whether nothing was approximated on the way to the witness."""


class LoopTests:
    def __init__(self, frame: Frame, loop: Region, contexts: Sequence[Context]) -> None:
        self.frame = frame
        self.loop = loop
        self.iterations = iterations = frame.values.loops[loop]
        outside = map(frame.specialized, frame.values.conditions_in(iterations.before))
        self.premises = Premises(frame, list(outside), contexts)
        self.facts = [frame.specialized(each) for each in iterations.facts]
        self.count = frame.specialized(iterations.count)
        self.assumed: list[Value] = []
        """Run-time conditions that the verdict already needs."""
        self.is_blocked = False
        """Whether something stops the loop for good, so that less effort is called for."""
        self.distinct: set[str] = set()
        """The arrays that the user says hold no value twice."""
        self._cleared: set[tuple[Piece, Piece]] = set()
        self._apart: dict[tuple[Value, ...], bool] = {}
        self._later: dict[Piece, Piece] = {}
        self._twins: dict[frozenset[Value], Substitution] = {}
        self.in_later = twin(self.varies)
        """Gives what a value is in a later iteration."""
        self._indices = [
            frame.specialized(iterations.indices[each.key]) for each in iterations.controls
        ]
        differing = (
            logic.negation(logic.equal(each, self.in_later(each))) for each in self._indices
        )
        self.order = [
            *self.facts,
            *map(self.in_later, self.facts),
            logic.at_most(self.count + 1, self.in_later(self.count)),
            *([logic.disjunction(differing)] if len(self._indices) > 1 else []),
        ]

    def varies(self, value: Value) -> bool:
        return varies_in(value, self.loop)

    def is_fixed(self, value: Value, piece: Piece) -> bool:
        return not self.varies(value) and piece.bound.isdisjoint(value.leaves)

    def can_happen(self, piece: Piece, conditions: Sequence[Value] = ()) -> bool:
        if not conditions and not self.assumed and set(self.facts).issuperset(piece.constraints):
            return True
        return self.premises.allow([piece], [*self.facts, *self.assumed, *conditions])

    def later(self, piece: Piece) -> Piece:
        if (bound := piece.bound) not in self._twins:
            self._twins[bound] = twin(lambda each: each in bound or self.varies(each))
        if piece not in self._later:
            self._later[piece] = piece.rewritten(self._twins[bound])
        return self._later[piece]

    def question(self, earlier: Piece, later: Piece) -> list[Value]:
        moved = self.later(later)
        return [
            *meeting(earlier, moved),
            *self.order,
            *self.assumed,
            *self._no_repeats(earlier, moved),
        ]

    def pairs(self, earlier: Iterable[Piece], later: Iterable[Piece]) -> list[tuple[Piece, Piece]]:
        """The pairs that one look does not clear, the exact ones first."""
        found = [pair for pair in product(earlier, later) if self._may_conflict(*pair)]
        return sorted(found, key=lambda pair: not (pair[0].is_exact and pair[1].is_exact))

    def conflict(
        self,
        earlier: Iterable[Piece],
        later: Iterable[Piece],
        conditions: Sequence[Value] = (),
        budget: int = MOST_QUESTIONS,
    ) -> Conflict | None:
        for number, (one, other) in enumerate(self.pairs(earlier, later)):
            if number >= budget:
                return Conflict(one, other)
            if self.is_cleared(one, other, conditions):
                continue
            if found := self._witness(one, other, [*self.question(one, other), *conditions]):
                return found
            if not conditions and not self.distinct:
                self._cleared.add((one, other))
        return None

    def is_cleared(self, one: Piece, other: Piece, conditions: Sequence[Value]) -> bool:
        """Whether the pair is known not to meet, or one dimension alone shows that.

        Many pairs have a subscript in common, and then share that small question.
        """
        if (one, other) in self._cleared:
            return True
        for a, b in zip(one.subscripts, other.subscripts, strict=False):
            if a and b and self._follows_index(a, one) and self._follows_index(b, other):
                key = a, b, *self.assumed, *conditions
                if key not in self._apart:
                    question = [logic.equal(a, self.in_later(b)), *self.order, *key[2:]]
                    self._apart[key] = not self.premises.ask(question).is_possible
                if self._apart[key]:
                    return True
        return False

    def _follows_index(self, subscript: Value, piece: Piece) -> bool:
        index = self.iterations.index
        others = (each for each in subscript.leaves if each is not index)
        return index in subscript.leaves and all(self.is_fixed(each, piece) for each in others)

    def _may_conflict(self, one: Piece, other: Piece) -> bool:
        if one.role == other.role == ALIASED or not may_nest(one.key, other.key):
            return False
        for a, b in zip(one.subscripts, other.subscripts, strict=False):
            if a and a is b and self._is_own_to_iteration(a, one, other):
                return False
            if (
                a
                and b
                and a is not b
                and self.is_fixed(a, one)
                and self.is_fixed(b, other)
                and (a - b).is_constant
            ):
                return False
        return True

    def _is_own_to_iteration(self, subscript: Value, one: Piece, other: Piece) -> bool:
        factors = powers(subscript, self.iterations.index)
        if not factors or len(factors) != 2 or not factors[1].is_constant:
            return False
        return self.is_fixed(factors[0], one) and self.is_fixed(factors[0], other)

    def _witness(self, one: Piece, other: Piece, question: list[Value]) -> Conflict | None:
        pairs = zip(one.subscripts, self.later(other).subscripts, strict=False)
        element = [a or b for a, b in pairs]
        wanted = [self._indices[0], self.in_later(self._indices[0]), *filter(None, element)]
        # The first two iterations make the plainest example, and usually are one.
        first_two = [logic.equal(self.count, ZERO), logic.equal(self.in_later(self.count), ONE)]
        answer = self.premises.ask([*question, *first_two], wanted)
        if answer.example is None:
            answer = self.premises.ask(question, wanted)
        if answer.example is None:
            return Conflict(one, other) if answer.is_possible else None
        numbers = iter(answer.example[2:])
        subscripts = tuple(next(numbers) if each else None for each in element)
        is_shown = self._is_plain(one) and self._is_plain(other)
        return Conflict(one, other, (answer.example[0], answer.example[1]), subscripts, is_shown)

    def _is_plain(self, piece: Piece) -> bool:
        """Whether Z3 knows the meaning of all that varies in it."""
        values = [*filter(None, piece.subscripts), *piece.constraints]
        hidden = (atom for value in values for atom in _atoms(value) if not is_interpreted(atom))
        return piece.is_exact and all(
            self.is_fixed(atom, piece) or (atom.op == "leaf" and not is_unknown(atom))
            for atom in hidden
        )

    def _no_repeats(self, one: Piece, other: Piece) -> Iterator[Value]:
        """Two elements of an array without repeats are equal only if they are one element."""
        for a, b in (
            product(*(self._elements(piece) for piece in (one, other))) if self.distinct else ()
        ):
            if a.operands[0] is b.operands[0]:
                same = map(logic.equal, a.operands[1:], b.operands[1:])
                yield logic.choose_truth(
                    logic.equal(a, b), logic.conjunction(same), logic.truth(True)
                )

    def _elements(self, piece: Piece) -> list[Value]:
        atoms = (atom for subscript in filter(None, piece.subscripts) for atom in _atoms(subscript))
        return [
            atom
            for atom in atoms
            if atom.op == "element"
            and any(
                each.data.key and each.data.key.root in self.distinct
                for each in atom.operands[0].leaves
            )
        ]


def _atoms(value: Value) -> Iterator[Value]:
    """The value and its parts, down to those that Z3 is not told the meaning of."""
    yield value
    for operand in value.operands if is_interpreted(value) else ():
        yield from _atoms(operand)
