"""From the tables that runtime.f90 wrote to the counts of edges and of pairs of decisions."""

import struct
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from factran.codegen.counters.probes import Plan
from factran.store.profile import Counts

History = tuple[int, int]
"""The last two probes that a call passed."""
Events = Counter[tuple[History, int]]
"""How often each probe came after each history."""

_Edge = tuple[str, str]
_SLOT = struct.Struct("3q")
_HALF = 1 << 31


class MisfitError(Exception):
    """The program took a path that the flow graph does not have."""


def read_tables(folder: Path) -> dict[int, dict[int, Events]]:
    """By the number of the file, and then by the probe with which the calls started."""
    found: defaultdict[int, defaultdict[int, Events]] = defaultdict(lambda: defaultdict(Counter))
    for path in folder.iterdir():
        for older, newer, count in _SLOT.iter_unpack(path.read_bytes()):
            if count:
                (start, previous), (last, probe) = divmod(older, _HALF), divmod(newer, _HALF)
                found[int(path.stem)][start][(previous, last), probe] += count
    return {number: dict(tables) for number, tables in found.items()}


def decoded(plan: Plan, events: Events, digest: str) -> Counts:
    """Raises MisfitError."""
    counts = Counts(digest, calls=events[(0, 0), plan.start])
    heads = {probe: to for row in plan.probed.values() for probe, to in row.items()}
    arrivals: Counter[History] = Counter()
    following: defaultdict[History, dict[int, int]] = defaultdict(dict)
    tallies = dict.fromkeys(plan.sections, 0)
    for (history, probe), count in events.items():
        if probe in tallies:
            tallies[probe] += count
        else:
            following[history][probe] = count
        if probe in heads:
            arrivals[history[1], probe] += count
    if following.keys() - arrivals.keys() - {(0, 0)}:
        raise MisfitError
    for probe, count in tallies.items():
        stmt, node = plan.sections[probe].rpartition("#")[2].split(".")
        counts.contiguous[int(stmt), int(node)] = count
    if counts.calls:
        counts.edges[_numbers((plan.entry, heads[plan.start]))] = counts.calls
    for (previous, last), arrived in arrivals.items():
        start = heads.get(previous, plan.entry)
        tail = next((each for each in _onward(plan, start) if last in plan.probed[each]), "")
        for path, count in _paths(plan, heads[last], arrived, following[previous, last]):
            decisions = [(tail, heads[last]), *(edge for edge in path if plan.probed[edge[0]])]
            for edge in path:
                counts.edges[_numbers(edge)] += count
            for one, other in pairwise(decisions):
                counts.pairs[_numbers(one), _numbers(other)] += count
    return counts


def _onward(plan: Plan, stmt: str) -> Iterator[str]:
    """The statements that a call goes through while it passes no probe."""
    yield stmt
    while stmt := plan.otherwise.get(stmt, ""):
        yield stmt


def _paths(
    plan: Plan, start: str, going: int, probes: Mapping[int, int]
) -> Iterator[tuple[Sequence[_Edge], int]]:
    """What became of the calls that were `going` from `start`, given the probes that came next."""
    unexplained = dict(probes)
    path: list[_Edge] = []
    taken: list[tuple[Sequence[_Edge], int]] = []
    last_mark = 0
    for stmt in _onward(plan, start):
        if stmt in plan.marks:
            arrived = unexplained.pop(plan.marks[stmt], 0)
            # Those that did not get here ended with the program, at the mark before.
            taken.append((path[:last_mark], going - arrived))
            going, last_mark = arrived, len(path)
        if stmt in plan.returns:
            end = [(stmt, plan.otherwise[stmt])] if stmt in plan.otherwise else []
            taken.append(([*path, *end], going))
            going = 0
        for probe, to in plan.probed[stmt].items():
            if count := unexplained.pop(probe, 0):
                taken.append(([*path, (stmt, to)], count))
                going -= count
        if going <= 0:
            break
        path.append((stmt, plan.otherwise.get(stmt, "")))
    taken.append((path[:last_mark], going))
    if unexplained or any(count < 0 for _, count in taken):
        raise MisfitError
    return ((edges, count) for edges, count in taken if count)


def _numbers(edge: _Edge) -> tuple[int, int]:
    if not edge[0]:
        raise MisfitError
    return int(edge[0].rpartition("#")[2]), int(edge[1].rpartition("#")[2])
