import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factran.extract.library.intrinsics import (
    intrinsic_function,
    intrinsic_names,
    intrinsic_subroutine,
    is_standard,
    needs_module,
)
from factran.extract.library.types import UNKNOWN, UNKNOWN_OPERAND, Kinds, Operand, Type

INTEGER = Type("integer", 4)
DOUBLE = Type("real", 8)
MATRIX = Operand(DOUBLE, 2)
PLAIN = sorted(name for name in intrinsic_names() if not needs_module(name))
NOT_IN_GFORTRAN_12 = {"coshape", "out_of_range", "reduce"}


def result(name, *operands, **keywords):
    call = [*(("", operand) for operand in operands), *keywords.items()]
    return intrinsic_function(name).result(call, Kinds())


def test_gfortran_knows_every_name_and_which_are_standard(gfortran):
    source = "".join(f"intrinsic {name}\n" for name in PLAIN) + "end\n"
    unknown = {PLAIN[line - 1] for line in gfortran.errors(source)}
    assert unknown <= NOT_IN_GFORTRAN_12
    extensions = {PLAIN[line - 1] for line in gfortran.errors(source, "-std=f2018")} - unknown
    assert extensions == {name for name in PLAIN if not is_standard(name)}


def test_subroutines_have_gfortrans_keywords(gfortran):
    names = [name for name in PLAIN if intrinsic_subroutine(name)]
    calls = [
        f"call {name}({', '.join(f'{word}=i' for word, _ in intrinsic_subroutine(name).arguments)})"
        for name in names
    ]
    source = "\n".join([*calls, "call cpu_time(tiem=i)", "end\n"])
    errors = gfortran.errors(source, "-fcoarray=single")
    refused = {
        [*names, "misspelled"][line - 1]
        for line, message in errors.items()
        if re.search("keyword|Too many|Missing actual", message)
    }
    # Fortran 2018 gave these a STAT or ERRMSG argument, which gfortran 12 lacks.
    newer = {"get_command", "get_command_argument", "get_environment_variable", "move_alloc"}
    assert refused - newer == {"misspelled"}


def test_other_names_are_not_intrinsic():
    assert intrinsic_function("dgemm") is None
    assert intrinsic_function("random_number") is None
    assert intrinsic_subroutine("sqrt") is None
    assert not is_standard("dgemm")


def test_module_procedures():
    assert all(map(needs_module, ("c_loc", "c_f_pointer", "ieee_is_nan", "compiler_version")))
    assert not any(map(needs_module, ("loc", "isnan", "size")))
    assert result("c_loc", MATRIX) == Operand(Type("derived", name="iso_c_binding::c_ptr"), 0)


@pytest.mark.parametrize(
    ("name", "generic"),
    [
        ("dsqrt", "sqrt"),
        ("cdlog", "log"),
        ("zlog", "log"),
        ("dcosd", "cosd"),
        ("dmax1", "max"),
        ("min0", "min"),
        ("amax0", "amax0"),
        ("max1", "max1"),
        ("cosh", "cosh"),
    ],
)
def test_generic_names(name, generic):
    assert intrinsic_function(name).generic == generic


def test_every_generic_name_is_its_own_generic():
    generics = {function.generic for function in map(intrinsic_function, PLAIN) if function}
    assert {intrinsic_function(name).generic for name in generics} == generics


def test_what_functions_do_to_arguments():
    assert intrinsic_function("size").inquires == {"array"}
    assert intrinsic_function("transfer").inquires == {"mold"}
    assert intrinsic_function("allocated").inquires == {"array", "scalar"}
    assert intrinsic_function("len_trim").inquires == set()
    assert intrinsic_function("etime").writes == {"x"}
    assert intrinsic_function("reduce").calls == {"operation"}
    assert intrinsic_function("rand").effects == {"state"}
    assert intrinsic_function("sqrt").effects == set()


def test_keywords_by_position():
    assert list(map(intrinsic_function("size").keyword, range(4))) == ["array", "dim", "kind", ""]
    assert intrinsic_function("max").keyword(11) == "a12"


@pytest.mark.parametrize(
    ("array", "second", "rank"),
    [
        (MATRIX, Operand(INTEGER, 0), 1),
        (MATRIX, Operand(Type("logical", 4), 0), 0),
        (MATRIX, Operand(UNKNOWN, 2), 0),
        (MATRIX, UNKNOWN_OPERAND, -1),
        (Operand(DOUBLE, 1), UNKNOWN_OPERAND, 0),
    ],
)
def test_the_second_argument_of_sum_is_dim_or_mask(array, second, rank):
    assert result("sum", array, second) == Operand(DOUBLE, rank)


def test_sizes_carry_through_to_reshape():
    shape = result("shape", Operand(DOUBLE, 3))
    assert shape == Operand(INTEGER, 1, size=3)
    assert result("reshape", MATRIX, result("abs", shape)).rank == 3
    assert result("reshape", MATRIX, Operand(INTEGER, 1)).rank == -1


def test_derived_types_carry_through():
    point = Operand(Type("derived", name="geometry::point"), 1)
    assert result("spread", point, Operand(INTEGER, 0), Operand(INTEGER, 0)).type == point.type
    assert result("null", point) == point
    assert result("null") == UNKNOWN_OPERAND


def test_a_boz_constant_takes_the_other_kind():
    wide = Operand(Type("integer", 8), 0)
    assert result("iand", Operand(Type("boz"), 0), wide) == wide


def test_a_call_that_fits_no_form_is_unknown():
    assert result("sqrt") == UNKNOWN_OPERAND
    assert result("sqrt", MATRIX, MATRIX) == UNKNOWN_OPERAND
    assert result("sqrt", MATRIX, x=MATRIX) == UNKNOWN_OPERAND
    assert result("max", MATRIX, MATRIX, dim=MATRIX) == UNKNOWN_OPERAND


BASES = ("integer", "real", "complex", "logical", "character", "derived", "boz", "procedure", "")
OPERANDS = st.builds(
    Operand,
    st.builds(Type, st.sampled_from(BASES), st.sampled_from((0, 1, 3, 4, 8))),
    st.integers(-1, 2),
    st.none() | st.integers(),
    st.none() | st.integers(0, 3),
) | st.builds(Operand, st.just(INTEGER), st.just(0), st.integers())


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.lists(OPERANDS, max_size=4))
def test_any_operands_give_a_well_formed_result(operands):
    for name in filter(intrinsic_function, intrinsic_names()):
        found = result(name, *operands)
        assert found.type.base in BASES
        assert found.type.kind >= 0
        assert found.rank >= -1
        assert found.value is None or (type(found.value), found.rank) == (int, 0)
        assert found.size is None or found.size >= 0
