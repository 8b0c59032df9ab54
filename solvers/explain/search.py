"""The derivation with the fewest rows.

The graph of all derivations is unfolded from the top. A goal that is not yet unfolded counts as the
least that its relation's rules allow. Each round finds the cheapest derivation on those terms, by
Dijkstra's algorithm generalized to rules with several premises, and if that still rests on such a
goal, unfolds all that is nearly as cheap. Unfolding much at once is what keeps the queries few.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from math import inf

from factran.solvers.explain.bindings import in_order
from factran.solvers.explain.rows import Firing, Goal, Rows

_MOST_WAYS = 60_000
_LEAST_SLACK = 4


@dataclass(frozen=True, eq=False, slots=True)
class Way:
    """How a goal holds: by a rule, as a given row, or, for a pattern, by a row that fits it."""

    premises: tuple[Goal, ...]
    size: int
    firing: Firing | None = None


@dataclass(frozen=True, slots=True)
class _Best:
    size: float
    is_open: bool
    """It rests on a goal that is not unfolded, so `size` is only a lower bound."""


class _TooWideError(Exception):
    pass


def derivations(goals: Collection[Goal], rows: Rows) -> tuple[dict[Goal, Way], bool]:
    """The way to take at each goal below these, and whether the derivations are surely shortest.

    If there are too many to compare, each stratum is searched alone, from the top down.
    """
    try:
        return _Search(rows, None).run(goals)[0], True
    except _TooWideError:
        ways: dict[Goal, Way] = {}
        pending = set(goals)
    while pending:
        stratum = rows.stratum(max(pending, key=lambda goal: (rows.level(goal[0]), goal[0]))[0])
        inside = {goal for goal in pending if goal[0] in stratum.relations}
        patterns = {goal for goal in inside if None in goal[1]}
        for key, pattern in patterns:
            first = min(rows.matching(key, [pattern])[pattern], key=in_order)
            ways[key, pattern] = Way(((key, first),), 0)
        roots = (inside - patterns).union(*(ways[goal].premises for goal in patterns))
        found, below = _Search(rows, stratum.relations).run(roots)
        ways |= found
        pending = (pending - inside) | below
    return ways, False


class _Search:
    """With `within`, the goals of other relations are taken as proved."""

    def __init__(self, rows: Rows, within: Collection[str] | None) -> None:
        self._rows, self._within = rows, within
        self._ways: dict[Goal, list[Way]] = {}
        self._best: dict[Goal, _Best] = {}
        self._count = 0

    def run(self, goals: Collection[Goal]) -> tuple[dict[Goal, Way], set[Goal]]:
        """The chosen ways, and the goals that were taken as proved."""
        while unsettled := [goal for goal in goals if self._bound(goal).is_open]:
            self._explore({g: max(self._bound(g).size // 4, _LEAST_SLACK) for g in unsettled})
            self._find_best()
            assert all(goal in self._best for goal in unsettled), (
                "a row that holds has a derivation"
            )
        chosen: dict[Goal, Way] = {}
        taken, stack = set(), sorted(goals, key=repr)
        mentioned: set[object] = {None}
        while stack:
            goal = stack.pop()
            if goal not in self._ways:
                taken.add(goal)
            elif goal not in chosen:
                mentioned.update(goal[1])
                chosen[goal] = way = self._most_familiar(goal, mentioned)
                mentioned.update(value for _, row in way.premises for value in row)
                stack += reversed(way.premises)
        return chosen, taken

    def _most_familiar(self, goal: Goal, mentioned: set[object]) -> Way:
        """Of the shortest ways, the first that brings in the fewest new names."""

        def rank(way: Way) -> tuple[float, bool, int]:
            names = {value for _, row in way.premises for value in row if isinstance(value, str)}
            is_cyclic = any(each in self._ways and each not in self._best for each in way.premises)
            return *((inf, True) if is_cyclic else self._total(way)), len(names - mentioned)

        return min(self._ways[goal], key=rank)

    def _total(self, way: Way) -> tuple[float, bool]:
        bounds = [self._bound(premise) for premise in way.premises]
        return way.size + sum(each.size for each in bounds), any(each.is_open for each in bounds)

    def _bound(self, goal: Goal) -> _Best:
        if best := self._best.get(goal):
            return best
        return _Best(self._rows.floor(goal[0]), self._within is None or goal[0] in self._within)

    def _explore(self, slacks: dict[Goal, float]) -> None:
        """Unfold each goal that is in a derivation at most its slack dearer than the cheapest."""
        pending: dict[str, set[Goal]] = defaultdict(set)
        for goal in slacks:
            pending[goal[0]].add(goal)
        while pending:
            # Of the relations of one stratum, the one that has waited longest.
            key = max(pending, key=self._rows.level)
            goals = pending.pop(key)
            self._unfold(key, [goal for goal in goals if goal not in self._ways])
            for goal in goals:
                room = slacks[goal] + self._bound(goal).size
                for way in self._ways[goal]:
                    bounds = [self._bound(premise) for premise in way.premises]
                    slack = room - way.size - sum(bound.size for bound in bounds)
                    for premise, bound in zip(way.premises, bounds, strict=True):
                        if bound.is_open and slack > slacks.get(premise, -1):
                            slacks[premise] = slack
                            pending[premise[0]].add(premise)

    def _unfold(self, key: str, goals: Collection[Goal]) -> None:
        rows, ways = self._rows, self._ways
        if not rows.stratum(key).rules:
            ways.update((goal, [Way((), 1)]) for goal in goals)
            return
        for pattern, found in rows.matching(key, [row for _, row in goals if None in row]).items():
            ways[key, pattern] = [Way(((key, row),), 0) for row in sorted(found, key=in_order)]
        plain = [row for _, row in goals if None not in row]
        given = {row for row in plain if rows.is_given(key, row)}
        ways.update(((key, row), [Way((), 1)]) for row in given)
        for row, firings in rows.firings(key, [row for row in plain if row not in given]).items():
            ways[key, row] = [Way(each.premises, 1, each) for each in _in_order(firings)]
        self._count += sum(len(ways[goal]) for goal in goals)
        if self._within is None and self._count > _MOST_WAYS:
            raise _TooWideError

    def _find_best(self) -> None:
        self._best = {}
        goals = list(self._ways)
        users: dict[Goal, list[tuple[int, Way]]] = defaultdict(list)
        lacking: dict[Way, int] = {}
        heap: list[tuple[float, bool, int]] = []
        for number, goal in enumerate(goals):
            for way in self._ways[goal]:
                unfolded = {premise for premise in way.premises if premise in self._ways}
                lacking[way] = len(unfolded)
                for premise in unfolded:
                    users[premise].append((number, way))
                if not unfolded:
                    heap.append((*self._total(way), number))
        heapify(heap)
        while heap:
            size, is_open, number = heappop(heap)
            if (goal := goals[number]) not in self._best:
                self._best[goal] = _Best(size, is_open)
                for user, way in users[goal]:
                    lacking[way] -= 1
                    if not lacking[way]:
                        heappush(heap, (*self._total(way), user))


def _in_order(firings: Iterable[Firing]) -> list[Firing]:
    """Of equally short derivations, the one that is first in the rules and then in the sources."""
    by_rule: dict[object, list[Firing]] = defaultdict(list)
    for firing in firings:
        by_rule[firing.rule].append(firing)
    return [
        firing
        for same in by_rule.values()
        for firing in (sorted(same, key=_sources_order) if len(same) > 1 else same)
    ]


def _sources_order(firing: Firing) -> tuple[object, ...]:
    return *(in_order(row) for _, row in firing.premises), in_order(firing.values)
