"""Names and labels that the program does not have yet."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import chain, count

from factran.codegen.edits import DeclinedError
from factran.codegen.relations import Statement
from factran.codegen.source import Sources

_LONGEST_STEM = 48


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
