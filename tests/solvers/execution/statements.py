"""Reads the Fortran that `programs` writes: one statement a line, in lower case."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from tests.solvers.execution.expressions import split


@dataclass
class Unit:
    dummies: list
    host: str | None
    declarations: list = field(default_factory=list)
    body: list = field(default_factory=list)


class Statement(NamedTuple):
    kind: str
    line: int
    parts: tuple
    blocks: tuple = ()


PATTERNS = {
    "do": r"do (\w+) = (.*)",
    "block_if": r"if \((.*)\) then",
    "call": r"call (\w+)\((.*)\)",
    "function": r"(\w+) = (fun\w+)\((.*)\)",
    "read": r"read \*, (.*)",
    "print": r"print \*, (.*)",
    "jump": r"(exit|cycle|return|stop|goto \d+)",
    "label": r"(\d+) continue",
    "assignment": r"(.*?) = (.*)",
}


def parse_statement(text, line):
    if (guard := re.match(r"(if|where) \(", text)) and not text.endswith(" then"):
        ends = (n for n, c in enumerate(text) if c == ")")
        end = next(n for n in ends if text.count("(", 0, n) == text.count(")", 0, n + 1))
        guarded = parse_statement(text[end + 2 :], line)
        return Statement(guard[1], line, (text[guard.end() : end],), ([guarded], []))
    kind, found = next((k, m) for k, p in PATTERNS.items() if (m := re.fullmatch(p, text)))
    return Statement(kind, line, found.groups(), ([], []))


def parse(source):
    units, open_units, blocks = {}, [], []
    for line, text in enumerate(map(str.strip, source.splitlines()), 1):
        if found := re.fullmatch(r"(?:module|subroutine|function) (\w+)(?:\((.*)\))?", text):
            units[found[1]] = Unit(split(found[2] or ""), open_units[-1] if open_units else None)
            open_units.append(found[1])
            blocks = [units[found[1]].body]
        elif re.match(r"end (module|subroutine|function)", text):
            open_units.pop()
        elif re.match(r"(use|integer|logical|common|equivalence)\b", text):
            units[open_units[-1]].declarations.append(text)
        elif text == "else":
            blocks[-1] = blocks[-2][-1].blocks[1]
        elif text in ("end do", "end if"):
            blocks.pop()
        elif text not in ("", "contains", "implicit none"):
            statement = parse_statement(text, line)
            blocks[-1].append(statement)
            if statement.kind in ("do", "block_if"):
                blocks.append(statement.blocks[0])
    return units
