from itertools import product

import pytest

from factran.extract.library.intrinsics import intrinsic_function
from factran.extract.library.types import Kinds, Operand, Type

INTEGER = Type("integer", 4)
UNKNOWN_INTEGER = Operand(INTEGER, 0)


def number(value, kind=4):
    return f"{value}_{kind}", Operand(Type("integer", kind), 0, value)


def text(value):
    return f"'{value}'", Operand(Type("character", 1), 0, text=value)


def value_of(name, *operands, **keywords):
    call = [*(("", operand) for operand in operands), *keywords.items()]
    return intrinsic_function(name).result(call, Kinds()).value


def inquiries():
    for kind in (1, 2, 4, 8, 16):
        for name in ("kind", "digits", "range", "radix", "huge", "bit_size", "storage_size"):
            yield name, [number(1, kind)]
        for name in ("kind", "storage_size", "sizeof"):
            yield name, [(f".true._{kind}", Operand(Type("logical", kind), 0))]
    for kind in (4, 8, 10, 16):
        real = f"1.0_{kind}", Operand(Type("real", kind), 0)
        complex_ = f"(1.0_{kind}, 0)", Operand(Type("complex", kind), 0)
        for name in ("digits", "radix", "minexponent", "maxexponent"):
            yield name, [real]
        for name in ("kind", "precision", "range", "storage_size", "sizeof"):
            yield from ((name, [real]), (name, [complex_]))
    vector = "[1, 2, 3]", Operand(INTEGER, 1, size=3)
    yield from (("size", [vector]), ("size", [vector, number(1)]), ("sizeof", [vector]))
    yield from ((name, [text("A")]) for name in ("ichar", "iachar"))
    yield from product(("len", "len_trim", "lnblnk"), ([text("")], [text(" a b  ")]))


def selections():
    for name in ("ascii", "DEFAULT ", "ISO_10646", "ebcdic"):
        yield "selected_char_kind", [text(name)]
    for range_ in range(-1, 41):
        yield "selected_int_kind", [number(range_)]
    for precision in (0, 6, 7, 15, 16, 18, 19, 33, 34):
        yield "selected_real_kind", [number(precision)]
        for range_ in (0, 37, 38, 307, 308, 4931, 4932):
            for name in ("selected_real_kind", "ieee_selected_real_kind"):
                yield name, [number(precision), number(range_)]
    for radix in (2, 10):
        yield "selected_real_kind", [number(6), number(37), number(radix)]


def arithmetic():
    for kind, left in product((1, 4, 8), (-100, -7, -1, 0, 6, 127)):
        first = number(left, kind)
        for name in ("abs", "not", "int", "int8", "leadz", "trailz", "popcnt", "poppar"):
            yield name, [first]
        for name in ("max", "min", "mod", "modulo", "sign", "iand", "ior", "ieor", "xor"):
            yield from ((name, [first, number(right, kind)]) for right in (-3, 5))
        yield "dim", [first, number(5, kind)]
        for name in ("ishft", "shiftl", "shiftr", "shifta", "lshift", "rshift", "ibset", "ibclr"):
            yield from ((name, [first, number(count)]) for count in (0, 3, 8 * kind - 1))
        yield from (("ishft", [first, number(shift)]) for shift in (-2, -8 * kind, 8 * kind))
        yield "ibits", [first, number(2), number(5)]
    yield from product(("maskl", "maskr"), ([number(count)] for count in (0, 5, 32)))
    yield "max0", [number(1), number(9), number(4)]


def test_values_are_gfortrans(gfortran):
    ours = {
        f"{name}({', '.join(text for text, _ in call)})": value_of(name, *(op for _, op in call))
        for name, call in [*inquiries(), *selections(), *arithmetic()]
    }
    prints = "".join(f"call show(int({call}, 16))\n" for call in ours)
    show = "contains\nsubroutine show(i)\ninteger(16) :: i\nprint *, i\nend subroutine\n"
    printed = gfortran.output(f"use ieee_arithmetic\n{prints}{show}end\n", "-fno-range-check")
    assert ours == dict(zip(ours, map(int, printed), strict=True))


def test_keywords_in_any_order():
    assert value_of("selected_real_kind", r=number(300)[1]) == 8
    assert value_of("mod", p=number(3)[1], a=number(7)[1]) == 1


@pytest.mark.parametrize(
    ("name", "operands"),
    [
        ("selected_real_kind", [number(6)[1], UNKNOWN_INTEGER]),
        ("selected_char_kind", [Operand(Type("character", 1), 0)]),
        ("max", [number(1)[1], number(2)[1], UNKNOWN_INTEGER]),
        ("mod", [number(1)[1], number(0)[1]]),
        ("modulo", [number(1)[1], number(0)[1]]),
        ("abs", [number(-128, 1)[1]]),
        ("int", [number(300)[1], number(1)[1]]),
        ("int", [number(3)[1], UNKNOWN_INTEGER]),
        ("ishft", [number(1)[1], number(2**31 - 1)[1]]),
        ("ibset", [number(1)[1], number(-1)[1]]),
        ("kind", [Operand(Type("real"), 0)]),
        ("huge", [Operand(Type("real", 4), 0)]),
        ("size", [Operand(INTEGER, 2, size=6), number(1)[1]]),
        ("storage_size", [Operand(Type("character", 1), 0)]),
        ("len", [text("é")[1]]),
    ],
)
def test_no_value_unless_it_is_sure(name, operands):
    assert value_of(name, *operands) is None
