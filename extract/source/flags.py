"""Compilers' flags in, reading options out: gfortran, flang, Intel and NVIDIA."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from factran.extract.source.macros import OPENACC_VERSION
from factran.extract.source.records import ReadOptions
from factran.extract.source.tree import source_name

_SPELLINGS: list[tuple[str, dict[str, Any]]] = [
    ("-cpp -fpp -Mpreprocess", {"preprocess": True}),
    ("-nocpp -nofpp -no-fpp", {"preprocess": False}),
    ("-ffixed-form -fixed -nofree -FI -Mfixed -Mnofree -Mnofreeform", {"form": "fixed"}),
    ("-ffree-form -free -nofixed -FR -Mfree -Mfreeform -Mnofixed", {"form": "free"}),
    ("-72 -noextend-source -noextend_source", {"line_length": 72}),
    ("-80", {"line_length": 80}),
    ("-132 -extend-source -extend_source -Mextend", {"line_length": 132}),
    ("-fopenmp -qopenmp -fiopenmp -openmp -mp", {"openmp": True}),
    ("-fno-openmp -qno-openmp -nomp", {"openmp": False}),
    ("-fno-automatic -save -noauto -Msave", {"saves_locals": True}),
    ("-fautomatic -auto -Mnosave", {"saves_locals": False}),
    ("-i2", {"integer_kind": 2}),
    ("-i4", {"integer_kind": 4}),
    ("-i8 -fdefault-integer-8 -finteger-4-integer-8", {"integer_kind": 8}),
    ("-r4 -Mnor8", {"real_kind": 4}),
    ("-r8 -Mr8 -autodouble -fdefault-real-8 -freal-4-real-8", {"real_kind": 8}),
    ("-fdefault-real-10", {"real_kind": 10}),
    ("-r16 -fdefault-real-16", {"real_kind": 16}),
    ("-xf77", {"form": "fixed", "preprocess": False}),
    ("-xf77-cpp-input", {"form": "fixed", "preprocess": True}),
    ("-xf95", {"preprocess": False}),
    ("-xf95-cpp-input", {"preprocess": True}),
]
_SWITCHES = {flag: settings for flags, settings in _SPELLINGS for flag in flags.split()}
_FOLDER_FLAGS = ("-I", "-iquote", "-isystem", "-idirafter")
"""In the order in which their folders are searched."""
_TAKES_VALUE = frozenset({*_FOLDER_FLAGS, "-D", "-U", "-x", "-o", "-J", "-module", "-MF", "-MT"})
_MAY_TAKE_NUMBER = re.compile(r"-(?:extend[-_]source|(?:integer|real|double)[-_]size)")
_LINE_LENGTH = re.compile(r"-(?:ffixed-line-length[-=]|extend[-_]source=?)(none|[0-9]{1,6})")
_SIZE = re.compile(r"-(integer|real|double)[-_]size=?(16|32|64|128)")


def options_from_flags(flags: Sequence[str], directory: str) -> ReadOptions:
    """The options that a compiler run in `directory` would take. Other flags are ignored."""
    settings: dict[str, Any] = {}
    folders: dict[str, list[str]] = {flag: [] for flag in _FOLDER_FLAGS}
    macros: dict[str, str | None] = {}
    if _is_on("openacc", flags):
        macros |= {"_OPENACC": f"_OPENACC={OPENACC_VERSION}", "_REENTRANT": "_REENTRANT"}
    for flag in _with_values(flags):
        if flag.startswith(("-mp=", "-fopenmp=", "-qopenmp=")):
            flag = flag.partition("=")[0]
        if flag in _SWITCHES:
            settings.update(_SWITCHES[flag])
        elif found := _LINE_LENGTH.fullmatch(flag):
            settings["line_length"] = 0 if found[1] == "none" else int(found[1])
        elif found := _SIZE.fullmatch(flag):
            settings[f"{found[1]}_kind"] = int(found[2]) // 8
        elif flag.startswith(("-D", "-U")) and flag[2:]:
            macros[macro_name(flag[2:])] = flag[2:] if flag[1] == "D" else None
        elif prefix := next((each for each in _FOLDER_FLAGS if flag.startswith(each)), None):
            folders[prefix].append(source_name(os.path.join(directory, flag[len(prefix) :])))
    if _is_on("openmp-simd", flags) and not settings.get("openmp"):
        # gfortran then reads `!$` lines as code, but defines no macro.
        settings["openmp"] = True
        macros = {"_OPENMP": None, "_REENTRANT": None} | macros
    options = ReadOptions(
        include_folders=tuple(dict.fromkeys(name for each in folders.values() for name in each)),
        defines=tuple(definition for definition in macros.values() if definition),
        undefines=tuple(name for name, definition in macros.items() if not definition),
        **settings,
    )
    # gfortran and flang promote DOUBLE PRECISION along with REAL, unless told not to.
    if any(flag.startswith("-fdefault-real-") for flag in flags):
        return replace(options, double_kind=8 if "-fdefault-double-8" in flags else 16)
    return options


def macro_name(definition: str) -> str:
    return re.split(r"[=(]", definition, maxsplit=1)[0]


def _is_on(feature: str, flags: Sequence[str]) -> bool:
    """Whether `-fFEATURE` is given, and no `-fno-FEATURE` after it."""
    given = [flag for flag in flags if flag in (f"-f{feature}", f"-fno-{feature}")]
    return given[-1:] == [f"-f{feature}"]


def _with_values(flags: Sequence[str]) -> Iterator[str]:
    """Each flag, with its value attached if that is a word of its own."""
    index = 0
    while index < len(flags):
        flag, following = flags[index], "".join(flags[index + 1 : index + 2])
        if flag in _TAKES_VALUE or (_MAY_TAKE_NUMBER.fullmatch(flag) and following.isdigit()):
            yield flag + following
            index += 1
        elif flag.startswith("-Wp,"):
            yield from _with_values(flag.split(",")[1:])
        else:
            yield flag
        index += 1
