"""The names in code that was not analyzed, and that another build may compile."""

import re
from collections import defaultdict

from factran.codegen.outline import Outline


class Unseen:
    def __init__(self, outline: Outline) -> None:
        self._outline, cpp = outline, outline.cpp
        self._lines: defaultdict[str, dict[int, set[str]]] = defaultdict(dict)
        """By file and line."""
        for file in outline.sources:
            self._lines[file] = {n: _words(text) for n, text in cpp.unseen_code(file).items()}
        for each in outline.relations.statements.values():
            is_doubtful = each.is_expanded and each.kind != "declaration"
            if each.kind == "unparsed" or (
                is_doubtful and not cpp.is_steady(each, outline.compiled_in(each.scope))
            ):
                self._lines[each.file][each.line] = _words(each.text)
        self.everywhere = {
            word for lines in self._lines.values() for each in lines.values() for word in each
        }

    def within(self, procedure: str) -> set[str]:
        """Those between its first line and its last, and in the files that it includes."""
        relations, cpp = self._outline.relations, self._outline.cpp
        _, _, file, first, last = relations.of("scope", procedure)[0]
        found = [words for line, words in self._lines[file].items() if first <= line <= last]
        for line, included in relations.of("includes", file):
            for each in cpp.with_included(included) if first <= line <= last else ():
                found += self._lines[each].values()
        return {word for words in found for word in words}


def _words(text: str) -> set[str]:
    """Components too, since a call may name a procedure by its binding."""
    return set(re.findall(r"[a-z][\w$]*", text.lower()))
