"""Which differently named variables of a procedure must be taken to share storage.

Like a compiler, this assumes that dummy arguments do not overlap unless a call definitely makes
them: it passes the same variable, or parts of it that provably meet. Pointers always count.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from factran.solvers.algebra.values import Value
from factran.solvers.catalog import Read
from factran.solvers.model.records import Node, Procedure, Site, Variable
from factran.solvers.sections.calls import Call
from factran.solvers.sections.frames import READ, WRITE
from factran.solvers.sections.pieces import Piece, distinct, may_nest
from factran.solvers.sections.questions import can_meet
from factran.solvers.sections.storage import root_of
from factran.solvers.sections.summaries import Sections
from factran.solvers.symbolic.references import Reference, Triplet
from factran.solvers.symbolic.state import CONTENT, Key


class Overlap(NamedTuple):
    """`own_path` of one variable may share storage with `other_path` of another."""

    own_path: str = ""
    other_path: str = ""
    is_aligned: bool = False
    """Whether equal subscripts mean the same element."""
    needs_pointer: bool = False
    """Whether one of two accesses must follow a pointer to meet the other."""


_Pair = tuple[Procedure, str, str]
_Found = dict[_Pair, set[Overlap]]


class Overlaps:
    def __init__(self, sections: Sections, read: Read) -> None:
        self.sections = sections
        self.storage = sections.storage
        self._aliases: defaultdict[tuple[str, str], dict[str, str]] = defaultdict(dict)
        for procedure, one, other, how in sorted(read("possible_sharing")):
            self._aliases[procedure, one][other] = how
        self.entangled = set(read("entangled"))
        self.callers: defaultdict[str, list[tuple[Procedure, Site]]] = defaultdict(list)
        for caller in sections.program.procedures.values():
            for site in caller.sites:
                for target in site.targets:
                    self.callers[target].append((caller, site))
        self.candidates = cache(self._candidates)
        self.ways = cache(self._ways)
        self._at_site = cache(self._same_variable)

    def _candidates(self, procedure: Procedure, root: str) -> list[str]:
        """The roots that may be other names for it, apart from COMMON and EQUIVALENCE."""
        locations = self.storage.variables[root].locations
        aliases = (
            other for each in locations for other in self._aliases.get((procedure.id, each), ())
        )
        roots = dict.fromkeys(each for alias in aliases for each in self.storage.roots_at(alias))
        return [
            each for each in roots if each != root and each not in self.storage.overlapping(root)
        ]

    def _ways(self, procedure: Procedure, root: str, other: str) -> list[Overlap]:
        return sorted(self._between((procedure, root, other), {}))

    def _between(self, pair: _Pair, seen: _Found) -> set[Overlap]:
        procedure, one, other = pair
        first, second = self.storage.variables[one], self.storage.variables[other]
        ways = {
            self._aliases.get((procedure.id, a), {}).get(b)
            for a, b in product(first.locations, second.locations)
        }
        if ways == {None} or pair in seen:
            return seen.get(pair, set())
        if "target" in ways:
            return {Overlap()}
        found = {Overlap(needs_pointer=True)} if "pointer" in ways else set()
        seen[pair] = set(found)
        if first in procedure.dummies or second in procedure.dummies:
            for caller, site in self.callers[procedure.id]:
                call = self.sections.call(site, self.sections.frame(caller), procedure)
                found.update(self._from_call(call, first, second, seen))
        elif host := self.sections.program.procedures.get(procedure.host):
            found |= self._between((host, one, other), seen)
        # A recursive call may have passed the two on while this was still unfinished.
        if any(each.is_aligned for each in found) and self.sections.is_recursive(procedure):
            found.add(Overlap())
        seen[pair] = found
        return found

    def _from_call(
        self, call: Call, first: Variable, second: Variable, seen: _Found
    ) -> Iterator[Overlap]:
        """A variable that is no dummy of the callee is the same one in the caller."""
        actuals = [call.site.arguments.get(each) for each in (first, second)]
        keys = []
        for variable, actual in zip((first, second), actuals, strict=True):
            if variable not in call.callee.procedure.dummies:
                keys.append(Key(CONTENT, root_of(variable)))
            elif actual and actual.access and actual.access.variable.locations:
                keys.append(Key(CONTENT, root_of(actual.access.variable), actual.access.path))
            else:
                return
        caller, (one, other) = call.caller.procedure, keys
        is_indirect = any(self.storage.pointer_of(key) for key in keys)
        if one.root == other.root:
            outer = {Overlap(is_aligned=True)}
            if self.is_entangled(caller, one.root) and is_indirect and one != other:
                outer.add(Overlap())
        elif other.root in self.storage.overlapping(one.root):
            outer = {Overlap()}
        else:
            # Only around a cycle of calls does the answer depend on where the search began.
            pair = caller, one.root, other.root
            is_cyclic = self.sections.is_recursive(caller)
            outer = self._between(pair, seen) if is_cyclic else set(self.ways(*pair))
        for overlap in outer:
            if not overlap.is_aligned:
                is_near = may_nest(one, one._replace(path=overlap.own_path)) and may_nest(
                    other, other._replace(path=overlap.other_path)
                )
                if is_near and (is_indirect or not overlap.needs_pointer):
                    yield Overlap()
            elif may_nest(one, other._replace(root=one.root)):
                paths = other.path[len(one.path) :], one.path[len(other.path) :]
                if actuals[0] and actuals[1] and one.path == other.path:
                    yield from self._at_site(call, first, second, actuals[0], actuals[1])
                else:
                    yield Overlap(*paths)

    def is_entangled(self, procedure: Procedure, root: str) -> bool:
        return any(
            (procedure.id, each) in self.entangled
            for each in self.storage.variables[root].locations
        )

    def _same_variable(
        self, call: Call, first: Variable, second: Variable, x: Node, y: Node
    ) -> list[Overlap]:
        """Both actual arguments are parts of one array."""
        frame, statement = call.caller, call.site.statement
        one, other = frame.reference(x, statement), frame.reference(y, statement)
        if one is None or other is None or not call.site.has_exact_arguments:
            return [Overlap()]
        starts = [[each and frame.specialized(each) for each in _starts(r)] for r in (one, other)]
        distances = [a and b and a - b for a, b in zip(*starts, strict=False)]
        if all(each and each.is_constant and not each.data for each in distances) and not (
            one.is_partial or other.is_partial
        ):
            return [Overlap(is_aligned=_are_aligned(call, first, second, one, other))]
        is_section = [
            bool(r.triplets) and (not r.is_whole_array or d.shape == "assumed_shape")
            for r, d in ((one, first), (other, second))
        ]
        is_in_whole = (one.is_whole_array and second.rank == 0) or (
            other.is_whole_array and first.rank == 0
        )
        is_provable = [
            (isinstance(a, Triplet) and any(is_section))
            or (isinstance(b, Triplet) and any(is_section))
            or (d and d.is_constant)
            for a, b, d in zip(one.subscripts, other.subscripts, distances, strict=False)
        ]
        if not all(is_provable) and not is_in_whole:
            return []
        premises, may_be_loose = frame.conditions(statement), len(distances) <= 1 or any(is_section)
        own = self._footprint(call, first, x, may_be_loose)
        others = self._footprint(call, second, y, may_be_loose) if own else []
        return [Overlap()] if any(can_meet(a, b, premises) for a, b in product(own, others)) else []

    def _footprint(
        self, call: Call, dummy: Variable, actual: Node, may_be_loose: bool
    ) -> list[Piece]:
        def counts(piece: Piece) -> bool:
            return piece.key.space == CONTENT and (may_be_loose or piece.is_exact)

        callee = call.callee.procedure
        own = (p for kind in (WRITE, READ) for p in self.sections.summary(callee, dummy.id, kind))
        passed = (
            p for piece in distinct(filter(counts, own)) for p in call.passed(piece, dummy, actual)
        )
        return list(filter(counts, passed))


def _starts(reference: Reference) -> list[Value | None]:
    return [each.lower if isinstance(each, Triplet) else each for each in reference.subscripts]


def _are_aligned(
    call: Call, first: Variable, second: Variable, one: Reference, other: Reference
) -> bool:
    """Both start at one element. Whether they go on alike."""
    if (first.type, first.kind, first.rank) != (second.type, second.kind, second.rank):
        return False
    shapes = {first.shape, second.shape}
    if (
        first.type == "character"
        or "deferred" in shapes
        or ("assumed_shape" in shapes and len(shapes) > 1)
    ):
        return False
    if (
        any(each.triplets and not each.is_whole_array for each in (one, other))
        or "assumed_shape" in shapes
    ) and one.subscripts != other.subscripts:
        return False
    a, b = call.dummy_bounds(first), call.dummy_bounds(second)
    lowers = all(x.lower and x.lower is y.lower for x, y in zip(a, b, strict=True))
    return lowers and all(
        x.upper and x.upper is y.upper for x, y in zip(a[:-1], b[:-1], strict=True)
    )
