"""The calls that gain most by inlining, and the room that the budget leaves for them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from factran.codegen.inline import DEFAULT_GROWTH, SMALLEST_BUDGET
from factran.codegen.inline.lines import MARK
from factran.codegen.inline.program import Program, Site

_WORDING = {
    "inner": " from a hot inner loop",
    "blocker": ", since only calls hide its loop's work from a compiler",
}


@dataclass(frozen=True, slots=True)
class Offer:
    """Calls that are worth inlining only if all of them are."""

    sites: Sequence[Site]
    why: str = ""
    size: int = 0
    """About the statements that several would add."""


def offers(program: Program, sites: Iterable[Site]) -> list[Offer]:
    """Those in inner loops come first, and then those that save most calls for their size."""
    groups: defaultdict[tuple[str, str], list[tuple[Site, float]]] = defaultdict(list)
    for site in sites:
        for goal, loop, saved in program.relations.of("inline_goal.gain", site.id):
            groups[goal, loop if goal == "blocker" else site.id].append((site, saved))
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
    size = len(places) - spent
    if growth is None:
        return max(size * DEFAULT_GROWTH // 100, SMALLEST_BUDGET) - spent
    return int(size * growth / 100) - spent
