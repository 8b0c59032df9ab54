"""Reads the text of one OpenMP or HPF directive, in which blanks may be missing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

_COMBINING = (
    "parallel|do|simd|teams|distribute|loop|taskloop|sections|workshare|master|masked|target"
)
_ALONE = (
    "taskwait|taskyield|taskgroup|task|scope|section|single|critical|atomic|ordered|flush"
    "|independent"
)
_FIRST = re.compile(rf"\s*(end)?\s*({_COMBINING}|{_ALONE}|(?=threadprivate))")
_FURTHER = re.compile(rf"\s*(?!simdlen)({_COMBINING}|data|enter|exit|update)")
_CLAUSE = re.compile(r"[\s,]*(\w+|(?=\())\s*")
_NAME = re.compile(r"/[\w$]*/|[a-z][\w$]*(?=$|[(%])")
_ASSIGNMENT = re.compile(r"(?:if\(.*?\))?([a-z][\w$]*)=(?!=)(.*)")
_TYPE = re.compile("integer|real|double|complex|logical|character|type|class")
_LOCK = re.compile(r"omp_(set|test|unset)_(?:nest_)?lock")
_MODIFIED = frozenset(["reduction", "in_reduction", "lastprivate", "if"])


class Clause(NamedTuple):
    """A list has one for each item. A clause without parentheses has an empty item."""

    name: str
    modifier: str
    item: str


@dataclass(frozen=True, slots=True)
class Directive:
    constructs: tuple[str, ...]
    """`parallel do` has two."""
    clauses: tuple[Clause, ...] = ()
    is_end: bool = False

    def items(self, name: str) -> list[str]:
        return [each.item for each in self.clauses if each.name == name]


def read_directive(family: str, text: str) -> Directive | None:
    """None for one that has no bearing on races."""
    text = text.lower()
    if family == "conditional":
        return _conditional(text.replace(" ", ""))
    found = _FIRST.match(text) if family in ("omp", "hpf") else None
    if not found or (family == "hpf") != (found[2] == "independent"):
        return None
    constructs, is_end = [found[2] or "threadprivate"], bool(found[1])
    position = found.end()
    while constructs[0] in _COMBINING.split("|") and (more := _FURTHER.match(text, position)):
        constructs.append(more[1])
        position = more.end()
    return Directive(tuple(constructs), tuple(_clauses(text[position:])), is_end)


def lock_operation(text: str) -> Directive | None:
    """Setting a lock starts a construct, and unsetting one ends it."""
    found = _LOCK.search(text)
    return Directive(("lock",), is_end=found[1] == "unset") if found else None


def _conditional(code: str) -> Directive | None:
    """Of the code on `!$` lines, locks, declarations and assignments matter."""
    if lock := lock_operation(code):
        return lock
    if _TYPE.match(code) and len(parts := _split(code, ":")) > 2:
        names = (re.match(r"[\w$]*", each) for each in _split(parts[2], ","))
        return Directive(("declaration",), tuple(Clause("declares", "", n[0]) for n in names if n))
    if found := _ASSIGNMENT.fullmatch(code):
        reads = (Clause("reads", "", name) for name in re.findall(r"[a-z][\w$]*", found[2]))
        return Directive(("assignment",), (Clause("assigns", "", found[1]), *reads))
    return None


def _clauses(text: str) -> Iterator[Clause]:
    position = 0
    while found := _CLAUSE.match(text, position):
        name, position = found[1], found.end()
        if text[position : position + 1] == "(":
            inside = _split(text[position + 1 :], ")")[0]
            position += len(inside) + 2
            yield from _listed(name or "name", inside.replace(" ", ""))
        else:
            yield Clause(name, "", "")


def _listed(name: str, text: str) -> Iterator[Clause]:
    parts = _split(text, ":")
    is_modified = name in _MODIFIED and len(parts) > 1
    modifier, items = (parts[0], parts[1]) if is_modified else ("", parts[0])
    if name == "linear" and (wrapped := re.fullmatch(r"(?:val|ref|uval)\((.*)\)", items)):
        items = wrapped[1]
    for item in _split(items, ","):
        variable = _NAME.match(item)
        yield Clause(name, modifier, variable[0] if variable else item)


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is outside parentheses."""
    parts, depth, start = [], 0, 0
    for position, character in enumerate(text):
        if character == separator and depth == 0:
            parts.append(text[start:position])
            start = position + 1
        else:
            depth += (character == "(") - (character == ")")
    return [*parts, text[start:]]
