"""The symbolic value of an expression, just before its statement runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

from factran.solvers.algebra import integers, logic, scalars
from factran.solvers.algebra.values import ONE, ZERO, Sort, Value, integer, leaf, node
from factran.solvers.model.records import Node, Program, Site, Statement, Variable
from factran.solvers.symbolic import intrinsics, operations
from factran.solvers.symbolic.operations import SORTS, converted
from factran.solvers.symbolic.references import Bounds, Part, Reference, Subscript, Triplet
from factran.solvers.symbolic.state import (
    ALLOCATION,
    CONTENT,
    DECLARED,
    LARGEST_VALUE,
    Key,
    State,
    Symbol,
    bound_key,
    start,
)

_CHANGING = frozenset(["volatile", "asynchronous"])
_OPEN_LENGTHS = frozenset(["assumed_length", "deferred_length"])


class Surroundings(Protocol):
    """What evaluation needs to know beyond one statement."""

    program: Program
    fixed: Mapping[str, Variable]
    """The variables that always have their initial value, by location."""

    def evaluator(self, statement: Statement) -> Evaluator | None: ...

    def result(self, site: Site, evaluator: Evaluator) -> Value | None: ...

    def is_repointed(self, selector: Node) -> bool:
        """Whether a pointer in the selector may get another target inside its construct."""


def is_tracked(declared: Variable) -> bool:
    """Subscripts and conditions seldom depend on an element of a real array."""
    is_discrete = declared.type in ("integer", "logical") or declared.is_derived
    return is_discrete or (declared.rank == 0 and declared.type in SORTS)


class Evaluator:
    """None is a value that is not known."""

    def __init__(
        self,
        surroundings: Surroundings,
        state: State,
        statement: Statement,
        unstable: frozenset[str] = frozenset(),
    ) -> None:
        self.surroundings = surroundings
        self.program = surroundings.program
        self.state = state
        self.statement = statement
        self.unstable = unstable
        """The locations that change while the statement runs."""

    def value(self, x: Node | None) -> Value | None:
        if x is None or x.rank != 0:
            return None
        if x.constant is not None:
            return integer(x.constant)
        value = self._value(x) if x.type in SORTS else None
        is_fit = value and value.size <= LARGEST_VALUE and value.sort == SORTS[x.type]
        return value if is_fit else None

    def integer(self, x: Node | None) -> Value | None:
        return self.value(x) if x and x.type == "integer" else None

    def _value(self, x: Node) -> Value | None:
        match x.kind:
            case "variable" | "index" | "component":
                return self._designated(x)
            case "operator":
                return operations.operation(x, [self.value(each) for each in x.operands])
            case "literal":
                return operations.literal(x)
            case "constant":
                return self.initial_value(self.program.variables.get(x.value))
            case "parentheses":
                return self.value(x.operands[0])
            case "intrinsic":
                return intrinsics.intrinsic(x, self)
            case "call":
                site = self.program.sites.get(x.id)
                return self.surroundings.result(site, self) if site else None
            case "statement_function" | "argument":
                inner = x.operands[-1] if x.operands else self.program.nodes[x.value]
                is_plain = x.type != "character"
                return (
                    converted(self.value(inner), inner, x.type, x.type_kind) if is_plain else None
                )
        return None

    def initial_value(self, variable: Variable | None) -> Value | None:
        if variable is None or variable.initial is None or variable.rank != 0:
            return None
        value = self.assigned(variable.initial, variable)
        return value if value and value.is_constant else None

    def assigned(self, x: Node, declared: Variable) -> Value | None:
        """The value that `declared` gets when `x` is assigned to it."""
        value = converted(self.value(x), x, declared.type, declared.kind)
        if value and declared.type == "character":
            length = length_of(declared)
            is_assumed = declared.role == "constant" and "assumed_length" in declared.attributes
            return (
                value if is_assumed else None if length is None else scalars.fitted(value, length)
            )
        return value

    def read(self, key: Key, sort: Sort) -> Value | None:
        if key.root in self.unstable and key.space != DECLARED:
            return None
        if not key.path and key.space == CONTENT and key.root in self.surroundings.fixed:
            value = self.initial_value(self.surroundings.fixed[key.root])
            if value and value.sort == sort:
                return value
        return self.state.read(key, sort)

    def content(self, variable: Variable, path: str, sort: Sort) -> Value | None:
        """What `path` of a variable holds. For an array, that is a version of its storage."""
        if not variable.locations or not _CHANGING.isdisjoint(variable.attributes):
            return None
        if not variable.view:
            return self.read(Key(CONTENT, variable.locations[0], path), sort)
        found = [self.read(Key(CONTENT, each), "storage") for each in variable.locations]
        contents = tuple(each for each in found if each)
        is_known = len(contents) == len(found)
        return scalars.viewed(variable.view + path, sort, contents) if is_known else None

    def _designated(self, x: Node) -> Value | None:
        sort = SORTS[x.type]
        if x.kind == "variable":
            variable = self.program.variables.get(x.value)
            if variable and variable.role not in ("associate", "index"):
                is_plain = x.access is None or x.access.variable is variable
                return self._scalar(variable, sort) if is_plain else None
            if variable and variable.role == "index":
                return self.ranging(variable) or self.content(variable, "", sort)
        elif x.kind == "index" and sort not in ("integer", "logical"):
            return None
        reference = self.reference(x)
        return self.load(reference, sort) if reference else None

    def _scalar(self, variable: Variable, sort: Sort) -> Value | None:
        is_written = any(each.kind == "implied_do" for each in self.statement.operands)
        return (is_written and self.ranging(variable)) or self.content(variable, "", sort)

    def load(self, reference: Reference, sort: Sort) -> Value | None:
        """The value of a scalar designator."""
        variable, path = reference.variable, reference.last.path
        subscripts = [each for each in reference.subscripts if isinstance(each, Value)]
        if reference.is_partial or len(subscripts) < len(reference.subscripts):
            return None
        if any(not _CHANGING.isdisjoint(part.declared.attributes) for part in reference.parts):
            return None
        if not subscripts:
            return self.content(variable, path, sort)
        if variable.role == "constant":
            version: Value | None = start(None, Key(CONTENT, variable.id, path), "storage")
        else:
            version = (
                self.content(variable, path, "storage")
                if is_tracked(reference.last.declared)
                else None
            )
        return node("element", sort, (version, *subscripts)) if version else None

    def reference(self, x: Node) -> Reference | None:
        match x.kind:
            case "variable" | "constant":
                return self._variable(x)
            case "index":
                base = self.reference(x.operands[0])
                return base and self._subscripted(base, x.operands[1:])
            case "substring":
                base = self.reference(x.operands[0])
                return base and replace(base, is_partial=True)
            case "component":
                base = self.reference(x.operands[0])
                component = self.program.components.get((x.operands[0].type, x.value))
                if base and component and not base.is_partial:
                    part = self._part(component, f"{base.last.path}%{x.value}", base)
                    return Reference((*base.parts, part))
                is_piece = base and (
                    x.operands[0].type == "complex" or x.value == x.type.rpartition("::")[2]
                )
                return replace(base, is_partial=True) if base and is_piece else None
        return None

    def _variable(self, x: Node) -> Reference | None:
        variable = self.program.variables.get(x.value)
        if variable is None or variable.rank < 0:
            return None
        if variable.selector and variable.selector.access:
            there = self.surroundings.evaluator(variable.selector.statement)
            selected = there and there.reference(variable.selector)
            if selected and any("pointer" in part.declared.attributes for part in selected.parts):
                selected = None if self.surroundings.is_repointed(variable.selector) else selected
            return selected if selected and len(selected.triplets) == variable.rank else None
        if "pointee" in variable.attributes or (x.access and x.access.variable is not variable):
            return None
        return self.whole(variable)

    def whole(self, variable: Variable) -> Reference:
        return Reference((self._part(variable, "", None),))

    def _part(self, declared: Variable, path: str, above: Reference | None) -> Part:
        bounds = tuple(self._bounds(declared, path, above, d + 1) for d in range(declared.rank))
        return Part(declared, path, bounds, tuple(Triplet(b.lower, b.upper) for b in bounds))

    def _bounds(
        self, declared: Variable, path: str, above: Reference | None, dimension: int
    ) -> Bounds:
        variable = above.variable if above else declared
        outer = above.subscripts if above else ()

        def stored(space: str, which: str) -> Value | None:
            known = [each for each in outer if isinstance(each, Value)]
            if variable.view or not variable.locations or len(known) < len(outer):
                return None
            key = bound_key(space, variable.locations[0], path, which, dimension)
            value = self.read(key, "storage" if outer else "integer")
            return node("element", "integer", (value, *known)) if value and outer else value

        def written(bounds: Mapping[int, Node], which: str) -> Value | None:
            x = bounds.get(dimension)
            if x and x.constant is not None:
                return integer(x.constant)
            return stored(DECLARED, which) if x and not above else None

        if declared.shape in ("explicit", "assumed_size", "assumed_shape"):
            lower = written(declared.lower, "lbound") if dimension in declared.lower else ONE
            if declared.shape != "assumed_shape":
                upper = written(declared.upper, "ubound")
                extent = integers.maximum([ZERO, upper - lower + 1]) if lower and upper else None
                return Bounds(lower, upper, extent)
            extent = stored(DECLARED, "size")
        elif declared.shape == "deferred":
            lower, extent = stored(ALLOCATION, "lbound"), stored(ALLOCATION, "size")
        else:
            return Bounds(None, None, None)
        return Bounds(lower, lower + extent - 1 if lower and extent else None, extent)

    def _subscripted(self, base: Reference, nodes: tuple[Node, ...]) -> Reference | None:
        bounds = base.own_bounds()
        if len(bounds) != len(nodes):
            return None
        return base.subscripted(
            [self._subscript(*pair) for pair in zip(nodes, bounds, strict=True)]
        )

    def _subscript(self, x: Node, bounds: Bounds) -> Subscript:
        if x.kind != "range":
            return self.integer(x) if x.rank == 0 else Triplet(None, None, None)
        given = {each.role: self.integer(each) for each in x.operands}
        lower, upper = given.get("lower", bounds.lower), given.get("upper", bounds.upper)
        return Triplet(lower, upper, given.get("stride", ONE))

    def ranging(self, variable: Variable) -> Value | None:
        """The symbol for the index of a FORALL around this statement, or of an implied DO in it."""
        for control, indices in self._controls():
            if any(index.value == variable.id for index in indices):
                key = Key(CONTENT, variable.id)
                return leaf("integer", Symbol("ranging", self.state.region, key, control))
        return None

    def _controls(self) -> list[tuple[Statement, list[Node]]]:
        statement = self.statement
        nested = (x for root in statement.operands for x in root.walk() if x.kind == "implied_do")
        found = [(statement, [x for each in nested for x in each.operands if x.role == "variable"])]
        around: Statement | None = statement
        while around:
            if around.kind == "forall":
                found.append((around, [x for x in around.operands if x.role == "variable"]))
            around = around.opening
        return found

    def condition(self, x: Node | None) -> Value | None:
        return self.value(x) if x and x.type == "logical" else None

    def case_condition(self, selector: Node, values: tuple[Node, ...]) -> Value | None:
        """Whether `selector` is among the values and ranges of a CASE statement."""
        chosen, tests = self.value(selector), []
        for x in values:
            limits = {"lower": ">=", "upper": "<="}
            parts = (
                [(limits[each.role], each) for each in x.operands]
                if x.kind == "range"
                else [("==", x)]
            )
            found = [
                operations.compared(op, selector, chosen, each, self.value(each))
                for op, each in parts
            ]
            if None in found:
                return None
            tests.append(logic.conjunction(filter(None, found)))
        return logic.disjunction(tests)


def length_of(declared: Variable) -> int | None:
    """A character variable's length, if that is constant."""
    if declared.length is None:
        return 1 if _OPEN_LENGTHS.isdisjoint(declared.attributes) else None
    return None if declared.length.constant is None else max(declared.length.constant, 0)
