"""What is remembered of each file, so that the next run need not read it again."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Self

from factran.extract.link.commons import Layout, Slot
from factran.extract.source.records import ReadOptions
from factran.store.errors import Diagnostic, Location


class Definition(NamedTuple):
    """Something with a name in the whole tree."""

    name: str
    kind: str
    module_key: str
    file: str
    line: int

    @property
    def location(self) -> Location:
        return Location(self.file, self.line)


class UnknownVariable(NamedTuple):
    id: str
    name: str
    may_be_common: bool


@dataclass(frozen=True, slots=True)
class Outline:
    """What a file offers the rest of the tree and asks of it. Its text alone decides this."""

    definitions: tuple[Definition, ...] = ()
    uses: tuple[str, ...] = ()
    """The modules and submodules of other files that it refers to."""
    interface: str = ""
    """A digest of what its modules declare."""
    includes: tuple[tuple[str, int, str], ...] = ()
    is_fragment: bool = False


@dataclass(frozen=True, slots=True)
class Summary:
    """What the whole-program facts need to know of a file's facts."""

    procedures: int = 0
    statements: int = 0
    unparsed: int = 0
    diagnostics: tuple[Diagnostic, ...] = ()
    layouts: tuple[tuple[Location, Layout], ...] = ()
    called: tuple[str, ...] = ()
    defined: tuple[str, ...] = ()
    """The names by which the linker knows its procedures."""
    unknowns: tuple[UnknownVariable, ...] = ()
    extensions: tuple[str, ...] = ()
    missing_modules: tuple[tuple[str, Location], ...] = ()
    missing_includes: tuple[tuple[str, Location], ...] = ()


@dataclass(frozen=True, slots=True)
class Record:
    name: str
    options: ReadOptions
    probes: dict[str, str]
    """Each file that reading it looked for, with its digest, or "" if it was not there."""
    outline: Outline
    summary: Summary | None
    """None until it has facts."""
    part: int
    """The number that its rows have in the database."""
    link_key: str = ""
    """A digest of all that the rest of the tree decided about its facts."""

    def to_json(self) -> list[Any]:
        return list(_plain(self))

    @classmethod
    def from_json(cls, value: list[Any]) -> Self:
        name, options, probes, outline, summary, part, link_key = value
        summary = summary and _summary(*summary)
        return cls(
            name, _options(*_tuples(options)), probes, _outline(*outline), summary, part, link_key
        )


def _plain(value: Any) -> Any:
    """Dataclasses and tuples become lists."""
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if names := getattr(value, "__dataclass_fields__", None):
        return [_plain(getattr(value, name)) for name in names]
    return value


def _tuples(value: list[Any]) -> Any:
    return tuple([_tuples(each) if type(each) is list else each for each in value])


_options = cache(ReadOptions)


def _outline(*fields: Any) -> Outline:
    definitions, uses, interface, includes, is_fragment = fields
    listed = tuple(map(Definition._make, definitions))
    return Outline(listed, tuple(uses), interface, _tuples(includes), is_fragment)


def _summary(*fields: Any) -> Summary:
    *counts, diagnostics, layouts, called, defined, unknowns, extensions, modules, includes = fields
    return Summary(
        counts[0],
        counts[1],
        counts[2],
        tuple(Diagnostic(Location(*place), *rest) for place, *rest in diagnostics),
        tuple(
            (Location(*place), Layout(block, tuple(Slot(*slot) for slot in _tuples(slots))))
            for place, (block, slots) in layouts
        ),
        tuple(called),
        tuple(defined),
        tuple(UnknownVariable(*each) for each in unknowns),
        tuple(extensions),
        tuple((name, Location(*place)) for name, place in modules),
        tuple((name, Location(*place)) for name, place in includes),
    )
