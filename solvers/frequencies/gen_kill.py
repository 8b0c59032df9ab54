"""The solver behind each instance of `ProbableFlow` in a user's rules."""

from collections import defaultdict
from collections.abc import Iterator

from factran.solvers.catalog import Row, Shared
from factran.solvers.frequencies.data_flow import (
    FAILS,
    HOLDS,
    Mix,
    counted_pairs,
    facts_before,
    guessed_pairs,
)
from factran.solvers.frequencies.graphs import as_float, flow_graphs
from factran.store.errors import RuleError

_FACT = ":"
"""Goes before a user's fact, which may be any text, to tell it from the constants."""


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    instance = relation.rpartition(".")[0]
    transfers = _transfers(instance, shared)
    initial: defaultdict[str, set[str]] = defaultdict(set)
    for name, fact in shared.read(f"{instance}.initial"):
        initial[name].add(_FACT + fact)
    for name, graph in shared.get(flow_graphs).items():
        own = {stmt: transfers[stmt] for stmt in graph.odds if stmt in transfers}
        named = (each for row in own.values() for fact in row for each in (fact, *row[fact]))
        facts = dict.fromkeys(sorted({*named, *initial[name]} - {HOLDS, FAILS}))
        if not facts:
            continue
        pairs = counted_pairs(graph) if graph.calls else guessed_pairs(graph)
        true = {HOLDS, *initial[name]}
        running = {stmt for stmt, frequency in graph.frequencies.items() if frequency}
        for stmt, state in facts_before(graph, pairs, facts, own, running).items():
            for fact, mix in state.items():
                if chance := sum(share for each, share in mix.items() if each in true):
                    expected = chance * graph.frequencies[stmt]
                    yield stmt, fact.removeprefix(_FACT), as_float(expected), as_float(chance)


def _transfers(instance: str, shared: Shared) -> dict[str, dict[str, Mix]]:
    found: defaultdict[str, dict[str, Mix]] = defaultdict(dict)
    for stmt, source, fact in sorted(shared.read(f"{instance}.copy")):
        if _FACT + fact in found[stmt]:
            raise RuleError(
                f"`{instance.lstrip('~')}.copy` gives `{fact}` two sources at `{stmt}`",
                "Give it one: how likely either of two facts is does not follow from how likely "
                "each is.",
            )
        found[stmt][_FACT + fact] = {_FACT + source: 1.0}
    for stmt, fact in shared.read(f"{instance}.kill"):
        found[stmt].setdefault(_FACT + fact, {FAILS: 1.0})
    for stmt, fact in shared.read(f"{instance}.gen"):
        found[stmt][_FACT + fact] = {HOLDS: 1.0}
    return found
