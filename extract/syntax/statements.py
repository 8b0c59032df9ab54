"""Statement syntax. Names are lower case, and an absent name is "" and an absent label 0.

A generic specification is a name, `operator(+)`, `operator(==)`, `operator(.cross.)`,
`assignment(=)` or such as `write(formatted)`.
"""

from __future__ import annotations

from dataclasses import dataclass

from factran.extract.syntax.expressions import Expression, Name, TypeSpec


@dataclass(frozen=True, slots=True)
class Syntax:
    """Any statement."""


@dataclass(frozen=True, slots=True)
class Unparsed(Syntax):
    reason: str


@dataclass(frozen=True, slots=True)
class Format(Syntax):
    pass


@dataclass(frozen=True, slots=True)
class Heading(Syntax):
    """The first statement of a program unit or procedure, or ENTRY."""

    kind: str
    """`program`, `module`, `submodule`, `block_data`, `subroutine`, `function`, `entry`, or
    `procedure` for the body that starts with `module procedure name`."""
    name: str
    dummies: tuple[str, ...] = ()
    """`*` is an alternate return."""
    result: str = ""
    type: TypeSpec | None = None
    prefixes: frozenset[str] = frozenset()
    """`pure`, `impure`, `elemental`, `recursive`, `non_recursive`, `module` and `bind`."""
    binding_name: Expression | None = None
    ancestors: tuple[str, ...] = ()
    """Of a submodule: its module, and then its parent submodule if it has one."""


@dataclass(frozen=True, slots=True)
class End(Syntax):
    kind: str
    """What it ends, such as `do`, `select`, `type`, `block_data` or `function`; "" for bare END."""
    name: str = ""
    specifiers: tuple[tuple[str, Expression], ...] = ()
    """`stat=` and `errmsg=` of END TEAM."""


@dataclass(frozen=True, slots=True)
class Contains(Syntax):
    pass


@dataclass(frozen=True, slots=True)
class Specification(Syntax):
    """A statement that declares, and is not executed."""


@dataclass(frozen=True, slots=True)
class Entity:
    name: str
    """A name; in PUBLIC and PRIVATE any generic specification; `/name/` for a COMMON block."""
    shape: tuple[Expression, ...] | None = None
    """Its own or that of the DIMENSION attribute. Each is an upper bound, Star, Range or
    AssumedRank."""
    length: Expression | None = None
    """The `*n` after the name."""
    initial: Expression | None = None
    """After `=` or `=>`."""
    data: tuple[DataValue, ...] = ()
    """The old style of initial value: `real x /1.0/`."""
    cobounds: tuple[Expression, ...] = ()
    """Of a coarray: its own or those of the CODIMENSION attribute."""
    type: TypeSpec | None = None
    """In a RECORD statement, which may declare records of several structures."""


@dataclass(frozen=True, slots=True)
class Declaration(Specification):
    """A type, component, PROCEDURE or ENUMERATOR declaration, or (with no type) an attribute
    statement such as DIMENSION, PARAMETER, SAVE, PUBLIC, SEQUENCE or EXTERNAL."""

    type: TypeSpec | None
    attributes: frozenset[str]
    """Keywords such as `save`, `bind`, `pass` and `enumerator`, but not `dimension`; and
    `intent(in)`, `intent(out)` or `intent(inout)`."""
    entities: tuple[Entity, ...]
    """Empty for a bare SAVE, PUBLIC, PRIVATE or SEQUENCE."""
    passed: str = ""
    """The name in `pass(name)`."""
    binding_name: Expression | None = None


@dataclass(frozen=True, slots=True)
class Common(Specification):
    blocks: tuple[tuple[str, tuple[Entity, ...]], ...]


@dataclass(frozen=True, slots=True)
class Equivalence(Specification):
    sets: tuple[tuple[Expression, ...], ...]


@dataclass(frozen=True, slots=True)
class DataValue:
    repeat: Expression | None
    value: Expression


@dataclass(frozen=True, slots=True)
class Data(Specification):
    sets: tuple[tuple[tuple[Expression, ...], tuple[DataValue, ...]], ...]


@dataclass(frozen=True, slots=True)
class Namelist(Specification):
    groups: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True, slots=True)
class CrayPointer(Specification):
    pairs: tuple[tuple[str, Entity], ...]
    """Each pointer with its pointee."""


@dataclass(frozen=True, slots=True)
class Implicit(Specification):
    rules: tuple[tuple[TypeSpec, str], ...]
    """Each type with all of its letters."""
    none: bool = False
    """IMPLICIT NONE that applies to types, so not `implicit none (external)`."""


@dataclass(frozen=True, slots=True)
class Use(Specification):
    module: str
    nature: str
    """`intrinsic`, `non_intrinsic` or ""."""
    only: bool
    names: tuple[tuple[str, str], ...]
    """Each local name with the module's name for it."""


@dataclass(frozen=True, slots=True)
class Import(Specification):
    names: tuple[str, ...]
    mode: str = ""
    """`only`, `none`, `all` or ""."""


@dataclass(frozen=True, slots=True)
class Interface(Specification):
    generic: str
    abstract: bool = False


@dataclass(frozen=True, slots=True)
class Generic(Specification):
    """GENERIC; `[module] procedure a, b` in an interface block, whose `name` is ""; and FINAL,
    whose `name` is `final()`."""

    name: str
    specifics: tuple[str, ...]
    attributes: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class TypeDefinition(Specification):
    name: str
    parent: str = ""
    attributes: frozenset[str] = frozenset()
    parameters: tuple[str, ...] = ()
    fields: tuple[Entity, ...] = ()
    """What a STRUCTURE inside another declares there. It may then have no name."""


@dataclass(frozen=True, slots=True)
class Overlay(Specification):
    """UNION or MAP in a STRUCTURE, or the end of one."""

    is_end: bool


@dataclass(frozen=True, slots=True)
class Binding(Specification):
    """PROCEDURE after the CONTAINS of a derived type."""

    bindings: tuple[tuple[str, str], ...]
    """Each binding with its procedure; for a deferred one, with its interface."""
    attributes: frozenset[str]
    passed: str = ""


@dataclass(frozen=True, slots=True)
class Enum(Specification):
    pass


@dataclass(frozen=True, slots=True)
class Executable(Syntax):
    pass


@dataclass(frozen=True, slots=True)
class Assignment(Executable):
    """Also a statement function, which only declarations tell from an assignment."""

    target: Expression
    value: Expression
    pointer: bool = False


@dataclass(frozen=True, slots=True)
class Call(Executable):
    procedure: Expression
    """A Name, or a Component."""
    arguments: tuple[Expression, ...]
    launch: tuple[Expression, ...] = ()
    """What stands between `<<<` and `>>>` in the call of a CUDA kernel."""


@dataclass(frozen=True, slots=True)
class Action(Executable):
    """A statement of the shape `keyword (specifiers) items`.

    - I/O: `read`, `write`, `open`, `close`, `inquire`, `rewind`, `backspace`, `endfile`, `flush`
      and `wait`. Every specifier has its keyword, so `print 10, x` is `write(unit=*, fmt=10) x`. A
      second specifier without a keyword is `fmt`, though it may name a namelist.
    - `allocate`, `deallocate` and `nullify`: the objects are the items.
    - `stop`, `error_stop`, `pause` and `return`: the code is the one item. `continue`.
    - Image control: `sync_all`, `sync_images`, `sync_memory`, `sync_team`, `lock`, `unlock`,
      `event_post`, `event_wait`, `form_team` and `fail_image`. What has no keyword is an item.
    """

    keyword: str
    specifiers: tuple[tuple[str, Expression], ...] = ()
    items: tuple[Expression, ...] = ()
    type: TypeSpec | None = None
    """In `allocate(type :: x)`."""


@dataclass(frozen=True, slots=True)
class GoTo(Executable):
    kind: str
    """`goto`, `computed_goto`, `assigned_goto` or `arithmetic_if`."""
    labels: tuple[int, ...]
    selector: Expression | None = None


@dataclass(frozen=True, slots=True)
class AssignLabel(Executable):
    label: int
    variable: Name


@dataclass(frozen=True, slots=True)
class Leave(Executable):
    kind: str
    """`exit` or `cycle`."""
    name: str = ""


@dataclass(frozen=True, slots=True)
class Index:
    """`variable = lower, upper, step` of DO, or the triplet of FORALL and DO CONCURRENT."""

    variable: Name
    lower: Expression
    upper: Expression
    step: Expression | None


@dataclass(frozen=True, slots=True)
class Construct(Executable):
    """The statement that opens a construct, or a one-line IF, WHERE or FORALL."""

    kind: str
    """`if`, `where`, `forall`, `do`, `do_while`, `do_forever`, `do_concurrent`, `select_case`,
    `select_type`, `select_rank`, `associate`, `block`, `critical` or `change_team`."""
    name: str = ""
    subject: Expression | None = None
    """The condition, the mask, the team, or the expression of SELECT CASE."""
    indices: tuple[Index, ...] = ()
    index_type: TypeSpec | None = None
    locality: tuple[tuple[str, str], ...] = ()
    """Of DO CONCURRENT: `local`, `local_init`, `shared` or `reduce`, each with one variable."""
    associations: tuple[tuple[str, Expression], ...] = ()
    """Of ASSOCIATE, SELECT TYPE and SELECT RANK. `select type (x)` associates `x` with `x`."""
    specifiers: tuple[tuple[str, Expression], ...] = ()
    """`stat=` and `errmsg=` of CRITICAL and CHANGE TEAM."""
    label: int = 0
    """Of the statement that ends a DO."""
    action: Executable | None = None
    """The rest of a one-line statement, which starts at offset `action_start` of the text."""
    action_start: int = 0


@dataclass(frozen=True, slots=True)
class Branch(Executable):
    """A statement that starts a later part of a construct."""

    kind: str
    """`else_if`, `else`, `elsewhere`, `case`, `type_is`, `class_is`, `rank` or `default`."""
    values: tuple[Expression, ...] = ()
    """The condition, the mask, the rank, or the values and Ranges of CASE."""
    type: TypeSpec | None = None
