"""Cuts IF and SELECT CASE constructs down to the arms that can run. See branches.dl."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from factran.codegen.copying.program import Program
from factran.codegen.edits import Edit, replace_lines
from factran.codegen.layout import Style
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change

_ELSE = re.compile(r"e\s*l\s*s\s*e\s*", re.IGNORECASE)


@dataclass
class Pruning:
    program: Program
    is_taken: Mapping[str, bool]
    """By its first statement, whether an arm runs when control gets to it; where that is known."""
    dead: set[Statement] = field(default_factory=set)
    """They never run."""
    gone: set[Statement] = field(default_factory=set)
    """They are no longer needed to choose an arm."""
    changes: list[Change] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    unindented: list[tuple[range, int]] = field(default_factory=list)

    def prune(self, procedure: str) -> None:
        for construct in self._statements("branches.removable", procedure):
            parts = self._statements("branches.part", construct.id)
            if construct in self.dead or not any(each.id in self.is_taken for each in parts):
                continue
            if len(parts) == 1:
                self._one_line(construct)
            elif self._is_plain([[each] for each in parts]):
                self._block(parts)

    def _statements(self, relation: str, key: str) -> list[Statement]:
        relations = self.program.relations
        found = (relations.statements[each] for each in relations.values(relation, key))
        return sorted(found, key=lambda each: (each.scope, each.number))

    def _is_plain(self, groups: Sequence[Sequence[Statement]]) -> bool:
        """Whether each group has its lines to itself, and every build has the same groups."""
        program, first, last = self.program, groups[0][0], groups[-1][-1]
        file = program.text(first.scope).source.name
        return not program.cpp.has_directive(file, first.line, last.end_line) and all(
            each.file == file
            and not each.is_expanded
            and set(program.relations.neighbours(each)) <= set(group)
            for group in groups
            for each in group
        )

    def _one_line(self, test: Statement) -> None:
        governed = self._statements("branches.arm", test.id)
        if not self._is_plain([[test, *governed]]):
            return
        if not self.is_taken[test.id]:
            self.dead.update(governed)
            self._replace(test, governed[-1].end_line)
        elif test.line == governed[0].line:
            self.gone.add(test)
            self.changes.append(Change(test, 0, len(test.text), ""))

    def _block(self, parts: Sequence[Statement]) -> None:
        live: list[Statement] = []
        is_settled = False
        for head, following in pairwise(parts):
            is_taken = self.is_taken.get(head.id, True if head.kind == "else" else None)
            if is_settled or is_taken is False:
                self.dead.update(self._statements("branches.arm", head.id))
                self.dead.update([head] * is_settled)
                self._replace(head, following.line - 1)
                continue
            if is_taken and not live:
                self._replace(head, head.end_line)
                self._unindent(parts[0], head, following)
            elif is_taken and head.kind != "else":
                self._replace(head, head.end_line, "else")
            elif not live and (word := _ELSE.match(head.text)):
                self.changes.append(Change(head, 0, word.end(), ""))
            live.append(head)
            is_settled = bool(is_taken)
        if not live or live[0] in self.gone:
            self._replace(parts[-1], parts[-1].end_line)

    def _replace(self, first: Statement, last_line: int, text: str = "") -> None:
        """A label stays, for the jumps to it and the loops that it ends."""
        style = Style.at(self.program.sources[first.file], first.line)
        is_target = first.label and first.kind in ("if", "select_case", "end_if", "end_select")
        text = "continue" if is_target else text
        lines = style.statement(text, first.label if is_target else 0) if text else []
        self.gone.add(first)
        self.edits.append(replace_lines(first.file, first.line, last_line, lines))

    def _unindent(self, construct: Statement, head: Statement, following: Statement) -> None:
        source = self.program.sources[head.file]
        for inner in self._statements("branches.arm", head.id)[:1]:
            if inner.file == head.file:
                outer, own = (len(Style.at(source, s.line).indent) for s in (construct, inner))
                lines = range(head.end_line + 1, following.line)
                self.unindented.append((lines, max(own - outer, 0)))
