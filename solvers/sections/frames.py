"""One procedure as the array analysis sees it: its statements by what they touch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from factran.solvers.algebra.ranges import Knowledge
from factran.solvers.algebra.values import TRUE, Value, remembered
from factran.solvers.model.records import Access, Node, Site, Statement, Variable
from factran.solvers.model.regions import Region
from factran.solvers.sections.pieces import Origin, Piece, constraints_of, selected
from factran.solvers.sections.storage import root_of, within_bounds
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.intervals import Intervals
from factran.solvers.symbolic.loops import controls_among
from factran.solvers.symbolic.procedure import ProcedureValues
from factran.solvers.symbolic.references import Bounds, Reference
from factran.solvers.symbolic.state import ALLOCATION, CONTENT, Key
from factran.solvers.symbolic.transfer import WRITES, may_reallocate

WRITE, MUST_WRITE, READ, EXPOSED = "W", "M", "R", "E"

LARGEST_GUARD = 30
"""A condition with more nodes is left out, since it costs more than it tells."""

_INQUIRIES = frozenset(
    ["size", "lbound", "ubound", "shape", "allocated", "associated", "len", "rank", "is_contiguous"]
)
_CHOOSING = frozenset(["max", "min", "abs", "choice"])


class Frame:
    def __init__(
        self, values: ProcedureValues, context: Context, updates: Mapping[str, str]
    ) -> None:
        self.values = values
        self.procedure = values.procedure
        self.program = values.program
        self.intervals = Intervals(values, context.without_relations())
        self.specialized = self.intervals.specialized
        self._updates = updates
        self._conditions: dict[
            tuple[Region, tuple[Value, ...], Region | None], tuple[Value, ...]
        ] = {}
        self._knowledge: dict[tuple[Value, ...], Knowledge] = {}

    @cached_property
    def accesses(self) -> dict[str, dict[Statement, list[Access]]]:
        """By root, and then by statement."""
        found: defaultdict[str, dict[Statement, list[Access]]] = defaultdict(dict)
        for statement in self.procedure.statements:
            for access in statement.accesses:
                found[root_of(access.variable)].setdefault(statement, []).append(access)
        return dict(found)

    @cached_property
    def sites_by_callee(self) -> dict[str, list[Site]]:
        found: defaultdict[str, list[Site]] = defaultdict(list)
        for site in self.procedure.sites:
            for callee in site.targets if site.statement in self.values.states else ():
                found[callee].append(site)
        return dict(found)

    def conditions(
        self, statement: Statement, outermost: Region | None = None
    ) -> tuple[Value, ...]:
        state = self.values.states[statement]
        key = state.region, state.path, outermost
        if key not in self._conditions:
            found = map(self.specialized, self.values.conditions_in(state, outermost))
            parts = constraints_of(found)
            self._conditions[key] = tuple(each for each in parts if each.size <= LARGEST_GUARD)
        return self._conditions[key]

    def simplified(self, piece: Piece, statement: Statement) -> Piece:
        """In absolute terms, and without the choices that are settled where it is accessed."""
        piece = piece.rewritten(self.specialized)
        values = (*piece.constraints, *filter(None, piece.subscripts))
        if not any(map(_chooses, values)):
            return piece
        conditions = self.conditions(statement)
        if conditions not in self._knowledge:
            self._knowledge[conditions] = Knowledge(conditions, self.intervals.of_symbol)
        simplify = self._knowledge[conditions].simplified
        return piece.rewritten(lambda value: simplify(value) if _chooses(value) else value)

    def bounds(self, variable: Variable, statement: Statement) -> list[Bounds]:
        found = self.values.at(statement).whole(variable).last.bounds
        return [Bounds(*(each and self.specialized(each) for each in bounds)) for bounds in found]

    def clipped(self, piece: Piece, variable: Variable, statement: Statement) -> Piece:
        """Only the elements that the variable has. Old code ends a dummy's bounds with a mock 1."""
        if piece.key.space != CONTENT or variable.rank < 1 or variable.is_dynamic:
            return piece
        is_in_block = any(each.statement.opening for each in variable.upper.values())
        if is_in_block and statement is self.procedure.exit:
            return piece
        bounds = self.bounds(variable, statement)
        if (
            (last := variable.upper.get(variable.rank))
            and last.constant in (1, 2)
            and (variable.role == "dummy" or variable.area)
        ):
            bounds[-1] = bounds[-1]._replace(upper=None)
        return piece.where(within_bounds(piece.subscripts, bounds))

    def own_pieces(self, statement: Statement, root: str, kind: str) -> Iterator[Piece]:
        """What the statement itself does to `root`, its calls aside."""
        for access in self.accesses.get(root, {}).get(statement, ()):
            for piece in self._pieces(access, statement, kind):
                if piece.is_exact or kind != MUST_WRITE:
                    yield self.simplified(piece, statement)

    def _pieces(self, access: Access, statement: Statement, kind: str) -> Iterator[Piece]:
        x, is_write = access.node, access.mode in WRITES
        chain = self.program.along(access.variable, access.path)
        last = chain[-1] if chain else None
        reallocates = is_write and (last is None or may_reallocate(x, last, statement))
        if kind in (READ, EXPOSED):
            is_dynamic = chain is None or any(each.is_dynamic for each in chain)
            if is_dynamic and not reallocates and access.mode != "inquire":
                yield self.designated(x, statement, ALLOCATION)
            if access.mode == "read" and not _reads_only_bounds(access, statement):
                yield self.designated(x, statement, CONTENT)
        elif access.mode == "write" or (is_write and kind == WRITE):
            if reallocates or (last and last.is_derived):
                yield self.designated(x, statement, ALLOCATION)
            is_repointed = reallocates and last and "pointer" in last.attributes
            if reallocates and not is_repointed:
                yield replace(
                    self.designated(x, statement, ALLOCATION),
                    key=Key(CONTENT, root_of(access.variable), access.path),
                )
            elif not is_repointed or statement.kind == "deallocate":
                yield self.designated(x, statement, CONTENT)

    def designated(self, x: Node, statement: Statement, space: str) -> Piece:
        """The elements that `x` names, or with ALLOCATION the arrays whose bounds it needs."""
        assert x.access
        piece = self.whole(x, statement, space)
        reference = self.reference(x, statement)
        if reference is None:
            is_known = (
                x.access.is_whole
                and x.kind in ("variable", "component")
                and not x.access.is_indirect
            )
            return piece if is_known else piece.blurred()
        if space == ALLOCATION:
            subscripts = [each for part in reference.parts[:-1] for each in part.subscripts]
            is_part = not reference.last.declared.is_dynamic and reference.last.declared.is_derived
            subscripts += reference.last.subscripts if is_part else ()
        else:
            subscripts = list(reference.subscripts)
            piece = replace(piece, role=self._updates.get(x.id, ""))
            if (
                reference.is_whole_array
                and len(reference.parts) == 1
                and not all(all(b) for b in reference.last.bounds)
            ):
                return piece
        piece = self.with_ranges(selected(piece, subscripts))
        return replace(piece, is_exact=False) if reference.is_partial else piece

    def whole(self, x: Node, statement: Statement, space: str) -> Piece:
        assert x.access
        key = Key(space, root_of(x.access.variable), x.access.path)
        return Piece(key, (), (), frozenset(), Origin(statement, x.access.variable))

    def reference(self, x: Node, statement: Statement) -> Reference | None:
        found = self.values.at(statement).reference(x)
        is_same = (
            found
            and x.access
            and (found.variable, found.last.path) == (x.access.variable, x.access.path)
        )
        return found if is_same else None

    def with_ranges(self, piece: Piece) -> Piece:
        """Bind the indices of FORALL and implied DO, within their limits."""
        while indices := [
            s for s in piece.leaves - piece.bound if s.data.kind == "ranging" and s.data.at
        ]:
            limits = [self._range(index) for index in indices]
            piece = replace(piece, bound=piece.bound | set(indices), is_exact=False)
            piece = piece.where(limits)
        return piece

    def _range(self, index: Value) -> Value:
        statement: Statement = index.data.at
        if statement not in self.values.states or statement.kind in ("read", "write"):
            return TRUE
        nested = (x for root in statement.operands for x in root.walk() if x.kind == "implied_do")
        for operands in (statement.operands, *(x.operands for x in nested)):
            for control in controls_among(operands, self.values.at(statement)):
                if control.key == index.data.key:
                    return control.contains(index)
        return TRUE


@remembered
def _chooses(value: Value) -> bool:
    return value.op in _CHOOSING or any(map(_chooses, value.operands))


def _reads_only_bounds(access: Access, statement: Statement) -> bool:
    """The facts count it as a read to ask for an allocatable's bounds, or to follow a pointer."""
    x = access.node
    if x.access is not access or statement.kind == "deallocate":
        return (
            x.access is not None
            and (x.access.is_indirect or statement.kind == "deallocate")
            and not access.is_indirect
        )
    return any(x in parent.operands[:1] for parent in _inquiries(statement.operands))


def _inquiries(operands: Iterable[Node]) -> Iterator[Node]:
    for root in operands:
        for x in root.walk():
            if (
                x.kind == "intrinsic"
                and x.value in _INQUIRIES
                and x.operands
                and x.operands[0].role not in ("dim", "kind")
            ):
                yield x
