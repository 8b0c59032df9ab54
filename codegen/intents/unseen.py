"""The names in code that was not analyzed, and that another build may compile."""

import re
from collections import defaultdict
from collections.abc import Iterator

from factran.codegen.outline import Outline

_WORD = re.compile(r"[a-z][\w$]*")
_COMMENT = re.compile(r"!(?!\$).*")


class Unseen:
    def __init__(self, outline: Outline) -> None:
        self._outline, relations = outline, outline.relations
        self._lines: defaultdict[str, dict[int, set[str]]] = defaultdict(dict)
        """By file and line."""
        for _, _, family, text, file, line, _ in relations.rows("directive"):
            if family == "conditional":
                self._lines[file][line] = _words(text)
        read: defaultdict[str, set[int]] = defaultdict(set)
        for each in relations.statements.values():
            is_doubtful = each.is_expanded and each.kind != "declaration"
            if each.kind == "unparsed" or (
                is_doubtful and not outline.cpp.is_steady(each, outline.compiled_in(each.scope))
            ):
                self._lines[each.file][each.line] = _words(each.text)
            elif outline.cpp.has_directive(each.file):
                read[each.file].update(range(each.line, each.end_line + 1))
        for file in read:
            self._lines[file] |= dict(self._left_out(file, read[file]))
        self.everywhere = {
            w for lines in self._lines.values() for each in lines.values() for w in each
        }

    def _left_out(self, file: str, read: set[int]) -> Iterator[tuple[int, set[str]]]:
        source = self._outline.sources[file]
        for number, line in enumerate(source.lines, 1):
            is_code = not (line.lstrip().startswith("#") or (source.is_fixed and line[0] in "cC*"))
            if is_code and number not in read and self._outline.cpp.arms(file, number):
                yield number, _words(line)

    def within(self, procedure: str) -> set[str]:
        """Those between its first line and its last, and in the files that it includes."""
        _, _, file, first, last = self._outline.relations.of("scope", procedure)[0]
        words = {
            w for line, each in self._lines[file].items() if first <= line <= last for w in each
        }
        for line, included in self._outline.relations.of("includes", file):
            if first <= line <= last:
                words.update(*self._lines[included].values())
        return words


def _words(text: str) -> set[str]:
    return set(_WORD.findall(_COMMENT.sub("", text.lower())))
