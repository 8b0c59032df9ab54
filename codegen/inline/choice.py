"""The calls that the options ask for."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from factran.codegen.inline.program import Program, Site
from factran.codegen.inline.versions import Origin
from factran.codegen.selection import names_line, procedures_called, selected
from factran.solvers.datalog.evaluator import Evaluator

Key = tuple[str, int, str]
"""A call from one round to the next: its file, its statement's original line, and its callee."""


@dataclass(frozen=True, slots=True)
class _Place:
    file: str
    line: int
    text: str
    key: Key
    procedures: Collection[str] = ()


@dataclass(frozen=True, slots=True)
class Choice:
    is_limited: bool
    """Whether `--only` was given."""
    lines: Collection[Key]
    procedures: Collection[str]
    callees: Collection[str]

    @classmethod
    def of(
        cls, evaluator: Evaluator, program: Program, only: Sequence[str], callees: Sequence[str]
    ) -> Self:
        def named(names: Sequence[str], option: str, remedy: str) -> set[str]:
            return {p for name in names for p in procedures_called(evaluator, name, option, remedy)}

        lines = [each for each in only if names_line(each)]
        places = selected(evaluator, list(_places(program)), lines, "call") if lines else ()
        others = [each for each in only if each not in lines]
        return cls(
            bool(only),
            {place.key for place in places},
            named(others, "--only", "Write --only PROCEDURE, or --only FILE:LINE for a call."),
            named(callees, "--callee", "Name a procedure whose source was analyzed."),
        )

    @property
    def has_only_lines(self) -> bool:
        return self.is_limited and not self.procedures

    def has(self, site: Site, origin: Origin) -> bool:
        if self.callees and site.callee not in self.callees:
            return False
        return (
            not self.is_limited
            or site.caller in self.procedures
            or (site.callee in self.procedures and not self.callees)
            or self.has_line_of(site, origin)
        )

    def has_line_of(self, site: Site, origin: Origin) -> bool:
        key = site.statement.file, origin.line, site.callee
        return origin.how != "copied" and key in self.lines


def line_of(program: Program, site: Site) -> int:
    return program.whole(site.statement).line


def _places(program: Program) -> Iterator[_Place]:
    """A call is found at its own line, and at the first of its statement."""
    for site in program.sites:
        statement, first = site.statement, line_of(program, site)
        for line in {first, statement.line, site.line}:
            yield _Place(statement.file, line, statement.text, (statement.file, first, site.callee))
