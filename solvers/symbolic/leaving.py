"""The states after a loop, from what is known of its iterations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import Substitution
from factran.solvers.algebra.values import Value
from factran.solvers.model.records import Edge
from factran.solvers.symbolic.branches import alternatives
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.loops import Iterations
from factran.solvers.symbolic.state import (
    LARGEST_VALUE,
    Entries,
    Key,
    State,
    opaque,
    overlaid,
    varies_in,
)


def states_after(
    iterations: Iterations, exits: Mapping[Edge, State], hints: dict[Value, Value]
) -> dict[Edge, State]:
    """`exits` has the state within the loop on each edge that leaves it."""
    before, header = iterations.before, iterations.loop.headers[0]
    carried = iterations.back.changed | before.layer.numbering.mask(
        k[:2] for k in iterations.indices
    )
    tests = [
        opaque(before.region, header, None, "logical", ("exit", n)) for n in range(len(exits) - 1)
    ]
    states = {}
    for (edge, state), conditions in zip(exits.items(), alternatives(tests), strict=False):
        way = _WayOut(iterations, edge, state, hints)
        if not way.is_after_all:
            conditions += tuple(way.ending(iterations.outward(each)) for each in state.path)
        left = before.deferring(carried | state.layer.changed, way.changes).assuming(conditions)
        states[edge] = replace(left, is_dead=True) if state.is_dead else left
    return states


class _WayOut:
    def __init__(
        self, iterations: Iterations, edge: Edge, state: State, hints: dict[Value, Value]
    ) -> None:
        self.iterations, self.edge, self.state, self.hints = iterations, edge, state, hints
        self.is_after_all = edge.tail is iterations.loop.headers[0] and bool(iterations.trips)
        """Whether it is the regular end of a counted loop."""
        self.ending = Substitution(self._left)

    def changes(self, family: Family) -> Entries:
        iterations = self.iterations
        changes = dict(self._final(family) if self.is_after_all else self._on_the_way(family))
        region, header = iterations.before.region, iterations.loop.headers[0]
        for key, value in changes.items():
            if value.size > LARGEST_VALUE:
                changes[key] = opaque(region, header, key, value.sort, ("large", self.edge))
                self.hints[changes[key]] = value
        return changes

    def _left(self, symbol: Value) -> Value:
        """Outside the loop, what varied in it is the value that it had last."""
        iterations, edge = self.iterations, self.edge
        if not varies_in(symbol, iterations.loop):
            return symbol
        last = opaque(
            iterations.before.region, edge.tail, symbol.data.key, symbol.sort, (edge, symbol)
        )
        if iterations.is_carried(symbol):
            self.hints[last] = symbol
        return last

    def _on_the_way(self, family: Family) -> Iterator[tuple[Key, Value]]:
        iterations, own = self.iterations, self.state.layer.entries(family)
        changes = {key: iterations.outward(value) for key, value in own.items()}
        for key, value in overlaid(family, iterations.starting, changes).items():
            yield key, self.ending(value)

    def _final(self, family: Family) -> Iterator[tuple[Key, Value]]:
        """The values after all iterations of a counted loop."""
        iterations, ending = self.iterations, self.ending
        assert iterations.trips
        changes, [control] = iterations.changes(family), iterations.controls
        for key, form in iterations.starting(family).items():
            following = iterations.outward(changes[key]) if key in changes else None
            if iterations.order(key) or following is None or form is following:
                yield key, ending(iterations.numbered(iterations.trips)(form))
            elif following.sort != "storage" and iterations.is_function_of_index(following):
                last = iterations.numbered(iterations.last_count)(following)
                first = iterations.before.read(key, form.sort)
                yield key, logic.choice(control.contains(control.lower), last, first)
            else:
                yield key, ending(form)
