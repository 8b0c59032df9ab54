"""A checked program: what the engines evaluate.

A relation's *key* tells it from every other in a run. A shipped relation's key is its name, and a
user's is `own_key(name)`, so that a user may declare a name that the library also has.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from factran.solvers.datalog.syntax import Kind, Place, Rule, Value

_OWN = "~"


def own_key(name: str) -> str:
    return _OWN + name


def name_of(key: str) -> str:
    return key.removeprefix(_OWN)


def is_own(key: str) -> bool:
    return key.startswith(_OWN)


@dataclass(frozen=True)
class Type:
    """A set of values, as the union of `parts`. A part is its path from a primitive type."""

    name: str
    kind: Kind
    parts: tuple[tuple[str, ...], ...]
    is_compound: bool = False
    """A record or an ADT, which only Soufflé evaluates. We see its values as text."""
    documentation: str = field(default="", repr=False)


@dataclass(frozen=True)
class Field:
    name: str
    type: Type


@dataclass(frozen=True)
class Relation:
    key: str
    name: str
    fields: tuple[Field, ...]
    at: Place = field(compare=False, repr=False)
    documentation: str = field(default="", repr=False)
    is_input: bool = False

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(each.type.kind for each in self.fields)

    @property
    def signature(self) -> str:
        columns = ", ".join(f"{each.name}: {each.type.name}" for each in self.fields)
        return f"{self.name}({columns})"


@dataclass(frozen=True)
class Stratum:
    """Relations that depend on one another, and so are evaluated together."""

    relations: tuple[str, ...]
    rules: Sequence[Rule]
    """Typed, with keys in their atoms. An aggregate or `range` occurs only as `variable = it`."""
    needs: tuple[str, ...]
    """The relations of earlier strata that the rules read."""
    digest: str
    is_recursive: bool = False

    @property
    def is_solved(self) -> bool:
        """Whether a solver derives its one relation."""
        return bool(self.needs) and not self.rules


@dataclass(frozen=True)
class Program:
    relations: Mapping[str, Relation]
    strata: Mapping[str, Stratum]
    """The stratum of each relation, by key."""


@dataclass(frozen=True)
class Table:
    """An answer. Unless SQL made them, its rows are distinct and sorted."""

    name: str
    columns: tuple[str, ...]
    rows: list[tuple[Value, ...]]


def reached(program: Program, keys: Iterable[str]) -> Mapping[str, None]:
    """These relations and all that the program's rules read for them, in a fixed order."""
    found = dict.fromkeys(keys)
    stack = list(found)
    while stack:
        stratum = program.strata.get(key := stack.pop())
        if stratum and (is_own(key) or not stratum.is_solved):
            fresh = [key for key in (*stratum.relations, *stratum.needs) if key not in found]
            found.update(dict.fromkeys(fresh))
            stack += fresh
    return found
