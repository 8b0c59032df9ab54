"""Flow graphs, with the probabilities of their edges and the frequencies of their statements."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from factran.solvers.catalog import Row, Shared
from factran.solvers.frequencies.markov import visits

Edge = tuple[str, str]

_LARGEST, _SMALLEST = 1e30, 1e-30
"""Relations hold floats in single precision."""


def procedure_of(stmt: str) -> str:
    return stmt.rpartition("#")[0]


def as_float(value: float) -> str:
    return f"{min(_LARGEST, value):.9g}" if not value < _SMALLEST else "0"


def normalized(weights: Mapping[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    return {to: weight / total if total else 0.0 for to, weight in weights.items()}


@dataclass
class Graph:
    entry: str
    odds: dict[str, dict[str, float]]
    """The static estimates for each statement's successors."""
    runs: int = 0
    """0 if it has no profile."""
    calls: int = 0
    edges: dict[Edge, int] = field(default_factory=dict)
    pairs: dict[tuple[Edge, Edge], int] = field(default_factory=dict)

    @cached_property
    def guessed_chain(self) -> dict[str, dict[str, float]]:
        in_order = sorted(self.odds, key=lambda stmt: (len(stmt), stmt))
        return {stmt: normalized(self.odds[stmt]) for stmt in in_order}

    @cached_property
    def guessed_frequencies(self) -> dict[str, float]:
        found = visits(self.guessed_chain, self.entry, "")
        return {stmt: min(_LARGEST, each) for stmt, each in found.items()}

    @cached_property
    def counts(self) -> Counter[str]:
        found = Counter({self.entry: self.calls})
        for (_, to), count in self.edges.items():
            found[to] += count
        return found

    @cached_property
    def frequencies(self) -> dict[str, float]:
        if not self.calls:
            return self.guessed_frequencies
        return {stmt: self.counts[stmt] / self.calls for stmt in self.odds}

    def probabilities(self, stmt: str) -> dict[str, float]:
        taken = {to: self.edges.get((stmt, to), 0) for to in self.odds[stmt]}
        return normalized(taken) if any(taken.values()) else self.guessed_chain[stmt]


def flow_graphs(shared: Shared) -> dict[str, Graph]:
    """By procedure."""
    odds = {(stmt, to, kind): each for stmt, to, kind, each in shared.read("guessed.odds")}
    rows: defaultdict[str, dict[str, dict[str, float]]] = defaultdict(dict)
    for edge in sorted(shared.read("flow")):
        stmt, to, _ = edge
        graph = rows[procedure_of(stmt)]
        graph.setdefault(to, {})
        row = graph.setdefault(stmt, {})
        row[to] = row.get(to, 0.0) + odds.get(edge, 1.0)
    graphs = {
        name: Graph(entry, {exit_: {}} | rows[name])
        for name, entry, exit_ in sorted(shared.read("flow_ends"))
    }
    for name, runs, calls in shared.read("recorded.procedure"):
        graphs[name].runs, graphs[name].calls = int(runs), int(calls)
    for stmt, to, count in sorted(shared.read("recorded.edge")):
        graphs[procedure_of(stmt)].edges[stmt, to] = int(count)
    for stmt, to, later, later_to, count in sorted(shared.read("recorded.pair")):
        graphs[procedure_of(stmt)].pairs[(stmt, to), (later, later_to)] = int(count)
    return graphs


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    for graph in shared.get(flow_graphs).values():
        if relation == "frequency":
            yield from ((stmt, as_float(each)) for stmt, each in graph.frequencies.items())
        else:
            for stmt in graph.odds:
                yield from ((stmt, to, as_float(p)) for to, p in graph.probabilities(stmt).items())
