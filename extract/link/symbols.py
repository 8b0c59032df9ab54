"""Scopes, what they declare, and how a name is found through USE and host association."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, MutableMapping, Set
from dataclasses import dataclass, field
from typing import Protocol

from factran.extract.library.types import UNKNOWN, Kinds, Type
from factran.extract.link.nesting import Line
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_MPI_NAME = re.compile(r"(p?mpi|ompi|mpix)_.*")
MPI_SOURCES = frozenset(["mpi", "mpi_f08", "mpif.h"])


@dataclass(frozen=True, slots=True)
class Written:
    """An expression in a declaration, with the statement that its offsets refer to."""

    expression: e.Expression
    line: Line


@dataclass(frozen=True, slots=True)
class Place:
    """The storage that a designator refers to."""

    root: Symbol
    last: Symbol | None
    """The variable or component that it ends with, or None if that is not known."""
    path: str = ""
    """Such as `%mesh%x`."""
    whole: bool = True
    behind: int = 0
    """How many pointers are followed before `last` is reached."""
    is_overlaid: bool = False
    """It lies in a UNION, where the path ends."""

    @property
    def is_pointer(self) -> bool:
        last = self.last
        return last is None or last.role == "unknown" or "pointer" in last.attributes


@dataclass(slots=True, eq=False)
class Symbol:
    """A variable, constant, component, procedure, namelist group or statement function."""

    name: str
    scope: Scope
    role: str
    """A role of the relation `variable`; or `procedure` (a module or internal one), `external`,
    `intrinsic`, `namelist` or `statement_function`."""
    id: str
    type: Type = UNKNOWN
    rank: int = 0
    attributes: set[str] = field(default_factory=set)
    lines: list[Line] = field(default_factory=list)
    shape: tuple[Written, ...] = ()
    length: Written | None = None
    parameters: tuple[Written, ...] = ()
    """Its cobounds, and the parameters of its derived type."""
    initial: Written | None = None
    value: int | None = None
    """Of an integer constant."""
    size: int | None = None
    """The number of elements of a constant array."""
    elements: dict[int, int] | None = None
    """The values of a constant integer vector by subscript, as far as they are known."""
    block: str | None = None
    """Its COMMON block."""
    origin: Gap | None = None
    """Of an unknown name."""
    stands_for: Place | None = None
    """Of an associate name or Cray pointee."""
    members: tuple[str, ...] = ()
    """Of a namelist group, or the dummy arguments of a statement function."""
    label: str = ""
    """The name by which the linker knows an external procedure, if not by its own."""
    passed: str = ""
    """The name in `pass(name)` of a procedure component."""
    interface: Callable[[], Scope | None] | None = None
    """Gives the scope that declares a procedure's dummy arguments and result."""

    @property
    def is_procedure(self) -> bool:
        return self.role in PROCEDURE_ROLES or "procedure" in self.attributes

    def find_interface(self) -> Scope | None:
        return self.interface() if self.interface else None


PROCEDURE_ROLES = frozenset(["procedure", "external", "intrinsic"])
NOT_VARIABLES = PROCEDURE_ROLES | {"namelist", "statement_function"}


@dataclass(frozen=True, slots=True, eq=False)
class Generic:
    """The specific procedures that one scope gives a generic name or operator."""

    scope: Scope
    specifics: list[str]


@dataclass(frozen=True, slots=True)
class Binding:
    procedure: str
    """Its name in the type's scope, or that of the interface if it is deferred."""
    attributes: frozenset[str]
    passed: str


@dataclass(slots=True, eq=False)
class DerivedType:
    id: str
    name: str
    scope: Scope
    parent: str = ""
    """The id of the type that it extends."""
    attributes: set[str] = field(default_factory=set)
    components: dict[str, Symbol] = field(default_factory=dict)
    bindings: dict[str, Binding] = field(default_factory=dict)
    generics: dict[str, list[str]] = field(default_factory=dict)
    """Specific bindings by generic; and for `final()`, the final subroutines."""
    private_bindings: set[str] = field(default_factory=set)
    overlaid: set[str] = field(default_factory=set)
    """The components that lie in a UNION. To touch one is to touch some part of the record."""
    has_gaps: bool = False
    """Whether part of its definition is missing or unparsed."""


@dataclass(frozen=True, slots=True)
class Gap:
    """Text that is missing or unparsed, and so may declare names."""

    cause: str
    """`missing-module`, `missing-include` or `unparsed`."""
    name: str
    """Of the module or file. For unparsed text, of the module that holds it."""
    text: str = ""

    def may_declare(self, name: str) -> bool:
        if self.cause == "unparsed":
            return name in self.text
        return self.name not in MPI_SOURCES or _MPI_NAME.fullmatch(name) is not None


@dataclass(frozen=True, slots=True)
class Meaning:
    """A name may be generic, and also that of a specific procedure or of a type."""

    symbol: Symbol | None = None
    generics: tuple[Generic, ...] = ()
    type: DerivedType | None = None
    gaps: tuple[Gap, ...] = ()
    """Where else the name may be declared."""

    @property
    def is_found(self) -> bool:
        return bool(self.symbol or self.generics or self.type)

    def __or__(self, other: Meaning) -> Meaning:
        if other is NOTHING or self is NOTHING:
            return self if other is NOTHING else other
        # What a missing module is said to export gives way to a real declaration.
        is_weak = self.symbol is None or (self.symbol.role == "unknown" and other.symbol)
        return Meaning(
            other.symbol if is_weak else self.symbol,
            tuple(dict.fromkeys(self.generics + other.generics)),
            self.type or other.type,
            tuple(dict.fromkeys(self.gaps + other.gaps)),
        )


NOTHING = Meaning()


class Program(Protocol):
    """What a scope needs to know of the rest of the tree."""

    types: MutableMapping[str, DerivedType]
    saves_locals: bool
    """Whether the compile command makes local variables static."""

    def module(self, name: str, nature: str, user: Scope, line: Line) -> Scope | None:
        """The module, or for `module:name` the submodule, that `line` refers to."""

    def overrides_extension(self, name: str) -> bool:
        """Whether the tree has a procedure with the name of this non-standard intrinsic."""


@dataclass(slots=True, eq=False)
class Usage:
    """All of a scope's USE statements for one module."""

    name: str
    module: Scope | None
    everything: bool = False
    names: dict[str, list[str]] = field(default_factory=dict)
    """The module's names, by local name. Several generics may be given one."""
    renamed: set[str] = field(default_factory=set)


@dataclass(slots=True, eq=False)
class Scope:
    """A program unit, a procedure, an interface body, or a construct with names of its own."""

    id: str
    """For a construct, that of its procedure."""
    kind: str
    """A kind of heading, or `construct`."""
    file: str
    program: Program
    kinds: Kinds
    host: Scope | None = None
    home: str = ""
    """The id that saved variables are named after, which all ENTRYs of a procedure share."""
    heading: s.Heading | None = None
    is_interface: bool = False
    symbols: dict[str, Symbol] = field(default_factory=dict)
    generics: dict[str, Generic] = field(default_factory=dict)
    types: dict[str, DerivedType] = field(default_factory=dict)
    usages: dict[str, Usage] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)
    implicit: dict[str, tuple[Type, Written | None]] | None = None
    """Type and character length by letter, where IMPLICIT statements change the host's."""
    access: dict[str, str] = field(default_factory=dict)
    """`public` or `private`, by name. The empty name has the default."""
    saves_all: bool = False
    borrows_volatile: bool = False
    """Whether it declares a variable of another scope VOLATILE."""
    dummies: list[Symbol | None] = field(default_factory=list)
    """None for an alternate return."""
    result: Symbol | None = None
    commons: dict[str, list[Symbol]] = field(default_factory=dict)
    equivalences: list[tuple[Written, ...]] = field(default_factory=list)
    statement_functions: set[Line] = field(default_factory=set)
    called: set[str] = field(default_factory=set)
    """The names that it calls and does not declare."""
    taken: set[str] = field(default_factory=set)
    """The ids that the variables of its constructs have."""
    words: Callable[[], Set[str]] = frozenset
    """Gives the words of its statements outside BLOCKs, any of which may be an implicit name."""
    _found: dict[str, Meaning] = field(default_factory=dict)

    @property
    def owner(self) -> Scope:
        """The nearest scope that is not a construct."""
        scope = self
        while scope.kind == "construct" and scope.host:
            scope = scope.host
        return scope

    @property
    def is_module(self) -> bool:
        return self.kind in ("module", "submodule")

    def construct(self) -> Scope:
        return Scope(self.id, "construct", self.file, self.program, self.kinds, self, self.home)

    def lineage(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.host

    def declare(self, name: str, role: str = "") -> Symbol:
        """This scope's own symbol for `name`, which is made if there is none."""
        symbol = self.symbols.get(name)
        if symbol is None:
            role = role or ("module" if self.is_module else "local")
            symbol = self.symbols[name] = Symbol(name, self, role, self._fresh_id(name))
        return symbol

    def _fresh_id(self, name: str) -> str:
        """A procedure's own variable has the plain name, even if a construct's comes first."""
        owner, plain = self.owner, f"{self.id}::{name}"
        number = 2 if owner is not self and owner._may_own(name) else 1
        while (candidate := plain if number == 1 else f"{plain}~{number}") in owner.taken:
            number += 1
        if owner is not self:
            owner.taken.add(candidate)
        return candidate

    def _may_own(self, name: str) -> bool:
        if name in self.symbols:
            return True
        is_implicit = name[0].isalpha() and self.implicit_type(name)[0].base != ""
        return is_implicit and name in self.words()

    def find(self, name: str) -> Meaning:
        """What `name` means here. Generics and gaps are gathered from every host."""
        meaning = NOTHING
        for scope in self.lineage():
            here = scope._own(name)
            if not meaning.is_found:
                meaning |= here
            elif here.is_found and not (here.generics or here.type):
                break
            else:
                meaning |= Meaning(None, here.generics, here.type, here.gaps)
            if meaning.is_found and not meaning.generics:
                break
        return meaning

    def generics_by_depth(self, name: str) -> Iterator[tuple[Generic, ...]]:
        """The generics of this name that it has itself or by USE, and then each host's."""
        return (scope._own(name).generics for scope in self.lineage())

    def find_symbol(self, name: str) -> Symbol | None:
        return self.symbols.get(name) or self.find(name).symbol

    def _own(self, name: str) -> Meaning:
        symbol, generic = self.symbols.get(name), self.generics.get(name)
        type_ = self.types.get(name)
        if symbol and not generic and not type_:
            return Meaning(symbol)
        meaning = NOTHING
        if generic or type_:
            meaning = Meaning(symbol, (generic,) if generic else (), type_)
        if gaps := tuple(gap for gap in self.gaps if gap.may_declare(name)):
            meaning |= Meaning(gaps=gaps)
        return meaning | self._imported(name) if self.usages else meaning

    def _imported(self, name: str) -> Meaning:
        if name not in self._found:
            self._found[name] = NOTHING  # Modules that use each other must not loop.
            meaning = NOTHING
            for usage in self.usages.values():
                for remote in usage.names.get(name, ()):
                    meaning |= self._listed(usage, remote)
                if usage.everything and name not in usage.renamed:
                    meaning |= _exported(usage, name)
            self._found[name] = meaning
        return self._found[name]

    def _listed(self, usage: Usage, name: str) -> Meaning:
        """A name in an ONLY or rename list, which the module must have."""
        meaning = _exported(usage, name)
        if meaning.is_found or "(" in name:
            return meaning
        gaps = meaning.gaps or (Gap("missing-module", usage.name),)
        symbol = unknown_symbol(self, name, gaps)
        symbol.attributes.add("listed")
        return Meaning(symbol, gaps=gaps)

    def is_private(self, name: str) -> bool:
        return self.access.get(name, self.access.get("")) == "private"

    def implicit_type(self, name: str) -> tuple[Type, Written | None]:
        """The type and character length that an undeclared name gets."""
        for scope in self.lineage():
            if scope.implicit and name[0] in scope.implicit:
                return scope.implicit[name[0]]
            if scope.is_interface or scope.is_module:
                break
        if "i" <= name[0] <= "n":
            return Type("integer", self.kinds.integer), None
        return Type("real", self.kinds.real), None


def _exported(usage: Usage, name: str) -> Meaning:
    if usage.module is None:
        gap = Gap("missing-module", usage.name)
        return Meaning(gaps=(gap,)) if gap.may_declare(name) else NOTHING
    return NOTHING if usage.module.is_private(name) else usage.module._own(name)


def settle(symbol: Symbol, is_automatic: bool = False) -> None:
    """Give a symbol what its declarations leave implied. A bare SAVE passes an automatic one by."""
    scope = symbol.scope
    is_typed = symbol.type.base or symbol.interface or symbol.role in ("unknown", "namelist")
    if not is_typed and not any(gap.may_declare(symbol.name) for gap in scope.gaps):
        symbol.type, length = scope.implicit_type(symbol.name)
        symbol.length = symbol.length or length
        symbol.attributes.add("implicit")
    if symbol.role == "local" and symbol.block is None and not symbol.stands_for:
        if scope.saves_all and not is_automatic:
            symbol.attributes.add("save")
        if "save" in symbol.attributes:
            symbol.id = f"{scope.home}::{symbol.id.rpartition('::')[2]}"


def unknown_symbol(scope: Scope, name: str, gaps: tuple[Gap, ...]) -> Symbol:
    """What `name` is taken for if one of `gaps` may declare it: global, and of any type."""
    in_files = [gap for gap in gaps if gap.cause == "missing-include"]
    module = "?" if in_files or len({gap.name for gap in gaps}) > 1 else gaps[0].name
    origin = (in_files or gaps)[0]
    return Symbol(name, scope, "unknown", f"{module}::{name}", rank=-1, origin=origin)
