"""Reads expressions by precedence climbing, in linear time and with exact offsets."""

import re
from collections.abc import Callable
from typing import TypeVar

from factran.extract.syntax.expressions import (
    Apply,
    ArrayConstructor,
    AssumedRank,
    Coindex,
    ComplexValue,
    Component,
    Expression,
    ImpliedDo,
    Keyword,
    Literal,
    Name,
    Operation,
    Parenthesized,
    Range,
    Star,
)
from factran.extract.syntax.tokens import HOLLERITH, Cursor, Mismatch
from factran.extract.syntax.type_specs import read_type_prefix

T = TypeVar("T")

MAXIMUM_DEPTH = 1000

_DEFINED, _EQUIVALENCE, _OR, _AND, _NOT, _COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER = range(10)
_LEVELS = {
    ".eqv.": _EQUIVALENCE,
    ".neqv.": _EQUIVALENCE,
    ".or.": _OR,
    ".and.": _AND,
    **dict.fromkeys(("==", "/=", "<", "<=", ">", ">="), _COMPARISON),
    "//": _JOIN,
    "+": _SUM,
    "-": _SUM,
    "*": _PRODUCT,
    "/": _PRODUCT,
    "**": _POWER,
}
_SPELLINGS = {
    ".eq.": "==",
    ".ne.": "/=",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
    ".xor.": ".neqv.",
}
_RADIXES = {"b": 2, "o": 8, "z": 16, "x": 16}
_BOZ_DIGITS = re.compile("[0-9a-fA-F]{1,1024}")
_DIGITS = re.compile(r"\d+")
_CONSTRUCTOR_END = re.compile(r"/ *\)")
_AFTER_SUBSCRIPT = frozenset((",", ")", "]", ":", "::"))
_GENERIC_FORMS = {
    "assignment": ("=",),
    "read": ("formatted", "unformatted"),
    "write": ("formatted", "unformatted"),
}


class Reader(Cursor):
    """Each method reads one thing at the cursor and passes it, or raises Mismatch."""

    depth = 0

    def expression(self, lowest: int = _DEFINED) -> Expression:
        """The longest expression whose outer operators bind at least as tightly as `lowest`."""
        self.depth += 1
        if self.depth > MAXIMUM_DEPTH:
            raise RecursionError
        left = self.designator() if self.kind == "name" else self._operand(lowest)
        compared = False
        while True:
            operator = self.token
            if self.kind == "dotted" and operator != ".not.":
                operator = _SPELLINGS.get(operator, operator)
                level = _LEVELS.get(operator, _DEFINED)
            else:
                level = _LEVELS.get(operator, -1)
            if level < lowest or (operator == "/" and self.sees(_CONSTRUCTOR_END)):
                break
            if level == _POWER:
                left = self._powers(left)
                continue
            if level == _COMPARISON and compared:
                raise Mismatch("comparisons cannot be chained")
            compared = level == _COMPARISON
            self.advance()
            right = self.expression(level + 1)
            left = Operation(left.start, right.end, operator, (left, right))
        self.depth -= 1
        return left

    def _powers(self, base: Expression) -> Expression:
        chain = [base]
        while self.accept("**"):
            chain.append(self.expression(_POWER + 1))
        result = chain.pop()
        for left in reversed(chain):
            result = Operation(left.start, result.end, "**", (left, result))
        return result

    def _operand(self, lowest: int) -> Expression:
        token, start = self.token, self.here()
        if token in ("+", "-"):
            # A sign after an operator is an extension. As in gfortran, `a**-b*c` is
            # `(a**(-b))*c`, and `a**-b**c` is `a**(-(b**c))`.
            self.advance()
            inner = self.expression(min(max(lowest, _PRODUCT), _POWER))
        elif token == ".not." and lowest <= _COMPARISON:
            self.advance()
            inner = self.expression(_COMPARISON)
        elif self.kind == "dotted" and token != ".not." and not _is_binary(token):
            self.advance()
            inner = self.primary()
        else:
            return self.primary()
        return Operation(start, inner.end, token, (inner,))

    def primary(self) -> Expression:
        if self.kind == "name":
            return self.designator()
        start = self.here()
        if self.accept("("):
            if self.accept("/"):
                return self._constructor(start, "/", ")")
            inner = self.expression()
            imaginary = self.expression() if self.accept(",") else None
            self.expect(")")
            if imaginary is None:
                return Parenthesized(start, self.behind(), inner)
            return ComplexValue(start, self.behind(), inner, imaginary)
        if self.accept("["):
            return self._constructor(start, "]")
        if self.accept("%"):
            name = self.name()
            if name.name not in ("val", "ref", "loc", "descr") or self.token != "(":
                raise Mismatch(f"`%{name.name}` has nothing before it")
            return self._apply(Name(start, name.end, f"%{name.name}"))
        literal = self._literal()
        return (
            self._apply(literal) if literal.type == "character" and self.token == "(" else literal
        )

    def _apply(self, base: Expression) -> Apply:
        arguments = self.arguments()
        return Apply(base.start, self.behind(), base, arguments)

    def _literal(self) -> Literal:
        token, start, kind = self.token, self.here(), ""
        if self.kind == "number":
            value, _, kind = token.partition("_")
            category = "integer" if value.isdigit() else "real"
        elif self.kind == "logical":
            category = "logical"
            value, _, kind = token.partition("_")
        elif self.kind == "string":
            category, value, kind = "character", self.constants[self.end - 2], token[:-3]
        elif self.kind == "boz":
            digits = self.constants[self.start + token.index("'")]
            category, value = "boz", _decimal(digits, _RADIXES[token.strip("'")])
        elif token == HOLLERITH:
            category, value = "hollerith", self.constants[self.start]
        else:
            raise self.mismatch("an expression")
        self.advance()
        return Literal(start, self.behind(), category, value, kind)

    def _constructor(self, start: int, *closing: str) -> ArrayConstructor:
        spec = read_type_prefix(self)
        items = () if spec and self.token == closing[0] else self.several(self.item)
        for token in closing:
            self.expect(token)
        return ArrayConstructor(start, self.behind(), spec, items)

    def name(self) -> Name:
        if self.kind != "name":
            raise self.mismatch("a name")
        offsets = self.offsets
        return Name(offsets[self.start], offsets[self.end - 1] + 1, self.advance())

    def generic_name(self) -> Name:
        """A name, or a generic specification as a Name such as `operator(==)`."""
        name = self.name()
        if not self.accept("("):
            return name
        inner = _SPELLINGS.get(self.token, self.token)
        is_operator = name.name == "operator" and (self.kind == "dotted" or inner in _LEVELS)
        if not is_operator and inner not in _GENERIC_FORMS.get(name.name, ()):
            raise Mismatch(f"`{name.name}(` does not start a generic specification here")
        self.advance()
        self.expect(")")
        return Name(name.start, self.behind(), f"{name.name}({inner})")

    def digits(self) -> Literal:
        """Digits alone, even where `e1` or `d1` follows."""
        start = self.here()
        digits = self.take(_DIGITS)
        if not digits:
            raise self.mismatch("a number")
        return Literal(start, self.behind(), "integer", digits)

    def label(self) -> Literal:
        found = self.digits()
        if len(found.value) > 5 or int(found.value) == 0:
            raise Mismatch("a label must be from 1 to 99999")
        return found

    def designator(self) -> Expression:
        result: Expression = self.name()
        while True:
            token = self.token
            if token == "(":
                arguments = self.arguments()
                result = Apply(result.start, self.behind(), result, arguments)
            elif token == "%":
                self.advance()
                part = self.name()
                result = Component(result.start, part.end, result, part.name)
            elif token == "[":
                arguments = self.bounds("[", "]", keywords=True)
                result = Coindex(result.start, self.behind(), result, arguments)
            else:
                return result

    def arguments(self, opening: str = "(", closing: str = ")") -> tuple[Expression, ...]:
        """A bracketed list of actual arguments, subscripts or specifiers."""
        self.expect(opening)
        found = []
        if self.token != closing:
            found.append(self.argument())
            while self.token == ",":
                self.advance()
                found.append(self.argument())
        self.expect(closing)
        return tuple(found)

    def bounds(
        self, opening: str = "(", closing: str = ")", keywords: bool = False
    ) -> tuple[Expression, ...]:
        found = self.arguments(opening, closing)
        if not found or not (keywords or all(map(_is_bound, found))):
            raise Mismatch("expected a list of bounds")
        return found

    def argument(self, keyword: bool = True) -> Expression:
        start = self.offsets[self.start]
        lower = None
        if self.token in ("*", "&"):
            return self._star()
        if self.token == "..":
            self.advance()
            return AssumedRank(start, self.behind())
        if self.token not in (":", "::"):
            lower = self.expression()
            if self.token == "=" and keyword and isinstance(lower, Name):
                self.advance()
                value = self.argument(keyword=False)
                return Keyword(start, value.end, lower.name, value)
            if self.token not in (":", "::"):
                return lower
        upper = None
        strided = self.advance() == "::"
        if not strided:
            if self.token not in _AFTER_SUBSCRIPT:
                upper = self.star_or_expression()
            strided = self.accept(":")
        stride = self.expression() if strided else None
        return Range(start, self.behind(), lower, upper, stride)

    def _star(self) -> Star:
        start = self.here()
        labelled = self.advance() == "&" or self.kind == "number"
        label = int(self.label().value) if labelled else 0
        return Star(start, self.behind(), label)

    def star_or_expression(self) -> Expression:
        start = self.here()
        return Star(start, self.behind()) if self.accept("*") else self.expression()

    def item(self, read: Callable[[], Expression] | None = None) -> Expression:
        """An implied DO, or else what `read` reads: by default an expression."""
        if self.token != "(" or all(mark != "=" for mark, _ in self.outer_marks(self.end)):
            return read() if read else self.expression()
        start = self.here()
        self.advance()
        self.depth += 1
        if self.depth > MAXIMUM_DEPTH:
            raise RecursionError
        items, spec = [self.item(read)], None
        while spec is None and self.accept(","):
            spec = read_type_prefix(self)
            items.append(self.item(read))
        variable = items.pop()
        self.depth -= 1
        if not items or not isinstance(variable, Name):
            raise self.mismatch("the items and the variable of an implied DO")
        self.expect("=")
        lower = self.expression()
        self.expect(",")
        upper = self.expression()
        step = self.expression() if self.accept(",") else None
        self.expect(")")
        return ImpliedDo(start, self.behind(), tuple(items), variable, lower, upper, step, spec)

    def several(self, read: Callable[[], T]) -> tuple[T, ...]:
        found = [read()]
        while self.accept(","):
            found.append(read())
        return tuple(found)


def _is_binary(token: str) -> bool:
    return token in _LEVELS or token in _SPELLINGS


def _is_bound(found: Expression) -> bool:
    return not (isinstance(found, Keyword) or (isinstance(found, Range) and found.stride))


def _decimal(digits: str, radix: int) -> str:
    if not _BOZ_DIGITS.fullmatch(digits) or any(int(digit, 16) >= radix for digit in digits):
        raise Mismatch(f"a constant is not a number in base {radix}")
    return str(int(digits, radix))
