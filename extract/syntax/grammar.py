"""fparser's grammar classes, applied to skeletons. No other module sees fparser's nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from factran.extract.syntax import matches

_PLACEHOLDER = re.compile(r"\bv?(\d+)\b")
_WORD = re.compile(r"\w+")


@dataclass(frozen=True, slots=True)
class Node:
    """A node of fparser's, or one of the lists, words and Nones among its items."""

    kind: str = ""
    """The name of fparser's class."""
    word: str = ""
    """The text of a leaf, in lower case."""
    items: tuple[Node, ...] = ()
    holes: tuple[int, ...] = ()
    """The numbers of the placeholders below this node, in the order of the text."""

    def __bool__(self) -> bool:
        return bool(self.word or self.items)


@lru_cache(maxsize=1 << 14)
def match(rule: str, skeleton: str) -> Node | None:
    """The tree that fparser's class `rule` gives for `skeleton`, or None if it does not fit."""
    if (key := f"{rule} {skeleton}") in matches.recalled:
        return _from_plain(*plain) if (plain := matches.recalled[key]) else None
    node = _parse(rule, skeleton)
    if len(skeleton) <= matches.LONGEST_SKELETON:
        matches.found[key] = None if node is None else _plain(node)
    return node


def _plain(node: Node) -> list[Any]:
    return [node.kind, node.word, list(map(_plain, node.items)), node.holes]


def _from_plain(kind: str, word: str, items: list[Any], holes: list[int]) -> Node:
    return Node(kind, word, tuple(_from_plain(*each) for each in items), tuple(holes))


def _parse(rule: str, skeleton: str) -> Node | None:
    classes, subclasses = _grammar()
    grammar_class = classes[rule]
    try:
        with _own_subclasses(classes["Base"], subclasses):
            parsed = grammar_class(skeleton)
        printed = str(parsed)
    except (RecursionError, MemoryError):  # These say nothing of the text, and are not cached.
        raise
    except Exception:  # Besides NoMatchError, bad text trips assertions and index errors.
        return None
    if parsed is None or skeleton.endswith(","):
        return None
    node = _convert(parsed)
    # Some classes ignore text that they do not understand.
    if node.holes != tuple(map(int, _PLACEHOLDER.findall(skeleton))):
        return None
    return node if _keeps_words(skeleton, printed) else None


def _keeps_words(skeleton: str, printed: str) -> bool:
    letters = printed.lower().replace(" ", "")
    return all(word in letters for word in set(_WORD.findall(_PLACEHOLDER.sub("", skeleton))))


@cache
def _grammar() -> tuple[dict[str, Any], object]:
    """The classes of Fortran 2008 by name, and the table of their alternatives."""
    from fparser.two import Fortran2003, Fortran2008
    from fparser.two.parser import ParserFactory

    with _own_subclasses(Fortran2003.Base, {}):
        ParserFactory().create(std="f2008")
        return {**vars(Fortran2003), **vars(Fortran2008)}, Fortran2003.Base.subclasses


@contextmanager
def _own_subclasses(base: Any, subclasses: object) -> Iterator[None]:
    """fparser has one table for the whole process, where a user's script may want Fortran 2003."""
    theirs, base.subclasses = base.subclasses, subclasses
    try:
        yield
    finally:
        base.subclasses = theirs


def _convert(parsed: Any) -> Node:
    if parsed is None:
        return Node()
    kind = type(parsed).__name__
    children = parsed if isinstance(parsed, list | tuple) else getattr(parsed, "items", None)
    if children is None:
        word = str(parsed).lower()
        hole = _PLACEHOLDER.fullmatch(word)
        return Node(kind, word, holes=(int(hole[1]),) if hole else ())
    items = tuple(map(_convert, children))
    return Node(kind, "", items, tuple(sorted(hole for item in items for hole in item.holes)))
