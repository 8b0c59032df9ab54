"""Takes out of the sources what only an HPF compiler accepts."""

import re
from collections.abc import Iterator

from factran.codegen.edits import Edit, Position, replace_lines
from factran.codegen.layout import Style
from factran.codegen.place_remaps.directive_text import without_directive
from factran.codegen.source import Sources
from factran.solvers.remaps.directives import Lines
from factran.solvers.rows import Facts

_HEADINGS = ("subroutine", "function", "program", "module", "block_data")
_EXTRINSIC = re.compile(r"""extrinsic\s*\((?:'[^']*'|"[^"]*"|[^)])*\)\s*""", re.IGNORECASE)
_PROCESSORS = "number_of_processors"
_INQUIRY = re.compile(
    rf"""'[^']*'|"[^"]*"|!.*|(?<![\w$%])({_PROCESSORS}\s*\(\s*\))""", re.IGNORECASE
)


def plain_fortran(facts: Facts, sources: Sources) -> list[Edit]:
    """An include file is met once for each scope that includes it, and edited once."""
    edits: list[Edit] = []
    for _, _, family, _, file, first, last in facts.rows("directive"):
        if family == "hpf":
            edits += without_directive(sources[file], Lines(file, first, last))
    is_intrinsic = all(name != _PROCESSORS for _, _, name, *_ in facts.rows("scope"))
    for stmt, _, kind, file, line in facts.rows("statement"):
        text = facts.value("statement_text", stmt)
        column, last, end_column, _ = facts.of("statement_span", stmt)[0]
        lines, source = Lines(file, line, last), sources[file]
        if (plain := _plain(kind, text)) != text:
            if ";" in source.line(line) + source.line(last):
                edits.append(
                    Edit(file, Position(line, column), Position(last, end_column + 1), plain)
                )
            else:
                edits.append(
                    replace_lines(file, line, last, Style.at(source, line).statement(plain))
                )
        elif is_intrinsic and _PROCESSORS in text.lower():
            edits += _one_processor(sources, lines)
    return list(dict.fromkeys(edits))


def _plain(kind: str, text: str) -> str:
    """IMPLICIT NONE must also let the run-time routines be called."""
    if kind == "implicit" and re.match(r"(?i)implicit\s*none.*external", text):
        return "implicit none" if "type" in text.lower() else ""
    return _EXTRINSIC.sub("", text) if kind in _HEADINGS else text


def _one_processor(sources: Sources, lines: Lines) -> Iterator[Edit]:
    for number in range(lines.first, lines.last + 1):
        for found in _INQUIRY.finditer(sources[lines.file].line(number)):
            if found[1]:
                start, end = (Position(number, at + 1) for at in found.span())
                yield Edit(lines.file, start, end, "1".ljust(len(found[1])))
