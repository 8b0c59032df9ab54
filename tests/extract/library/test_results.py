"""Every intrinsic function is called on many types and ranks, and compared with gfortran."""

from itertools import product

import pytest

from factran.extract.library.intrinsics import intrinsic_function, intrinsic_names
from factran.extract.library.types import UNKNOWN, Kinds, Operand, Type

BASES = {"integer": 1, "real": 2, "complex": 4, "logical": 8, "character": 16}
KINDS = {
    "integer": (1, 2, 4, 8, 16),
    "real": (4, 8, 10, 16),
    "complex": (4, 8, 10, 16),
    "logical": (1, 2, 4, 8, 16),
    "character": (1, 4),
}
TYPES = [Type(base, kind) for base in KINDS for kind in KINDS[base]]
TRIED = [Type(base, kind) for base in ("integer", "real", "complex") for kind in (4, 8)] + [
    Type("logical", 1),
    Type("character", 1),
]

# Functions that this program cannot try: gfortran 12 lacks them, or they need derived types,
# coarrays, pointers, procedures or dummy arguments.
UNTRIED = """
allocated associated c_associated c_funloc c_loc coshape extends_type_of get_team ieee_class
ieee_fma ieee_int ieee_max_num ieee_max_num_mag ieee_min_num ieee_min_num_mag ieee_next_down
ieee_next_up ieee_quiet_eq ieee_quiet_ge ieee_quiet_gt ieee_quiet_le ieee_quiet_lt ieee_quiet_ne
ieee_real ieee_signaling_eq ieee_signaling_ge ieee_signaling_gt ieee_signaling_le ieee_signaling_lt
ieee_signaling_ne ieee_signbit ieee_support_flag ieee_support_halting ieee_support_rounding
ieee_value image_index lcobound null out_of_range present reduce same_type_as ucobound
"""

# Functions with an argument that gfortran 12 lacks, or that this program cannot supply.
KEYWORDS_UNTRIED = """
failed_images ieee_rint ieee_selected_real_kind image_status num_images stopped_images team_number
this_image
"""


def variable(type_, rank):
    return f"{type_.base}{type_.kind}_{rank}", Operand(type_, rank, size=13**rank if rank else None)


def constant(value):
    return str(value), Operand(Type("integer", 4), 0, value)


def actual(function, keyword, type_, rank):
    """An argument that suits `keyword`, in a call on data of this type and rank."""
    if function.name in ("dtime", "etime"):
        return variable(type_, 1)
    if keyword == "values":
        return "statistics", Operand(Type("integer"), 1, size=13)
    if keyword == "vector":
        return variable(type_, 1)
    if keyword == function.arguments[0] and keyword not in ("n", "n1"):
        return variable(type_, rank)
    if keyword == "kind":
        return constant(4 if function.name in ("achar", "char") or type_.kind == 8 else 8)
    if keyword == "shape":
        return "[2, 1, 1]", Operand(Type("integer", 4), 1, size=3)
    if keyword == "mask" and function.name != "merge_bits":
        return variable(Type("logical", 4), rank)
    if keyword == "back":
        return variable(Type("logical", 4), 0)
    if keyword in ("value", "boundary"):
        return variable(type_, 0)
    if keyword == "c":
        return variable(Type("character", 1), 0)
    counts = "dim handler i len n n1 n2 ncopies pos r radix shift size"
    return (
        constant(2 if keyword == "radix" else 1)
        if keyword in counts.split()
        else variable(type_, rank)
    )


def calls_of(function):
    """Calls as lists of (keyword, text, operand): the shortest by position, the rest by keyword."""
    for form in function.forms:
        ranks = (0,) if form.rank_rule == "elemental" else (0, 1, 2)
        required = [name for name in form.arguments if name in form.required]
        optional = [name for name in form.arguments if name not in form.required]
        for type_, rank in product(TRIED, ranks):
            given = {name: actual(function, name, type_, rank) for name in form.arguments}
            yield [("", *given[name]) for name in required]
            for extra in optional:
                yield [(name, *given[name]) for name in [extra, *required]]
            if optional:
                yield [("", *given[name]) for name in form.arguments]
            else:
                yield [(name, *given[name]) for name in required]
                rank = 2 if form.rank_rule == "elemental" else rank
                yield [(name, *actual(function, name, type_, rank)) for name in required]


def mixed_calls():
    """Calls whose result depends on two different types, kinds or ranks."""
    names = "max min mod modulo dim sign cmplx complex ieee_rem amax1 dmax1 max0 and ishft"
    for name, left, right in product(names.split(), TRIED, TRIED):
        yield name, [("", *variable(left, 0)), ("", *variable(right, 1 if name == "max" else 0))]
    shapes = {"matmul": [(1, 2), (2, 1)], "dot_product": [(1, 1)], "transfer": [(1, 0), (0, 2)]}
    for name, left, right in product(shapes, TRIED, TRIED):
        for left_rank, right_rank in shapes[name]:
            yield name, [("", *variable(left, left_rank)), ("", *variable(right, right_rank))]


def spelled(name, call):
    listed = ", ".join(f"{keyword}={text}" if keyword else text for keyword, text, _ in call)
    return f"{name}({listed})"


def preamble():
    """`kind(tag(x))` tells the base type of x. Like any inquiry, it does not evaluate x."""
    lines = [
        "program main",
        "use ieee_arithmetic",
        "use iso_c_binding",
        "use iso_fortran_env, only: compiler_version, compiler_options",
        "implicit none",
    ]
    lines.append("interface tag")
    for type_ in TYPES:
        lines.append(f"integer({BASES[type_.base]}) function tag_{type_.base}{type_.kind}(x)")
        lines.append(f"{type_.base}(kind={type_.kind}) :: x(..)")
        lines.append("end function")
    lines += ["end interface", "integer :: statistics(13)"]
    for type_, rank in product(TYPES, (0, 1, 2)):
        shape = ("", "(13)", "(13, 13)")[rank]
        lines.append(f"{type_.base}(kind={type_.kind}) :: {variable(type_, rank)[0]}{shape}")
    return lines


def gfortran_results(gfortran, expressions, flags):
    """(type, rank) for each of the expressions that gfortran accepts."""
    head = preamble()

    def program(statements):
        show = ["contains", "subroutine show(a)", "integer :: a(3)", "print *, a", "end subroutine"]
        return "\n".join([*head, *statements, *show, "end program\n"])

    rejected = gfortran.errors(program(f"print *, tag({text})" for text in expressions), *flags)
    valid = [text for line, text in enumerate(expressions, len(head) + 1) if line not in rejected]
    shows = (f"call show([kind(tag({text})), kind({text}), size(shape({text}))])" for text in valid)
    bases = {tag: base for base, tag in BASES.items()}
    rows = (map(int, row.split()) for row in gfortran.output(program(shows), *flags))
    return {
        text: (Type(bases[tag], kind), rank)
        for text, (tag, kind, rank) in zip(valid, rows, strict=True)
    }


def result_of(name, call, kinds):
    operands = [(keyword, operand) for keyword, _, operand in call]
    return intrinsic_function(name).result(operands, kinds)


def contradicts(result, type_, rank):
    return (
        result.type.base not in ("", type_.base)
        or result.type.kind not in (0, type_.kind)
        or result.rank not in (-1, rank)
    )


def with_one_unknown(call):
    for position, (keyword, text, _) in enumerate(call):
        yield [*call[:position], (keyword, text, Operand(UNKNOWN, -1)), *call[position + 1 :]]


@pytest.mark.parametrize(
    ("flags", "kinds"),
    [
        ((), Kinds()),
        (("-fdefault-integer-8", "-fdefault-real-8", "-fdefault-double-8"), Kinds(8, 8, 8)),
    ],
    ids=["default", "wide"],
)
def test_types_kinds_and_ranks_are_gfortrans(gfortran, flags, kinds):
    names = {name for name in intrinsic_names() if intrinsic_function(name)} - set(UNTRIED.split())
    calls = [(name, call) for name in sorted(names) for call in calls_of(intrinsic_function(name))]
    by_text = {spelled(name, call): (name, call) for name, call in [*calls, *mixed_calls()]}
    expected = gfortran_results(gfortran, list(by_text), ("-fcoarray=single", *flags))

    wrong, exact, by_keyword = {}, set(), set()
    for text, (type_, rank) in expected.items():
        name, call = by_text[text]
        result = result_of(name, call, kinds)
        if (result.type, result.rank) == (type_, rank):
            exact.add(name)
        by_keyword.update((name, keyword) for keyword, _, _ in call)
        for variant in [call, *with_one_unknown(call)]:
            if contradicts(result := result_of(name, variant, kinds), type_, rank):
                wrong[text] = (result, type_, rank)
    assert wrong == {}
    assert names - exact == set()
    keywords = {(name, keyword) for name in names for keyword in intrinsic_function(name).arguments}
    assert {name for name, _ in keywords - by_keyword} <= set(KEYWORDS_UNTRIED.split())
