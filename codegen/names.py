"""Names and labels that the program does not have yet, and the parts of Fortran text."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import chain, count

from factran.codegen.edits import DeclinedError
from factran.codegen.relations import Statement
from factran.codegen.source import Sources

_LONGEST_STEM = 48
_NO_NAME = re.compile(
    r"""_?(?:'[^']*'|"[^"]*")|\.[a-z]+\._?|%\ *[\w$]+
    |(?<![\w$])\d+\.?\d*(?:[edq][-+]?\d+)?_""",
    re.VERBOSE,
)
"""Strings, dotted words, components, and what ties a literal to its kind."""


class FreshNames:
    def __init__(self, sources: Sources, statements: Collection[Statement]) -> None:
        self._sources = sources
        self._statements = statements
        self._given: set[tuple[str, int]] = set()

    @cached_property
    def _words(self) -> set[str]:
        """Those of `!$` lines, and of code that cpp left out, count too."""
        texts = [re.sub(r"!(?!\$).*", "", each.decoded.text) for each in self._sources.values()]
        texts += [each.text for each in self._statements]
        return {word for text in texts for word in re.findall(r"[a-z][\w$]*", text.lower())}

    @cached_property
    def _labels(self) -> defaultdict[str, set[int]]:
        found: defaultdict[str, set[int]] = defaultdict(set)
        for each in self._statements:
            for place in (each.file, each.scope):
                found[place].add(each.label)
        return found

    def name(self, stem: str, suffix: str) -> str:
        """The same for the same arguments."""
        base = f"{stem[:_LONGEST_STEM]}_{suffix}"
        names = chain([base], (f"{base}{number}" for number in count(2)))
        return next(each for each in names if each not in self._words)

    def label(self, like: int, where: Statement) -> int:
        """One of as many digits, so that no text moves to another column."""
        first = 10 ** (len(str(like)) - 1)
        used = self._labels[where.file] | self._labels[where.scope]
        for label in chain(range(like + 1, 10 * first), range(first, like)):
            if label not in used and (where.file, label) not in self._given:
                self._given.add((where.file, label))
                return label
        raise DeclinedError(f"no label as short as {like} is free")

    def take_back_labels(self) -> None:
        self._given.clear()


def split_at_commas(text: str) -> list[str]:
    """Only at those outside brackets and strings."""
    parts, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|.""", text):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def names_in(expression: str) -> set[str]:
    """Of variables, functions and the kinds of literals, in lower case. Components are left out."""
    return set(re.findall(r"(?<![\w$.])[a-z$][\w$]*", _NO_NAME.sub(" ", expression.lower())))


def as_operand(expression: str) -> str:
    """In parentheses, unless it is a name, a number or one reference."""
    is_primary = re.fullmatch(r"[\w$%]+(\([^()]*\))?", expression)
    return expression if is_primary else f"({expression})"


def conjunction(conditions: Collection[str]) -> str:
    loose = re.compile(r"\.(or|n?eqv)\." if len(conditions) > 1 else "$^")
    return " .and. ".join(f"({each})" if loose.search(each) else each for each in conditions)


def squeezed(text: str) -> str:
    return "".join(text.lower().split())


def tidy_sum(expression: str) -> str:
    """An integer expression, with the literals among its terms added up."""
    terms, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|.""", expression):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token in "+-" and depth == 0 and terms[-1].rstrip()[-1:] not in ("", "*", "/"):
            terms.append("")
        terms[-1] += token
    literals = [each for each in terms if re.fullmatch(r"[-+]?\s*\d+\s*", each)]
    total = sum(int("".join(each.split())) for each in literals)
    rest = "".join(each for each in terms if each not in literals).strip().removeprefix("+").strip()
    if not rest:
        return str(total)
    return f"{rest} {'-' if total < 0 else '+'} {abs(total)}" if total else rest
