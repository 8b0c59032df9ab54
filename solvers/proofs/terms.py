"""Fortran expressions as Z3's terms. What is neither integer nor logical stays uninterpreted."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import z3

from factran.extract.syntax import expressions as syntax
from factran.extract.syntax.parse import parse_expression
from factran.solvers.algebra.scalars import COMPARISONS
from factran.solvers.proofs.names import Meaning
from factran.store.errors import FactranError

Bound = Mapping[str, z3.ArithRef]
Part = tuple[str, tuple[syntax.Expression, ...]]
"""A name in a designator, and its subscripts."""

_AT = "$$"
"""Stands for the `@` of `k@12`, which no Fortran name can hold."""
_HIGHEST_POWER = 64
_SIZES = frozenset(["size", "len"])
_BOUNDS = frozenset(["lbound", "ubound"])
_INTEGER_VALUED = frozenset(
    ["len_trim", "int", "nint", "floor", "ceiling", "iand", "ior", "ieor", "ishft", "ichar"]
).union(_SIZES, _BOUNDS)
_ARRAYS_OF_SCALARS = frozenset(["spread", "transfer", "shape"])
_CONNECTIVES: Mapping[str, Callable[..., Any]] = {
    ".not.": z3.Not,
    ".and.": z3.And,
    ".or.": z3.Or,
    ".eqv.": operator.eq,
    ".neqv.": operator.ne,
}


def _quotient(a: z3.ArithRef, b: z3.ArithRef) -> z3.ArithRef:
    return z3.If(a >= 0, a / b, -(-a / b))


_ARITHMETIC: Mapping[tuple[str, int], Callable[..., Any]] = {
    ("+", 1): lambda a: a,
    ("-", 1): operator.neg,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _quotient,
    ("abs", 1): lambda a: z3.If(a >= 0, a, -a),
    ("mod", 2): lambda a, b: a - b * _quotient(a, b),
    ("modulo", 2): lambda a, b: z3.If(b > 0, a % b, -(-a % b)),
}
_EXTREMES = {"max": operator.gt, "min": operator.lt}


class NotIntegerError(Exception):
    """An expression may be something other than one integer."""


def parse(text: str) -> syntax.Expression:
    plain = re.sub(r"\b(\w+)(\([^()]*\))@(\w+)", rf"\1{_AT}\3\2", text).replace("@", _AT)
    if (found := parse_expression(plain)) is None:
        raise FactranError(f"`{text}` is no Fortran expression", "Write one such as `i <= n - 1`.")
    return found


def parts_of(x: syntax.Expression) -> list[Part] | None:
    """None if `x` is no designator."""
    subscripts: tuple[syntax.Expression, ...] = ()
    if isinstance(x, syntax.Apply):
        subscripts, x = x.arguments, x.base
    if isinstance(x, syntax.Name):
        return [(x.name, subscripts)]
    if isinstance(x, syntax.Component) and (before := parts_of(x.base)):
        return [*before, (x.name, subscripts)]
    return None


class Terms:
    """The terms of one question. `meanings` has the program's names, and components as `%name`."""

    def __init__(self, meanings: Mapping[str, Meaning]) -> None:
        self.context = z3.Context()
        self.named: dict[str, z3.ExprRef] = {}
        """The scalars that a counterexample shows."""
        self._meanings = meanings
        self._integer, self._logical = z3.IntSort(self.context), z3.BoolSort(self.context)

    def condition(self, x: syntax.Expression, bound: Bound) -> z3.BoolRef:
        try:
            match x:
                case syntax.Parenthesized(inner=inner):
                    return self.condition(inner, bound)
                case syntax.Literal(type="logical", value=value):
                    return z3.BoolVal(value == ".true.", self.context)
                case syntax.Operation(operator=name, operands=operands) if name in _CONNECTIVES:
                    return _CONNECTIVES[name](*(self.condition(each, bound) for each in operands))
                case syntax.Operation(operator=name, operands=operands) if name in COMPARISONS:
                    return COMPARISONS[name](*(self.integer(each, bound) for each in operands))
            return self._variable(x, bound, "logical")
        except NotIntegerError:
            return self._opaque(x, bound, self._logical)

    def integer(self, x: syntax.Expression, bound: Bound) -> z3.ArithRef:
        match x:
            case syntax.Parenthesized(inner=inner):
                return self.integer(inner, bound)
            case syntax.Literal(type="integer", value=value):
                return z3.IntVal(value, self.context)
            case syntax.Name(name=name) if name in bound:
                return bound[name]
            case syntax.Operation(operator=name, operands=operands):
                return self._operation(x, name, operands, bound)
            case syntax.Apply(base=syntax.Name(name=name), arguments=operands):
                if _plain(name) not in self._meanings:
                    return self._operation(x, _plain(name), operands, bound)
        return self._variable(x, bound, "integer")

    def _operation(
        self, x: syntax.Expression, name: str, operands: Sequence[syntax.Expression], bound: Bound
    ) -> z3.ArithRef:
        if name in _INTEGER_VALUED and self._is_scalar(x):
            return self._opaque(x, bound, self._integer)
        if name == "merge" and len(operands) == 3 and self._is_scalar(x):
            arms = [self.integer(each, bound) for each in operands[:2]]
            return z3.If(self.condition(operands[2], bound), *arms)
        values = [self.integer(each, bound) for each in operands]
        if (name, len(values)) in _ARITHMETIC:
            return _ARITHMETIC[name, len(values)](*values)
        if name in _EXTREMES and values:
            return reduce(lambda a, b: z3.If(_EXTREMES[name](a, b), a, b), values)
        if name != "**":
            raise NotIntegerError
        base, exponent = values[0], z3.simplify(values[1])
        if z3.is_int_value(exponent) and 0 <= exponent.as_long() <= _HIGHEST_POWER:
            return reduce(operator.mul, [base] * exponent.as_long(), z3.IntVal(1, self.context))
        return self._applied(name, values, self._integer)

    def _is_scalar(self, x: syntax.Expression) -> bool:
        """Whether it surely is. As a subscript, an array would stand for several elements."""
        match x:
            case syntax.Literal():
                return True
            case syntax.Parenthesized(inner=inner) | syntax.Keyword(value=inner):
                return self._is_scalar(inner)
            case syntax.Operation(operands=operands):
                return all(map(self._is_scalar, operands))
            case syntax.Apply(base=syntax.Name(name=name), arguments=operands) if (
                _plain(name) not in self._meanings
            ):
                return self._gives_scalar(_plain(name), operands)
        if not (parts := parts_of(x)):
            return False
        return all(
            meaning.type != "?"
            and meaning.rank == len(subscripts)
            and all(map(self._is_scalar, subscripts))
            for meaning, (_, subscripts) in zip(self._meant(parts, ""), parts, strict=True)
        )

    def _gives_scalar(self, function: str, operands: Sequence[syntax.Expression]) -> bool:
        if function in _BOUNDS:
            return any(
                not isinstance(each, syntax.Keyword) or each.name == "dim" for each in operands[1:]
            )
        is_elemental = function not in _ARRAYS_OF_SCALARS
        return function in _SIZES or (is_elemental and all(map(self._is_scalar, operands)))

    def _meant(self, parts: Sequence[Part], type_: str) -> list[Meaning]:
        """A name that the program lacks is a scalar of `type_`."""
        keys = (f"{'%' * bool(index)}{_plain(name)}" for index, (name, _) in enumerate(parts))
        return [self._meanings.get(key, Meaning(type_)) for key in keys]

    def _variable(self, x: syntax.Expression, bound: Bound, type_: str) -> Any:
        """A scalar or an element."""
        if not (parts := parts_of(x)):
            raise NotIntegerError
        meanings = self._meant(parts, type_)
        ranks = [(each.rank, len(part[1])) for each, part in zip(meanings, parts, strict=True)]
        if meanings[-1].type != type_ or any(declared != given for declared, given in ranks):
            raise NotIntegerError
        sort = self._integer if type_ == "integer" else self._logical
        if meanings[0].is_ambiguous:
            return self._applied(str(z3.FreshConst(sort)), list(bound.values()), sort)
        name = "%".join(name for name, _ in parts).replace(_AT, "@")
        subscripts = [self.integer(each, bound) for _, listed in parts for each in listed]
        term = self._applied(name, subscripts, sort)
        return term if subscripts else self.named.setdefault(f"{name} {type_}", term)

    def _opaque(self, x: syntax.Expression, bound: Bound, sort: z3.SortRef) -> Any:
        """Equal texts have equal values, as long as the bound names in them do."""
        words = list(_words(x))
        name = " ".join(f"<{each}>" if each in bound else each for each in words)
        if any(self._meanings.get(_plain(each), Meaning("")).is_ambiguous for each in words):
            name = str(z3.FreshConst(sort))
        return self._applied(name, [bound[each] for each in words if each in bound], sort)

    def _applied(self, name: str, operands: Sequence[z3.ArithRef], sort: z3.SortRef) -> Any:
        return z3.Function(name, *(self._integer for _ in operands), sort)(*operands)


def _plain(name: str) -> str:
    return name.partition(_AT)[0]


def _words(node: object) -> Iterator[str]:
    """A syntax tree in prefix order, without its places."""
    if isinstance(node, tuple):
        yield "("
        for each in node:
            yield from _words(each)
        yield ")"
    elif isinstance(node, syntax.Literal):
        yield ascii((node.type, node.value, node.kind))
    elif isinstance(node, syntax.Expression | syntax.TypeSpec):
        yield type(node).__name__
        for field in node.__dataclass_fields__:
            if field not in ("start", "end"):
                yield from _words(getattr(node, field))
    else:
        yield str(node)
