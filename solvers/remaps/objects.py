"""The arrays and templates whose mappings matter, and the decoupling of their alignments."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

from factran.solvers.remaps.components import connected
from factran.solvers.remaps.directives import Directives, Part, UnreadableError, unreadable
from factran.solvers.remaps.mappings import COLLAPSED, Bounds, Mapping, extent, opaque
from factran.solvers.remaps.names import Names
from factran.solvers.rows import Facts

SHARING = ("pointer", "target", "equivalenced", "volatile", "asynchronous", "codimension")


@dataclass(frozen=True, slots=True)
class Declared:
    mode: str
    """`prescriptive`, `descriptive` or `transcriptive`."""
    mapping: Mapping | None
    """None for a dummy argument that takes its actual's."""


@dataclass(eq=False)
class Mapped:
    id: str
    owner: str
    """The procedure of which each call has its own, if there is one."""
    rank: int
    is_template: bool
    is_dummy: bool
    attributes: frozenset[str]
    parts: list[Part]
    declared: Declared = Declared("transcriptive", None)
    pin: str = ""
    """Why none of its remappings may move or go, as a clause."""
    is_known: bool = True
    """Whether `declared` can be trusted."""
    targets: set[str] = field(default_factory=set)
    """What it is aligned with at any time."""
    is_decoupled: bool = False
    """Whether it is taken to be distributed itself, and remapped along with its target."""

    @property
    def is_remapped(self) -> bool:
        return any(part.is_executable for part in self.parts)

    @property
    def declaration(self) -> Part | None:
        """The directive that maps it. A procedure's own goes before one in an interface body."""
        mapping = [part for part in self.parts if part.maps]
        return min(mapping, key=lambda part: part.in_interface, default=None)


class Objects(dict[str, Mapped]):
    def __init__(self, facts: Facts, names: Names, directives: Directives) -> None:
        self._facts, self._names, self._directives = facts, names, directives
        self._variables: defaultdict[str, list[str]] = defaultdict(list)
        for var, location in facts.rows("storage"):
            self._variables[location].append(var)
        super().__init__((id_, self._new(id_)) for (id_,) in facts.rows("remapping.tracked"))
        self.followers: defaultdict[str, list[Mapped]] = defaultdict(list)
        links = facts.rows("remapping.aligned")
        for alignee, target in links:
            if alignee in self:
                self[alignee].targets.add(target)
                self.followers[target].append(self[alignee])
        self._groups = connected([*((x, x) for x in self), *((a, b) for a, b in links)])
        self._mappings: dict[str, Mapping | None] = {}
        for each in self.values():
            each.pin = each.pin or next(self._pins(each), "")
            self._mapping(each)
        for each in [x for x in self.values() if x.pin]:
            self._spread_pin(each)
        self._decouple()
        for each in self.values():
            self._settle(each)

    def variables(self, object_: str) -> list[str]:
        """Its declarations, of which an array in COMMON has several."""
        return self._variables.get(object_, [])

    def group(self, object_: str) -> list[Mapped]:
        return [self[each] for each in sorted(self._groups[object_])]

    def _new(self, id_: str) -> Mapped:
        facts, parts = self._facts, self._directives.about.get(id_, [])
        variables = self.variables(id_)
        template = next((part for part in parts if part.attribute == "template"), None)
        scope = template.scope if template else facts.value("variable", id_)
        is_automatic = bool(template) or (id_,) in facts.of("automatic", scope)
        has_frame = is_automatic and facts.value("procedure", scope) in ("subroutine", "function")
        ranks = [rank for var in variables for *_, rank in facts.of("variable_type", var)]
        named = next((part for part in parts if part.maps or part is template), None)
        rank = (
            ranks[0] if ranks else len(self._directives.bounds(named, named.name)) if named else 0
        )
        return Mapped(
            id_,
            scope if has_frame else "",
            rank,
            bool(template),
            facts.holds("remapping.formal", id_),
            frozenset(each for var in variables for each in facts.values("attribute", var)),
            parts,
        )

    def _pins(self, each: Mapped) -> Iterator[str]:
        facts, variables = self._facts, self.variables(each.id)
        each.is_known = False
        for part in each.parts:
            if part.attribute == "malformed":
                yield f"the directive at {part.lines} is malformed"
        if each.id in self._directives.ambiguous or facts.holds("remapping.recut", each.id):
            yield "its declarations do not agree"
        if "pointer" in each.attributes or (each.is_dummy and "allocatable" in each.attributes):
            yield "its mapping comes with the storage that it is given"
        for stmt in facts.values("remapping.surrendered", each.id):
            yield "its storage is handed over at {}:{}".format(*facts.of("statement", stmt)[0][2:])
        for scope in {facts.value("variable", var) for var in variables}:
            for cause, name in facts.of("incomplete_scope", scope):
                if cause == "missing-include":
                    yield f"`{name}`, which is missing, may say more about it"
        each.is_known = True
        for attribute in (*SHARING, "optional"):
            if attribute in each.attributes:
                yield f"it is {attribute.upper()}"
        if any(facts.value("shape", var) in ("assumed_size", "assumed_rank") for var in variables):
            yield "its shape is not known"
        if any(facts.holds("remapping.confined", var) for var in variables):
            yield "it is declared in a BLOCK"
        for site in facts.values("remapping.doubled", each.id):
            place = "{}:{}".format(*facts.of("site", site)[0][3:])
            yield f"it is passed at {place} to a routine that may also reach it by name"
        for site, _, formal, expr, *_ in facts.rows("remapping.passing"):
            is_section = ("section", each.id) in facts.of("remapping.simple_actual", expr)
            if is_section and formal in self and not self._prescribes(self[formal]):
                yield "a section of it is passed at {}:{}".format(*facts.of("site", site)[0][3:])
        if each.owner and each.id in self.hosted and self._is_recursive(each.owner):
            yield "internal procedures share it with a recursive host"

    def _prescribes(self, formal: Mapped) -> bool:
        part = formal.declaration
        return part is not None and self._directives.mode(part) == "prescriptive"

    def _is_recursive(self, proc: str) -> bool:
        return "recursive" in self._facts.values("procedure_attribute", proc)

    @cached_property
    def hosted(self) -> set[str]:
        """Those that an internal procedure of their owner touches, or one that they move with."""
        named = {object_ for _, object_ in self._facts.rows("remapping.names")}
        return {x.id for each in named if self[each].owner for x in self.group(each) if x.owner}

    # Declared mappings

    def _mapping(self, each: Mapped) -> Mapping | None:
        """The one that it starts with, in its own terms."""
        if each.id not in self._mappings:
            self._mappings[each.id] = opaque(f"as for {each.id}")
            try:
                self._mappings[each.id] = self._agreed(each)
            except UnreadableError as reason:
                each.pin, each.is_known = each.pin or str(reason), False
        return self._mappings[each.id]

    def _agreed(self, each: Mapped) -> Mapping | None:
        first = each.declaration
        if first is None:
            return None if each.is_dummy else Mapping((COLLAPSED,) * each.rank)
        mapping = self._declared_by(first, each)
        for part in each.parts:
            try:
                agrees = not part.maps or self._declared_by(part, each) == mapping
            except UnreadableError:
                agrees = part.in_interface
            if not agrees:
                raise UnreadableError(f"the directives at {first.lines} and {part.lines} differ")
        is_description = not first.aligns and self._directives.mode(first) == "descriptive"
        return self._completed(each, mapping) if mapping and is_description else mapping

    def _completed(self, dummy: Mapped, description: Mapping) -> Mapping:
        """A description that names no processors is true of those that all its actuals are on."""
        given = {x and self._mapping(x) for x in self._actuals(dummy) if x is not dummy}
        agreed = given.pop() if len(given) == 1 else None
        return agreed if agreed and replace(agreed, onto="") == description else description

    def _actuals(self, dummy: Mapped) -> Iterator[Mapped | None]:
        """None for one that is no whole array."""
        for *_, formal, expr, _, _, _ in self._facts.rows("remapping.passing"):
            if formal == dummy.id:
                form, array = next(iter(self._facts.of("remapping.simple_actual", expr)), ("", ""))
                yield self[array] if form == "whole" else None

    def _declared_by(self, part: Part, each: Mapped) -> Mapping | None:
        if not part.aligns:
            return self._directives.distribution(part)
        target = self._mapping(self[self._directives.target(part)])
        return self._aligned(each, part, target or opaque("inherited"))

    def _aligned(self, each: Mapped, part: Part, target: Mapping) -> Mapping:
        """A dummy argument's bounds may match its template's as they are written, or in value."""
        directives = self._directives
        mapping = directives.alignment(part, directives.bounds(part, part.name)).of(target)
        if mapping.is_distribution:
            return mapping
        return directives.alignment(part, self.bounds(each, part)).of(target)

    def bounds(self, each: Mapped, part: Part | None = None) -> tuple[Bounds, ...]:
        """A mapped dummy argument has its actuals' shape, so it has any that they all agree on."""
        facts, part = self._facts, part or each.declaration
        written = self._directives.bounds(part, part.name) if part else ()
        if not each.is_dummy or facts.holds("has_unknown_caller", each.owner):
            return written
        shapes = set()
        for named in (actual and actual.declaration for actual in self._actuals(each)):
            shape = self._directives.bounds(named, named.name) if named else ()
            shapes.add(tuple(map(extent, shape)))
        extents = shapes.pop() if len(shapes) == 1 else ()
        if len(extents) != len(written):
            return written
        return tuple(
            ("1", str(size)) if size and own[0] == "1" and not extent(own) else own
            for own, size in zip(written, extents, strict=True)
        )

    def _spread_pin(self, pinned: Mapped) -> None:
        group = self.group(pinned.id)
        if not pinned.is_known or any(each.is_remapped for each in group):
            for each in group:
                each.pin = each.pin or f"it is aligned with `{pinned.id}`, and {pinned.pin}"
                each.is_known &= pinned.is_known or not each.targets

    # Decoupling

    def chain(self, each: Mapped) -> list[Mapped]:
        """It, its declared target, that one's target, and so on."""
        chain = [each]
        while (part := chain[-1].declaration) and part.aligns:
            target = self.get(self._directives.target(part))
            if target is None or target in chain:
                break
            chain.append(target)
        return chain

    def moves(self, each: Mapped) -> bool:
        """Whether it can have another mapping than one that is declared."""
        return any(x.is_remapped or self._mappings[x.id] is None for x in self.chain(each))

    def carried(self, each: Mapped, mapping: Mapping) -> Mapping:
        """Its mapping when the end of its chain has this one."""
        for link in reversed(self.chain(each)[:-1]):
            assert link.declaration
            mapping = self._aligned(link, link.declaration, mapping)
        return mapping

    def _decouple(self) -> None:
        able = {each for each in self.values() if each.targets and self._can_decouple(each)}
        while unable := {x for x in able if not able.issuperset(self.followers[x.id])}:
            able -= unable
        for each in able:
            each.is_decoupled = True

    def _can_decouple(self, each: Mapped) -> bool:
        *links, root = self.chain(each)
        start = self._mappings[root.id]
        if each.pin or each.is_template or start is None or any(x.is_remapped for x in links):
            return False
        if not links or not all(map(self._directives.is_own, each.parts)):
            return False
        for part, operand in product(each.parts, start.operands):
            if part.in_interface or not self._names.spelling(part.scope, operand):
                return False
        remaps = [part for part in root.parts if part.is_executable]
        if remaps and not self._lives_with(each, root):
            return False
        for part in remaps:
            is_shared = self._directives.is_shared(part)
            if part.aligns or is_shared or not self._names.spelling(part.scope, each.id):
                return False
        mappings = [start, *(self.executed(part) for part in remaps)]
        return all(self.carried(each, mapping).is_distribution for mapping in mappings)

    def _lives_with(self, each: Mapped, target: Mapped) -> bool:
        is_allocatable = "allocatable" in each.attributes | target.attributes
        return each.owner == target.owner and not is_allocatable

    def executed(self, part: Part) -> Mapping:
        """What a REDISTRIBUTE or REALIGN assigns."""
        try:
            if part.aligns:
                return self._directives.following(part)
            return self._directives.distribution(part) or unreadable(part)
        except UnreadableError as reason:
            self[part.object].pin = self[part.object].pin or str(reason)
            return unreadable(part)

    def _settle(self, each: Mapped) -> None:
        part, mapping = each.declaration, self._mappings[each.id]
        if part and part.aligns and each.is_known and not each.is_decoupled and self.moves(each):
            mapping = self._directives.following(part)
        mode = self._directives.mode(part) if part and mapping else "transcriptive"
        each.declared = Declared(mode if each.is_dummy else "prescriptive", mapping)
        for leader in self.leaders(each):
            if leader.is_remapped and (each.is_dummy or not self._lives_with(each, leader)):
                reason = f"`{each.id}` moves with `{leader.id}`, but does not last as long"
                for member in self.group(each.id):
                    member.pin = member.pin or reason
        if any(x.attribute == "redistribute" for x in each.parts) and each.targets:
            each.pin = each.pin or "it is both aligned and redistributed"

    def leaders(self, each: Mapped) -> list[Mapped]:
        """The others whose remapping may change its mapping."""
        found = [each]
        for one in found:
            if not one.is_decoupled:
                found += [self[x] for x in sorted(one.targets) if self[x] not in found]
        return [one for one in found[1:] if self.moves(one)]

    def aligned_with(self, root: Mapped) -> list[Mapped]:
        """The others whose declared chain leads to it."""
        return [x for x in self.group(root.id) if x is not root and root in self.chain(x)]

    def moved_with(self, leader: Mapped) -> list[Mapped]:
        return [x for x in self.group(leader.id) if leader in self.leaders(x)]

    def obstacle(self, each: Mapped) -> str:
        """Why it cannot be given a REDISTRIBUTE of its own, if it cannot."""
        if each.pin:
            return each.pin
        if not all(map(self._directives.is_own, each.parts)):
            return "an include file declares its mapping for other arrays too"
        if each.targets and not each.is_decoupled:
            return "no distribution of its own is the same as its alignment"
        for follower in self.followers[each.id]:
            if not follower.is_decoupled:
                return f"`{follower.id}` would move with it"
        return ""
