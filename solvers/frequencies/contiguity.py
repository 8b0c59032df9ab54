"""The probability that an array argument is contiguous. See rules/contiguity.dl.

Data flow gives each fact in terms of the facts on entry. Those are in turn means over the calls,
and one more linear system settles them for the whole program, recursion included.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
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
_DOUBTED = "(doubted)"
"""The half that is taken to be strided, of what is not known."""
_EITHER: Mix = {HOLDS: 0.5, _DOUBTED: 0.5}
_NOTICEABLE = 1e-6
_LEAST_WEIGHT = 1e-30
"""What never runs still decides where nothing else does."""


class _Value(NamedTuple):
    """`name` gets the truth of `mix`, whose facts are as they are just before `stmt`."""

    stmt: str
    name: str
    mix: Mix


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    if relation == "may_be_strided":
        possible = _solved(shared, uses_profile=False)
        yield from ((expr,) for expr, mix in possible.items() if mix.keys() - {HOLDS})
        return
    for expr, mix in shared.get(_likely).items():
        if relation == "contiguity":
            yield expr, as_float(mix.get(HOLDS, 0.0))
        elif mix.get(_DOUBTED, 0.0) > _NOTICEABLE:
            yield (expr,)


def _likely(shared: Shared) -> dict[str, Mix]:
    return _solved(shared, uses_profile=True)


def _values(shared: Shared, relation: str, sections: Mapping[str, Mix]) -> list[_Value]:
    """Several rows for one name at one statement are equally likely."""
    grouped = defaultdict(list)
    for stmt, name, source, halves in sorted(shared.read(f"layouts.{relation}")):
        grouped[stmt, name].append((source or HOLDS, halves / 2))
    values = []
    for (stmt, name), sources in grouped.items():
        mix: defaultdict[str, float] = defaultdict(float)
        for source, share in sources:
            mix[source] += share / len(sources)
            mix[_DOUBTED if share else FAILS] += (1 - share) / len(sources)
        shares = {each: share for each, share in mixed(mix, sections).items() if share}
        values.append(_Value(stmt, name, shares))
    return values


def _sections(shared: Shared, uses_profile: bool) -> dict[str, Mix]:
    """Those that depend on values: as they were counted, or else in terms of their arrays."""
    counted: dict[str, str] = dict(shared.read("recorded.contiguous")) if uses_profile else {}
    found: dict[str, Mix] = {}
    for stmt, name, mix in _values(shared, "doubtful", {}):
        found[name] = mixed(mix, found)
        if (total := counted.get(name.removeprefix("="))) is not None:
            runs = shared.get(flow_graphs)[procedure_of(stmt)].counts[stmt]
            if runs:
                found[name] = {HOLDS: int(total) / runs, FAILS: 1 - int(total) / runs}
    return found


def _solved(shared: Shared, uses_profile: bool) -> dict[str, Mix]:
    sections = _sections(shared, uses_profile)
    asked, assigned, passed, returned = (
        _values(shared, name, sections) for name in ("asked", "assigns", "passes", "returned")
    )
    pools: dict[str, str] = dict(sorted(shared.read("layouts.pool")))
    before = _data_flow(
        shared, [*asked, *assigned, *passed, *returned], assigned, pools, uses_profile
    )

    chain: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    pooled = [each._replace(name=pools.get(each.name, each.name)) for each in assigned]
    for stmt, name, mix in (*pooled, *passed, *returned):
        weight = max(_executions(shared, stmt), _LEAST_WEIGHT) if uses_profile else 1.0
        for source, share in mixed(mix, before.get(stmt, {})).items():
            chain[name][source] += weight * share
    for fact, procedure in sorted(shared.read("layouts.unseen")):
        is_counted = uses_profile and fact in chain and shared.get(flow_graphs)[procedure].runs
        chain[fact][_UNKNOWN] += _LEAST_WEIGHT if is_counted else 1.0
    for fact, pool in pools.items():
        if fact not in chain:
            chain[fact][pool] = 1.0

    found = endings(chain, _UNKNOWN)
    result: dict[str, Mix] = {}
    for stmt, expr, mix in asked:
        ends = mixed(mixed(mix, before.get(stmt, {})), found)
        result[expr] = mixed(ends, dict.fromkeys(ends.keys() - {HOLDS, FAILS, _DOUBTED}, _EITHER))
    return result


def _executions(shared: Shared, stmt: str) -> float:
    procedure = procedure_of(stmt)
    per_call = shared.get(flow_graphs)[procedure].frequencies.get(stmt, 0.0)
    return per_call * shared.get(invocations)[procedure]


def _data_flow(
    shared: Shared,
    values: Iterable[_Value],
    assigned: Iterable[_Value],
    facts: Collection[str],
    uses_profile: bool,
) -> dict[str, dict[str, Mix]]:
    """The facts that a procedure changes, just before the statements that read them."""
    transfers: defaultdict[str, defaultdict[str, dict[str, Mix]]]
    transfers = defaultdict(lambda: defaultdict(dict))
    for stmt, fact, mix in assigned:
        if fact in facts:
            transfers[procedure_of(stmt)][stmt][fact] = mix
    observed = {each.stmt for each in values if any(name in facts for name in each.mix)}
    found: dict[str, dict[str, Mix]] = {}
    for procedure, own in transfers.items():
        graph = shared.get(flow_graphs)[procedure]
        changed = dict.fromkeys(fact for row in own.values() for fact in row)
        found |= facts_before(graph, guessed_pairs(graph), changed, own, observed)
        if uses_profile and graph.calls:
            found |= facts_before(graph, counted_pairs(graph), changed, own, observed)
    return found
