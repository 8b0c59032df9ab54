"""Procedures, statements, expressions and variables, linked to one another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(slots=True, eq=False)
class Variable:
    """A declared variable, named constant or component."""

    id: str
    scope: str
    name: str
    role: str
    type: str = "?"
    kind: int = 0
    rank: int = -1
    attributes: set[str] = field(default_factory=set)
    shape: str = ""
    lower: dict[int, Node] = field(default_factory=dict)
    upper: dict[int, Node] = field(default_factory=dict)
    length: Node | None = None
    initial: Node | None = None
    selector: Node | None = None
    """Of an associate name."""
    locations: list[str] = field(default_factory=list)
    """Its rows of `storage`."""
    is_exact: bool = True
    """Whether it surely covers all of its locations."""
    area: str = ""
    """Its COMMON block or EQUIVALENCE group, in which it takes `size` bytes at `offset`."""
    offset: int | None = None
    size: int | None = None
    view: str = ""
    """If other declarations cut or type its storage differently, what sets this one apart."""

    @property
    def is_derived(self) -> bool:
        return self.type not in INTRINSIC_TYPES

    @property
    def is_dynamic(self) -> bool:
        return "allocatable" in self.attributes or "pointer" in self.attributes


INTRINSIC_TYPES = frozenset(["integer", "real", "complex", "logical", "character"])


@dataclass(slots=True, eq=False)
class Node:
    """A row of `expression`, with its operands in order."""

    id: str
    statement: Statement
    role: str
    kind: str
    value: str
    type: str
    type_kind: int
    rank: int
    operands: tuple[Node, ...] = ()
    constant: int | None = None
    access: Access | None = None
    """Its first access, which tells what storage it designates."""

    def operand(self, role: str) -> Node | None:
        return next((each for each in self.operands if each.role == role), None)

    def walk(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.operands)


class Access(NamedTuple):
    node: Node
    variable: Variable
    path: str
    mode: str
    is_whole: bool
    is_indirect: bool


class Edge(NamedTuple):
    tail: Statement
    head: Statement
    kind: str


@dataclass(slots=True, eq=False)
class Statement:
    id: str
    number: float
    """Its place in the text of its procedure."""
    kind: str
    file: str
    line: int
    operands: tuple[Node, ...] = ()
    edges: list[Edge] = field(default_factory=list)
    accesses: list[Access] = field(default_factory=list)
    sites: tuple[Site, ...] = ()
    opening: Statement | None = None
    construct: Statement | None = None

    def operand(self, role: str) -> Node | None:
        return next((each for each in self.operands if each.role == role), None)


@dataclass(slots=True, eq=False)
class Site:
    node: Node
    statement: Statement
    kind: str
    targets: list[str] = field(default_factory=list)
    is_unknown: bool = False
    is_ambiguous: bool = False
    is_repeated: bool = False
    """Whether it calls an elemental procedure once for each element."""
    arguments: dict[Variable, Node] = field(default_factory=dict)
    """By dummy argument, for all of its targets."""

    @property
    def id(self) -> str:
        return self.node.id

    @property
    def has_exact_arguments(self) -> bool:
        return not self.is_ambiguous and self.kind != "implied"


@dataclass(slots=True, eq=False)
class Procedure:
    id: str
    kind: str
    entry: Statement
    exit: Statement
    statements: list[Statement] = field(default_factory=list)
    """The nodes of its flow graph, in the order of the text."""
    dummies: list[Variable] = field(default_factory=list)
    result: Variable | None = None
    variables: list[Variable] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    named: set[str] = field(default_factory=set)
    """The locations of its dummy arguments, and of all that its statements access."""
    host: str = ""
    is_elemental: bool = False


@dataclass(slots=True)
class Program:
    procedures: dict[str, Procedure]
    variables: dict[str, Variable]
    nodes: dict[str, Node]
    statements: dict[str, Statement]
    sites: dict[str, Site]
    components: dict[tuple[str, str], Variable]
    """By type and name, the inherited ones too."""
    declarations: dict[str, list[Variable]]
    """The variables that are declared over each location."""

    def only_target(self, site: Site) -> Procedure | None:
        """What `site` calls, if that is sure and has source."""
        is_sure = len(site.targets) == 1 and not site.is_unknown and site.has_exact_arguments
        return self.procedures.get(site.targets[0]) if is_sure else None

    def along(self, variable: Variable, path: str) -> list[Variable] | None:
        """A variable and the components on a path below it, if all of them are known."""
        chain = [variable]
        for name in path.split("%")[1:]:
            component = self.components.get((chain[-1].type, name))
            if component is None:
                return None
            chain.append(component)
        return chain
