"""The type and shape of an intrinsic function's result, from the words of the function table.

A type is one of:

    integer, real, complex, logical, character   of the KIND argument, else the default kind
    real:x, integer:8     of the KIND argument, else the kind of argument x, or kind 8
    like:x                the type of argument x
    derived:ID            a derived type
    common, common:i:j    the type that all the arguments, or i and j, share
    a key of _TYPE_RULES

A rank is a number, `like:x`, or a key of _SHAPE_RULES.
"""

from collections.abc import Callable, Iterable, Mapping

from factran.extract.library.types import UNKNOWN, UNKNOWN_OPERAND, Kinds, Operand, Type

Bound = Mapping[str, Operand]
"""The operands of a call by keyword, in the order of the function's arguments."""

Shape = tuple[int, int | None]
"""Rank and size."""

_UNKNOWN_SHAPE: Shape = (-1, None)
_NUMERIC = ("integer", "real", "complex")


def result_type(rule: str, operands: Bound, kinds: Kinds) -> Type:
    if rule in _TYPE_RULES:
        return _TYPE_RULES[rule](operands, kinds)
    word, _, detail = rule.partition(":")
    if word == "like":
        return operands.get(detail, UNKNOWN_OPERAND).type
    if word == "derived":
        return Type("derived", name=detail)
    if word == "common":
        return _common(operands[name].type for name in (detail.split(":") if detail else operands))
    if "kind" in operands:
        return Type(word, max(operands["kind"].value or 0, 0))
    if detail:
        return Type(word, int(detail) if detail.isdigit() else operands[detail].type.kind)
    return Type(word, _default_kind(word, kinds))


def result_shape(rule: str, operands: Bound) -> Shape:
    if rule.isdigit():
        return int(rule), None
    if rule.startswith("like:"):
        operand = operands.get(rule.removeprefix("like:"), UNKNOWN_OPERAND)
        return operand.rank, operand.size
    return _SHAPE_RULES[rule](operands)


def _default_kind(base: str, kinds: Kinds) -> int:
    if base == "character":
        return 1
    return kinds.real if base in ("real", "complex") else kinds.integer


def _first(operands: Bound) -> Operand:
    return next(iter(operands.values()))


def _widest(types: Iterable[Type]) -> int:
    kinds = [type_.kind for type_ in types]
    return max(kinds) if kinds and all(kinds) else 0


def _common(types: Iterable[Type]) -> Type:
    """gfortran lets the kinds differ, and takes the widest. A BOZ constant adapts."""
    typed = [type_ for type_ in types if type_.base != "boz"]
    bases = {type_.base for type_ in typed} - {""}
    return Type(bases.pop(), _widest(typed)) if len(bases) == 1 else UNKNOWN


def _promoted(operands: Bound, kinds: Kinds) -> Type:
    """The type of a product, or of a conjunction."""
    types = [operand.type for operand in operands.values()]
    if all(type_.base == "logical" for type_ in types):
        # For any other kind, gfortran's MATMUL departs from the standard.
        return Type("logical", kinds.integer if _common(types).kind == kinds.integer else 0)
    if not all(type_.base in _NUMERIC for type_ in types):
        return UNKNOWN
    floating = [type_ for type_ in types if type_.base != "integer"]
    base = max((type_.base for type_ in types), key=_NUMERIC.index)
    return Type(base, _widest(floating or types))


def _magnitude(operands: Bound, kinds: Kinds) -> Type:
    type_ = _first(operands).type
    return Type("real", type_.kind) if type_.base == "complex" else type_


def _real_part(operands: Bound, kinds: Kinds) -> Type:
    """REAL keeps the kind of a complex argument, and of no other."""
    base = _first(operands).type.base
    return result_type("real:a" if base in ("complex", "") else "real", operands, kinds)


def _complex_pair(operands: Bound, kinds: Kinds) -> Type:
    promoted = _promoted(operands, kinds)
    return Type("complex", kinds.real if promoted.base == "integer" else promoted.kind)


_TYPE_RULES: dict[str, Callable[[Bound, Kinds], Type]] = {
    "double": lambda _, kinds: Type("real", kinds.double),
    "double_complex": lambda _, kinds: Type("complex", kinds.double),
    "complex_pair": _complex_pair,
    "magnitude": _magnitude,
    "promoted": _promoted,
    "real_part": _real_part,
}


def _elemental(operands: Bound) -> Shape:
    conforming = [operand for name, operand in operands.items() if name != "kind"]
    arrays = [operand for operand in conforming if operand.rank > 0]
    if arrays:
        sizes = (array.size for array in arrays if array.size is not None)
        return arrays[0].rank, next(sizes, None)
    return min(operand.rank for operand in conforming), None


def _reduced(operands: Bound) -> Shape:
    """A scalar, or with DIM one dimension less."""
    if "dim" not in operands:
        return 0, None
    return max(_first(operands).rank - 1, -1), None


def _per_dimension(operands: Bound) -> Shape:
    """One element for each dimension, or with DIM a scalar."""
    if "dim" in operands:
        return 0, None
    rank = _first(operands).rank
    return 1, rank if rank >= 0 else None


def _matmul(operands: Bound) -> Shape:
    ranks = {operand.rank for operand in operands.values()}
    if 1 in ranks:
        return 1, None
    return (2, None) if ranks == {2} else _UNKNOWN_SHAPE


def _spread(operands: Bound) -> Shape:
    rank = operands["source"].rank
    return (rank + 1, None) if rank >= 0 else _UNKNOWN_SHAPE


def _transfer(operands: Bound) -> Shape:
    if "size" in operands:
        return 1, operands["size"].value
    return min(operands["mold"].rank, 1), None


_SHAPE_RULES: dict[str, Callable[[Bound], Shape]] = {
    "elemental": _elemental,
    "matmul": _matmul,
    "per_codimension": lambda operands: (0 if "dim" in operands else 1, None),
    "per_dimension": _per_dimension,
    "reduced": _reduced,
    "reshape": lambda operands: (operands["shape"].size or -1, None),
    "spread": _spread,
    "transfer": _transfer,
}
