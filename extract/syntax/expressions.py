"""Expression syntax, before names are resolved: `f(i)` may still be an array or a call.

Names and operators are lower case. `start` and `end` are offsets into the statement's text.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Expression:
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Name(Expression):
    name: str


@dataclass(frozen=True, slots=True)
class Literal(Expression):
    type: str
    """`integer`, `real`, `logical`, `character`, `hollerith` or `boz`."""
    value: str
    """Without kind and blanks: `12`, `1.0d-3`, `.true.`. The characters themselves for a string
    or Hollerith constant, and the decimal value for a BOZ constant."""
    kind: str = ""
    """The kind parameter, if one is written: `8`, `dp`."""


@dataclass(frozen=True, slots=True)
class Apply(Expression):
    """`base(arguments)`. `%val(x)`, `%ref(x)` and `%loc(x)` apply a Name that keeps its `%`."""

    base: Expression
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Component(Expression):
    base: Expression
    name: str


@dataclass(frozen=True, slots=True)
class Coindex(Expression):
    """`base[arguments]`."""

    base: Expression
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Operation(Expression):
    """A unary or binary operator. Comparisons are spelled `==`, `/=`, `<`, `<=`, `>` and `>=`."""

    operator: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Parenthesized(Expression):
    inner: Expression


@dataclass(frozen=True, slots=True)
class ComplexValue(Expression):
    real: Expression
    imaginary: Expression


@dataclass(frozen=True, slots=True)
class Range(Expression):
    """`lower:upper:stride`, in subscripts, bounds and CASE values."""

    lower: Expression | None
    upper: Expression | None
    stride: Expression | None = None


@dataclass(frozen=True, slots=True)
class Keyword(Expression):
    """`name=value`, in a list of arguments or specifiers."""

    name: str
    value: Expression


@dataclass(frozen=True, slots=True)
class Star(Expression):
    """`*`, or with a label the alternate return `*10` or `&10`."""

    label: int = 0


@dataclass(frozen=True, slots=True)
class AssumedRank(Expression):
    """`..`."""


@dataclass(frozen=True, slots=True)
class TypeSpec:
    """`real*8`, `double precision`, `complex*16` and `byte` become a base and a kind."""

    base: str
    """`integer`, `real`, `complex`, `logical`, `character`, `type`, `class` or `procedure`."""
    kind: Expression | None = None
    double: bool = False
    """DOUBLE PRECISION or DOUBLE COMPLEX, whose kind depends on the compiler's flags."""
    length: Expression | None = None
    """Of a character type: Star for `*`, and an empty Range for `:`."""
    name: str = ""
    """The derived type, `*`, or the interface in `procedure(name)`."""
    parameters: tuple[Expression, ...] = ()
    """Of a parameterized derived type."""
    result: TypeSpec | None = None
    """The type in `procedure(real)`."""


@dataclass(frozen=True, slots=True)
class ArrayConstructor(Expression):
    type: TypeSpec | None
    items: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class ImpliedDo(Expression):
    """In an array constructor, an I/O list or DATA."""

    items: tuple[Expression, ...]
    variable: Name
    lower: Expression
    upper: Expression
    step: Expression | None
    type: TypeSpec | None = None
    """In `(items, integer :: i = 1, n)`."""


def split_bounds(dimension: Expression) -> tuple[Expression | None, Expression | None]:
    """The lower and the upper bound of a declared dimension, as far as they are written."""
    return (dimension.lower, dimension.upper) if isinstance(dimension, Range) else (None, dimension)
