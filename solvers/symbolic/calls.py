"""Carries values across a call: the paper's DownCall and UpCall."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from factran.solvers.algebra import scalars
from factran.solvers.algebra.rewrite import Substitution
from factran.solvers.algebra.values import FALSE, TRUE, Sort, Value, node
from factran.solvers.model.records import Node, Procedure, Site, Variable
from factran.solvers.symbolic.evaluate import Evaluator, length_of
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.operations import SORTS, fits
from factran.solvers.symbolic.references import Reference
from factran.solvers.symbolic.state import (
    CONTENT,
    DECLARED,
    PRESENCE,
    Entries,
    Key,
    Symbol,
    opaque,
)


@dataclass(frozen=True, slots=True, eq=False)
class Summary:
    """A procedure's return jump functions."""

    returns: bool = False
    own: frozenset[Family] = frozenset()
    """The families of its dummy arguments and its result that a call may change."""
    shared: frozenset[Family] = frozenset()
    """The other families that a call may change, and its caller can see."""
    entries: Callable[[Family], Entries] = lambda family: {}
    """Those of one of these families after a call, in terms of the values on entry."""

    def changes(self, families: Iterable[Family]) -> dict[Key, Value]:
        return {k: v for family in sorted(families) for k, v in self.entries(family).items()}


class Crossing:
    """One call of one procedure. It rewrites the callee's values in the caller's terms."""

    def __init__(self, site: Site, callee: Procedure, evaluator: Evaluator) -> None:
        self.site = site
        self.callee = callee
        self.evaluator = evaluator
        self._dummies = {dummy.id: dummy for dummy in callee.dummies}
        self.rewrite = Substitution(self._replace)

    def _replace(self, leaf: Value) -> Value:
        symbol: Symbol = leaf.data
        if symbol.owner is None:
            return leaf
        is_input = symbol.kind == "start" and symbol.owner.parent is None and symbol.key
        known = self._input(symbol.key, leaf.sort) if is_input and symbol.key else None
        return known if known and known.sort == leaf.sort else self.local(leaf)

    def local(self, leaf: Value) -> Value:
        """The caller's symbol for a value that it cannot name."""
        site, region = self.site, self.evaluator.state.region
        return opaque(region, site.statement, leaf.data.key, leaf.sort, (site, leaf))

    def is_local(self, leaf: Value) -> bool:
        detail = leaf.data.detail
        return isinstance(detail, tuple) and detail[0] is self.site

    def _input(self, key: Key, sort: Sort) -> Value | None:
        dummy = self._dummies.get(key.root)
        if dummy is None:
            return None if self._is_callees(key.root) else self.evaluator.read(key, sort)
        actual = self.site.arguments.get(dummy)
        if not self.site.has_exact_arguments:
            return None
        if key.space == PRESENCE:
            return self._presence(actual)
        if actual is None or (
            (actual.type, actual.type_kind) != (dummy.type, dummy.kind) and not dummy.is_derived
        ):
            return None
        if key.space == CONTENT and not key.path and sort != "storage":
            return self._scalar(actual, dummy)
        reference = self.evaluator.reference(actual)
        if reference is None or reference.is_partial:
            return None
        if key.space == DECLARED:
            return _extent(reference, key)
        return self._stored(reference, dummy, key, sort)

    def _is_callees(self, root: str) -> bool:
        variable = self.evaluator.program.variables.get(root)
        return bool(
            variable and variable.scope == self.callee.id and "save" not in variable.attributes
        )

    def _presence(self, actual: Node | None) -> Value | None:
        if actual is None or actual.access is None:
            return FALSE if actual is None else None if actual.kind == "intrinsic" else TRUE
        variable = actual.access.variable
        chain = self.evaluator.program.along(variable, actual.access.path)
        if chain is None or chain[-1].is_dynamic:
            return None
        is_optional = "optional" in variable.attributes and actual.kind == "variable"
        return self.evaluator.read(Key(PRESENCE, variable.id), "logical") if is_optional else TRUE

    def _scalar(self, actual: Node, dummy: Variable) -> Value | None:
        value = self.evaluator.value(actual) if dummy.rank == 0 else None
        if value and dummy.type == "character" and "assumed_length" not in dummy.attributes:
            length = length_of(dummy)
            is_short = value.is_constant and length is not None and len(value.data) < length
            return None if length is None or is_short else scalars.fitted(value, length)
        return value

    def _stored(self, actual: Reference, dummy: Variable, key: Key, sort: Sort) -> Value | None:
        """An array's version, a component, or the bounds of an allocatable."""
        variable, path = actual.variable, actual.last.path + key.path
        subscripts = [each for each in actual.subscripts if isinstance(each, Value)]
        if variable.view or not variable.locations or "volatile" in variable.attributes:
            return None
        if dummy.is_dynamic and not (actual.last.declared.is_dynamic and actual.last.is_whole):
            return None
        own = Key(key.space, variable.locations[0], path)
        if not actual.subscripts or _has_same_elements(actual, dummy):
            return self.evaluator.read(own, sort)
        if dummy.rank == 0 and len(subscripts) == len(actual.subscripts) and sort != "storage":
            version = (
                self.evaluator.read(own, "storage") if sort in ("integer", "logical") else None
            )
            return node("element", sort, (version, *subscripts)) if version else None
        return None

    def changed_arguments(self, summary: Summary) -> Iterator[tuple[Family, Variable]]:
        """Each family of a dummy that the call may change, with the caller's variable."""
        for family in sorted(summary.own):
            dummy = self._dummies.get(family[1])
            actual = self.site.arguments.get(dummy) if dummy else None
            if actual and actual.access:
                yield family, actual.access.variable

    def outputs(self, entries: Entries) -> Iterator[tuple[Key, Value | None]]:
        """For a dummy's changes, the space and path in its actual argument, and the new value."""
        for key, value in entries.items():
            dummy = self._dummies[key.root]
            actual = self.site.arguments[dummy]
            assert actual.access
            is_exact = self._is_same_variable(actual, dummy)
            is_part = actual.type != dummy.type and not dummy.is_derived
            own = Key(key.space, "", actual.access.path + ("" if is_part else key.path))
            yield own, self._returned(value) if is_exact else None

    def _is_same_variable(self, actual: Node, dummy: Variable) -> bool:
        reference = self.evaluator.reference(actual)
        if reference is None or reference.is_partial:
            return False
        if reference.subscripts:
            return dummy.is_dynamic and len(reference.subscripts) == dummy.rank
        declared = reference.last.declared
        is_alike = (declared.type, declared.kind, 0) == (dummy.type, dummy.kind, dummy.rank)
        if dummy.type == "character":
            return (
                is_alike
                and length_of(dummy) is not None
                and length_of(dummy) == length_of(declared)
            )
        return is_alike or (dummy.is_derived and declared.is_derived and dummy.rank == 0)

    def result(self, summary: Summary) -> Value | None:
        variable = self.callee.result
        if variable is None or variable.type != self.site.node.type or variable.type not in SORTS:
            return None
        key = Key(CONTENT, variable.id)
        value = summary.entries(key[:2]).get(key) if key[:2] in summary.own else None
        is_alike = variable.kind == self.site.node.type_kind and variable.type != "character"
        return self._returned(value) if value and is_alike and not variable.is_dynamic else None

    def _returned(self, value: Value) -> Value | None:
        """The factors of a random number generator would grow with each call."""
        value = self.rewrite(value)
        return value if value.sort != "integer" or fits(value, 8) else None


def _has_same_elements(actual: Reference, dummy: Variable) -> bool:
    """Whether `dummy(i)` is surely `actual(i)`."""
    if (
        not actual.is_whole_array
        or not len(actual.subscripts) == actual.last.declared.rank == dummy.rank
    ):
        return False
    if dummy.is_dynamic:
        return True
    lowers = [dummy.lower[d].constant if d in dummy.lower else 1 for d in range(1, dummy.rank + 1)]
    starts = [b.lower.data if b.lower and b.lower.is_constant else () for b in actual.last.bounds]
    return lowers == starts and (dummy.rank == 1 or dummy.shape == "assumed_shape")


def _extent(actual: Reference, key: Key) -> Value | None:
    which, _, dimension = key.path.strip("%()").partition(" ")
    bounds = actual.own_bounds()
    is_known = which == "size" and int(dimension) <= len(bounds)
    return bounds[int(dimension) - 1].extent if is_known else None
