"""How an array lies on the processors, in a form in which equal mappings compare equal."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

COLLAPSED = "*"
NAME = re.compile(r"(?<![\w$.%{])[a-z][\w$]*")
_OPERAND = re.compile(r"\{(.*?)\}")

Bounds = tuple[str, str]


@dataclass(frozen=True, order=True)
class Mapping:
    """A variable in any of its texts is written as its location in braces."""

    formats: tuple[str, ...]
    """One for each dimension of the array. Plain CYCLIC is `cyclic(1)`."""
    onto: str = ""
    """The extents of the processors, since HPF identifies arrangements of one shape."""
    fits: tuple[str, ...] = ()
    """For each dimension that does not fill its axis of a template, `extent+offset`."""
    rest: str = ""
    """Whatever else there is to say. Such a mapping equals only one that is written alike."""
    target: str = ""
    """The object that it moves with, if that can move. `rest` is then the alignment."""

    @property
    def is_distribution(self) -> bool:
        """Whether a DISTRIBUTE of the array itself can say it."""
        return not (self.fits or self.rest)

    @cached_property
    def operands(self) -> frozenset[str]:
        return frozenset(_OPERAND.findall(" ".join((*self.formats, self.rest))))

    @cached_property
    def text(self) -> str:
        fits = self.fits or [""] * len(self.formats)
        axes = (f"{x} of {fit}" if fit else x for x, fit in zip(self.formats, fits, strict=True))
        parts = [f"({','.join(axes)})"] if self.formats else []
        parts += [f"onto ({self.onto})"] if self.onto else []
        return " ".join([*parts, self.rest]).strip()

    def substituted(self, value: Callable[[str], str | None]) -> "Mapping":
        """`value` gives the text for a location, or None to leave it."""
        formats = tuple(with_values(each, value) for each in self.formats)
        return replace(self, formats=formats, rest=with_values(self.rest, value))

    def __str__(self) -> str:
        text = with_values(self.text, lambda location: re.sub(r".*(::|/)", "", location))
        return text.replace("cyclic(1)", "cyclic")


def with_values(text: str, value: Callable[[str], str | None]) -> str:
    return _OPERAND.sub(lambda found: value(found[1]) or found[0], text)


def opaque(what: str) -> Mapping:
    return Mapping((), rest=what)


def split_list(text: str) -> list[str]:
    """At the commas outside parentheses. The text has no strings."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return parts if text else []


def extent(bounds: Bounds) -> int | None:
    lower, upper = map(_number, bounds)
    return None if lower is None or upper is None else upper - lower + 1


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"-?\d+", text) else None


@dataclass(frozen=True)
class Alignment:
    """`name(sources)` with `target(subscripts)`, and the bounds of both."""

    name: str
    sources: tuple[str, ...]
    subscripts: tuple[str, ...]
    bounds: tuple[Bounds, ...]
    target_bounds: tuple[Bounds, ...]

    @property
    def text(self) -> str:
        return f"({','.join(self.sources)}) with ({','.join(self.subscripts)})"

    def of(self, target: Mapping) -> Mapping:
        """The alignee's mapping where the target has this one."""
        otherwise = opaque(f"{self.text} of {self.target_bounds} {target.text}")
        axes = self._axes()
        if axes is None or not target.is_distribution or len(target.formats) != len(axes):
            return otherwise
        formats, fits = [COLLAPSED] * len(self.sources), [""] * len(self.sources)
        spread = [(axis, x) for axis, x in enumerate(target.formats) if x != COLLAPSED]
        order = []
        for axis, format_ in spread:
            dimension = axes[axis]
            fit = None if dimension is None else self._fit(dimension, axis)
            if dimension is None or fit is None:
                return otherwise
            formats[dimension], fits[dimension] = format_, fit
            order.append(dimension)
        if order != sorted(order):
            return otherwise
        return Mapping(tuple(formats), target.onto, tuple(fits) if any(fits) else ())

    def _axes(self) -> list[int | None] | None:
        """For each axis of the target, the dimension that runs along it with stride 1."""
        colons = [n for n, source in enumerate(self.sources) if source == ":"]
        triplets = [n for n, each in enumerate(self.subscripts) if ":" in each]
        shapes = (len(self.sources), len(self.subscripts))
        if len(colons) != len(triplets) or shapes != (len(self.bounds), len(self.target_bounds)):
            return None
        along = dict(zip(triplets, colons, strict=True))
        named = {source: n for n, source in enumerate(self.sources) if source not in ":*"}
        return [
            along[axis] if each == ":" else named.get(each)
            for axis, each in enumerate(self.subscripts)
        ]

    def _fit(self, dimension: int, axis: int) -> str | None:
        own, other = self.bounds[dimension], self.target_bounds[axis]
        offset: int | None = 0
        if self.subscripts[axis] != ":" and own[0] != other[0]:
            first, start = _number(own[0]), _number(other[0])
            offset = None if first is None or start is None else first - start
        length = extent(other)
        is_alike = own == other and own[1] != ":"
        is_measured = other == ("1", f"size({self.name},{dimension + 1})")
        if offset == 0 and (is_alike or is_measured or (length and length == extent(own))):
            return ""
        return None if length is None or offset is None else f"{length}+{offset}"


def section(
    mapping: Mapping, subscripts: Sequence[str], bounds: Sequence[Bounds]
) -> Mapping | None:
    """That of a section, if it keeps each distributed dimension where it is."""
    if mapping.rest or len(subscripts) != len(mapping.formats):
        return None
    kept = []
    fits = mapping.fits or ("",) * len(subscripts)
    for dimension, subscript in enumerate(subscripts):
        parts = split_list(subscript.replace(":", ","))
        starts_alike = len(parts) == 2 and bounds and parts[0] in ("", bounds[dimension][0])
        stays = subscript == ":" or (fits[dimension] and starts_alike)
        if mapping.formats[dimension] != COLLAPSED and not stays:
            return None
        kept += [dimension] * (len(parts) > 1)
    return Mapping(
        tuple(mapping.formats[n] for n in kept),
        mapping.onto,
        tuple(fits[n] for n in kept) if mapping.fits else (),
    )
