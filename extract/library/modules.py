"""The intrinsic modules and the compiler's own include files, as Fortran text."""

from functools import cache
from importlib.resources import files

MODULE_NAMES = (
    "ieee_arithmetic",
    "ieee_exceptions",
    "ieee_features",
    "iso_c_binding",
    "iso_fortran_env",
    "omp_lib",
    "omp_lib_kinds",
    "openacc",
)

# What an include file can hold without a USE statement or a type definition.
_PLAIN_DECLARATIONS = ("integer(", "logical(", "real(", "external ")


def intrinsic_module(name: str) -> str | None:
    """Free-form source: one statement a line, and comments only on lines of their own."""
    return _module_text(name) if name in MODULE_NAMES else None


def builtin_include(name: str) -> str | None:
    """Source that is valid in both fixed and free form."""
    if name != "omp_lib.h":
        return None
    # The components of a type are indented further than the module's own declarations.
    lines = (_module_text("omp_lib_kinds") + _module_text("omp_lib")).splitlines()
    statements = (line.removeprefix("  ") for line in lines)
    return "".join(f"      {line}\n" for line in statements if line.startswith(_PLAIN_DECLARATIONS))


@cache
def _module_text(name: str) -> str:
    path = files("factran.extract.library") / "modules" / f"{name}.f90"
    return path.read_text(encoding="utf-8")
