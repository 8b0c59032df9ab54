"""The calls that gain most by inlining, and the room that the budget leaves for them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from factran.codegen.growth import allowance
from factran.codegen.inline import DEFAULT_GROWTH, SMALLEST_BUDGET
from factran.codegen.inline.choice import Key, line_of
from factran.codegen.inline.lines import MARK
from factran.codegen.inline.program import Program, Site
from factran.codegen.inline.versions import Versions

_WORDING = {
    "inner": " from a hot inner loop",
    "blocker": ", since only calls hide its loop's work from a compiler",
    "thread": ", since it kept a loop from threads by naming a variable that each would need",
}


@dataclass(frozen=True, slots=True)
class Offer:
    """Calls that are worth inlining only if all of them are."""

    sites: Sequence[Site]
    why: str = ""
    size: int = 0
    """About the statements that several would add."""


@dataclass(frozen=True, slots=True)
class _Gain:
    goal: str
    loop: str
    saved: float
    """The calls that it would save."""


class Goals:
    """What is known of a call of the original stays so in later rounds, though its loop may have
    gained inner loops, and its procedure has lost its profile."""

    def __init__(self, program: Program, versions: Versions) -> None:
        self._versions = versions
        self._wanted: dict[Key, _Gain] = {}
        self._examined: set[Key] = set()
        """Those for which the verdicts were asked."""
        self._cold = {
            self._key(program, site)
            for site in program.sites
            if program.relations.holds("profiled", site.caller)
            and not program.relations.holds("inline_goal.gain", site.id)
            and not program.relations.holds("inline_goal.borrows", site.id)
        }

    def _key(self, program: Program, site: Site) -> Key:
        file = site.statement.file
        return file, self._versions.origin(file, line_of(program, site)).line, site.callee

    def _gain(self, program: Program, site: Site, examined: set[Key]) -> _Gain | None:
        key, relations = self._key(program, site), program.relations
        if key in self._cold:
            return None
        gains = [_Gain(*row) for row in relations.of("inline_goal.gain", site.id)]
        if key not in examined and relations.holds("inline_goal.borrows", site.id):
            self._examined.add(key)
            gains[:0] = [_Gain("thread", *r) for r in relations.of("inline_goal.frees", site.id)]
        if self._versions.origin(key[0], line_of(program, site)).how == "copied":
            return next(iter(gains), None)
        return self._wanted.setdefault(key, gains[0]) if gains else self._wanted.get(key)

    def offers(self, program: Program) -> list[Offer]:
        """Those in inner loops come first, and then those that save most calls for their size."""
        groups: defaultdict[tuple[str, str], list[tuple[Site, float]]] = defaultdict(list)
        examined = set(self._examined)
        for site in program.sites:
            if gain := self._gain(program, site, examined):
                together = site.id if gain.goal == "inner" else gain.loop
                groups[gain.goal, together].append((site, gain.saved))
        ranked = []
        for (goal, _), group in groups.items():
            members = [site for site, _ in group]
            size = sum(_size(program, site.callee) for site in members)
            rank = goal != "inner", -sum(saved for _, saved in group) / max(size, 1)
            ranked.append((rank, Offer(members, _WORDING[goal], size if members[1:] else 0)))
        return [offer for _, offer in sorted(ranked, key=lambda each: each[0])]


def _size(program: Program, procedure: str) -> int:
    return len(program.statements[procedure]) - program.first_executed(procedure).number


def room_to_grow(program: Program, growth: float | None) -> int:
    """The statements that may still be added. The comments around copies tell what was spent."""
    copied: set[tuple[str, int]] = set()
    for name, source in program.sources.items():
        depth = 0
        for number, line in enumerate(source.lines if "inlined" in source.decoded.text else (), 1):
            if found := MARK.fullmatch(line.lstrip()[1:]):
                depth = max(depth + (-1 if found[1] else 1), 0)
            elif depth:
                copied.add((name, number))
    places = {(s.file, s.line) for s in program.relations.statements.values() if s.text}
    spent = len(places & copied)
    return allowance(len(places) - spent, growth, DEFAULT_GROWTH, SMALLEST_BUDGET) - spent
