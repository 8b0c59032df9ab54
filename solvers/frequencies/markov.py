"""Absorbing Markov chains, solved by removing one state at a time.

The chance of leaving a state is the sum of its ways out, and never one minus the chance of staying.
An LU factorization would subtract, and lose all digits in a nest of long loops.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import TypeVar

State = TypeVar("State", bound=Hashable)
Chain = Mapping[State, Mapping[State, float]]
"""The probabilities of each state's successors. One that is no key ends a walk. In the order of a
flow graph's text, the work is about linear."""

_ENDLESS_ROUNDS = 10
"""What a loop with no way out counts as."""


def visits(chain: Chain[State], start: State, end: State) -> dict[State, float]:
    """How often a walk from `start`, which nothing leads to, is expected to be in each state."""
    found: dict[State, float] = {}
    for state, into, _ in reversed(_removed(chain, end)):
        found[state] = (state == start) + sum(found[each] * share for each, share in into.items())
    return found


def endings(chain: Chain[State], end: State) -> dict[State, dict[State, float]]:
    """For a walk from each state, the probability of each ending. An endless one gets `end`.

    The weights of a state's successors need not sum to 1.
    """
    found: dict[State, dict[State, float]] = {}
    for state, _, out in reversed(_removed(chain, end)):
        total: dict[State, float] = {}
        for successor, share in out.items():
            for ending, chance in found.get(successor, {successor: 1.0}).items():
                total[ending] = total.get(ending, 0.0) + share * chance
        found[state] = total
    return found


def _removed(
    chain: Chain[State], end: State
) -> list[tuple[State, dict[State, float], dict[State, float]]]:
    """Each state, last first, with its visits in terms of earlier states, and where it leads."""
    rows = {state: {to: p for to, p in row.items() if p} for state, row in chain.items()}
    sources: defaultdict[State, dict[State, None]] = defaultdict(dict)
    for state, row in rows.items():
        for to in row:
            sources[to][state] = None
    steps = []
    while rows:
        state, row = rows.popitem()
        stays = row.pop(state, 0.0)
        row = row or {end: 1 / _ENDLESS_ROUNDS if stays else 1.0}
        leaves = sum(row.values())
        out = {to: p / leaves for to, p in row.items()}
        into = {}
        for source in sources.pop(state, ()):
            if (earlier := rows.get(source)) is not None:
                enters = earlier.pop(state)
                into[source] = enters / leaves
                for to, p in out.items():
                    if enters * p:
                        earlier[to] = earlier.get(to, 0.0) + enters * p
                        sources[to][source] = None
        steps.append((state, into, out))
    return steps
