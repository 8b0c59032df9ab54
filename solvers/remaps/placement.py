"""A state of the program: the assignments in each slot, and what the calls still imply."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.directives import Lines, Part
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Declared


def dist(object_: str) -> str:
    """The location that holds an object's mapping."""
    return f"dist({object_})"


@dataclass(frozen=True)
class Remap:
    """The pattern `dist(array) := mapping`."""

    array: str
    mapping: Mapping
    operands: frozenset[str]

    @property
    def target(self) -> str:
        return dist(self.array)

    @cached_property
    def key(self) -> str:
        return f"{self.target} := {self.mapping.text} {self.mapping.target}".rstrip()

    def __str__(self) -> str:
        name = self.mapping.target.rpartition("::")[2]
        return f"{self.target} := {str(self.mapping).replace(' with ', f' with {name}', 1)}"


@dataclass(frozen=True)
class Ordinary:
    """The pattern of a Fortran assignment."""

    target: str
    key: str
    operands: frozenset[str] = frozenset()
    meanings: tuple[tuple[str, str], ...] = ()
    """What each name in its text stands for."""
    text: str = field(default="", compare=False)
    unit: str = ""
    """The program unit that it cannot leave, as it names a component, which may be private."""

    def __str__(self) -> str:
        return self.text


Pattern = Remap | Ordinary


@dataclass(frozen=True, eq=False)
class Assignment:
    pattern: Pattern
    lines: Lines | None = None
    """Where the source has it. None for a new one."""
    part: Part | None = None
    """The directive that it comes from,"""
    stmt: str = ""
    """or the statement."""
    obstacle: str = ""
    """Why it can neither move nor go, as a clause."""
    follows: bool = False
    """Whether it belongs with the statement before it, and not with the next."""


@dataclass(frozen=True, order=True)
class Passing:
    """An actual argument for a dummy that may have another mapping.

    Without `formal`, it is a global array whose remapping the callee has handed to this call.
    """

    site: str
    stmt: str
    callee: str
    formal: str
    array: str
    """Empty unless the actual argument is an array or a section of one."""
    subscripts: tuple[str, ...] = ()
    obstacle: str = field(default="", compare=False)
    """Why no directives around the statement can stand for its remapping, as a clause."""


@dataclass
class Placement:
    contents: dict[Point, list[Assignment]]
    declared: dict[str, Declared] = field(default_factory=dict)
    """The dummy arguments that have been given another mapping."""
    settled: set[Passing] = field(default_factory=set)
    """The actual has the dummy's mapping already, so the call implies no assignments."""
    displaced: set[Passing] = field(default_factory=set)
    """These have been settled at some time. So the actual may not have its original mapping."""
    handed: dict[Passing, Mapping] = field(default_factory=dict)
    """Remappings of global arrays around calls, which must still be made explicit."""
    taken: dict[str, Assignment] = field(default_factory=dict)
    """The Fortran statements that count as assignments in slots, wherever these are now."""
    gained: set[str] = field(default_factory=set)
    """The locations of which some run now has fewer assignments."""

    def copy(self) -> "Placement":
        return replace(
            self,
            contents={slot: list(each) for slot, each in self.contents.items()},
            declared=dict(self.declared),
            settled=set(self.settled),
            displaced=set(self.displaced),
            handed=dict(self.handed),
            taken=dict(self.taken),
            gained=set(self.gained),
        )

    def assignments(self) -> Iterator[tuple[Point, Assignment]]:
        for slot, listed in self.contents.items():
            yield from ((slot, each) for each in listed)

    def remaps(self, object_: str) -> bool:
        return any(each.pattern.target == dist(object_) for _, each in self.assignments())

    def settle(self, passing: Passing) -> None:
        if self.handed.pop(passing, None) is None:
            self.settled.add(passing)
            self.displaced.add(passing)

    def edit(
        self, removed: set[Assignment], added: dict[tuple[Point, int], list[Assignment]]
    ) -> None:
        """Each addition goes before the assignment that now has that index in its slot."""
        for slot in dict.fromkeys([*self.contents, *(slot for slot, _ in added)]):
            old, new = self.contents.pop(slot, []), []
            for index in range(len(old) + 1):
                new += added.get((slot, index), [])
                new += [each for each in old[index : index + 1] if each not in removed]
            if new:
                self.contents[slot] = new
