"""What HPF directives say, with their names resolved."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from factran.solvers.remaps.mappings import NAME, Alignment, Bounds, Mapping, opaque, split_list
from factran.solvers.remaps.names import UNKNOWN, Names
from factran.solvers.rows import Facts

_HARMLESS = re.compile(
    "abs|ceiling|floor|n?int|kind|[lu]bound|max|merge|min|mod(ulo)?|size|number_of_processors"
    "|processors_shape"
).fullmatch


class UnreadableError(Exception):
    """The mapping cannot be known. The argument says why, as a clause."""


@dataclass(frozen=True, order=True, slots=True)
class Lines:
    """Those of a directive or of a statement."""

    file: str
    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.file}:{self.first}"


@dataclass(frozen=True, slots=True)
class Part:
    """One thing that a directive says of one name."""

    directive: str
    scope: str
    lines: Lines
    name: str
    attribute: str
    text: str
    object: str
    """Empty if the name stands for nothing that is known."""
    in_interface: bool

    @property
    def is_executable(self) -> bool:
        return self.attribute in ("redistribute", "realign") and not self.in_interface

    @property
    def aligns(self) -> bool:
        return self.attribute in ("align", "realign")

    @property
    def maps(self) -> bool:
        """Whether it declares a mapping."""
        return self.attribute in ("distribute", "align")


class Directives:
    def __init__(self, facts: Facts, names: Names) -> None:
        self._facts, self._names = facts, names
        self._objects: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        for directive, name, object_ in facts.rows("hpf_object"):
            self._objects[directive, name].append(object_)
        self.ambiguous = {x for found in self._objects.values() if len(found) > 1 for x in found}
        self.parts = sorted(self._parts(), key=lambda part: part.lines)
        self.about: defaultdict[str, list[Part]] = defaultdict(list)
        self.at: defaultdict[Lines, list[Part]] = defaultdict(list)
        """An include file's directive has its parts once for each scope that includes it."""
        for part in self.parts:
            self.about[part.object].append(part)
            self.at[part.lines].append(part)

    @cached_property
    def preceding(self) -> dict[str, list[str]]:
        """By statement, the directives of any family that stand just before it."""
        found: defaultdict[str, list[str]] = defaultdict(list)
        for directive, stmt in self._facts.rows("directive_precedes"):
            found[stmt].append(directive)
        return found

    def is_shared(self, part: Part) -> bool:
        """Whether several scopes include its text."""
        return len({each.directive for each in self.at[part.lines]}) > 1

    def _parts(self) -> Iterator[Part]:
        for directive, name, attribute, text in self._facts.rows("hpf_attribute"):
            scope, _, _, *place = self._facts.of("directive", directive)[0]
            in_interface = self._facts.holds("hpf_interface", directive)
            for object_ in self._objects.get((directive, name), [""]):
                yield Part(
                    directive, scope, Lines(*place), name, attribute, text, object_, in_interface
                )

    def is_own(self, part: Part) -> bool:
        """Whether its text says this of no other object."""
        alike = (x for x in self.at[part.lines] if x.name == part.name and x.object)
        return all(each.object == part.object for each in alike)

    def named(self, part: Part, name: str) -> str:
        found = self._objects.get((part.directive, name), [])
        return found[0] if len(found) == 1 else ""

    def _row(self, part: Part) -> tuple[str, ...]:
        rows = self._facts.of(
            "hpf_alignment" if part.aligns else "hpf_distribution", part.directive
        )
        return next(row[1:] for row in rows if row[0] == part.name)

    def mode(self, part: Part) -> str:
        return self._row(part)[0]

    def target(self, part: Part) -> str:
        return self.named(part, self._row(part)[2])

    def bounds(self, part: Part, name: str) -> tuple[Bounds, ...]:
        """Of an array that `part` names, or of a template or of processors."""
        declaring = self._declaring.get(self.named(part, name), part)
        name = declaring.name if declaring is not part else name
        rows = self._facts.of("hpf_bounds", declaring.directive)
        return tuple((lower, upper) for each, _, lower, upper in rows if each == name)

    @cached_property
    def _declaring(self) -> dict[str, Part]:
        return {x.object: x for x in self.parts if x.attribute in ("template", "processors")}

    def processors(self, part: Part, name: str) -> str:
        """Their extents, or the empty text unless these are the same in every scope."""
        extents = [
            upper if lower == "1" else f"{lower}:{upper}"
            for lower, upper in self.bounds(part, name)
        ]
        text = ",".join(extents)
        return "" if NAME.search(text.replace("number_of_processors()", "")) else text

    def distribution(self, part: Part) -> Mapping | None:
        """None if it is inherited."""
        _, formats, onto = self._row(part)
        if formats == "?" and onto in ("", "*"):
            return None
        if formats in ("", "?") or onto == "*":
            raise UnreadableError(f"the directive at {part.lines} gives only part of a mapping")
        listed = ("cyclic(1)" if each == "cyclic" else each for each in split_list(formats))
        arguments = (each.partition("(") for each in listed)
        resolved = tuple(kind + gap + self._resolved(part, rest) for kind, gap, rest in arguments)
        extents = self.processors(part, onto) if onto else ""
        rest = f"onto {self.named(part, onto) or onto}" if onto and not extents else ""
        return Mapping(resolved, extents, rest=rest)

    def alignment(self, part: Part, bounds: tuple[Bounds, ...]) -> Alignment:
        """`bounds` are those of the alignee."""
        _, sources, target, subscripts = self._row(part)
        if not self.target(part):
            raise UnreadableError(f"`{target}` at {part.lines} is not known")
        target_bounds = self.bounds(part, target)
        own = tuple(split_list(sources) or [":"] * len(bounds))
        listed = split_list(subscripts) or [":"] * len(target_bounds)
        resolved = tuple(self._resolved(part, each, own) for each in listed)
        return Alignment(part.name, own, resolved, bounds, target_bounds)

    def following(self, part: Part) -> Mapping:
        """The mapping that moves with its target, whatever that one has."""
        text = self.alignment(part, self.bounds(part, part.name)).text
        return Mapping((), rest=text, target=self.target(part))

    def _resolved(self, part: Part, text: str, own: tuple[str, ...] = ()) -> str:
        def location(found: re.Match[str]) -> str:
            name = found[0]
            object_ = self.named(part, name)
            if name in own or (_HARMLESS(name) and not object_):
                return name
            if not object_ or self._names.location(object_) == UNKNOWN:
                raise UnreadableError(f"the value of `{name}` at {part.lines} cannot be followed")
            return f"{{{object_}}}"

        return NAME.sub(location, text)


def unreadable(part: Part) -> Mapping:
    return opaque(f"as at {part.lines}")
