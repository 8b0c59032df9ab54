"""How often each procedure is called in a run of the whole program."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import networkx

from factran.solvers.catalog import Row, Shared
from factran.solvers.frequencies.graphs import as_float, flow_graphs, procedure_of

_MOST_RECURSION = 0.9
"""Estimates can make a recursion endless, so each level has at most this share of the last."""
_NEGLIGIBLE = 1e-9
_MOST_CALLS = 1e30

_Rates = Mapping[str, Mapping[str, float]]
"""How often one call of a procedure calls each other."""


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    calls = shared.get(invocations)
    for name, graph in shared.get(flow_graphs).items():
        if relation == "invocations":
            yield name, as_float(calls[name])
        else:
            for stmt, frequency in graph.frequencies.items():
                yield stmt, as_float(frequency * calls[name])


def invocations(shared: Shared) -> dict[str, float]:
    graphs = shared.get(flow_graphs)
    calls = {name: g.calls / g.runs if g.runs else 0.0 for name, g in graphs.items()}
    for (name,) in shared.read("guessed.root"):
        calls[name] += not graphs[name].runs
    rates = _rates(shared)
    groups = networkx.condensation(_call_graph(graphs, rates))
    for group in networkx.topological_sort(groups):
        members = sorted(groups.nodes[group]["members"])
        if len(members) > 1 or members[0] in rates[members[0]]:
            calls |= _with_recursion(_callers_first(members, rates, calls), rates, calls)
        inside = set(members)
        for caller in members:
            for callee, rate in rates[caller].items():
                if callee not in inside:
                    calls[callee] = min(calls[callee] + calls[caller] * rate, _MOST_CALLS)
    return calls


def _rates(shared: Shared) -> _Rates:
    """A site's targets are equally likely. Calls of a profiled procedure need no estimate."""
    graphs, targets = shared.get(flow_graphs), sorted(shared.read("guessed.target"))
    rivals = Counter(site for site, _, _ in targets)
    rates: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for site, stmt, callee in targets:
        caller = procedure_of(stmt)
        if callee in graphs and not graphs[callee].runs:
            rates[caller][callee] += graphs[caller].frequencies.get(stmt, 0.0) / rivals[site]
    return rates


def _call_graph(members: Collection[str], rates: _Rates) -> "networkx.DiGraph[str]":
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(members)
    graph.add_edges_from([(name, to) for name in members for to in rates[name] if to in graph])
    return graph


def _callers_first(members: Sequence[str], rates: _Rates, calls: Mapping[str, float]) -> list[str]:
    """In this order only the calls that close a cycle lead backwards."""
    graph = _call_graph(members, rates)
    return [*networkx.dfs_postorder_nodes(graph, max(members, key=calls.__getitem__))][::-1]


def _with_recursion(
    members: Sequence[str], rates: _Rates, calls: Mapping[str, float]
) -> dict[str, float]:
    """Sums the calls at each level of recursion."""
    totals = dict.fromkeys(members, 0.0)
    level = {name: calls[name] for name in members}
    least = sum(level.values()) * _NEGLIGIBLE
    while (entering := sum(level.values())) > least:
        for caller in members:
            arrived, level[caller] = min(level[caller], _MOST_CALLS), 0.0
            totals[caller] += arrived
            for callee in rates[caller].keys() & totals.keys():
                level[callee] += arrived * rates[caller][callee]
        if (excess := sum(level.values()) / (entering * _MOST_RECURSION)) > 1:
            level = {name: each / excess for name, each in level.items()}
    return totals
