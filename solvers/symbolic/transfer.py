"""What one statement does to a symbolic map."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from factran.solvers.algebra import integers, scalars
from factran.solvers.algebra.values import ONE, ZERO, Sort, Value
from factran.solvers.model.records import Access, Node, Site, Statement, Variable
from factran.solvers.symbolic.calls import Crossing, Summary
from factran.solvers.symbolic.evaluate import Evaluator, is_tracked
from factran.solvers.symbolic.layers import Family, Numbering
from factran.solvers.symbolic.operations import SORTS
from factran.solvers.symbolic.state import (
    ALLOCATION,
    CONTENT,
    DECLARED,
    LARGEST_VALUE,
    Entries,
    Key,
    State,
    bound_key,
    opaque,
)

WRITES = frozenset(["write", "may_write"])
_ALLOCATING = frozenset(["allocate", "deallocate", "nullify", "pointer_assignment"])


@dataclass(frozen=True, slots=True)
class Writes:
    """What the rules say that statements and sites may modify, by their ids."""

    direct: Mapping[str, frozenset[str]]
    """Of a site, by name or through its arguments."""
    aside: Mapping[str, frozenset[str]]
    """Through an alias, a pointer or an EQUIVALENCE, or because the statement is unparsed."""


def main_site(statement: Statement) -> Site | None:
    """The call that surely runs once, and after all else that the statement reads."""
    if not statement.sites:
        return None
    roots = [x for x in statement.operands if x.role != "target" or x.kind != "variable"]
    is_masked = statement.opening and statement.opening.kind in ("where", "elsewhere", "forall")
    sites = [site for site in statement.sites if roots == [site.node]]
    return sites[0] if sites and not is_masked else None


def unstable_locations(statement: Statement, writes: Writes) -> frozenset[str]:
    """What may change between two reads in the statement."""
    if not statement.sites and statement.kind not in ("read", "write", "call", "unparsed"):
        return frozenset()
    main = main_site(statement)
    others = [site.id for site in statement.sites if site is not main or site.is_repeated]
    found = [
        each
        for id_ in others
        for kind in (writes.direct, writes.aside)
        for each in kind.get(id_, ())
    ]
    if statement.kind in ("read", "write", "unparsed"):
        written = (each for each in statement.accesses if each.mode in WRITES)
        found += [location for each in written for location in each.variable.locations]
        found += writes.aside.get(statement.id, ())
    return frozenset(found)


def may_reallocate(x: Node, declared: Variable, statement: Statement) -> bool:
    """Whether writing `x` may change the bounds of an allocatable, or the target of a pointer."""
    if statement.kind in _ALLOCATING:
        return declared.is_dynamic and x.role not in ("stat", "errmsg")
    if not declared.is_dynamic or x.kind in ("index", "substring") or statement.kind == "read":
        return False
    if statement.kind == "assignment" and x.role == "target":
        is_retyped = not {"deferred_length", "polymorphic"}.isdisjoint(declared.attributes)
        is_reshaped = statement.operands[1].rank != 0 or declared.rank == 0
        return "allocatable" in declared.attributes and (is_retyped or is_reshaped)
    return True


def after_statement(
    evaluator: Evaluator, writes: Writes, summaries: Mapping[str, Summary]
) -> State:
    """The state once the statement of `evaluator` has run."""
    statement, before = evaluator.statement, evaluator.state
    changes = _Changes(evaluator)
    for access in statement.accesses:
        if access.mode in WRITES:
            changes.own_write(access)
    calls = [_Call(site, evaluator, writes, summaries) for site in statement.sites]
    reallocates = changes.reallocates or statement.kind == "unparsed"
    aside = [
        each
        for id_ in (statement.id, *(site.id for site in statement.sites))
        for each in sorted(writes.aside.get(id_, ()))
    ]
    reallocates |= bool(aside) and any(call.reallocates for call in calls)
    for location in aside:
        changes.lose(location, reallocates)
    if not calls:
        return before.writing(changes.settled())

    def of_family(family: Family) -> Entries:
        found = changes.within(family)
        for call in calls:
            call.write(family, found)
        return found.within(family).settled()

    mask = before.layer.numbering.mask(changes.families)
    for call in calls:
        mask |= call.mask(before.layer.numbering)
    after = before.deferring(mask, of_family)
    return after if all(call.returns for call in calls) else replace(after, is_dead=True)


class _Call:
    """What one call writes, told family by family."""

    def __init__(
        self, site: Site, evaluator: Evaluator, writes: Writes, summaries: Mapping[str, Summary]
    ) -> None:
        self.site, self.program = site, evaluator.program
        callee = evaluator.program.only_target(site)
        self.summary = summaries.get(callee.id) if callee else None
        self.is_sure = site is main_site(site.statement) and not site.is_repeated
        self.returns = self.summary is None or self.summary.returns or not self.is_sure
        self.lost = writes.direct.get(site.id, frozenset())
        """The locations that it may change in ways that no summary tells."""
        self.arguments: list[tuple[Family, Variable]] = []
        if callee and self.summary:
            self.crossing = Crossing(site, callee, evaluator)
            self.arguments += self.crossing.changed_arguments(self.summary)
            self.lost = self.lost.intersection(self._mistyped())

    def _mistyped(self) -> Iterator[str]:
        """A summary knows nothing of what a dummy of another type, or too long a one, lies over."""
        for dummy, actual in self.site.arguments.items():
            is_extension = (
                dummy.is_derived and "polymorphic" in dummy.attributes and dummy.type != "*"
            )
            is_alike = (actual.type, actual.type_kind) == (dummy.type, dummy.kind)
            if actual.access and not is_alike and not is_extension:
                yield from actual.access.variable.locations

    def _may_reallocate(self, location: str) -> bool:
        site = self.site
        has_source = any(target in self.program.procedures for target in site.targets)
        is_section = any(
            x.access
            and x.kind == "index"
            and x.access.variable.role in ("local", "dummy")
            and location in x.access.variable.locations
            for x in site.node.operands
        )
        return not self.summary and (has_source or site.is_unknown) and not is_section

    @property
    def reallocates(self) -> bool:
        families = chain(self.summary.own, self.summary.shared) if self.summary else ()
        return any(space == ALLOCATION for space, _ in chain(families, self._lost_families()))

    def _lost_families(self) -> Iterator[Family]:
        for location in self.lost:
            declared = self.program.declarations.get(location, ())[:1]
            is_dynamic = any(each.is_dynamic for each in declared)
            reallocates = is_dynamic and self._may_reallocate(location)
            yield from (key[:2] for key in _lost_keys(declared, location, reallocates))

    def mask(self, numbering: Numbering) -> int:
        passed = ((space, each) for (space, _), v in self.arguments for each in v.locations)
        mask = numbering.mask(chain(passed, self._lost_families()))
        return mask | numbering.shared_mask(self.summary.shared) if self.summary else mask

    def write(self, family: Family, changes: "_Changes") -> None:
        space, location = family
        if location in self.lost:
            changes.lose(location, self._may_reallocate(location))
        if self.summary is None:
            return
        if family in self.summary.shared:
            for key, value in self.summary.entries(family).items():
                changes.set(key, self.crossing.rewrite(value) if self.is_sure else None)
        for own, variable in self.arguments:
            if own[0] == space and location in variable.locations:
                for key, new in self.crossing.outputs(self.summary.entries(own)):
                    changes.write(variable, key, new if self.is_sure else None)


def _lost_keys(declared: Sequence[Variable], location: str, reallocates: bool) -> Iterator[Key]:
    if any(is_tracked(each) or each.view for each in declared[:1]):
        yield Key(CONTENT, location)
    if any(each.is_derived or (reallocates and each.is_dynamic) for each in declared[:1]):
        yield Key(ALLOCATION, location)


class _Changes:
    """Gathers what a statement writes. Whatever is written twice is unknown afterwards."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.program = evaluator.program
        self.values: dict[Key, Value] = {}
        self._lost: list[Key] = []

    @property
    def families(self) -> Iterator[Family]:
        return (key[:2] for key in (*self.values, *self._lost))

    @property
    def reallocates(self) -> bool:
        return any(space == ALLOCATION for space, _ in self.families)

    def within(self, family: Family) -> "_Changes":
        part = _Changes(self.evaluator)
        part.values = {key: value for key, value in self.values.items() if key[:2] == family}
        part._lost = [key for key in self._lost if key[:2] == family]
        return part

    def settled(self) -> dict[Key, Value]:
        lost = dict.fromkeys(self._lost)
        kept = {
            key: value
            for key, value in self.values.items()
            if key not in lost and (not key.path or lost.keys().isdisjoint(key.parents()))
        }
        below = {parent for key in kept if key.path for parent in key.parents()}
        return kept | {
            key: self._unknown(key, self._sort(key))
            for key in lost
            if key not in below or key not in kept
        }

    def _sort(self, key: Key) -> Sort:
        declared = self.program.declarations.get(key.root)
        chain = (
            self.program.along(declared[0], key.path) if declared and key.space == CONTENT else None
        )
        if not chain or chain[0].view or any(each.rank != 0 for each in chain):
            return "storage"
        return SORTS.get(chain[-1].type, "storage")

    def _unknown(self, key: Key, sort: Sort) -> Value:
        return opaque(self.evaluator.state.region, self.evaluator.statement, key, sort)

    def set(self, key: Key, value: Value | None) -> None:
        if value is None or value.size > LARGEST_VALUE or key in self.values:
            self._lost.append(key)
        else:
            self.values[key] = value

    def write(self, variable: Variable, key: Key, value: Value | None) -> None:
        """`key` gives the space and the path."""
        if variable.view:
            is_whole = value and variable.is_exact and key.space == CONTENT and not key.path
            value = scalars.stored(variable.view, value) if value and is_whole else None
            key = Key(key.space, "")
        for location in variable.locations:
            self.set(key._replace(root=location), value)

    def lose(self, location: str, reallocates: bool) -> None:
        self._lost += _lost_keys(self.program.declarations.get(location, ()), location, reallocates)

    def own_write(self, access: Access) -> None:
        x, variable, statement = access.node, access.variable, self.evaluator.statement
        chain = self.program.along(variable, access.path)
        declared = chain[-1] if chain else None
        if declared is None or variable.view or is_tracked(declared):
            value = self._written_value(access, declared) if declared else None
            self.write(variable, Key(CONTENT, "", access.path), value)
        if declared is None or declared.is_derived or may_reallocate(x, declared, statement):
            key = Key(ALLOCATION, "", access.path)
            bounds = dict(self._allocated(x, access)) if statement.kind == "allocate" else {}
            if bounds:
                whole = key._replace(root=variable.locations[0])
                self.values |= {whole: self._unknown(whole, "storage"), **bounds}
            else:
                self.write(variable, key, None)

    def _written_value(self, access: Access, declared: Variable) -> Value | None:
        x, evaluator = access.node, self.evaluator
        statement = evaluator.statement
        if access.mode != "write" or not access.is_whole or x.rank != 0 or x.type != declared.type:
            return None
        if statement.kind == "assignment" and x.role == "target":
            return evaluator.assigned(statement.operands[1], declared)
        if statement.kind == "do" and x.role == "variable":
            return evaluator.integer(statement.operand("lower")) if x.type == "integer" else None
        is_named_value = statement.kind == "associate" and access.variable.selector
        return evaluator.value(access.variable.selector) if is_named_value else None

    def _allocated(self, x: Node, access: Access) -> Iterator[tuple[Key, Value]]:
        item = next((i for i in self.evaluator.statement.operands if i.operands[:1] == (x,)), None)
        if item is None or item.kind != "index" or not access.is_whole or access.variable.view:
            return
        for dimension, written in enumerate(item.operands[1:], 1):
            is_range = written.kind == "range"
            lower = self.evaluator.integer(written.operand("lower")) if is_range else ONE
            upper = self.evaluator.integer(written.operand("upper") if is_range else written)
            extent = integers.maximum([ZERO, upper - lower + 1]) if lower and upper else None
            for which, value in (("lbound", lower), ("size", extent)):
                if value:
                    root = access.variable.locations[0]
                    yield bound_key(ALLOCATION, root, access.path, which, dimension), value


def declared_bounds(variables: Sequence[Variable], evaluator: Evaluator) -> dict[Key, Value]:
    """The bounds that are evaluated at this statement, which starts a procedure or a BLOCK."""
    found: dict[Key, Value] = {}
    for variable in variables:
        for which, bounds in (("lbound", variable.lower), ("ubound", variable.upper)):
            for dimension, x in bounds.items():
                if x.constant is None and variable.locations:
                    key = bound_key(DECLARED, variable.locations[0], "", which, dimension)
                    unknown = opaque(evaluator.state.region, evaluator.statement, key, "integer")
                    found[key] = evaluator.integer(x) or unknown
    return found
