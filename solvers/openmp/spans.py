"""The bounds of what a loop touches of an array. See rules/parallelize/spans.dl."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from factran.solvers.algebra import integers, logic
from factran.solvers.algebra.values import Value
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Variable
from factran.solvers.model.regions import Region
from factran.solvers.sections.frames import READ, WRITE
from factran.solvers.sections.iterations import LoopTests
from factran.solvers.sections.loops import Evidence
from factran.solvers.sections.pieces import Piece, extremes
from factran.solvers.sections.relations import without_contexts
from factran.solvers.sections.source_names import EntryNames
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.variables import VariableInLoop, pieces_in
from factran.solvers.symbolic.references import Triplet
from factran.solvers.symbolic.state import CONTENT

_LARGEST_BOUND = 12
"""In nodes. A longer expression would do more harm to the reader than good to the program."""


def solve(relation: str, shared: Shared) -> list[Row]:
    return shared.get(_rows)[relation]


def _rows(shared: Shared) -> defaultdict[str, list[Row]]:
    rows: defaultdict[str, list[Row]] = defaultdict(list)
    asked = sorted(shared.read("spans.asked"))
    if not asked:
        return rows
    # What today's callers pass must not end up as a number in the text.
    evidence = shared.get(without_contexts)
    sections = evidence.sections
    loops = sections.symbolic.do_loops
    constants: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for id_, value, name in sorted(shared.read("spans.named_constant")):
        constants[id_].setdefault(int(value), name.lower())
    for id_, var, is_unsized, is_passed in asked:
        span = _Span(evidence, loops[id_], sections.program.variables[var], constants[id_])
        found = span.of_unsized(bool(is_passed)) if is_unsized else span.of_sized()
        rows["spans.bounds"] += [(id_, var, *row) for row in span.rows(found)]
        if found and is_unsized and span.is_filled(found):
            rows["spans.filled"].append((id_, var))
        if found and is_unsized and span.lacks_inputs(span.may_not_happen):
            rows["spans.unsure"].append((id_, var))
    return rows


_Limits = tuple[Value | None, Value | None]


class _Span:
    def __init__(
        self, evidence: Evidence, loop: Region, variable: Variable, constants: Mapping[int, str]
    ) -> None:
        self.evidence, self.variable, self.constants = evidence, variable, constants
        sections = evidence.sections
        self.frame = frame = sections.frame(loop.procedure)
        self.tests = LoopTests(frame, loop, sections.contexts(loop.procedure))
        self.spell = EntryNames(evidence.names(frame), loop)
        self.declared = frame.bounds(variable, loop.headers[0])
        self.root = root_of(variable)
        touched = [
            p for kind in (WRITE, READ) for p in pieces_in(self.tests, sections, self.root, kind)
        ]
        self.pieces = [each for each in touched if each.key.space == CONTENT]
        self.pieces += self._elements_passed(loop)

    def _elements_passed(self, loop: Region) -> Iterator[Piece]:
        """They must exist, although the callee may not touch them."""
        for statement, accesses in self.frame.accesses.get(self.root, {}).items():
            for access in accesses if statement in loop.item_of else ():
                if access.mode == "argument" and access.node.kind == "index":
                    piece = self.frame.designated(access.node, statement, CONTENT)
                    piece = self.frame.simplified(piece, statement)
                    yield piece.where(self.frame.conditions(statement, loop))

    def of_sized(self) -> dict[int, _Limits]:
        found = {}
        for n, own in enumerate(self.declared):
            lower, upper = self._limits(n)
            is_point = lower is upper
            lower = lower if is_point or _is_past(lower, own.lower) else None
            upper = upper if is_point or _is_past(own.upper, upper) else None
            if lower or upper:
                found[n] = lower, upper
        return found

    def of_unsized(self, is_passed: bool) -> dict[int, _Limits]:
        """Every dimension, since nothing can be asked of the array at run time."""
        if not self.pieces or self.lacks_inputs(self._is_switched):
            return {}
        found: dict[int, _Limits] = {}
        for n, own in enumerate(self.declared):
            is_last = n == len(self.declared) - 1
            lower, upper = self._limits(n)
            if is_passed or not (lower and own.lower and _is_at_least(lower, own.lower)):
                lower = self._usable(own.lower)
            if not is_last and (is_passed or not upper):
                upper = self._usable(own.upper)
            elif not is_last and upper and own.upper:
                upper = self._usable(integers.minimum([upper, own.upper]))
            if not (lower and upper):
                return {}
            found[n] = lower, upper
        return found

    def lacks_inputs(self, is_off: Callable[[Piece, set[Value]], bool]) -> bool:
        """Whether a limit has a variable that only matters for accesses that are off."""
        inputs = {piece: self._inputs(piece) for piece in self.pieces}
        sure = (own for piece, own in inputs.items() if not is_off(piece, own))
        return not set[Value]().union(*sure).issuperset(chain(*inputs.values()))

    def _inputs(self, piece: Piece) -> set[Value]:
        ends = (self._extremes(piece, n) or () for n in range(len(self.declared)))
        return {leaf for end in chain(*ends) for leaf in end.leaves}

    def _is_switched(self, piece: Piece, inputs: set[Value]) -> bool:
        """Whether a flag can turn it off. That its own range is not empty is no flag."""
        return any(
            self.tests.is_fixed(each, piece)
            and not (each.op == "nonnegative" and inputs.issuperset(each.leaves))
            for each in piece.constraints
        )

    def may_not_happen(self, piece: Piece, inputs: set[Value]) -> bool:
        """Whether it depends on more than the ranges of its subscripts and of the loop."""
        own = inputs.union(*(each.leaves for each in piece.subscripts if each))
        known = own | {self.tests.iterations.index}
        others = (
            each
            for each in piece.constraints
            if each.op != "nonnegative" or own.isdisjoint(each.leaves) or each.leaves - known
        )
        anywhere = replace(piece, constraints=())
        return not piece.is_exact or any(
            self.tests.can_happen(anywhere, [logic.negation(each)]) for each in others
        )

    def _limits(self, dimension: int) -> _Limits:
        ends = [self._extremes(piece, dimension) for piece in self.pieces]
        known = [each for each in ends if each]
        if not known or len(known) < len(ends):
            return None, None
        lower = integers.minimum(low for low, _ in known)
        return self._usable(lower), self._usable(integers.maximum(high for _, high in known))

    def _extremes(self, piece: Piece, dimension: int) -> tuple[Value, Value] | None:
        subscript = piece.subscripts[dimension] if dimension < len(piece.subscripts) else None
        moving = [each for each in piece.leaves if not self.tests.is_fixed(each, piece)]
        return extremes(subscript, moving, piece.constraints) if subscript else None

    def _usable(self, value: Value | None) -> Value | None:
        return value if value and value.size <= _LARGEST_BOUND and self.spell(value) else None

    def rows(self, found: Mapping[int, _Limits]) -> Iterator[Row]:
        for n, (lower, upper) in found.items():
            first, last = lower or self.declared[n].lower, upper or self.declared[n].upper
            length = last - first + 1 if first and last else None
            extent = min(max(length.data, 1), 2**31 - 1) if length and length.is_constant else 0
            yield n + 1, self._text(lower), self._text(upper), extent

    def _text(self, value: Value | None) -> str:
        if value and value.is_constant and abs(value.data) > 1:
            for offset, suffix in ((0, ""), (1, " + 1"), (-1, " - 1")):
                if name := self.constants.get(value.data - offset):
                    return name + suffix
        return (value and self.spell(value)) or ""

    def is_filled(self, found: Mapping[int, _Limits]) -> bool:
        sections, liveness = self.evidence.sections, self.evidence.liveness
        triplets = [Triplet(*found[n]) for n in sorted(found)]
        return VariableInLoop(self.tests, sections, liveness, self.root).last_writes_all(triplets)


def _is_at_least(value: Value, other: Value) -> bool:
    return (value - other).is_constant and (value - other).data >= 0


def _is_past(value: Value | None, other: Value | None) -> bool:
    """Whether it may be the greater."""
    return not (value and other and _is_at_least(other, value))
