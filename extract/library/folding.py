"""The value of an intrinsic function where it is an integer constant, as gfortran on x86-64."""

from collections.abc import Callable
from dataclasses import dataclass

from factran.extract.library.division import remainder
from factran.extract.library.results import Bound
from factran.extract.library.types import Operand


@dataclass(frozen=True, slots=True)
class _Number:
    """The model of one kind of number. Fields are named after the inquiry functions."""

    storage_size: int
    digits: int
    range: int
    precision: int | None = None
    minexponent: int | None = None
    maxexponent: int | None = None
    radix: int = 2


_INTEGERS = {
    1: _Number(8, 7, 2),
    2: _Number(16, 15, 4),
    4: _Number(32, 31, 9),
    8: _Number(64, 63, 18),
    16: _Number(128, 127, 38),
}
_REALS = {
    4: _Number(32, 24, 37, 6, -125, 128),
    8: _Number(64, 53, 307, 15, -1021, 1024),
    10: _Number(128, 64, 4931, 18, -16381, 16384),
    16: _Number(128, 113, 4931, 33, -16381, 16384),
}
_NUMBERS = {"integer": _INTEGERS, "real": _REALS, "complex": _REALS}
_CHARACTER_KINDS = {"ascii": 1, "default": 1, "iso_10646": 4}


def fold(generic: str, operands: Bound, kind: int) -> int | None:
    """The value of a call whose result is a scalar integer of `kind` (0 if unknown)."""
    value = _unchecked(generic, operands, kind)
    if value is None or kind not in _INTEGERS:
        return None
    limit = 2 ** _INTEGERS[kind].digits
    return value if -limit <= value < limit else None


def _unchecked(generic: str, operands: Bound, kind: int) -> int | None:
    if generic in _SELECTIONS:
        return _SELECTIONS[generic](operands)
    if generic in _INQUIRIES:
        return _INQUIRIES[generic](next(iter(operands.values())))
    arguments = [operand for name, operand in operands.items() if name != "kind"]
    values = [operand.value for operand in arguments if operand.value is not None]
    if len(values) < len(arguments):
        return None
    if generic in _ARITHMETIC:
        return _ARITHMETIC[generic](*values)
    if generic in _BIT_COUNTS and arguments[0].type.kind in _INTEGERS:
        width = 8 * arguments[0].type.kind
        return _BIT_COUNTS[generic](width, values[0] % 2**width)
    if generic in _BIT_PATTERNS and kind in _INTEGERS:
        return _bit_pattern(generic, 8 * kind, values)
    return None


def _bit_pattern(generic: str, width: int, values: list[int]) -> int | None:
    counts = values if generic in ("maskl", "maskr") else values[1:]
    lowest = -width if generic == "ishft" else 0
    if not all(lowest <= count <= width for count in counts):
        return None
    sign: int = 2 ** (width - 1)
    return (_BIT_PATTERNS[generic](width, *values) + sign) % (2 * sign) - sign


def _property(name: str) -> Callable[[Operand], int | None]:
    def inquire(operand: Operand) -> int | None:
        number = _NUMBERS.get(operand.type.base, {}).get(operand.type.kind)
        return getattr(number, name) if number else None

    return inquire


def _storage_size(operand: Operand) -> int | None:
    if operand.type.base == "logical":
        return 8 * operand.type.kind or None
    bits = _property("storage_size")(operand)
    return 2 * bits if bits and operand.type.base == "complex" else bits


def _sizeof(operand: Operand) -> int | None:
    bits = _storage_size(operand)
    elements = 1 if operand.rank == 0 else operand.size
    return None if bits is None or elements is None else bits // 8 * elements


def _huge(operand: Operand) -> int | None:
    digits = _property("digits")(operand)
    return 2**digits - 1 if digits else None


def _character_code(operand: Operand) -> int | None:
    text = operand.text
    return ord(text) if text and len(text) == 1 and text.isascii() else None


def _length(text: str | None) -> int | None:
    # The length of any other text depends on the encoding of its file.
    return len(text) if text is not None and text.isascii() else None


def _selected_char_kind(operand: Operand) -> int | None:
    if operand.text is None:
        return None
    return _CHARACTER_KINDS.get(operand.text.rstrip(" ").lower(), -1)


_INQUIRIES: dict[str, Callable[[Operand], int | None]] = {
    **{
        name: _property(name)
        for name in ("digits", "maxexponent", "minexponent", "precision", "radix", "range")
    },
    "bit_size": _storage_size,
    "c_sizeof": _sizeof,
    "huge": _huge,
    "iachar": _character_code,
    "ichar": _character_code,
    "kind": lambda operand: operand.type.kind or None,
    "len": lambda operand: _length(operand.text),
    "len_trim": lambda operand: _length(operand.text and operand.text.rstrip(" ")),
    "rank": lambda operand: operand.rank if operand.rank >= 0 else None,
    "selected_char_kind": _selected_char_kind,
    "sizeof": _sizeof,
    "storage_size": _storage_size,
}


def _size(operands: Bound) -> int | None:
    array = operands["array"]
    return array.size if "dim" not in operands or array.rank == 1 else None


def _selected_real_kind(operands: Bound) -> int | None:
    precision, range_, radix = (
        operands[name].value if name in operands else default
        for name, default in (("p", 0), ("r", 0), ("radix", 2))
    )
    if precision is None or range_ is None or radix is None:
        return None
    if radix != 2:
        return -5
    precise = {kind for kind, real in _REALS.items() if (real.precision or 0) >= precision}
    wide = {kind for kind, real in _REALS.items() if real.range >= range_}
    return min(precise & wide, default=-(not precise) - 2 * (not wide))


_SELECTIONS: dict[str, Callable[[Bound], int | None]] = {
    "ieee_selected_real_kind": _selected_real_kind,
    "selected_real_kind": _selected_real_kind,
    "size": _size,
}


def _selected_int_kind(range_: int) -> int:
    return min((kind for kind, number in _INTEGERS.items() if number.range >= range_), default=-1)


_ARITHMETIC: dict[str, Callable[..., int | None]] = {
    "abs": abs,
    "and": lambda i, j: i & j,
    "dim": lambda x, y: max(x - y, 0),
    "iand": lambda i, j: i & j,
    "ieor": lambda i, j: i ^ j,
    "int": int,
    "int2": int,
    "int8": int,
    "ior": lambda i, j: i | j,
    "max": max,
    "min": min,
    "mod": lambda a, p: remainder(a, p) if p else None,
    "modulo": lambda a, p: a % p if p else None,
    "not": lambda i: ~i,
    "or": lambda i, j: i | j,
    "selected_int_kind": _selected_int_kind,
    "sign": lambda a, b: abs(a) if b >= 0 else -abs(a),
    "xor": lambda i, j: i ^ j,
}

# These take the width of the argument, and its bits as an unsigned number.
_BIT_COUNTS: dict[str, Callable[[int, int], int]] = {
    "leadz": lambda width, bits: width - bits.bit_length(),
    "popcnt": lambda _, bits: bits.bit_count(),
    "poppar": lambda _, bits: bits.bit_count() % 2,
    "trailz": lambda width, bits: (bits & -bits).bit_length() - 1 if bits else width,
}

# These take the width of the result, to which their value is then cut.
_BIT_PATTERNS: dict[str, Callable[..., int]] = {
    "ibclr": lambda _, i, position: i & ~(1 << position),
    "ibits": lambda _, i, position, length: (i >> position) % 2**length,
    "ibset": lambda _, i, position: i | 1 << position,
    "ishft": lambda width, i, shift: i << shift if shift >= 0 else i % 2**width >> -shift,
    "maskl": lambda width, count: -1 << width - count,
    "maskr": lambda _, count: 2**count - 1,
    "shifta": lambda _, i, shift: i >> shift,
    "shiftl": lambda _, i, shift: i << shift,
    "shiftr": lambda width, i, shift: i % 2**width >> shift,
}
