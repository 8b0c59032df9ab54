"""What is known of an expression's type, rank and value. Kinds are gfortran's on x86-64."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Type:
    base: str
    """integer, real, complex, logical, character, derived, boz, procedure, or "" if unknown."""
    kind: int = 0
    """0 if unknown."""
    name: str = ""
    """A derived type's id, such as `iso_c_binding::c_ptr`."""
    polymorphic: bool = False


UNKNOWN = Type("")


@dataclass(frozen=True, slots=True)
class Operand:
    type: Type
    rank: int
    """-1 if unknown."""
    value: int | None = None
    """The value of a scalar integer constant."""
    size: int | None = None
    """The number of elements of an array of known size."""
    text: str | None = None
    """The value of a scalar character constant, without its quotes."""


UNKNOWN_OPERAND = Operand(UNKNOWN, -1)


@dataclass(frozen=True, slots=True)
class Kinds:
    """The default kinds. Default logical has the kind of default integer."""

    integer: int = 4
    real: int = 4
    double: int = 8
