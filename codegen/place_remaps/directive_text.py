"""The lines of HPF directives: new ones look like the first of their file, or of the program."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from factran.codegen.edits import Edit, replace_lines
from factran.codegen.layout import Style
from factran.codegen.source import SourceFile, Sources
from factran.solvers.remaps.directives import Lines, Part

_SENTINEL = re.compile(r"(\s*)([!cC*]hpf\$)", re.IGNORECASE)
_WORD = re.compile(r"(?<![\w$.])[a-zA-Z][\w$]*")
_KEYWORD = re.compile(
    "(re)?(distribute|align)|with|onto|dynamic|inherit|template|processors|(gen_)?block|cyclic"
    "|indirect|shadow|range|subset"
)


class _Sample(NamedTuple):
    sentinel: str = "!HPF$"
    is_at_margin: bool = True
    is_upper: bool = True


class DirectiveStyle:
    def __init__(self, parts: Iterable[Part], sources: Sources) -> None:
        self._sources = sources
        self._samples: dict[str, _Sample] = {}
        self._spellings: dict[str, str] = {}
        for part in parts:
            line = sources[part.lines.file].line(part.lines.first)
            if found := _SENTINEL.match(line):
                sample = _Sample(found[2], not found[1], line[found.end() :].strip()[:2].isupper())
                self._samples = {"": sample, part.lines.file: sample} | self._samples
            for word in _WORD.findall(part.text):
                self._spellings.setdefault(word.lower(), word)

    def lines(self, text: str, file: str, style: Style) -> list[str]:
        """`style` is that of the statements around it."""
        sample = self._samples.get(file) or self._samples.get("", _Sample())

        def cased(found: re.Match[str]) -> str:
            word = found[0]
            if _KEYWORD.fullmatch(word):
                return word.upper() if sample.is_upper else word
            return self._spellings.get(word) or style.cased(word)

        sentinel = sample.sentinel if style.is_fixed else f"!{sample.sentinel[1:]}"
        plain = Style(style.is_fixed, indent="" if sample.is_at_margin else style.indent)
        return [
            each.replace("!$omp", sentinel, 1) for each in plain.directive(_WORD.sub(cased, text))
        ]

    def like(self, texts: Iterable[str], file: str, line: int) -> list[str]:
        """With the indentation of a line."""
        style = Style.at(self._sources[file], line)
        return [each for text in texts for each in self.lines(text, file, style)]


def without_directive(source: SourceFile, lines: Lines) -> Iterator[Edit]:
    """Comments between its continuation lines stay."""
    for number in range(lines.first, lines.last + 1):
        if _SENTINEL.match(source.line(number)):
            yield replace_lines(source.name, number, number, [])
