"""What a transformation asks for: copies, and the calls that should reach them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from factran.codegen.edits import Edit, Remark
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change
from factran.store.errors import Location


@dataclass(frozen=True, order=True, slots=True)
class Call:
    """A call of a procedure that has source."""

    file: str
    line: int
    site: str
    callee: str = field(compare=False)
    statement: Statement = field(compare=False)

    @property
    def text(self) -> str:
        return self.statement.text

    @property
    def procedures(self) -> tuple[str, str]:
        return self.statement.scope, self.callee

    def remark(self, text: str) -> Remark:
        return Remark(Location(self.file, self.line), text)


@dataclass(eq=False)
class Copy:
    """A procedure once more, under a new name, and what differs in it."""

    procedure: str
    suffix: str = ""
    """For its name."""
    purpose: str = ""
    """For the comment that marks it, such as `for n = 1`."""
    changes: list[Change] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    """Of whole lines."""
    unindented: list[tuple[range, int]] = field(default_factory=list)
    """Lines that move to the left, and by how many columns."""
    declarations: list[str] = field(default_factory=list)
    """New statements, which go before its other declarations."""
    routes: dict[Call, Route] = field(default_factory=dict)
    needs_interface: bool = False
    """Whether it does although the original may not."""
    finish: Callable[[list[str]], list[str]] = list
    """The last step, on its lines."""


@dataclass(frozen=True, slots=True)
class Case:
    copy: Copy
    condition: str = ""
    arguments: tuple[Change, ...] = ()
    """What differs in the call beside the name."""


Route = tuple[Case, ...]
"""A call goes to the first case whose condition holds or is empty, and else stays as it is."""
Use = tuple[Call, Copy]


def uses(routes: Mapping[Call, Route]) -> Iterator[Use]:
    return ((call, case.copy) for call, route in sorted(routes.items()) for case in route)
