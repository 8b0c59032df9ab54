"""Copies that no clause can make: on the heap, of a section, or back from a threadprivate variable.

These lines are for OpenMP compilers alone. In a BLOCK around the region, an allocatable array hides
the shared one, which an associate name still leads to. Each thread allocates its private copy.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.names import FreshNames
from factran.codegen.parallelize.plans import Copy

_NEUTRAL = {"+": "0", "*": "1", "ieor": "0", ".eqv.": ".true.", ".neqv.": ".false."}
"""With the other operators it does no harm to count the initial value once for each thread."""


@dataclass(frozen=True)
class OwnCopies:
    on_heap: Sequence[Copy]
    copied_out: Sequence[str]
    """Threadprivate variables whose last value the first thread must get."""
    fresh: FreshNames

    def __bool__(self) -> bool:
        return bool(self.on_heap or self.copied_out)

    def _shared(self, name: str) -> str:
        return self.fresh.name(name, "shared")

    @property
    def _last_values(self) -> list[str]:
        kept = (each.name for each in self.on_heap if "lastprivate" in each.clauses)
        return [*kept, *self.copied_out]

    @property
    def flag(self) -> str | None:
        """The variable that tells a thread that it ran the last iteration, if one is needed."""
        return self.fresh.name("ran", "last") if self._last_values else None

    @property
    def intrinsics(self) -> Iterator[str]:
        for each in self.on_heap:
            yield "kind"
            yield from ("lbound", "ubound", "max", "min") if each.slices else ()

    @property
    def association(self) -> str:
        names = [*(each.name for each in self.on_heap), *self.copied_out]
        return f"associate ({', '.join(f'{self._shared(name)} => {name}' for name in names)})"

    def declarations(self) -> Iterator[str]:
        for each in self.on_heap:
            variable = each.variable
            target = ", target" if "target" in variable.attributes else ""
            yield (
                f"{variable.type}(kind({self._shared(each.name)})), allocatable{target} :: "
                f"{each.name}({','.join(':' * variable.rank)})"
            )
        if self.flag:
            yield f"logical :: {self.flag}"

    @property
    def private(self) -> list[str]:
        """The variables of the BLOCK."""
        return [*(each.name for each in self.on_heap), *filter(None, [self.flag])]

    def preparations(self) -> Iterator[str]:
        if self.flag:
            yield f"{self.flag} = .false."
        for each in self.on_heap:
            yield from self._allocation(each)

    def _allocation(self, copy: Copy) -> Iterator[str]:
        name, shared = copy.name, self._shared(copy.name)
        neutral = _NEUTRAL.get(copy.operator or "")
        takes_value = "firstprivate" in copy.clauses or bool(copy.operator and not neutral)
        if copy.slices:
            bounds = []
            for n in range(1, copy.variable.rank + 1):
                lower, upper = f"lbound({shared}, {n})", f"ubound({shared}, {n})"
                if subscript := copy.slices.get(n):
                    # A subscript that no iteration comes to use may be out of bounds.
                    lower, upper = f"max({subscript}, {lower})", f"min({subscript}, {upper})"
                bounds.append(f"{lower}:{upper}")
            yield f"allocate ({name}({', '.join(bounds)}))"
            yield f"{name} = {neutral or self._part(copy)}"
        else:
            yield f"allocate ({name}, {'source' if takes_value else 'mold'}={shared})"
            if neutral:
                yield f"{name} = {neutral}"

    def _part(self, copy: Copy) -> str:
        """What the copy stands for."""
        name, dimensions = copy.name, range(1, copy.variable.rank + 1)
        ranges = (
            f"lbound({name}, {n}):ubound({name}, {n})" if n in copy.slices else ":"
            for n in dimensions
        )
        return self._shared(name) + (f"({', '.join(ranges)})" if copy.slices else "")

    def last_values(self) -> Iterator[str]:
        for name in self._last_values:
            yield f"if ({self.flag}) {self._shared(name)} = {name}"

    def merges(self) -> Iterator[str]:
        for each in self.on_heap:
            part, operator = self._part(each), each.operator
            if operator and operator.isalpha():
                yield f"{part} = {operator}({part}, {each.name})"
            elif operator:
                yield f"{part} = {part} {operator} {each.name}"
