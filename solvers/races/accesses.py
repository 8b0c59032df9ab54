"""The accesses of a parallel loop, each with what keeps other iterations away from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

from factran.solvers.catalog import Shared
from factran.solvers.model.records import Statement
from factran.solvers.sections.frames import MUST_WRITE, Frame
from factran.solvers.sections.iterations import LoopTests
from factran.solvers.sections.liveness import Liveness
from factran.solvers.sections.pieces import UNKNOWN_ROUTINE, Piece, pruned
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import Sections, is_unknown
from factran.solvers.sections.variables import VariableInLoop

GUARD = "@"
"""A piece's role lists its guards, each after this mark, so that summaries keep them apart."""


def route(piece: Piece) -> list[Statement]:
    """The calls that lead to an access, outermost first, and then its own statement."""
    return [*(site.statement for site in piece.origin.calls), piece.origin.statement]


class GuardedSections(Sections):
    """Leaves out what code without source may do, since a check reports what the source shows."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._guards: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        for statement, variable, guard in shared.read("threads.guard"):
            self._guards[statement, variable].add(guard)
        self._unguarded = self.at
        self.at = cache(self._guarded)

    def _guarded(self, frame: Frame, statement: Statement, root: str, kind: str) -> list[Piece]:
        pieces = self._unguarded(frame, statement, root, kind)
        if kind == MUST_WRITE:
            return pieces
        guards = self._guards_at(statement, root)
        return [
            replace(each, role=_role(guards | _listed(each))) if guards else each
            for each in pieces
            if not _is_guess(each)
        ]

    def _guards_at(self, statement: Statement, root: str) -> set[str]:
        roots = (root, *self.storage.overlapping(root))
        named = (each.variable.id for each in statement.accesses if root_of(each.variable) in roots)
        return set().union(*(self._guards.get((statement.id, id_), ()) for id_ in ("", *named)))

    def guards(self, piece: Piece) -> frozenset[str]:
        """A piece loses its role where a call or an overlap blurs it, but not its origin."""
        variable = piece.origin.variable
        root = root_of(variable) if variable else piece.key.root
        return frozenset(_listed(piece) | self._guards_at(piece.origin.statement, root))


def _role(guards: set[str]) -> str:
    return "".join(GUARD + each for each in sorted(guards))


def _listed(piece: Piece) -> set[str]:
    return set(piece.role.split(GUARD)[1:])


def _is_guess(piece: Piece) -> bool:
    """Whether no source shows it. OpenMP's own routines take care of their arguments."""
    calls = piece.origin.calls
    if piece.role == UNKNOWN_ROUTINE or piece.origin.statement.kind == "unparsed":
        return True
    if piece.origin.is_stand_in:
        return any(site.is_unknown for site in piece.origin.statement.sites)
    if not calls or calls[-1].statement is not piece.origin.statement:
        return False
    return calls[-1].is_unknown or any(each.startswith("omp_") for each in calls[-1].targets)


class SharedVariable(VariableInLoop):
    """Only the accesses that reach the one variable which all iterations share."""

    def __init__(
        self,
        tests: LoopTests,
        sections: Sections,
        liveness: Liveness,
        root: str,
        is_copy: Callable[[Statement, str], bool],
        keeps_statements: bool,
    ) -> None:
        """With `keeps_statements`, equal accesses of two statements stay two."""
        self._is_copy = is_copy
        self._keeps_statements = keeps_statements
        super().__init__(tests, sections, liveness, root)

    @cached_property
    def is_result(self) -> bool:
        """The loops are few, and the right advice is worth the costly tests."""
        return False

    def _possible(self, root: str, kind: str) -> list[Piece]:
        found: dict[tuple[Piece, Statement | None], Piece] = {}
        for statement, piece in self._pieces(root, kind):
            if not piece.is_void:
                found.setdefault((piece, statement if self._keeps_statements else None), piece)
        return list(found.values())

    def _pieces(self, root: str, kind: str) -> Iterator[tuple[Statement, Piece]]:
        tests, frame = self.tests, self.tests.frame
        for statement in self.sections.touching(frame, root):
            if statement in tests.loop.item_of:
                conditions = frame.conditions(statement, tests.loop)
                for piece in self.sections.at(frame, statement, root, kind):
                    if self.is_named_by_callee(piece) or not self._is_copied(statement, root):
                        yield statement, self._pruned(piece.where(conditions))

    def _pruned(self, piece: Piece) -> Piece:
        return pruned(piece, lambda each: is_unknown(each) and not self.tests.is_fixed(each, piece))

    def _roots(self, root: str) -> Sequence[str]:
        return (root, *self.sections.storage.overlapping(root))

    def _is_copied(self, statement: Statement, root: str) -> bool:
        roots = self._roots(root)
        named = [each.variable for each in statement.accesses if root_of(each.variable) in roots]
        return any(self._is_copy(statement, each.id) for each in named)

    def is_named_by_callee(self, piece: Piece) -> bool:
        """No clause of the loop's reaches such an access."""
        roots = self._roots(piece.key.root)
        first, *deeper = route(piece)
        naming = [
            statement
            for statement in (first, *deeper)
            if any(root_of(each.variable) in roots for each in statement.accesses)
        ]
        return naming[-1:] != [first]
