"""Turns expression syntax into terms. Declarations decide what `f(i)` is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod

from factran.extract.library.types import UNKNOWN, Type
from factran.extract.link import invocations
from factran.extract.link.operators import operation
from factran.extract.link.symbols import (
    Meaning,
    Place,
    Scope,
    Symbol,
    Written,
    ancestry,
    unknown_symbol,
)
from factran.extract.link.terms import Arguments, Term
from factran.extract.syntax import expressions as e

_BARE_ROLES = frozenset(["local", "dummy", "unknown", "module"])


@dataclass(frozen=True, slots=True)
class Resolver:
    scope: Scope
    constant: bool = False
    """Whether only constants may stand here, so that an unknown name is one."""
    bound: Mapping[str, Term] = field(default_factory=dict)
    """The actual arguments of the statement function that is being expanded."""
    expanding: tuple[Symbol, ...] = ()

    def term(self, x: e.Expression) -> Term:
        match x:
            case e.Name():
                return self._name(x)
            case e.Literal():
                return self._literal(x)
            case e.Operation():
                operands = [self.term(operand) for operand in x.operands]
                return operation(x.operator, operands, x, self.scope)
            case e.Apply():
                return self._apply(x)
            case e.Component():
                return self._component(self.term(x.base), x)
            case e.Parenthesized():
                return _wrapped("parentheses", "", self.term(x.inner), x)
            case e.Range():
                parts = zip(("lower", "upper", "stride"), (x.lower, x.upper, x.stride), strict=True)
                named = [(role, self.term(part)) for role, part in parts if part]
                return Term("range", "", x.start, x.end, UNKNOWN, 1, named)
            case e.Keyword():
                return self.term(x.value)
            case e.ComplexValue():
                return self._complex(x)
            case e.ArrayConstructor():
                return self._array(x)
            case e.Coindex():
                base = self.term(x.base)
                named = [("base", base), *(("image", self.term(a)) for a in x.arguments)]
                place = base.place and replace(base.place, whole=False)
                return Term("coindex", "", x.start, x.end, base.type, base.rank, named, place=place)
        label = x.label if isinstance(x, e.Star) else 0
        return Term("star", str(label or ""), x.start, x.end, UNKNOWN, 0)

    def arguments(self, arguments: Sequence[e.Expression]) -> Arguments:
        return [(a.name if isinstance(a, e.Keyword) else "", self.term(a)) for a in arguments]

    def call(
        self, procedure: e.Expression, arguments: Arguments, kind: str, span: e.Expression
    ) -> Term:
        """A reference to a `subroutine` or `function`."""
        if isinstance(procedure, e.Component):
            return self._call_component(self.term(procedure.base), procedure, arguments, kind, span)
        name = procedure.name if isinstance(procedure, e.Name) else "?"
        meaning = self.scope.find(name)
        return invocations.call_by_name(name, meaning, arguments, kind, span, self.scope)

    def item(self, x: e.Expression, own_index: bool) -> Term:
        """An item of a list. Only in I/O is the index of an implied DO an ordinary variable."""
        if not isinstance(x, e.ImpliedDo):
            return self.term(x)
        limits = zip(("lower", "upper", "step"), (x.lower, x.upper, x.step), strict=True)
        operands = [(role, self.term(limit)) for role, limit in limits if limit]
        inner = self.with_indices([x.variable.name]) if own_index else self
        operands.append(("variable", inner.term(x.variable)))
        operands += [("item", inner.item(item, own_index)) for item in x.items]
        return Term("implied_do", "", x.start, x.end, operands[-1][1].type, 1, operands)

    def with_indices(self, names: Sequence[str], spec: e.TypeSpec | None = None) -> "Resolver":
        """A resolver for a construct that has index variables of its own."""
        inner = self.scope.construct()
        for name in names:
            outer = self.scope.find_symbol(name)
            index = inner.declare(name, "index")
            index.type = Type("integer", self.scope.kinds.integer)
            if spec or (outer and outer.type.base == "integer"):
                index.type = self.type(spec) if spec else outer.type if outer else index.type
        bound = {name: term for name, term in self.bound.items() if name not in names}
        return replace(self, scope=inner, bound=bound)

    def type(self, spec: e.TypeSpec) -> Type:
        kinds = self.scope.kinds
        if spec.base == "procedure":
            return self.type(spec.result) if spec.result else UNKNOWN
        if spec.base in ("type", "class"):
            definition = self.scope.find(spec.name).type
            name = definition.id if definition else "*" if spec.name == "*" else f"?::{spec.name}"
            return Type("derived", 0, name, spec.base == "class")
        if spec.kind:
            return Type(spec.base, replace(self, constant=True).term(spec.kind).constant or 0)
        real = kinds.double if spec.double else kinds.real
        defaults = {"integer": kinds.integer, "logical": kinds.integer, "character": 1}
        return Type(spec.base, defaults.get(spec.base, real))

    def symbol(self, name: str) -> Symbol:
        """What `name` refers to as a variable or procedure. An undeclared one is declared now."""
        symbol = self.scope.symbols.get(name)
        if symbol is None:
            meaning = self.scope.find(name)
            symbol = meaning.symbol or self._undeclared(name, meaning)
            if symbol.role == "unknown" and symbol.scope is not self.scope.owner:
                # What this scope learns of it must not reach the module that others use.
                symbol = replace(symbol, scope=self.scope.owner, attributes=set(symbol.attributes))
                self.scope.symbols[name] = symbol
        if self.constant and symbol.role == "unknown":
            symbol.attributes.add("parameter")
        return symbol

    def _undeclared(self, name: str, meaning: Meaning) -> Symbol:
        owner = self.scope.owner
        if meaning.gaps:
            symbol = owner.symbols[name] = unknown_symbol(owner, name, meaning.gaps)
            return symbol
        symbol = owner.declare(name)
        settle(symbol)
        return symbol

    def _name(self, x: e.Name) -> Term:
        if x.name in self.bound:
            actual = self.bound[x.name]
            term = Term("argument", x.name, x.start, x.end, actual.type, 0, same_as=actual)
            if declared := self.scope.find_symbol(x.name):
                term.type = declared.type
            return term
        return variable_term(self.symbol(x.name), x)

    def _literal(self, x: e.Literal) -> Term:
        kinds, value, base = self.scope.kinds, x.value, x.type
        kind = kinds.integer
        if base == "real":
            kind = kinds.double if "d" in value else 16 if "q" in value else kinds.real
        elif base in ("character", "hollerith"):
            kind = 1
        if x.kind:
            named = not x.kind.isdigit() and replace(self, constant=True).symbol(x.kind)
            kind = (named.value or 0) if named else int(x.kind[:9])
        type_ = UNKNOWN if base == "hollerith" else Type(base, kind)
        constant = int(value) if base in ("integer", "boz") and len(value) < 40 else None
        return Term("literal", value, x.start, x.end, type_, 0, constant=constant)

    def _complex(self, x: e.ComplexValue) -> Term:
        parts = [("real", self.term(x.real)), ("imaginary", self.term(x.imaginary))]
        kinds = [part.type.kind for _, part in parts if part.type.base != "integer"]
        kind = max(kinds, default=self.scope.kinds.real) if all(kinds) else 0
        return Term("complex", "", x.start, x.end, Type("complex", kind), 0, parts)

    def _array(self, x: e.ArrayConstructor) -> Term:
        items = [self.item(item, own_index=True) for item in x.items]
        type_ = self.type(x.type) if x.type else items[0].type if items else UNKNOWN
        operands = [("item", item) for item in items]
        if x.type and x.type.length:
            operands.append(("length", self.term(x.type.length)))
        size = len(items) if all(item.rank == 0 for item in items) else None
        type_ = replace(type_, polymorphic=False)
        return Term("array", "", x.start, x.end, type_, 1, operands, size=size)

    def _apply(self, x: e.Apply) -> Term:
        arguments = self.arguments(x.arguments)
        if isinstance(x.base, e.Name) and x.base.name not in self.bound:
            return self._apply_name(x.base, arguments, x)
        if not isinstance(x.base, e.Component):
            return _subscripted(self.term(x.base), arguments, x)
        object_ = self.term(x.base.base)
        member = self._component(object_, x.base)
        is_known = member.type.base != "" and member.symbol is None
        if is_known or member.rank > 0 or _has_range(arguments):
            return _subscripted(member, arguments, x)
        call = self._call_component(object_, x.base, arguments, "function", x)
        if call.call and not call.call.interface and member.symbol is None and arguments:
            _may_be_element(call, member.place)
        return call

    def _apply_name(self, name: e.Name, arguments: Arguments, x: e.Apply) -> Term:
        if name.name.startswith("%"):
            return _passing(name.name, arguments, x)
        symbol = self.scope.symbols.get(name.name)
        if symbol and symbol.rank > 0 and not symbol.is_procedure:
            return _subscripted(variable_term(symbol, name), arguments, x)
        meaning = self.scope.find(name.name)
        symbol = meaning.symbol
        if symbol and symbol.role == "statement_function" and symbol not in self.expanding:
            return self._expand(symbol, arguments, x)
        is_array = symbol and (symbol.rank > 0 or "subscripted" in symbol.attributes)
        is_variable = is_array or (symbol and symbol.role in ("associate", "constant"))
        if (is_variable and symbol and not symbol.is_procedure) or _has_range(arguments):
            return _subscripted(self._name(name), arguments, x)
        if symbol and symbol.role == "result":
            meaning = replace(meaning, symbol=symbol.scope.symbols.get(f"({symbol.name})"))
        elif symbol and symbol.role in _BARE_ROLES and _may_have_lost_shape(symbol) and arguments:
            # Asking about a copy keeps the name a variable.
            stand_in = replace(symbol, attributes=set(symbol.attributes))
            meaning = replace(meaning, symbol=stand_in)
            call = invocations.call_by_name(
                name.name, meaning, arguments, "function", x, self.scope
            )
            if call.call:
                _may_be_element(call, Place(symbol, symbol))
            return call
        return invocations.call_by_name(name.name, meaning, arguments, "function", x, self.scope)

    def target(self, x: e.Expression) -> Term:
        """What a statement defines. Where its declaration is missing, it is still no call."""
        if isinstance(x, e.Apply):
            if isinstance(x.base, e.Name):
                symbol = self.symbol(x.base.name) if self._is_lost(x.base.name) else None
                if symbol:
                    symbol.attributes.add("subscripted")
                    symbol.rank = -1
            elif isinstance(x.base, e.Component):
                object_ = self.target(x.base.base)
                if not any(
                    x.base.name in t.bindings for t in ancestry(object_.type, self.scope.program)
                ):
                    member = self._component(object_, x.base)
                    return _subscripted(member, self.arguments(x.arguments), x)
        elif isinstance(x, e.Component):
            return self._component(self.target(x.base), x)
        return self.term(x)

    def _is_lost(self, name: str) -> bool:
        """Whether `name(...)` is defined, although no declaration that we have allows that."""
        meaning = self.scope.find(name)
        symbol = meaning.symbol
        if symbol is None:
            return not meaning.generics
        is_scalar = symbol.rank <= 0 and symbol.type.base != "character"
        return is_scalar and not symbol.is_procedure and symbol.role != "associate"

    def _expand(self, function: Symbol, arguments: Arguments, x: e.Apply) -> Term:
        """A statement function's body is resolved again at each reference."""
        assert function.initial
        bound = {name: term for name, (_, term) in zip(function.members, arguments, strict=False)}
        inner = Resolver(function.scope, False, bound, (*self.expanding, function))
        operands = [("argument", term) for _, term in arguments]
        operands.append(("body", inner.term(function.initial.expression)))
        return Term("statement_function", function.name, x.start, x.end, function.type, 0, operands)

    def _component(self, object_: Term, x: e.Component) -> Term:
        term = Term("component", x.name, x.start, x.end, operands=[("base", object_)])
        base, member = object_.type, None
        line = ancestry(base, self.scope.program)
        if base.base == "complex" and x.name in ("re", "im"):
            term.type, term.rank = Type("real", base.kind), object_.rank
            term.place = object_.place and replace(object_.place, whole=False)
            return term
        if base.base not in ("", "derived") and x.name in ("len", "kind"):
            term.kind, term.operands = (
                "intrinsic",
                [("string" if x.name == "len" else "x", object_)],
            )
            term.type, term.rank = Type("integer", self.scope.kinds.integer), 0
            term.constant = base.kind or None if x.name == "kind" else None
            return term
        for definition in line:
            if member := definition.components.get(x.name):
                term.type, term.rank = member.type, member.rank or object_.rank
                if member.is_procedure:
                    term.type, term.symbol = invocations.PROCEDURE, member
                break
        else:
            parent = next((t for t in line[1:] if self._is_named(t.id, t.name, x.name)), None)
            if parent:
                # An inherited component has one path, whether or not its parent is written.
                term.type, term.rank = Type("derived", 0, parent.id), object_.rank
                term.place = object_.place and replace(object_.place, whole=False)
                return term
        if place := object_.place:
            behind = place.behind + place.is_pointer
            term.place = Place(place.root, member, f"{place.path}%{x.name}", place.whole, behind)
        return term

    def _is_named(self, type_id: str, own_name: str, name: str) -> bool:
        renamed = self.scope.find(name).type
        return own_name == name or (renamed is not None and renamed.id == type_id)

    def _call_component(
        self, object_: Term, x: e.Component, arguments: Arguments, kind: str, span: e.Expression
    ) -> Term:
        member = self._component(object_, x)
        if member.symbol:
            return invocations.call_by_component(member, arguments, kind, span, self.scope)
        return invocations.call_by_binding(object_, x.name, arguments, kind, span, self.scope)


def variable_term(symbol: Symbol, span: e.Expression) -> Term:
    if symbol.is_procedure:
        return invocations.procedure_term(symbol, span)
    term = Term("variable", symbol.id, span.start, span.end, symbol.type, symbol.rank)
    if symbol.role == "constant" or "parameter" in symbol.attributes:
        term.kind, term.constant = "constant", symbol.value
        if symbol.rank > 0:
            term.size = element_count(symbol)
    else:
        term.place = symbol.stands_for or Place(symbol, symbol)
    return term


def settle(symbol: Symbol) -> None:
    """Give a symbol what its declarations leave implied."""
    scope = symbol.scope
    is_typed = symbol.type.base or symbol.interface or symbol.role in ("unknown", "namelist")
    if not is_typed and not (scope.gaps and any(g.may_declare(symbol.name) for g in scope.gaps)):
        symbol.type, length = scope.implicit_type(symbol.name)
        symbol.length = symbol.length or length
        symbol.attributes.add("implicit")
    is_own = symbol.role == "local" and symbol.block is None and not symbol.stands_for
    if is_own and scope.saves_all and not _is_automatic(symbol):
        symbol.attributes.add("save")
    if is_own and "save" in symbol.attributes:
        symbol.id = f"{scope.home}::{symbol.id.rpartition('::')[2]}"


def _is_automatic(symbol: Symbol) -> bool:
    """Whether a bare SAVE passes it by."""
    resolver = Resolver(symbol.scope)
    sizes = [*symbol.shape, *filter(None, [symbol.length])]
    pending = [resolver.term(written.expression) for written in sizes]
    for term in pending:
        if term.place and term.place.root.role != "unknown":
            return True
        if term.constant is None:
            pending += [operand for _, operand in term.operands]
    return bool({"absent", "automatic"} & symbol.attributes)


def constant_value(written: Written | None, scope: Scope) -> int | None:
    return Resolver(scope).term(written.expression).constant if written else None


def constant_bounds(symbol: Symbol) -> list[tuple[int | None, int | None]]:
    """The lower and upper bound of each dimension, where they are constant."""
    resolver, bounds = Resolver(symbol.scope), []
    shape, symbol.shape = symbol.shape, ()  # A bound that asks for its own array must not loop.
    for dimension in (written.expression for written in shape):
        is_range = isinstance(dimension, e.Range)
        lower = dimension.lower if isinstance(dimension, e.Range) else None
        upper = dimension.upper if isinstance(dimension, e.Range) else dimension
        first = resolver.term(lower).constant if lower else None if is_range else 1
        bounds.append((first, resolver.term(upper).constant if upper else None))
    symbol.shape = shape
    return bounds


def element_count(symbol: Symbol) -> int | None:
    bounds = constant_bounds(symbol)
    extents = [max(up - low + 1, 0) for low, up in bounds if low is not None and up is not None]
    return prod(extents) if len(extents) == symbol.rank else None


def _has_range(arguments: Arguments) -> bool:
    return any(term.kind == "range" for _, term in arguments)


def _may_have_lost_shape(symbol: Symbol) -> bool:
    """Whether a missing file, or a statement that is unparsed, may make a scalar an array."""
    if symbol.role == "unknown":
        return True
    gaps = symbol.scope.gaps
    return bool(gaps) and not symbol.is_procedure and any(g.may_declare(symbol.name) for g in gaps)


def _may_be_element(call: Term, array: Place | None) -> None:
    """Make what was taken for a call refer to the array that it may be an element of."""
    call.type, call.rank = UNKNOWN, -1
    call.place = array and replace(array, whole=False)


def _subscripted(base: Term, arguments: Arguments, x: e.Apply) -> Term:
    subscripts = [term for _, term in arguments]
    is_substring = base.type.base == "character" and (
        base.rank == 0 or base.kind in ("index", "substring") or _is_scalar_part(base)
    )
    operands = [("base", base), *(("subscript", term) for term in subscripts)]
    term = Term("substring" if is_substring else "index", "", x.start, x.end, base.type)
    term.operands = operands
    ranks = [subscript.rank for subscript in subscripts]
    if is_substring:
        term.rank = base.rank
    elif min(ranks, default=0) >= 0 and (base.rank > 0 or base.type.base):
        outer = base.operands[0][1].rank if base.kind == "component" else 0
        term.rank = sum(ranks) or outer
    if place := base.place:
        is_all = all(
            subscript.kind == "range" and not subscript.operands for subscript in subscripts
        )
        whole = place.whole and is_all
        term.place = Place(place.root, place.last, place.path, whole, place.behind)
    return term


def _is_scalar_part(term: Term) -> bool:
    """Whether it is a scalar component of an array, such as `people%name`."""
    last = term.place.last if term.place else None
    return term.kind == "component" and last is not None and last.rank == 0


def _wrapped(kind: str, value: str, inner: Term, span: e.Expression) -> Term:
    operands = [("operand", inner)]
    start, end = span.start, span.end
    return Term(kind, value, start, end, inner.type, inner.rank, operands, inner.constant)


def _passing(how: str, arguments: Arguments, x: e.Apply) -> Term:
    """`%ref(x)` is `x`. `%val(x)` is its value, and `%loc(x)` is `loc(x)`."""
    if not arguments:
        return Term("star", "", x.start, x.end)
    inner = arguments[0][1]
    if how == "%loc":
        return Term("intrinsic", "loc", x.start, x.end, Type("integer", 8), 0, [("x", inner)])
    return _wrapped("parentheses", how, inner, x) if how == "%val" else inner
