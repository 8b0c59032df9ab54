"""The summaries of recursive procedures, which only grow from round to round."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import networkx

from factran.solvers.algebra.values import Value
from factran.solvers.model.records import Procedure
from factran.solvers.symbolic.calls import Summary
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.procedure import ProcedureValues, crowded
from factran.solvers.symbolic.state import Entries, Key, opaque

MOST_SHARED = 64
"""If it may change more globals than this, none of their values is followed through it."""


def settle_summaries(
    procedures: Sequence[Procedure],
    analyze: Callable[[Procedure], ProcedureValues],
    summaries: dict[str, Summary],
) -> None:
    """A recursive call is first taken not to return, then to do what the last round found."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    by_id = {each.id: each for each in procedures}
    for each in procedures:
        graph.add_edges_from((each.id, t) for s in each.sites for t in s.targets if t in by_id)
    order = list(networkx.dfs_postorder_nodes(graph))
    summaries |= dict.fromkeys(order, Summary())
    rounds, stale = {id_: _Rounds() for id_ in order}, set(order)
    while stale:
        for id_ in order:
            if id_ in stale:
                stale.remove(id_)
                values = analyze(by_id[id_])
                if rounds[id_].add(values):
                    stale.update(graph.predecessors(id_))
                summaries[id_] = rounds[id_].summary(values)


class _Rounds:
    def __init__(self) -> None:
        self.returns = False
        self.changes: dict[Key, Value] = {}
        self.lost: set[Family] = set()
        """The families that are unknown as a whole."""
        self._own: set[Family] = set()

    def add(self, values: ProcedureValues) -> bool:
        """Takes in another round, and tells whether that changed anything."""
        new, old = values.summary(), (self.returns, self.changes, len(self.lost))
        self._own |= new.own
        if len(new.shared) > MOST_SHARED:
            self.lost |= new.shared
        changes = new.changes((new.own | new.shared) - self.lost)
        if self.returns:
            changes = _widened(self.changes, changes, values)
        self.lost |= crowded(changes)
        self.changes = {key: v for key, v in changes.items() if key[:2] not in self.lost}
        self.returns |= new.returns
        return (self.returns, self.changes, len(self.lost)) != old

    def summary(self, values: ProcedureValues) -> Summary:
        known: defaultdict[Family, dict[Key, Value]] = defaultdict(dict)
        for key, value in self.changes.items():
            known[key[:2]][key] = value

        def entries(family: Family) -> Entries:
            return known.get(family) or values.unknown_on_return(family)

        families = frozenset(self.lost.union(known))
        return Summary(self.returns, families & self._own, families - self._own, entries)


def _widened(old: Entries, new: Entries, values: ProcedureValues) -> dict[Key, Value]:
    """What differs from the round before is unknown from now on."""
    return {
        key: sample
        if new.get(key) is old.get(key)
        else opaque(values.body, values.procedure.exit, key, sample.sort, "recursive")
        for key, sample in {**new, **old}.items()
    }
