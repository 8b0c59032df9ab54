import re

import pytest

from factran.extract.library.intrinsics import intrinsic_names, needs_module
from factran.extract.library.models import shipped_models
from factran.extract.library.modules import MODULE_NAMES, builtin_include, intrinsic_module

FLAGS = ("-fopenmp", "-fopenacc", "-fcoarray=single")
NOT_IN_GFORTRAN_12 = {"ieee_away"}

# In the order of their dependences.
ORDERED = sorted(MODULE_NAMES, key=lambda name: name in ("ieee_arithmetic", "omp_lib"))


def declared(module, attribute):
    lines = re.findall(
        rf"^  (?!use)(?:.*, )?{attribute} :: (.*)", intrinsic_module(module), re.MULTILINE
    )
    return [name for line in lines for name in re.findall(r"\w+", re.split("[(=]", line)[0])]


def renamed(module):
    """The module as one that gfortran can compile beside its own."""
    text = re.sub(r"(?m)^  intrinsic ::.*", "", intrinsic_module(module))
    return re.sub(
        r"(module|use,?)(?: intrinsic ::)? (\w+)", lambda m: f"{m[1].rstrip(',')} our_{m[2]}", text
    )


def printing_constants(prefix):
    blocks = []
    for module in ORDERED:
        blocks.append(f"block\nuse {prefix}{module}")
        for name in sorted(set(declared(module, "parameter")) - NOT_IN_GFORTRAN_12):
            blocks.append(f"call show('{name}', shape({name}), transfer([{name}], [0_1]))")
        blocks.append("end block")
    show = "subroutine show(name, extents, bytes)\ncharacter(*) name\ninteger extents(:)\n"
    show += "integer(1) bytes(:)\nprint *, name, extents, '=', bytes\nend subroutine"
    return "\n".join([*blocks, "contains", show, "end\n"])


def test_constants_have_gfortrans_bytes(gfortran):
    theirs = gfortran.output(printing_constants(""), *FLAGS)
    ours = gfortran.output("".join(map(renamed, ORDERED)) + printing_constants("our_"))
    assert ours == theirs
    assert len(ours) > 200


@pytest.mark.parametrize("module", ["omp_lib", "openacc"])
def test_runtime_routines_exist(gfortran, module):
    names = [*declared(module, "external"), "misspelled"]
    source = "".join(f"use {module}, only: {name}\n" for name in names) + "end\n"
    assert [names[line - 1] for line in gfortran.errors(source, *FLAGS)] == ["misspelled"]


def test_runtime_routines_have_models_unless_they_reach_through_pointers():
    routines = {*declared("omp_lib", "external"), *declared("openacc", "external")}
    modelled = {model.name for model in shipped_models() if model.name[:4] in ("omp_", "acc_")}
    assert modelled <= routines
    assert routines - modelled == {
        "omp_realloc",
        "omp_target_associate_ptr",
        "omp_target_disassociate_ptr",
        "omp_target_memcpy",
        "omp_target_memcpy_rect",
    }


def test_each_module_procedure_is_declared_once():
    names = [name for module in MODULE_NAMES for name in declared(module, "intrinsic")]
    assert sorted(names) == sorted(filter(needs_module, intrinsic_names()))


@pytest.mark.parametrize("module", MODULE_NAMES)
def test_one_statement_a_line(module):
    code = [line for line in intrinsic_module(module).splitlines() if not line.startswith("!")]
    assert not re.search("[&;!]", "".join(code))


@pytest.mark.parametrize("name", ["program.f", "program.f90"])
def test_the_include_file_compiles_in_both_forms(gfortran, name):
    body = "      print *, omp_in_parallel(), omp_sched_guided\n      end\n"
    source = f"      implicit none\n{builtin_include('omp_lib.h')}{body}"
    assert max(map(len, source.splitlines())) <= 72
    assert gfortran.output(source, "-fopenmp", name=name)[0].split() == ["F", "3"]


def test_other_names_are_not_built_in():
    assert intrinsic_module("mpi") is None
    assert builtin_include("mpif.h") is None
