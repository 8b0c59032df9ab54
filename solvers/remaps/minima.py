"""The incomparable minima of a pattern's placements, by rules/remaps/minima.lp."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from factran.solvers.answer_sets import Atom, best_answer
from factran.solvers.remaps.analysis import Analysis
from factran.solvers.remaps.costs import Costs
from factran.solvers.remaps.graphs import Spot
from factran.solvers.remaps.placement import Assignment, Remap
from factran.solvers.remaps.session import Session

MOST_MINIMA = 8
_SCALE = 1 << 17


@dataclass(frozen=True)
class Minimum:
    cost: float
    """The expected number of remappings in a run."""
    kept: tuple[tuple[Assignment, Spot], ...]
    added: tuple[Spot, ...]
    is_gain: bool


def choose_minima(session: Session, costs: Costs, applies: bool) -> dict[Remap, list[Minimum]]:
    """Each pattern's minima, cheapest first, while the other patterns stay where they are."""
    placement, found = session.placement, {}
    movable = (each.pattern for _, each in placement.assignments() if not each.obstacle)
    for pattern in sorted({x for x in movable if isinstance(x, Remap)}, key=lambda x: x.key):
        minima = found[pattern] = _Search(session, costs, pattern).minima()
        if applies and minima and minima[0].is_gain:
            present = (each for each, _ in session.analysis.graphs.assignments.values())
            removed = {each for each in present if each.pattern == pattern and not each.obstacle}
            removed -= {each for each, _ in minima[0].kept}
            placement.edit(removed, {spot: [Assignment(pattern)] for spot in minima[0].added})
            placement.gained.add(pattern.target)
            session.changed()
    return found


class _Search:
    def __init__(self, session: Session, costs: Costs, pattern: Remap) -> None:
        self._analysis: Analysis = session.analysis
        self._key, graphs = pattern.key, session.analysis.graphs
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)
        self._edges = {
            row[1]: row[2:] for row in self._analysis.rows("path") if row[0] == self._key
        }
        self._present = {
            self._edges[edge][1]: graphs.assignments[edge]
            for edge, key in graphs.rows["occurs"]
            if key == self._key and edge in self._edges
        }
        hidden = {proc for proc, key in graphs.rows["hidden"] if key == self._key}
        points = {x for proc, *ends in self._edges.values() if proc not in hidden for x in ends}
        if pattern.operands or "allocatable" in session.program.objects[pattern.array].attributes:
            # Elsewhere the array or an operand may not be ready.
            points &= self._with_key("sinking.movable") | self._with_key("hoisting.movable")
        self._spots = {x: graphs.spots[x] for x in sorted(points & graphs.spots.keys())}
        self._spots |= {point: spot for point, (_, spot) in self._present.items()}
        weight = session.program.weight(pattern)
        self._costs = {x: weight * costs.of_slot(slot) for x, (slot, _) in self._spots.items()}

    def _with_key(self, relation: str) -> set[str]:
        return {row[0] for row in self._analysis.rows(relation) if row[-1] == self._key}

    def minima(self) -> list[Minimum]:
        """A search that is cut short can give a placement that a later one then proves worse."""
        facts, answers = list(self._facts()), []
        points = {number: point for point, number in self._numbers.items()}
        beaten: set[int] = set()
        for rival in range(1, MOST_MINIMA + 1):
            atoms = best_answer("remaps/minima.lp", facts)
            if not atoms:
                break
            shown: defaultdict[str, set[int]] = defaultdict(set)
            for name, arguments in atoms:
                shown[name].update(arguments)
            answers.append(
                self._minimum({points[x] for x in shown["chosen"]}, 0 in shown["shorter"])
            )
            beaten |= set(range(1, rival)) - shown["longer"]
            facts += [("rival", [rival]), *(("has", [rival, x]) for x in sorted(shown["chosen"]))]
        minima = [each for rival, each in enumerate(answers, 1) if rival not in beaten]
        return sorted(minima, key=lambda each: each.cost)

    def _minimum(self, points: set[str], is_gain: bool) -> Minimum:
        points = points if is_gain else set(self._present)
        return Minimum(
            sum(self._costs[each] for each in points),
            tuple(each for point, each in self._present.items() if point in points),
            tuple(self._spots[each] for each in sorted(points - self._present.keys())),
            is_gain,
        )

    def _facts(self) -> Iterator[Atom]:
        number, rows = self._numbers, self._analysis.rows
        ends: Mapping[str, tuple[str, ...]] = {
            x[0]: x[1:] for x in self._analysis.graphs.rows["ends"]
        }
        callees = {edge: callee for edge, callee, key in rows("enters") if key == self._key}
        classes = {
            "observes": self._with_key("observes"),
            "spoils": self._with_key("spoiled.generates"),
            "gives": self._with_key("establishes"),
        }
        occurring, halting = self._with_key("occurs"), self._with_key("may_end")
        for edge, (_, start, end) in self._edges.items():
            pair = [number[start], number[end]]
            if edge in callees:
                yield "call", [*pair, *(number[each] for each in ends[callees[edge]])]
                continue
            yield "step", pair
            if edge not in occurring:
                yield from ((name, pair) for name, edges in classes.items() if edge in edges)
            if edge in halting:
                yield "halts", pair[:1]
        dead, redundant = self._with_key("dead"), self._with_key("redundant")
        for proc in sorted(self._with_key("sinking.boundary")):
            start, end = ends[proc]
            yield "root", [number[start], number[end]]
            if start in redundant:
                yield "holds", [number[start]]
            if end not in dead:
                yield "read", [number[end]]
        most = max(self._costs.values(), default=0) or 1
        for point, cost in self._costs.items():
            yield "option", [number[point], round(_SCALE * cost / most)]
        yield from (("has", [0, number[point]]) for point in self._present)
