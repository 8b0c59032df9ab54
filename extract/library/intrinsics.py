"""The intrinsic procedures: those of Fortran 2018, of its modules, and gfortran's extensions.

Names and keywords are given in lower case.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import cycle

from factran.extract.library import function_table
from factran.extract.library.folding import fold
from factran.extract.library.models import Model, expand_braces, packaged_models
from factran.extract.library.results import Bound, result_shape, result_type
from factran.extract.library.types import UNKNOWN, UNKNOWN_OPERAND, Kinds, Operand, Type

_ROW = re.compile(r"(\S+)\((.*)\) +(\S+) +(\S+)([a-z ]*)(?:=(\w*))?")
_NUMBERED = re.compile(r"a[1-9][0-9]*")
_TEAM_TYPE = "iso_fortran_env::team_type"


@dataclass(frozen=True, slots=True)
class _Form:
    """One way to call a function: a line of the function table."""

    arguments: tuple[str, ...]
    required: frozenset[str]
    variadic: bool
    type_rule: str
    rank_rule: str

    def keyword(self, position: int) -> str:
        if self.variadic:
            return f"a{position + 1}"
        return self.arguments[position] if position < len(self.arguments) else ""

    def bind(self, operands: Sequence[tuple[str, Operand]]) -> Bound | None:
        """The operands by keyword, or None if the call does not have this form."""
        bound = {
            keyword or self.keyword(position): operand
            for position, (keyword, operand) in enumerate(operands)
        }
        if len(bound) < len(operands) or not self.required <= bound.keys():
            return None
        if self.variadic:
            return bound if all(map(_NUMBERED.fullmatch, bound)) else None
        ordered = {name: bound[name] for name in self.arguments if name in bound}
        return ordered if len(ordered) == len(bound) else None


@dataclass(frozen=True, slots=True)
class IntrinsicFunction:
    name: str
    generic: str
    """The generic function with exactly this meaning, such as `sqrt` for `dsqrt`, else `name`."""
    arguments: tuple[str, ...]
    """The keywords of the fullest form, in order."""
    inquires: frozenset[str]
    """Arguments whose value is not read: only their shape, type, presence or address."""
    writes: frozenset[str]
    """Arguments that may be written, wholly or in part."""
    calls: frozenset[str]
    """Arguments that are procedures, and may be called."""
    effects: frozenset[str]
    forms: tuple[_Form, ...]

    def keyword(self, position: int) -> str:
        """The keyword at a position (from 0) of the fullest form, or "" beyond its end."""
        return self.forms[0].keyword(position)

    def result(self, operands: Sequence[tuple[str, Operand]], kinds: Kinds) -> Operand:
        """What is sure of the result. Each operand comes with its keyword, or "" if it has none."""
        results = [
            self._result(form, bound, kinds)
            for form in self.forms
            if (bound := form.bind(operands)) is not None
            and (len(self.forms) == 1 or all(map(_may_be, bound, bound.values())))
        ]
        return reduce(_agreement, results) if results else UNKNOWN_OPERAND

    def _result(self, form: _Form, operands: Bound, kinds: Kinds) -> Operand:
        type_ = result_type(form.type_rule, operands, kinds)
        rank, size = result_shape(form.rank_rule, operands)
        is_integer = type_.base == "integer" and rank == 0
        value = fold(self.generic, operands, type_.kind) if is_integer else None
        return Operand(type_, rank, value, size)


def intrinsic_function(name: str) -> IntrinsicFunction | None:
    return _functions().get(name)


def intrinsic_subroutine(name: str) -> Model | None:
    return _subroutines().get(name)


def intrinsic_names() -> frozenset[str]:
    """The names of all the functions and subroutines."""
    return frozenset(_functions().keys() | _subroutines().keys())


def is_standard(name: str) -> bool:
    """Whether Fortran 2018 has an intrinsic of this name, by itself or in an intrinsic module."""
    return name in _names("standard") or needs_module(name)


def needs_module(name: str) -> bool:
    """Whether the intrinsic is visible only through an intrinsic module."""
    return name in _names("in_modules")


def _may_be(keyword: str, operand: Operand) -> bool:
    """Whether an operand suits one of the arguments that tell a function's forms apart."""
    type_ = operand.type
    if keyword in ("dim", "distance"):
        return type_.base in ("integer", "") and operand.rank <= 0
    if keyword == "mask":
        return type_.base in ("logical", "")
    if keyword == "team":
        return type_.base == "" or (type_.base == "derived" and type_.name in (_TEAM_TYPE, ""))
    return keyword != "coarray" or type_.name != _TEAM_TYPE


def _agreement(left: Operand, right: Operand) -> Operand:
    """What holds whichever of two forms the call has."""
    if left == right:
        return left
    type_ = left.type
    if type_ != right.type:
        type_ = Type(type_.base) if type_.base == right.type.base else UNKNOWN
    return Operand(type_, left.rank if left.rank == right.rank else -1)


_TABLES = {
    "standard": function_table.STANDARD,
    "in_modules": function_table.IN_MODULES,
    "extensions": function_table.EXTENSIONS,
}


@cache
def _group(group: str) -> tuple[dict[str, IntrinsicFunction], dict[str, Model]]:
    functions: dict[str, IntrinsicFunction] = {}
    for line in filter(None, _TABLES[group].splitlines()):
        for function in _read_row(line):
            first = functions.get(function.name)
            functions[function.name] = _with_forms_of(first, function) if first else function
    return functions, {model.name: model for model in packaged_models(f"intrinsics_{group}")}


@cache
def _names(group: str) -> frozenset[str]:
    return frozenset(name for procedures in _group(group) for name in procedures)


@cache
def _functions() -> dict[str, IntrinsicFunction]:
    return {name: function for group in _TABLES for name, function in _group(group)[0].items()}


@cache
def _subroutines() -> dict[str, Model]:
    return {name: model for group in _TABLES for name, model in _group(group)[1].items()}


def _with_forms_of(first: IntrinsicFunction, other: IntrinsicFunction) -> IntrinsicFunction:
    return replace(first, inquires=first.inquires | other.inquires, forms=first.forms + other.forms)


def _read_row(line: str) -> Iterator[IntrinsicFunction]:
    row = _ROW.fullmatch(line)
    assert row, line
    pattern, listed, type_rule, rank_rule, effects, generic = row.groups()
    entries = [entry.rpartition(" ") for entry in listed.split(", ") if entry not in ("", "...")]
    modes = {name.rstrip("?"): mode for mode, _, name in entries}
    required = frozenset(name for _, _, name in entries if not name.endswith("?"))
    form = _Form(tuple(modes), required, listed.endswith("..."), type_rule, rank_rule)
    inquires, writes, calls = (
        frozenset(name for name in modes if modes[name] == mode)
        for mode in ("none", "write", "call")
    )
    names = expand_braces(pattern)
    stems = expand_braces(pattern[pattern.rindex("{") :]) if generic == "" else names
    for name, stem in zip(names, cycle(stems)):
        yield IntrinsicFunction(
            name=name,
            generic=generic or stem,
            arguments=form.arguments,
            inquires=inquires,
            writes=writes,
            calls=calls,
            effects=frozenset(effects.split()),
            forms=(form,),
        )
