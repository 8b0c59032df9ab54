"""What a loop does to one variable: the evidence from which the rules reach a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from factran.solvers.algebra import logic
from factran.solvers.algebra.values import ONE, Value
from factran.solvers.sections.frames import READ, WRITE
from factran.solvers.sections.iterations import MOST_QUESTIONS, Conflict, LoopTests
from factran.solvers.sections.liveness import Liveness
from factran.solvers.sections.operations import difference, tidied
from factran.solvers.sections.pieces import (
    ALIASED,
    UNKNOWN_ROUTINE,
    Origin,
    Piece,
    distinct,
    pruned,
    selected,
)
from factran.solvers.sections.summaries import Sections, is_unknown
from factran.solvers.symbolic.references import Triplet
from factran.solvers.symbolic.state import ALLOCATION, CONTENT, Key

_FEW_QUESTIONS = 6
_ANY_TARGET = "%(target)"


def pieces_in(tests: LoopTests, sections: Sections, root: str, kind: str) -> list[Piece]:
    """What one iteration does to `root`, statement by statement."""
    frame, loop = tests.frame, tests.loop
    found = (
        piece.where(frame.conditions(statement, loop))
        for statement in sections.touching(frame, root)
        if statement in loop.item_of and not frame.values.is_dead(statement, loop)
        for piece in sections.at(frame, statement, root, kind)
    )

    def varies_unseen(piece: Piece, symbol: Value) -> bool:
        return is_unknown(symbol) and not tests.is_fixed(symbol, piece)

    return distinct(pruned(each, partial(varies_unseen, each)) for each in found)


class VariableInLoop:
    def __init__(self, tests: LoopTests, sections: Sections, liveness: Liveness, root: str) -> None:
        self.tests = tests
        self.sections = sections
        self.liveness = liveness
        self.overlaps = liveness.overlaps
        self.root = root
        self.variable = sections.storage.variables[root]
        self.own_writes = self._possible(root, WRITE)

    def _possible(self, root: str, kind: str) -> list[Piece]:
        """A routine without source either blocks the loop by itself, or is assumed away."""
        found = pieces_in(self.tests, self.sections, root, kind)
        found = [each for each in found if each.role != UNKNOWN_ROUTINE]
        return (
            [each for each in found if self.tests.can_happen(each)] if self.tests.assumed else found
        )

    @cached_property
    def own_reads(self) -> list[Piece]:
        return self._possible(self.root, READ)

    @cached_property
    def reallocates(self) -> bool:
        return any(each.key.space == ALLOCATION for each in self.own_writes)

    @cached_property
    def writes(self) -> list[Piece]:
        return self._untangled(self.own_writes) + self._foreign(WRITE)

    @cached_property
    def reads(self) -> list[Piece]:
        return self._untangled(self.own_reads) + self._foreign(READ)

    def _is_indirect(self, piece: Piece) -> bool:
        return self.sections.storage.pointer_of(piece.key) is not None

    @cached_property
    def _pointers_may_meet(self) -> bool:
        """Whether subscripts say nothing, since the variable's pointers may lead to one target."""
        storage = self.sections.storage
        pointers = {storage.pointer_of(each.key) for each in self.own_writes + self.own_reads} - {
            None
        }
        if not pointers or self.reallocates:
            return bool(pointers)
        is_several = len(pointers) > 1 or any(pointer and pointer[1] for pointer in pointers)
        is_own_target = "target" in self.variable.attributes and self.variable.is_derived
        return (is_several or is_own_target) and self.overlaps.is_entangled(
            self.tests.frame.procedure, self.root
        )

    def _untangled(self, pieces: list[Piece]) -> list[Piece]:
        if not self._pointers_may_meet:
            return pieces
        key = Key(CONTENT, self.root, "" if "target" in self.variable.attributes else _ANY_TARGET)
        anywhere = (replace(each.blurred(), key=key) for each in pieces if self._is_indirect(each))
        return distinct([*pieces, *anywhere])

    def _foreign(self, kind: str) -> list[Piece]:
        """What the loop does under other names that may lead to the same storage."""
        found = []
        is_indirect = any(map(self._is_indirect, self.own_writes + self.own_reads))
        frame, inside = self.tests.frame, self.tests.loop.item_of
        for other in self.overlaps.candidates(frame.procedure, self.root):
            is_touched = any(each in inside for each in self.sections.touching(frame, other))
            ways = self.overlaps.ways(frame.procedure, self.root, other) if is_touched else []
            for piece in self._possible(other, kind) if ways else ():
                for way in ways:
                    if piece.key.space != CONTENT:
                        continue
                    if way.is_aligned:
                        found.append(
                            replace(piece, key=piece.key._replace(root=self.root), role=ALIASED)
                        )
                    elif _nests(piece.key.path, way.other_path) and (
                        not way.needs_pointer or is_indirect or self._is_indirect(piece)
                    ):
                        key = Key(CONTENT, self.root, way.own_path)
                        found.append(replace(piece.blurred(), key=key, role=ALIASED))
        return distinct(found)

    @cached_property
    def conflicts(self) -> dict[str, Conflict]:
        return self.find_conflicts()

    def find_conflicts(self) -> dict[str, Conflict]:
        """By kind of dependence. In a loop that is serial anyway, one witness is enough."""
        tests, writes, reads = self.tests, self.writes, self.reads
        found: dict[str, Conflict] = {}
        kinds = {"true": (writes, reads), "anti": (reads, writes), "output": (writes, writes)}
        for kind, pieces in kinds.items():
            budget = MOST_QUESTIONS if not tests.is_blocked else 0 if found else _FEW_QUESTIONS
            if conflict := tests.conflict(*pieces, budget=budget):
                found[kind] = conflict
        return found

    @cached_property
    def is_result(self) -> bool:
        """Whether it is plainly no work array: an unknown caller gets it, and the last iteration
        cannot be shown to write all that the others do. That spares the costly tests.
        """
        tests = self.tests

        def moves(piece: Piece) -> bool:
            is_lost = not piece.is_exact or (tests.is_blocked and piece.origin.calls)
            return bool(is_lost) or any(
                each and tests.iterations.index in each.leaves for each in piece.subscripts
            )

        is_handed_out = self.liveness.reaches_unknown_caller(tests.frame.procedure, self.root)
        return self.variable.rank > 0 and is_handed_out and any(map(moves, self.own_writes))

    @property
    def operator(self) -> str:
        """That of all its accesses, if each is part of an update with the same one."""
        [first, *others] = {
            each.role for each in self.writes + self.reads if each.key.space == CONTENT
        } or {""}
        is_whole = (
            all(not each.key.path for each in self.writes + self.reads) and not self.reallocates
        )
        return first if not others and is_whole else ""

    def obstacles(self) -> Iterator[str]:
        """Why a copy of it would not be the same."""
        everything = self.writes + self.reads
        if any(each.role == ALIASED for each in everything):
            yield "aliased"
        if any(map(self._is_indirect, self.own_writes)):
            yield "pointer"
        if any(self._is_associated_outside(each) for each in self.own_writes + self.own_reads):
            yield "associated"

    def _is_associated_outside(self, piece: Piece) -> bool:
        origin, frame = piece.origin, self.tests.frame
        statement = origin.calls[0].statement if origin.calls else origin.statement
        for access in frame.accesses.get(self.root, {}).get(statement, ()):
            for x in access.node.walk():
                named = frame.program.variables.get(x.value) if x.kind == "variable" else None
                selector = named.selector if named else None
                if (
                    selector
                    and selector.access
                    and selector.access.variable is access.variable
                    and selector.statement not in self.tests.loop.item_of
                ):
                    return True
        return False

    @cached_property
    def exposed(self) -> list[Piece]:
        """What an iteration may read before it has written it."""
        return list(self.exposed_by_read.values())

    @cached_property
    def exposed_by_read(self) -> dict[Piece, Piece]:
        """Each piece as it is read, and within the variable's bounds."""
        frame, loop = self.tests.frame, self.tests.loop
        found = self.sections.flows(frame, self.root).of_region(loop).exposed
        pairs = ((p, frame.clipped(p, self.variable, loop.headers[0])) for p in found)
        return {
            read: clipped
            for read, clipped in pairs
            if read.role != UNKNOWN_ROUTINE and self.tests.can_happen(clipped)
        }

    @cached_property
    def passing(self) -> tuple[str, Conflict] | None:
        """An exposed read of what another iteration writes."""
        if self.is_result:
            return next((pair for pair in self.conflicts.items() if pair[0] != "output"), None)
        if conflict := self.tests.conflict(self.writes, self.exposed):
            return "true", conflict
        if conflict := self.tests.conflict(self.exposed, self.writes):
            return "anti", conflict
        # Whether a scalar's old value is read may hang on an invariant, and still be the intent.
        is_scalar = self.variable.rank == 0 and not self.variable.is_derived
        is_carried = is_scalar and self.reads_initial_value and not self.variable.is_dynamic
        conflict = self.conflicts.get("true") if is_carried else None
        return ("true", replace(conflict, is_shown=False)) if conflict else None

    @property
    def reads_initial_value(self) -> bool:
        """A private copy of an allocatable has its bounds, but one of a pointer has no target."""
        has_pointer = self.sections.storage.holds_pointer(self.root)
        return any(each.key.space == CONTENT or has_pointer for each in self.exposed)

    @cached_property
    def _last_writes(self) -> list[Piece]:
        tests, frame = self.tests, self.tests.frame
        iterations = tests.iterations
        must = self.sections.flows(frame, self.root).of_region(tests.loop).must
        if not must or iterations.trips is None:
            return []
        last = iterations.numbered(iterations.last_count)
        kept = (
            p
            for p in must
            if all(s is iterations.index or not tests.varies(s) for s in p.leaves - p.bound)
        )
        return tidied(each.rewritten(lambda value: frame.specialized(last(value))) for each in kept)

    def _is_covered_last(self, pieces: list[Piece]) -> bool:
        tests = self.tests
        rest = difference(pieces, self._last_writes)
        has_trips = logic.at_most(ONE, tests.frame.specialized(tests.iterations.trips or ONE))
        return bool(self._last_writes) and not any(
            tests.can_happen(each, [has_trips]) for each in rest
        )

    @property
    def last_iteration_decides(self) -> bool:
        """Whether the last iteration surely writes all that any iteration may."""
        return self._is_covered_last(tidied(p.binding(self.tests.varies) for p in self.own_writes))

    @property
    def last_iteration_fills(self) -> bool:
        """Whether it surely writes the whole variable."""
        bounds = self.tests.frame.bounds(self.variable, self.tests.loop.headers[0])
        return self.last_writes_all([Triplet(each.lower, each.upper) for each in bounds])

    def last_writes_all(self, triplets: Sequence[Triplet]) -> bool:
        origin = Origin(self.tests.loop.headers[0])
        whole = Piece(Key(CONTENT, self.root), (), (), frozenset(), origin)
        return self._is_covered_last([selected(whole, triplets)])


def _nests(one: str, other: str) -> bool:
    return f"{one}%".startswith(f"{other}%") or f"{other}%".startswith(f"{one}%")
