"""Turns expression syntax into terms. Declarations decide what `f(i)` is."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from factran.extract.library.intrinsics import intrinsic_function
from factran.extract.library.types import UNKNOWN, Type
from factran.extract.link import invocations
from factran.extract.link.derived import ancestry
from factran.extract.link.designators import component, part_of, subscripted, variable_term
from factran.extract.link.operators import operation
from factran.extract.link.symbols import (
    Meaning,
    Place,
    Scope,
    Symbol,
    settle,
    unknown_symbol,
)
from factran.extract.link.terms import Arguments, Term
from factran.extract.source.limits import STATEMENT_FUNCTION_EXPANSIONS
from factran.extract.syntax import expressions as e
from factran.store.errors import SourceError

_BARE_ROLES = frozenset(["local", "dummy", "unknown", "module"])


@dataclass(frozen=True, slots=True)
class Resolver:
    scope: Scope
    constant: bool = False
    """Whether only constants may stand here, so that an unknown name is one."""
    bound: Mapping[str, Term] = field(default_factory=dict)
    """The actual arguments of the statement function that is being expanded."""
    expanding: tuple[Symbol, ...] = ()
    expansions: Iterator[int] | None = None
    """Counts those made for the outermost reference."""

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
                return component(self.term(x.base), x, self.scope)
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
                return self._coindex(x)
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
        inner = self.with_indices([x.variable.name], x.type) if own_index else self
        operands.append(("variable", inner.term(x.variable)))
        operands += [("item", inner.item(item, own_index)) for item in x.items]
        return Term("implied_do", "", x.start, x.end, operands[-1][1].type, 1, operands)

    def with_indices(self, names: Sequence[str], spec: e.TypeSpec | None = None) -> "Resolver":
        """A resolver for a construct that has index variables of its own."""
        inner = self.scope.construct()
        for name in names:
            type_ = self.type(spec) if spec else self._index_type(name)
            inner.declare(name, "index").type = type_
        bound = {name: term for name, term in self.bound.items() if name not in names}
        return replace(self, scope=inner, bound=bound)

    def _index_type(self, name: str) -> Type:
        """An index has the type that its name has outside the construct."""
        outer = self.scope.find_symbol(name)
        type_ = outer.type if outer else self.scope.implicit_type(name)[0]
        return type_ if type_.base == "integer" else Type("integer", self.scope.kinds.integer)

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
        # Compilers let a name that was called be passed on, although it is not EXTERNAL.
        symbol = owner.declare(name, "external" if name in owner.called else "")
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

    def _coindex(self, x: e.Coindex) -> Term:
        base = self.term(x.base)
        named = [("base", base)]
        named += [(keyword or "image", term) for keyword, term in self.arguments(x.arguments)]
        place = part_of(base.place)
        return Term("coindex", "", x.start, x.end, base.type, base.rank, named, place=place)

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
        # Even where a constant must stand, `size(a)` and `kind(a)` may ask about a variable.
        inner = replace(self, constant=False) if self.constant and _is_inquiry(x.base) else self
        arguments = inner.arguments(x.arguments)
        if isinstance(x.base, e.Name) and x.base.name not in self.bound:
            return self._apply_name(x.base, arguments, x)
        if not isinstance(x.base, e.Component):
            return subscripted(self.term(x.base), arguments, x)
        object_ = self.term(x.base.base)
        member = component(object_, x.base, self.scope)
        is_known = member.type.base != "" and member.symbol is None
        if is_known or member.rank > 0 or _has_range(arguments):
            return subscripted(member, arguments, x)
        call = self._call_component(object_, x.base, arguments, "function", x)
        if call.call and not call.call.interface and member.symbol is None and arguments:
            _may_be_element(call, member.place)
        return call

    def _apply_name(self, name: e.Name, arguments: Arguments, x: e.Apply) -> Term:
        if name.name.startswith("%"):
            return _passing(name.name, arguments, x)
        symbol = self.scope.symbols.get(name.name)
        if symbol and symbol.rank > 0 and not symbol.is_procedure:
            return _element(symbol, name, arguments, x)
        meaning = self.scope.find(name.name)
        symbol = meaning.symbol
        if symbol and symbol.elements:
            return _element(symbol, name, arguments, x)
        if symbol and symbol.role == "statement_function" and symbol not in self.expanding:
            return self._expand(symbol, arguments, x)
        if (symbol and _cannot_be_function(symbol)) or _has_range(arguments):
            return subscripted(self._name(name), arguments, x)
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
        match x:
            case e.Apply(base=e.Name(name=name)) if self._is_lost(name):
                symbol = self.symbol(name)
                symbol.attributes.add("subscripted")
                symbol.rank = -1
            case e.Apply(base=e.Component() as part):
                object_ = self.target(part.base)
                line = ancestry(object_.type, self.scope.program)
                if not any(part.name in definition.bindings for definition in line):
                    member = component(object_, part, self.scope)
                    if member.symbol is None:
                        return subscripted(member, self.arguments(x.arguments), x)
            case e.Component():
                return component(self.target(x.base), x, self.scope)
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
        expansions = self.expansions or count(1)
        if next(expansions) > STATEMENT_FUNCTION_EXPANSIONS:
            outermost = self.expanding[0]
            raise SourceError(
                f"the statement function `{outermost.name}` refers to others more than "
                f"{STATEMENT_FUNCTION_EXPANSIONS:,} times, directly or not",
                "Make it a function, or leave the file out with --exclude.",
                (outermost.initial or function.initial).line.location,
            )
        inner = Resolver(function.scope, False, bound, (*self.expanding, function), expansions)
        operands = [("argument", term) for _, term in arguments]
        operands.append(("body", inner.term(function.initial.expression)))
        return Term("statement_function", function.name, x.start, x.end, function.type, 0, operands)

    def _call_component(
        self, object_: Term, x: e.Component, arguments: Arguments, kind: str, span: e.Expression
    ) -> Term:
        member = component(object_, x, self.scope)
        if member.symbol:
            return invocations.call_by_component(member, arguments, kind, span, self.scope)
        return invocations.call_by_binding(object_, x.name, arguments, kind, span, self.scope)


def _element(array: Symbol, name: e.Name, arguments: Arguments, x: e.Apply) -> Term:
    term = subscripted(variable_term(array, name), arguments, x)
    if array.elements and len(arguments) == 1 and (at := arguments[0][1].constant) is not None:
        term.constant = array.elements.get(at)
    return term


def _cannot_be_function(symbol: Symbol) -> bool:
    is_array = symbol.rank > 0 or "subscripted" in symbol.attributes
    return not symbol.is_procedure and (is_array or symbol.role in ("associate", "constant"))


def _is_inquiry(callee: e.Expression) -> bool:
    function = intrinsic_function(callee.name) if isinstance(callee, e.Name) else None
    return function is not None and bool(function.inquires)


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
    call.place = part_of(array)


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
