"""The probability that an array argument is contiguous. See rules/contiguity.dl.

Data flow gives each fact in terms of the facts on entry. Those are in turn means over the calls,
and one more linear system settles them for the whole program, recursion included.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from factran.solvers.catalog import Row, Shared
from factran.solvers.frequencies.calls import invocations
from factran.solvers.frequencies.data_flow import (
    FAILS,
    HOLDS,
    Mix,
    counted_pairs,
    facts_before,
    guessed_pairs,
    mixed,
)
from factran.solvers.frequencies.graphs import as_float, flow_graphs, procedure_of
from factran.solvers.frequencies.markov import endings

_UNKNOWN = "(unknown)"
_EITHER: Mix = {HOLDS: 0.5, FAILS: 0.5}
_LEAST_WEIGHT = 1e-30
"""What never runs still decides where nothing else does."""


class _Value(NamedTuple):
    """`name` gets the truth of `mix`, whose facts are as they are just before `stmt`."""

    stmt: str
    name: str
    mix: Mix


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    if relation == "contiguity":
        for expr, mix in _solved(shared, uses_profile=True).items():
            yield expr, as_float(mix.get(HOLDS, 0.0))
    else:
        possible = _solved(shared, uses_profile=False)
        yield from ((expr,) for expr, mix in possible.items() if mix.get(FAILS))


def _values(rows: Iterable[tuple[str, str, str, int]]) -> list[_Value]:
    """Several rows for one name at one statement are equally likely."""
    grouped = defaultdict(list)
    for stmt, name, source, halves in sorted(rows):
        grouped[stmt, name].append((source or HOLDS, halves / 2))
    values = []
    for (stmt, name), sources in grouped.items():
        mix: defaultdict[str, float] = defaultdict(float)
        for source, share in sources:
            mix[source] += share / len(sources)
            mix[FAILS] += (1 - share) / len(sources)
        values.append(_Value(stmt, name, {each: share for each, share in mix.items() if share}))
    return values


def _solved(shared: Shared, uses_profile: bool) -> dict[str, Mix]:
    asked, assigned, passed, returned = (
        _values(shared.read(f"layouts.{name}"))
        for name in ("asked", "assigns", "passes", "returned")
    )
    pools = dict(sorted(shared.read("layouts.pool")))
    every = [*asked, *assigned, *passed, *returned]
    before = _data_flow(shared, every, assigned, pools, uses_profile)
    graphs, calls = shared.get(flow_graphs), shared.get(invocations)

    chain: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    pooled = [each._replace(name=pools.get(each.name, each.name)) for each in assigned]
    for stmt, name, mix in (*pooled, *passed, *returned):
        procedure = procedure_of(stmt)
        runs = graphs[procedure].frequencies.get(stmt, 0.0) * calls[procedure]
        weight = max(runs, _LEAST_WEIGHT) if uses_profile else 1.0
        for source, share in mixed(mix, before.get(stmt, {})).items():
            chain[name][source] += weight * share
    for fact, procedure in sorted(shared.read("layouts.unseen")):
        is_counted = uses_profile and graphs[procedure].runs and fact in chain
        chain[fact][_UNKNOWN] += _LEAST_WEIGHT if is_counted else 1.0
    for fact, pool in pools.items():
        if fact not in chain:
            chain[fact][pool] = 1.0

    found = endings(chain, _UNKNOWN)
    result: dict[str, Mix] = {}
    for stmt, expr, mix in asked:
        ends = mixed(mixed(mix, before.get(stmt, {})), found)
        result[expr] = mixed(ends, dict.fromkeys(ends.keys() - {HOLDS, FAILS}, _EITHER))
    return result


def _data_flow(
    shared: Shared,
    values: Iterable[_Value],
    assigned: Iterable[_Value],
    facts: Mapping[str, str],
    uses_profile: bool,
) -> dict[str, dict[str, Mix]]:
    """The facts that a procedure changes, just before the statements that read them."""
    transfers: defaultdict[str, defaultdict[str, dict[str, Mix]]]
    transfers = defaultdict(lambda: defaultdict(dict))
    for stmt, fact, mix in assigned:
        if fact in facts:
            transfers[procedure_of(stmt)][stmt][fact] = mix
    observed = {each.stmt for each in values if not facts.keys().isdisjoint(each.mix)}
    found: dict[str, dict[str, Mix]] = {}
    for procedure, own in transfers.items():
        graph = shared.get(flow_graphs)[procedure]
        changed = dict.fromkeys(fact for row in own.values() for fact in row)
        found |= facts_before(graph, guessed_pairs(graph), changed, own, observed)
        if uses_profile and graph.calls:
            found |= facts_before(graph, counted_pairs(graph), changed, own, observed)
    return found
