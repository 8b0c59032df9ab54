"""The text of one scope: its lines, where new ones may go, and what the analysis did not see."""

import re
from collections.abc import Iterable
from functools import cached_property

from factran.codegen.edits import DeclinedError, Edit, insert_after
from factran.codegen.layout import Style
from factran.codegen.names import names_in
from factran.codegen.outline import Outline
from factran.codegen.preprocessing import Arms
from factran.codegen.relations import Statement

_OPENS_SCOPE = ("use", "import", "implicit")
_HIDDEN_OPENING = re.compile(r"(?:[cC*]\$|\s*!\$)?\s*(?:use|import|implicit)\b", re.IGNORECASE)
_INCLUDE = re.compile(r"\s*#?\s*include\s*['\"<]", re.IGNORECASE)
_DIRECTIVE = re.compile(r"(?:[cC*]|\s*!)(?:\$(?:omp|acc)|\w{3}\$)", re.IGNORECASE)
_GUARDED = re.compile(r"^#\s*(?:if.*^#\s*(?:define|undef)|pragma\s+once)", re.MULTILINE | re.DOTALL)
_UNIQUE = re.compile(
    r"[\s\d]*(?:save|data|entry)\b|.*\b(?:subroutine|function|save)\b|(?!.*parameter).*::[^(]*=",
    re.IGNORECASE,
)


class ProcedureText:
    def __init__(self, outline: Outline, scope: str, *internal: str) -> None:
        """`internal` are its internal procedures."""
        relations, sources = outline.relations, outline.sources
        self._outline, self._relations, self._cpp = outline, relations, outline.cpp
        self.scope, self.statements = scope, outline.statements[scope]
        self._internal = [each for inner in internal for each in outline.statements[inner]]
        self.name: str = relations.of("scope", scope)[0][1]
        self.heading, self.end = self.statements[0], self.statements[-1]
        self.source = sources[self.heading.file]

    @cached_property
    def specification(self) -> list[Statement]:
        """The statements after the heading and before the first that runs."""
        return self.statements[1 : self._outline.first_executed(self.scope).number - 1]

    @cached_property
    def top_level(self) -> list[Statement]:
        """Those of its specification that lie in no interface block or type definition."""
        return [each for each in self.specification if self.is_top(each)]

    def is_top(self, statement: Statement) -> bool:
        return not self._relations.holds("nested_in", statement.id)

    def is_certain(self, statement: Statement) -> bool:
        """Whether every build that has the scope has this statement of it."""
        is_own = statement.file == self.source.name
        return is_own and self.branch(statement.line) == self.branch(self.end.line)

    @cached_property
    def style(self) -> Style:
        """That of its declarations."""
        near = (each for each in self.statements[1:-1] if each.file == self.source.name)
        first = next((each for each in near if each.kind != "contains"), self.heading)
        return Style.at(self.source, first.line)

    def after_heading(self, lines: Iterable[str]) -> Edit:
        return insert_after(self.source.name, self._heading_end, lines)

    def declare(self, lines: Iterable[str]) -> Edit:
        """Puts lines where type declarations may start."""
        return insert_after(self.source.name, self._declarations_start, lines)

    @property
    def _heading_end(self) -> int:
        if not self.heading.text:
            return self.heading.line - 1
        self.check_alone(self.heading)
        if self.branch(self.heading.end_line) != self.branch(self.end.line):
            raise DeclinedError(f"cpp chooses the first statement of `{self.name}`")
        return self.heading.end_line

    @cached_property
    def _declarations_start(self) -> int:
        last = next((each for each in reversed(self.top_level) if each.kind in _OPENS_SCOPE), None)
        line = self._heading_end
        if last:
            self.check_alone(last)
            line = self.own_line(last)
        later = (self.own_line(each) for each in self.statements[1:])
        following = next((each for each in later if each > line), self.end.line)
        # Lines that other builds read, and include files that were not found, may be such too.
        found = {number for number, _ in self._relations.of("includes", self.source.name)}
        for number in range(line + 1, following):
            text = self.source.line(number)
            if _HIDDEN_OPENING.match(text) or (_INCLUDE.match(text) and number not in found):
                line = number
        while line < self.end.line and (
            self.branch(line + 1) != self.branch(self.end.line) or self._runs_on(line)
        ):
            line += 1
        if line >= self.own_line(self.statements[len(self.specification) + 1], is_start=True):
            raise DeclinedError(f"`{self.name}` has no place for a new declaration")
        return line

    def _runs_on(self, line: int) -> bool:
        return bool(line) and self.source.line(line).partition(" ! ")[0].rstrip().endswith("&")

    def own_line(self, statement: Statement, is_start: bool = False) -> int:
        """The line of this file where a statement ends, or that includes it."""
        if statement.file == self.source.name:
            return statement.line if is_start else statement.end_line
        for line, included in self._relations.of("includes", self.source.name):
            is_near = self.heading.line <= line <= self.end.line
            if is_near and statement.file in self._cpp.with_included(included):
                return int(line)
        raise DeclinedError(f"`{self.name}` does not lie in one file")

    def check_alone(self, statement: Statement) -> None:
        if any(self._relations.neighbours(statement)):
            raise DeclinedError(f"the statement at {statement.place} shares its line with another")

    def check_starts_line(self, statement: Statement) -> None:
        if any(each.number < statement.number for each in self._relations.neighbours(statement)):
            self.check_alone(statement)

    @cached_property
    def directive_starts(self) -> dict[int, str]:
        """The text of each directive, by its first line."""
        rows = self._relations.of("copying.directive_in", self.scope)
        return {line: text for file, line, text in rows if file == self.source.name}

    def branch(self, line: int) -> Arms:
        return self._cpp.arms(self.source.name, line)

    @cached_property
    def unseen_code(self) -> list[str]:
        """Lines that other cpp definitions, or OpenMP, would turn on."""
        unseen = self._cpp.unseen_code
        return [unseen(file)[number] for file, number in self._lines if number in unseen(file)]

    @cached_property
    def directives(self) -> list[str]:
        lines = (self._outline.sources[file].line(number) for file, number in self._lines)
        found = filter(_DIRECTIVE.match, lines)
        return [line for line in found if self.source.is_fixed or line.lstrip()[0] == "!"]

    @cached_property
    def unseen_names(self) -> set[str]:
        return names_in("\n".join(self.unseen_code))

    @cached_property
    def unlisted_names(self) -> set[str]:
        """Those in text for which there are no expression trees."""
        kinds = ("statement_function", "namelist", "equivalence")
        texts = [each.text for each in (*self.statements, *self._internal) if each.kind in kinds]
        return self.unseen_names | names_in("\n".join([*texts, *self.directives]))

    def unseen_between(self, first: int, last: int) -> bool:
        """Whether there is unseen code in these lines, the two ends aside."""
        return any(first < number < last for number in self._cpp.unseen_code(self.source.name))

    @cached_property
    def _lines(self) -> list[tuple[str, int]]:
        """Its own, and all of each include file that it has statements from."""
        lines = [(self.source.name, n) for n in range(self.heading.line, self.end.line + 1)]
        files = {each.file for each in (*self.statements, *self._internal)} - {self.source.name}
        for file in sorted(files):
            lines += ((file, n + 1) for n in range(len(self._outline.sources[file].lines)))
        return lines

    def check_copyable(self) -> None:
        """What the rules cannot tell, since it lies in lines that are no statements."""
        source, name = self.source, self.name
        first, last = self.heading.line, self.end.end_line
        self.check_alone(self.heading)
        self.check_alone(self.end)
        if not self.end.text or self.end.file != source.name:
            raise DeclinedError(f"`{name}` does not end in the file where it starts")
        if self.branch(first) != self.branch(last) or self._cpp.has_alternative(source.name, first):
            raise DeclinedError(f"other cpp definitions would choose another `{name}`")
        if any(re.match(r"#\s*(?:define|undef)", source.line(n)) for n in range(first, last)):
            raise DeclinedError(f"`{name}` defines macros, so a copy would not mean the same")
        for line, file in self._relations.of("includes", source.name):
            for each in sorted(self._cpp.with_included(file)) if first < line < last else ():
                if _GUARDED.search(self._outline.sources[each].decoded.text):
                    raise DeclinedError(f"{each} may give a copy of `{name}` other text")
        saved = {
            self._relations.variable(each).name
            for each in self._relations.values("kept.saved", self.scope)
        }
        if saved & self.unseen_names or any(map(_UNIQUE.match, self.unseen_code)):
            raise DeclinedError(f"other builds would give `{name}` lines that must stay single")
        for line in self.directives:
            if re.search(rf"(?:declare|routine|attributes)\b.*\b{name}\b", line, re.IGNORECASE):
                raise DeclinedError(f"a directive in `{name}` names it")
