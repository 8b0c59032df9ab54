"""Reading the commonest queries without the parser, whose loading would dominate their time."""

import re
from functools import cache
from pathlib import Path

from factran.solvers.datalog.source import Source
from factran.solvers.datalog.syntax import Alternatives, Atom, Constant, Term, Variable, Wildcard

_NAME = r"[a-zA-Z]\w*"
_TERM = rf'"[^"\\]*"|{_NAME}|_|[0-9]{{1,9}}'
_ATOM = re.compile(
    rf"\s*(!?)({_NAME})\((\s*(?:{_TERM})\s*(?:,\s*(?:{_TERM})\s*)*)\)\s*(?:,(?=\s*\S)|\Z)", re.ASCII
)
_TERMS = re.compile(_TERM, re.ASCII)


@cache
def _reserved() -> frozenset[str]:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return frozenset(re.findall(r'"(\w+)"', grammar))


def plain_query(source: Source) -> Alternatives | None:
    """The body, if it is only atoms of variables, `_`, and constants with no escape or sign."""
    atoms: list[Atom] = []
    position = 0
    while position < len(source.text):
        if not (found := _ATOM.match(source.text, position)):
            return None
        words = list(_TERMS.finditer(source.text, *found.span(3)))
        if not _reserved().isdisjoint([found[2], *(word[0] for word in words)]):
            return None
        terms = tuple(_term(word, source) for word in words)
        atoms.append(Atom(source.place(found.start(2)), found[2], terms, bool(found[1])))
        position = found.end()
    return (tuple(atoms),)


def _term(word: re.Match[str], source: Source) -> Term:
    at, text = source.place(word.start()), word[0]
    if text.startswith('"'):
        return Constant(at, text[1:-1], "symbol")
    if text.isdigit():
        return Constant(at, int(text), "number")
    return Wildcard(at) if text == "_" else Variable(at, text)
