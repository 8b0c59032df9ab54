"""Probabilistic data flow within a procedure.

Benkner et al., "Probabilistic Procedure Cloning for High-Performance Systems", IV.A. There is an
unknown for each fact after each decision. It is the mean over the decisions that came just before,
weighted by the two-edge counts. So a branch that mostly follows another also gets that one's facts.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from factran.solvers.frequencies.graphs import Edge, Graph
from factran.solvers.frequencies.markov import endings

Mix = Mapping[str, float]
"""The shares, which sum to 1, in which a fact has the truth of other things."""
Transfers = Mapping[str, Mapping[str, Mix]]
"""For each statement, the facts that it changes, in terms of facts before it and of constants."""
Pairs = Mapping[tuple[Edge, Edge], float]

HOLDS, FAILS = "(holds)", "(fails)"

_Unknown = tuple[Edge | None, str]
"""A fact after a decision. With None, a constant or a fact on entry."""


def mixed(mix: Mix, meanings: Mapping[str, Mix]) -> dict[str, float]:
    """With the `meanings` in place of the things that have one."""
    result: dict[str, float] = {}
    for name, share in mix.items():
        for inner, part in meanings.get(name, {name: 1.0}).items():
            result[inner] = result.get(inner, 0.0) + share * part
    return result


def counted_pairs(graph: Graph) -> Pairs:
    first = next(iter(graph.odds[graph.entry]))
    return {(("", graph.entry), (graph.entry, first)): graph.calls, **graph.pairs}


def guessed_pairs(graph: Graph) -> Pairs:
    """Without a profile, each decision is independent of the last."""
    chain, frequencies = graph.guessed_chain, graph.guessed_frequencies
    place = {stmt: number for number, stmt in enumerate(chain)}
    deciding = {
        stmt: row
        for stmt, row in chain.items()
        if len(row) > 1 or any(place[to] <= place[stmt] for to in row)
    }
    taken = {("", graph.entry): 1.0}
    for stmt, row in deciding.items():
        taken |= {(stmt, to): frequencies[stmt] * chance for to, chance in row.items()}
    pairs = {}
    for edge, count in taken.items():
        *_, last = _stretch(graph, edge, deciding)
        for to, chance in deciding.get(last, {}).items():
            if count * chance:
                pairs[edge, (last, to)] = count * chance
    return pairs


def _stretch(graph: Graph, edge: Edge, deciding: Collection[str]) -> Iterator[str]:
    """The statements from one decision up to the next."""
    stmt, seen = edge[1], set()
    while stmt not in seen:
        yield stmt
        seen.add(stmt)
        if stmt in deciding or len(graph.odds[stmt]) != 1:
            return
        [stmt] = graph.odds[stmt]


def facts_before(
    graph: Graph,
    pairs: Pairs,
    facts: Collection[str],
    transfers: Transfers,
    observed: Collection[str],
) -> dict[str, dict[str, Mix]]:
    """Each fact before each `observed` statement that runs, in constants and facts on entry."""
    start = "", graph.entry
    arriving: dict[Edge, dict[Edge, float]] = {start: {}}
    for (earlier, edge), count in sorted(pairs.items(), key=lambda row: _order(row[0][1])):
        arriving.setdefault(edge, {})[earlier] = count
    deciding = {stmt for stmt, _ in arriving}
    stretches = {edge: list(_stretch(graph, edge, deciding)) for edge in arriving}
    after = _after_decisions(arriving, stretches, facts, transfers)

    totals: defaultdict[str, float] = defaultdict(float)
    sums: defaultdict[str, dict[str, defaultdict[str, float]]]
    sums = defaultdict(lambda: {fact: defaultdict(float) for fact in facts})
    for edge, stretch in stretches.items():
        weight, state = sum(arriving[edge].values()) or 1.0, after[edge]
        for stmt in stretch:
            if stmt in observed:
                totals[stmt] += weight
                for fact, mix in state.items():
                    for name, share in mix.items():
                        sums[stmt][fact][name] += weight * share
            state = _applied(transfers.get(stmt), state)
    return {
        stmt: {
            fact: {name: part / total for name, part in mix.items()}
            for fact, mix in sums[stmt].items()
        }
        for stmt, total in totals.items()
    }


def _order(edge: Edge) -> tuple[int, Edge]:
    return len(edge[0]), edge


def _applied(transfer: Mapping[str, Mix] | None, state: Mapping[str, Mix]) -> Mapping[str, Mix]:
    if not transfer:
        return state
    return {**state, **{fact: mixed(mix, state) for fact, mix in transfer.items()}}


def _after_decisions(
    arriving: Mapping[Edge, Mapping[Edge, float]],
    stretches: Mapping[Edge, list[str]],
    facts: Collection[str],
    transfers: Transfers,
) -> dict[Edge, Mapping[str, Mix]]:
    effects = {}
    for edge, stretch in stretches.items():
        effect: Mapping[str, Mix] = {}
        for stmt in stretch:
            effect = _applied(transfers.get(stmt), effect)
        effects[edge] = effect
    chain: dict[_Unknown, dict[_Unknown, float]] = {}
    for edge, earlier in arriving.items():
        for fact in facts:
            row = chain[edge, fact] = {} if earlier else {(None, fact): 1.0}
            for source, count in earlier.items():
                for name, share in effects[source].get(fact, {fact: 1.0}).items():
                    unknown = source if name in facts else None, name
                    row[unknown] = row.get(unknown, 0.0) + count * share
    found = endings(chain, (None, FAILS))
    return {
        edge: {fact: {name: p for (_, name), p in found[edge, fact].items()} for fact in facts}
        for edge in arriving
    }
