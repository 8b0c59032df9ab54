"""Where other cpp definitions would give other text."""

import re
from collections.abc import Collection, Iterator
from functools import cache

from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources

_DIRECTIVE = re.compile(r"(?! {5}#)\s*#\s*(\w+)\s*(\w*)(.*)")
_WORD = re.compile(r"[A-Za-z_]\w*")

Arms = tuple[int, ...]
"""The lines of the `#if`, `#elif` or `#else` that a line lies under."""


class Preprocessing:
    def __init__(self, relations: Relations, sources: Sources) -> None:
        """It reads the relation `includes`."""
        self._relations, self._sources = relations, sources
        self._directives = cache(self._read_directives)
        self.macros = cache(self._read_macros)

    def _read_directives(self, file: str) -> dict[int, re.Match[str]]:
        lines = enumerate(self._sources[file].lines, 1)
        return {n: found for n, line in lines if "#" in line and (found := _DIRECTIVE.match(line))}

    def arms(self, file: str, line: int) -> Arms:
        """Those that are open just before a line."""
        arms: list[int] = []
        for number, found in self._directives(file).items():
            if number >= line:
                break
            if found[1] in ("elif", "else", "endif"):
                del arms[-1:]
            if found[1].startswith(("if", "el")):
                arms.append(number)
        return tuple(arms)

    def has_alternative(self, file: str, line: int) -> bool:
        """Whether cpp could take other lines in place of this one."""
        around = set(self.arms(file, line))
        return any(
            found[1].startswith("el") and not around.isdisjoint([n, *self.arms(file, n)[-1:]])
            for n, found in self._directives(file).items()
        )

    def has_directive(self, file: str, first: int = 1, last: int = 1 << 30) -> bool:
        """Other than `#include`."""
        found = self._directives(file).items()
        return any(first <= number <= last and each[1] != "include" for number, each in found)

    def _files(self, file: str, seen: Collection[str] = ()) -> Iterator[str]:
        yield file
        for _, included in self._relations.of("includes", file):
            if included not in seen and included in self._sources:
                yield from self._files(included, {*seen, included})

    def _read_macros(self, file: str) -> dict[str, str | None]:
        """The text of each macro of a file and its includes; None if it may be another."""
        macros: dict[str, str | None] = {}
        for each in dict.fromkeys(self._files(file)):
            for number, found in self._directives(each).items():
                if found[1] in ("define", "undef"):
                    is_sure = found[2] not in macros and not self.arms(each, number)
                    macros[found[2]] = found[3] if is_sure and "\\" not in found[3] else None
        return macros

    def is_steady(self, statement: Statement, compiled: str) -> bool:
        """Whether its text is the same under all definitions, as a part of file `compiled`."""
        if not statement.is_expanded:
            return True
        source, macros = self._sources[statement.file], self.macros(compiled)
        lines = (source.line(n) for n in range(statement.line, statement.end_line + 1))
        pending = [word for line in lines for word in _WORD.findall(line.partition("!")[0])]
        remaining, seen = set(_WORD.findall(statement.text)), set()
        for word in pending:
            if word in seen:
                continue
            seen.add(word)
            if (body := macros.get(word)) is not None:
                parameters = re.match(r"\([^)]*\)", body)
                pending += {*_WORD.findall(body)} - {
                    *_WORD.findall(parameters[0] if parameters else "")
                }
            elif word in macros or word not in remaining:
                return False
        return True
