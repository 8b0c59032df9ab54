"""What stands for a dummy argument in the caller."""

from dataclasses import dataclass

from factran.codegen.inline.arrays import Array
from factran.codegen.inline.sums import Sum


@dataclass(frozen=True, slots=True)
class Substring:
    """Characters of `base` from `first`. They end at `last`, or with `base` if that is empty."""

    base: str
    first: Sum
    last: str

    def part(self, low: str = "", high: str = "") -> str:
        first = self.first + Sum.of(low or 1) - 1
        return f"{self.base}({first}:{self.first + Sum.of(high) - 1 if high else self.last})"


@dataclass(frozen=True, slots=True)
class Binding:
    text: str
    """The actual argument, or a copy of it."""
    view: Array | Substring | None = None
    is_value: bool = False
    """Whether `text` may need parentheses."""
    presence: str = ".true."
