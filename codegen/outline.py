"""The statements of each scope in order, and how they nest."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property

from factran.codegen.edits import DeclinedError
from factran.codegen.layout import Style
from factran.codegen.preprocessing import Preprocessing
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.codegen.tokens import Tokens, tokenize
from factran.extract.source.records import ReadOptions

_MUST_PRECEDE = re.compile(r"(?i)\s*([c*!]\$)?\s*(#\s*)?(use|implicit|include)\b")
_NOT_EXECUTED = """
    common data declaration end_enum end_interface end_type entry enum equivalence format generic
    implicit import interface namelist statement_function type use
"""


class Outline:
    def __init__(self, relations: Relations, sources: Sources) -> None:
        self.relations, self.sources = relations, sources
        self.cpp = Preprocessing(relations, sources)
        self.statements: defaultdict[str, list[Statement]] = defaultdict(list)
        """By scope, in order."""
        for each in relations.statements.values():
            self.statements[each.scope].append(each)

    def tokens(self, statement: Statement) -> Tokens:
        return tokenize(statement.text, statement.kind, self.sources[statement.file].is_fixed)

    def refuse(self, relation: str, key: str) -> None:
        """Raises DeclinedError with the first reason that `relation` gives for `key`."""
        for reason in self.relations.values(relation, key):
            raise DeclinedError(reason)

    def opening(self, statement: Statement) -> Statement | None:
        """The statement that starts the block that it lies in."""
        found = self.relations.values("nested_in", statement.id)
        return self.relations.statements[found[0]] if found else None

    @cached_property
    def parts(self) -> defaultdict[str, list[Statement]]:
        """By the first statement of a construct, its ELSEs and the like, and its end."""
        parts: defaultdict[str, list[Statement]] = defaultdict(list)
        for part, first in self.relations.rows("construct_part"):
            parts[first].append(self.relations.statements[part])
        for each in parts.values():
            each.sort(key=lambda statement: statement.number)
        return parts

    def action(self, statement: Statement) -> Statement | None:
        """What a one-line IF, WHERE or FORALL does."""
        if statement.kind in ("if", "where", "forall") and not self.parts[statement.id]:
            return self.statements[statement.scope][statement.number]
        return None

    def whole(self, statement: Statement) -> Statement:
        """The one-line statement whose action it is, or else itself."""
        opening = self.opening(statement)
        return self.whole(opening) if opening and self.action(opening) is statement else statement

    def first_executed(self, scope: str) -> Statement:
        outer = (each for each in self.statements[scope][1:] if not self.opening(each))
        return next(each for each in outer if each.kind not in _NOT_EXECUTED.split())

    def is_upper(self, scope: str) -> bool:
        """Whether it is written in capitals."""
        return next(each.text for each in self.statements[scope] if each.text).isupper()

    def compiled_in(self, scope: str) -> str:
        return str(self.relations.values("compiled_in", scope)[0])

    def options(self, scope: str) -> ReadOptions:
        """Those that it is compiled with."""
        return self.sources[self.compiled_in(scope)].options or ReadOptions()

    def default_kinds(self, scope: str) -> dict[str, int]:
        """By type, the kind that it has if none is written."""
        options = self.options(scope)
        whole = dict.fromkeys(("integer", "logical"), options.integer_kind)
        return whole | {"real": options.real_kind, "double precision": options.double_kind}

    def style(self, statement: Statement) -> Style:
        """With the letter case of its scope, since any statement may start with a capital name."""
        style = Style.at(self.sources[statement.file], statement.line)
        return replace(style, is_upper=self.is_upper(statement.scope))

    @cached_property
    def _inclusions(self) -> Counter[str]:
        return Counter(included for _, _, included in self.relations.rows("includes"))

    def is_shared(self, file: str) -> bool:
        """Whether its text is read in more than one place."""
        return self._inclusions[file] + self.sources[file].is_compiled > 1

    def end_of_declarations(self, scope: str) -> tuple[int, Style]:
        """The line of a procedure's own file that new declarations can follow, and their style."""
        heading, executed = self.statements[scope][0], self.first_executed(scope)
        file, arms = heading.file, self.cpp.arms
        if self.is_shared(file):
            raise DeclinedError(f"`{scope}` is in the include file {file}, which has other users")
        own = [
            s for s in self.statements[scope][: executed.number - 1] if s.text and s.file == file
        ]
        line = own[-1].end_line if own else heading.line - 1
        earlier = range(line + 1, executed.line if executed.file == file else 0)
        line = max([line, *(n for n in earlier if _MUST_PRECEDE.match(self.sources[file].line(n)))])
        while line < executed.line and arms(file, line + 1) != arms(file, heading.line):
            line += 1
        is_crowded = heading.text and any(self.relations.neighbours(heading))
        if line >= executed.line or executed.file != file or is_crowded:
            raise DeclinedError(f"`{scope}` has no line where declarations can go")
        outer = [each for each in own[1:] if not self.opening(each) and not each.label]
        return line, self.style(outer[-1] if outer else executed)
