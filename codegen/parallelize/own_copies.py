"""Copies that no clause can make: on the heap, of a section, or back from a threadprivate variable.

These lines are for OpenMP compilers alone. In a BLOCK around the region, an allocatable array hides
the shared one, which an associate name still leads to. Each thread allocates its private copy.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.fresh import FreshNames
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
            if each.spans and not each.is_unsized:
                yield from ("lbound", "ubound", "max", "min")

    @property
    def association(self) -> str:
        pairs = [(c.name, f"{c.name}({_box(c)})" if c.is_unsized else c.name) for c in self.on_heap]
        pairs += [(name, name) for name in self.copied_out]
        return f"associate ({', '.join(f'{self._shared(name)} => {to}' for name, to in pairs)})"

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
        if copy.spans:
            yield f"allocate ({name}({_box(copy) if copy.is_unsized else self._clamped(copy)}))"
            if neutral or takes_value:
                yield f"{name} = {neutral or self._part(copy)}"
        else:
            yield f"allocate ({name}, {'source' if takes_value else 'mold'}={shared})"
            if neutral:
                yield f"{name} = {neutral}"

    def _clamped(self, copy: Copy) -> str:
        """A subscript that no iteration comes to use may be out of bounds."""
        shared, bounds = self._shared(copy.name), []
        for n in range(1, copy.variable.rank + 1):
            lower, upper = f"lbound({shared}, {n})", f"ubound({shared}, {n})"
            if span := copy.spans.get(n):
                lower = f"max({span.lower}, {lower})" if span.lower else lower
                upper = f"min({span.upper}, {upper})" if span.upper else upper
            bounds.append(f"{lower}:{upper}")
        return ", ".join(bounds)

    def _part(self, copy: Copy) -> str:
        """What the copy stands for."""
        name, dimensions = copy.name, range(1, copy.variable.rank + 1)
        ranges = (
            f"lbound({name}, {n}):ubound({name}, {n})" if n in copy.spans else ":"
            for n in dimensions
        )
        is_part = copy.spans and not copy.is_unsized
        return self._shared(name) + (f"({', '.join(ranges)})" if is_part else "")

    def last_values(self) -> Iterator[str]:
        parts = {each.name: self._part(each) for each in self.on_heap}
        for name in self._last_values:
            yield f"if ({self.flag}) {parts.get(name) or self._shared(name)} = {name}"

    def merges(self) -> Iterator[str]:
        for each in self.on_heap:
            part, operator = self._part(each), each.operator
            if operator and operator.isalpha():
                yield f"{part} = {operator}({part}, {each.name})"
            elif operator:
                # An element that no iteration updated may lie beyond the actual argument.
                mask = f"where ({each.name} /= {_NEUTRAL[operator]}) " if each.is_unsized else ""
                yield f"{mask}{part} = {part} {operator} {each.name}"


def _box(copy: Copy) -> str:
    return ", ".join(f"{span.lower}:{span.upper}" for _, span in sorted(copy.spans.items()))
