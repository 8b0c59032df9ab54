"""What one statement does to a symbolic map."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from factran.solvers.algebra import integers, logic, scalars
from factran.solvers.algebra.values import ONE, ZERO, Sort, Value
from factran.solvers.model.records import Access, Edge, Node, Site, Statement, Variable
from factran.solvers.model.regions import LOOP_TEST
from factran.solvers.symbolic.calls import Crossing, Summary
from factran.solvers.symbolic.evaluate import Evaluator, is_tracked
from factran.solvers.symbolic.operations import SORTS
from factran.solvers.symbolic.state import (
    ALLOCATION,
    CONTENT,
    DECLARED,
    LARGEST_VALUE,
    Key,
    bound_key,
    opaque,
)

WRITES = frozenset(["write", "may_write"])
_ALLOCATING = frozenset(["allocate", "deallocate", "nullify", "pointer_assignment"])


@dataclass(frozen=True, slots=True)
class Writes:
    """What the rules say that statements and sites may modify, by their ids."""

    direct: Mapping[str, Sequence[str]]
    """Of a site, by name or through its arguments."""
    aside: Mapping[str, Sequence[str]]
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


class Changes:
    """Gathers what a statement writes. Whatever is written twice is unknown afterwards."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.program = evaluator.program
        self.values: dict[Key, Value] = {}
        self.returns = True
        self._lost: list[Key] = []

    def gather(self, writes: Writes, summaries: Mapping[str, Summary]) -> dict[Key, Value]:
        statement, main = self.evaluator.statement, main_site(self.evaluator.statement)
        for site in statement.sites:
            callee = self.program.only_target(site)
            if callee and callee.id in summaries:
                crossing = Crossing(site, callee, self.evaluator)
                self._call(crossing, summaries[callee.id], site is main, writes)
            else:
                self._unknown_call(site, writes)
        for access in statement.accesses:
            if access.mode in WRITES:
                self._own_write(access)
        reallocates = any(key.space == ALLOCATION for key in (*self.values, *self._lost))
        for id_ in (statement.id, *(site.id for site in statement.sites)):
            for location in writes.aside.get(id_, ()):
                self._lose(location, reallocates or statement.kind == "unparsed")
        return self._settled()

    def _settled(self) -> dict[Key, Value]:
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

    def _write(self, variable: Variable, key: Key, value: Value | None) -> None:
        """`key` gives the space and the path."""
        if variable.view:
            is_whole = value and variable.is_exact and key.space == CONTENT and not key.path
            value = scalars.stored(variable.view, value) if value and is_whole else None
            key = Key(key.space, "")
        for location in variable.locations:
            self.set(key._replace(root=location), value)

    def _lose(self, location: str, reallocates: bool) -> None:
        declared = self.program.declarations.get(location, ())
        if any(is_tracked(each) or each.view for each in declared[:1]):
            self._lost.append(Key(CONTENT, location))
        if any(each.is_derived or (reallocates and each.is_dynamic) for each in declared[:1]):
            self._lost.append(Key(ALLOCATION, location))

    def _own_write(self, access: Access) -> None:
        x, variable, statement = access.node, access.variable, self.evaluator.statement
        chain = self.program.along(variable, access.path)
        declared = chain[-1] if chain else None
        if declared is None or variable.view or is_tracked(declared):
            value = self._written_value(access, declared) if declared else None
            self._write(variable, Key(CONTENT, "", access.path), value)
        if declared is None or declared.is_derived or may_reallocate(x, declared, statement):
            key = Key(ALLOCATION, "", access.path)
            bounds = dict(self._allocated(x, access)) if statement.kind == "allocate" else {}
            if bounds:
                whole = key._replace(root=variable.locations[0])
                self.values |= {whole: self._unknown(whole, "storage"), **bounds}
            else:
                self._write(variable, key, None)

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

    def _call(self, crossing: Crossing, summary: Summary, is_sure: bool, writes: Writes) -> None:
        site = crossing.site
        is_sure &= not site.is_repeated
        self.returns &= summary.returns or not is_sure
        for variable, key, value in crossing.outputs(summary):
            if variable:
                self._write(variable, key, value if is_sure else None)
            else:
                self.set(key, value if is_sure else None)
        # The summary knows nothing of what a dummy of another type, or too long a one, lies over.
        for dummy, actual in site.arguments.items():
            if actual.access and (actual.type, actual.type_kind) != (dummy.type, dummy.kind):
                is_extension = (
                    dummy.is_derived and "polymorphic" in dummy.attributes and dummy.type != "*"
                )
                modified = writes.direct.get(site.id, ())
                for location in actual.access.variable.locations if not is_extension else ():
                    if location in modified:
                        self._lose(location, False)

    def _unknown_call(self, site: Site, writes: Writes) -> None:
        has_source = any(target in self.program.procedures for target in site.targets)
        sections = {
            location
            for x in site.node.operands
            if x.access and x.kind == "index" and x.access.variable.role in ("local", "dummy")
            for location in x.access.variable.locations
        }
        for location in writes.direct.get(site.id, ()):
            self._lose(location, (has_source or site.is_unknown) and location not in sections)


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


def branch_conditions(evaluator: Evaluator) -> dict[Edge, tuple[Value, ...]]:
    """For each edge, the conditions under which it is taken. Exactly one edge has all of them."""
    statement = evaluator.statement
    edges = statement.edges
    if len(edges) == 1:
        return {edges[0]: ()}
    is_loop_test = statement.kind == LOOP_TEST and statement in evaluator.state.region.headers
    if is_loop_test and evaluator.state.region.do and len(edges) == 2:
        return dict.fromkeys(edges, ())
    fallback = [e for e in edges if e.kind in ("false", "next") or e.head.kind == "default"][:1]
    ordered = [edge for edge in edges if edge not in fallback] + fallback
    tests = [
        _test(edge, evaluator) or opaque(evaluator.state.region, statement, None, "logical", number)
        for number, edge in enumerate(ordered[:-1])
    ]
    return dict(zip(ordered, alternatives(tests), strict=False))


def alternatives(tests: Sequence[Value]) -> Iterator[tuple[Value, ...]]:
    """The conditions of each arm of an IF with these tests, and then those of its ELSE."""
    failed: tuple[Value, ...] = ()
    for test in tests:
        yield (*failed, test)
        failed += (logic.negation(test),)
    yield failed


def _test(edge: Edge, evaluator: Evaluator) -> Value | None:
    statement = edge.tail
    if any(each.kind == "unknown" for each in statement.edges):
        return None
    if edge.kind == "true" and statement.kind in ("if", "else_if", "do_while"):
        return evaluator.condition(statement.operand("condition"))
    selector = statement.operand("selector")
    if edge.kind == "case" and statement.kind == "select_case" and selector:
        return evaluator.case_condition(selector, edge.head.operands)
    return None
