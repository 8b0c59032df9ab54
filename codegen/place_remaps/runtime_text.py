"""Names, places and mappings as the arguments of the routines in runtime.f90."""

import posixpath
import re
from dataclasses import replace
from zlib import crc32

from factran.solvers.remaps.directives import Lines
from factran.solvers.remaps.mappings import Mapping, with_values
from factran.solvers.remaps.program import Program

_PIECE = 30
_LONGEST_REST = 100
_VALUE = "@"


def mapping_text(program: Program, mapping: Mapping | None, proc: str) -> tuple[list[str], str]:
    """The calls that supply its values, and the text that the run-time module compares.

    Values are compared, and not expressions, since decoupling turns `k+1` into `3+1`.
    """
    if mapping is None:
        return [], "' '"
    values: list[str] = []

    def spelling(location: str) -> str:
        return program.names.spelling(proc, location)

    def evaluated(format_: str) -> str:
        spelled = with_values(format_, spelling).replace("number_of_processors()", "1")
        found = re.fullmatch(r"(block|cyclic)\((.*)\)", spelled)
        if not found or found[2].isdigit() or re.search(r"\{|(_of_processors|_shape)\(", spelled):
            return spelled
        values.append(found[2])
        return f"{found[1]}({_VALUE})"

    def marked(location: str) -> str:
        types = program.facts.of("variable_type", location)
        if not spelling(location) or [(x[0], x[2]) for x in types] != [("integer", 0)]:
            return ""
        values.append(spelling(location))
        return _VALUE

    formats = tuple(evaluated(each) for each in mapping.formats)
    is_long = len(mapping.rest) > _LONGEST_REST or _VALUE in mapping.rest
    rest = f"#{crc32(mapping.rest.encode()):x}" if is_long else with_values(mapping.rest, marked)
    text = replace(mapping, formats=formats, rest=rest).text
    return [f"call factran_value(int({each}))" for each in values], _quoted(text)


def name_text(location: str) -> str:
    return _quoted(re.sub(r".*(::|/)", "", location))


def place_text(lines: Lines) -> str:
    return _quoted(f"{posixpath.basename(lines.file)}:{lines.first}")


def _quoted(text: str) -> str:
    """In pieces that fit on any line."""
    text = re.sub(r"[^ -~]|['\"\\!&]", "_", text)
    return " // ".join(f"'{text[at : at + _PIECE]}'" for at in range(0, len(text), _PIECE))
