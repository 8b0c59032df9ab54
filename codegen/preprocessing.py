"""Where other cpp definitions, or OpenMP, would give other text."""

import re
from collections import defaultdict
from functools import cache, cached_property

from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.codegen.tokens import STRING

_DIRECTIVE = re.compile(r"(?! {5}#)\s*#\s*(\w+)\s*(\w*)(.*)")
_CONDITIONAL = re.compile(r"(?:[cC*]|\s*!)\$[\s\d&]")
_NO_CODE = {True: re.compile(r"[cC*]|\s*(?:[!#]|$)"), False: re.compile(r"\s*(?:[!#]|$)")}
"""By whether the form is fixed, a line that is blank, a comment or cpp's."""
_COMMENT = re.compile(rf"({STRING})|!.*")
_WORD = re.compile(r"[A-Za-z_]\w*")

Arms = tuple[int, ...]
"""The lines of the `#if`, `#elif` or `#else` that a line lies under."""


class Preprocessing:
    def __init__(self, relations: Relations, sources: Sources) -> None:
        self._relations, self._sources = relations, sources
        self._directives = cache(self._read_directives)
        self.macros = cache(self._read_macros)
        self.unseen_code = cache(self._unseen_code)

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

    def with_included(self, file: str) -> list[str]:
        """The file, those that it includes, and so on."""
        files = [file]
        for each in files:
            for _, included in self._relations.of("includes", each):
                if included not in files and included in self._sources:
                    files.append(included)
        return files

    @cached_property
    def _read_lines(self) -> defaultdict[str, set[int]]:
        """By file that has cpp lines, the lines of its statements."""
        lines: defaultdict[str, set[int]] = defaultdict(set)
        for each in self._relations.statements.values():
            if self._directives(each.file):
                lines[each.file].update(range(each.line, each.end_line + 1))
        return lines

    def _unseen_code(self, file: str) -> dict[int, str]:
        """By line, what other cpp definitions or OpenMP would turn on."""
        source, found = self._sources[file], {}
        has_choices = bool(self._directives(file))
        if not (has_choices or "$" in source.decoded.text):
            return {}
        for number, line in enumerate(source.lines, 1):
            if _NO_CODE[source.is_fixed].match(line):
                if sentinel := _CONDITIONAL.match(line):
                    found[number] = line[sentinel.end() :].rstrip()
            elif has_choices and number not in self._read_lines[file] and self.arms(file, number):
                found[number] = line.rstrip()
        return {number: _COMMENT.sub(r"\1", text) for number, text in found.items()}

    def _read_macros(self, file: str) -> dict[str, str | None]:
        """The text of each macro of a file and its includes; None if it may be another."""
        macros: dict[str, str | None] = {}
        for each in self.with_included(file):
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
