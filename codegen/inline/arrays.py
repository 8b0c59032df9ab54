"""The elements of a dummy array, as elements of its actual argument.

Cooper et al., "Interprocedural Analysis and Optimization", 3.1, overlay a reshaped array with
EQUIVALENCE. Here its subscripts are worked out instead, one dimension at a time where that is
proved to stay within bounds, and by division elsewhere.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

from factran.codegen.edits import DeclinedError
from factran.codegen.inline.sums import Sum, Values, constant, polynomial

ONE = Sum.of(1)
Subscript = Sequence[str]
"""One expression, or the two or three parts of a triplet, of which any may be empty."""


class ReshapedError(DeclinedError):
    """No designator stands for a use of a dummy array."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(reason)
        self.name = name


@dataclass(frozen=True, slots=True)
class Axis:
    """A dimension of the actual argument along which the dummy's elements lie."""

    first: Sum
    extent: Sum | None
    """None for the last of an assumed-size array."""
    stride: Sum = ONE
    offset: Sum = field(default_factory=Sum)
    """The steps from `first` to the dummy's first element."""
    ends: tuple[str, str] = ("", "")
    """As a triplet for all of it writes them."""


@dataclass(frozen=True, slots=True)
class Storage:
    text: str
    """The actual argument."""
    base: str
    subscripts: Sequence[Axis | str]
    is_named: bool
    """Whether `text` is all of an array that assignment cannot reshape."""

    @property
    def axes(self) -> list[Axis]:
        return [each for each in self.subscripts if isinstance(each, Axis)]


class Bounds(NamedTuple):
    lower: Sum
    upper: Sum | None


@dataclass(frozen=True, slots=True)
class Surroundings:
    values: Values
    given_values: Values
    """Also those of the caller's dummies. They only spare divisions, since callers may change."""
    limits: Mapping[str, Bounds]
    """Of the variables of the DO loops that are open in the copied body."""
    intrinsic: Callable[[str], str]
    """Gives the name of an intrinsic, if the caller can use it."""
    may_divide: bool


@dataclass(frozen=True)
class Array:
    name: str
    storage: Storage
    bounds: Sequence[Bounds]
    around: Surroundings
    is_plain: bool = True
    """Whether its subscripts can be added up and repeated."""
    lends_bounds: bool = False
    step: Sum = ONE
    """A factor of every stride. It is 1, but may be written as a variable."""

    def _equal(self, one: Sum | None, other: Sum | None) -> bool:
        return one is not None and other is not None and self._constant(one - other) == 0

    def _constant(self, expression: Sum) -> int | None:
        return constant(expression, self.around.values)

    def _extent(self, dimension: int) -> Sum | None:
        lower, upper = self.bounds[dimension]
        return None if upper is None else upper - lower + 1

    @property
    def extents(self) -> list[int | None]:
        """Where they are constant."""
        extents = map(self._extent, range(len(self.bounds)))
        return [None if each is None else self._constant(each) for each in extents]

    @property
    def room(self) -> int | None:
        """The elements that the actual argument has from the first onwards, if that is constant."""
        size, skipped = ONE, Sum()
        for axis in self.storage.axes:
            if axis.extent is None:
                return None
            size, skipped = size * axis.extent, skipped + size * axis.offset
        return self._constant(size - skipped)

    @cached_property
    def _layout(self) -> list[tuple[int, Sum]]:
        """For each dimension, the axis that it runs along and the steps that it takes there."""
        axes, layout, axis, steps = self.storage.axes, [], 0, ONE
        for dimension in range(len(self.bounds)):
            layout.append((axis, steps))
            steps *= self._extent(dimension) or ONE
            if axis + 1 < len(axes) and self._equal(steps, axes[axis].extent):
                axis, steps = axis + 1, ONE
        return layout

    def _along(self, axis: int) -> list[int]:
        return [dimension for dimension, (each, _) in enumerate(self._layout) if each == axis]

    def _fills(self, dimension: int) -> bool:
        """Whether it is one whole axis."""
        number = self._layout[dimension][0]
        axis = self.storage.axes[number]
        return (
            self._along(number) == [dimension]
            and self._equal(self._extent(dimension), axis.extent)
            and self._constant(axis.offset) == 0
        )

    @cached_property
    def has_its_shape(self) -> bool:
        rank = len(self.bounds)
        return rank == len(self.storage.axes) and all(map(self._fills, range(rank)))

    @cached_property
    def is_identical(self) -> bool:
        pairs = zip(self.bounds, self.storage.axes, strict=False)
        starts_alike = all(self._equal(bounds.lower, axis.first) for bounds, axis in pairs)
        return self.storage.is_named and self.has_its_shape and starts_alike and self.step == ONE

    @property
    def _starts_at_one(self) -> bool:
        return all(self._constant(each.lower) == 1 for each in self.bounds)

    def whole(self) -> str:
        if self.is_identical:
            return self.storage.text
        if self.lends_bounds and not self._starts_at_one:
            reason = f"its array `{self.name}` passes on other bounds than it is given"
            raise ReshapedError(self.name, reason)
        return self.part([("", "")] * len(self.bounds))

    def inquiry(self, function: str, dimension: str) -> str | None:
        """`lbound` or `ubound`, or None if it gives the same for `whole()`."""
        if self.is_identical or (self._starts_at_one and self.has_its_shape):
            return None
        if not dimension:
            each = (self.inquiry(function, str(n + 1)) for n in range(len(self.bounds)))
            return f"(/{', '.join(map(str, each))}/)"
        if not dimension.isdigit() or not 0 < int(dimension) <= len(self.bounds):
            raise ReshapedError(self.name, f"it asks for a bound of `{self.name}` that varies")
        lower, upper = self.bounds[int(dimension) - 1]
        bound, empty = (lower, 1) if function == "lbound" else (upper, 0)
        span = 0 if upper is None else self._constant(upper - lower)
        if span is not None:
            return f"({bound if span >= 0 else empty})"
        merge, whole = self.around.intrinsic("merge"), self.around.intrinsic("int")
        return f"{merge}({whole}({bound}), {empty}, {upper} >= {lower})"

    def part(self, subscripts: Sequence[Subscript]) -> str:
        if len(subscripts) != len(self.bounds):
            raise DeclinedError(f"`{self.name}` has the wrong number of subscripts")
        written, carry = [], None
        for number, axis in enumerate(self.storage.axes):
            stays = number + 1 == len(self.storage.axes) or (
                carry is None and self._stays_within(number, subscripts)
            )
            along = self._along(number)
            triplets = [each for each in along if len(subscripts[each]) > 1]
            is_simple = stays and carry is None
            if len(triplets) > is_simple or not (self.is_plain or (is_simple and len(along) < 2)):
                reason = f"it takes a section of `{self.name}`, which is reshaped"
                raise ReshapedError(self.name, reason)
            if triplets:
                written.append(self._triplet(number, triplets[0], subscripts))
                continue
            steps = self._steps(number, [Sum.of(subscripts[each][0]) for each in along])
            steps, carry = steps + (carry or 0), None
            if not stays:
                steps, carry = self._divided(steps, axis)
            subscript = axis.first + steps * axis.stride
            given = subscripts[along[0]][0] if along else ""
            is_as_given = given and not (subscript - Sum.of(given)).terms
            written.append(given if is_as_given else str(subscript))
        moving = iter(written)
        listed = (
            each if isinstance(each, str) else next(moving) for each in self.storage.subscripts
        )
        return f"{self.storage.base}({','.join(listed)})"

    def _steps(self, axis: int, subscripts: Sequence[Sum]) -> Sum:
        """Along an axis, given the subscripts of the dimensions that run along it."""
        steps = self.storage.axes[axis].offset
        for dimension, subscript in zip(self._along(axis), subscripts, strict=True):
            steps += self._layout[dimension][1] * (subscript - self.bounds[dimension].lower)
        return steps

    def _triplet(self, number: int, dimension: int, subscripts: Sequence[Subscript]) -> str:
        axis, (low, high, step) = self.storage.axes[number], (*subscripts[dimension], "")[:3]
        ends = []
        for given, default, end in zip((low, high), self.bounds[dimension], axis.ends, strict=True):
            if not given and not step and self._fills(dimension):
                ends.append(end)
                continue
            if (limit := Sum.of(given) if given else default) is None:
                raise DeclinedError(f"it uses all of `{self.name}`, whose size is assumed")
            along = self._along(number)
            corner = [limit if d == dimension else Sum.of(subscripts[d][0]) for d in along]
            ends.append(str(axis.first + self._steps(number, corner) * axis.stride))
        stride = Sum.of(step or 1) * self._layout[dimension][1] * axis.stride * self.step
        return ":".join(ends if stride.constant == 1 else [*ends, str(stride)])

    def _stays_within(self, number: int, subscripts: Sequence[Subscript]) -> bool:
        along, extent = self._along(number), self.storage.axes[number].extent
        if not along or extent is None:
            return True
        corners = product(*(self._maxima(each, subscripts[each]) for each in along))
        left = (extent - self._steps(number, each) for each in corners)
        rooms = (constant(each, self.around.given_values) for each in left)
        return any(room is not None and room > 0 for room in rooms)

    def _maxima(self, dimension: int, subscript: Subscript) -> Iterator[Sum]:
        """Values that a subscript does not exceed."""
        upper = self.bounds[dimension].upper
        # Old code writes 1 for a last bound that is not known.
        is_nominal = dimension + 1 == len(self.bounds) and upper == ONE
        if upper is not None and not is_nominal:
            yield upper
        if len(subscript) > 2 or not subscript[-1]:
            return
        value: Sum | None = Sum.of(subscript[-1])
        while value is not None:
            yield value
            value = self._at_loop_limit(value)

    def _at_loop_limit(self, value: Sum) -> Sum | None:
        """The greatest value of what is linear in one DO variable."""
        terms = polynomial(value, self.around.values)
        offset = terms.pop((), 0)
        if len(terms) != 1:
            return None
        [(factors, slope)] = terms.items()
        limits = self.around.limits.get("*".join(factors))
        limit = limits and (limits.upper if slope > 0 else limits.lower)
        return limit * Sum.of(slope) + offset if isinstance(limit, Sum) else None

    def _divided(self, steps: Sum, axis: Axis) -> tuple[Sum, Sum]:
        """The steps that stay on an axis, and those that go on to the next."""
        assert axis.extent is not None
        total, extent = self._constant(steps), self._constant(axis.extent)
        if total is not None and extent:
            return Sum.of(total % extent), Sum.of(total // extent)
        if not self.around.may_divide:
            raise DeclinedError(f"`{self.name}` is reshaped, and each use would cost a division")
        remainder = f"{self.around.intrinsic('mod')}({steps},{axis.extent})"
        return Sum.of(remainder), Sum(((f"{steps.divisor}/{axis.extent.divisor}", 1),))
