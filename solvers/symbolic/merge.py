"""Joins the states that reach one statement, keeping the condition that tells them apart."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from factran.solvers.algebra.logic import choice, conjunction, disjunction, negation
from factran.solvers.algebra.values import TRUE, Sort, Value
from factran.solvers.model.records import Statement
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.state import LARGEST_VALUE, Entries, Key, State, opaque, read_from

_LARGEST_CONDITION = 24
_LARGEST_VAGUE_CHOICE = 10


def merged(states: Sequence[State], at: Statement, hints: dict[Value, Value]) -> State:
    """`hints` gets the value behind each symbol that stands in for one too large to keep."""
    live = [state for state in states if not state.is_dead] or list(states)
    live.sort(key=lambda state: [condition.serial for condition in state.path])
    shared = [_shared(one.path, other.path) for one, other in pairwise(live)]
    # Those that parted last are joined first, so that one condition is all that differs.
    while shared:
        index = shared.index(max(shared))
        length = shared.pop(index)
        live[index : index + 2] = [
            _joined(live[index], live[index + 1], length, at, len(shared), hints)
        ]
    return live[0]


def _shared(one: tuple[Value, ...], other: tuple[Value, ...]) -> int:
    differing = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a is not b)
    return next(differing, min(len(one), len(other)))


def _largest(choice_: Value) -> int:
    """A choice with an unknown arm says little, and would crowd out the guards that hold it."""
    is_vague = any(arm.op == "leaf" and arm.data.kind == "opaque" for arm in choice_.operands[1:])
    return _LARGEST_VAGUE_CHOICE if is_vague else LARGEST_VALUE


def _joined(
    one: State, other: State, length: int, at: Statement, number: int, hints: dict[Value, Value]
) -> State:
    region, own, others = one.region, one.path[length:], other.path[length:]
    if own and others and own[0] is negation(others[0]):
        gate = own[0]
    else:
        gate = opaque(region, at, None, "logical", ("gate", number, one.path, other.path))
    either = disjunction([conjunction(own), conjunction(others)]) if own and others else TRUE
    path = one.path[:length] + ((either,) if 1 < either.size <= _LARGEST_CONDITION else ())

    make = partial(_chosen, one, other, gate, at, hints)
    return State(region, one.layer.joined(other.layer, make), path, one.is_dead)


def _chosen(
    one: State, other: State, gate: Value, at: Statement, hints: dict[Value, Value], family: Family
) -> Entries:
    region, first, second = one.region, one.layer.entries(family), other.layer.entries(family)
    if first == second:
        return first
    changes: dict[Key, Value] = {}
    for key, sample in {**first, **second}.items():
        sort: Sort = sample.sort
        if (rival := first.get(key)) is second.get(key):
            changes[key] = sample
            continue
        if rival and sort == "storage":
            # Storage that was overwritten as a whole stands for a value of any sort.
            sort = rival.sort
        value = choice(gate, *(read_from(each, region, key, sort) for each in (first, second)))
        if value.op == "choice" and (sort == "storage" or value.size > _largest(value)):
            symbol = opaque(region, at, key, sort, ("merged", value))
            hints[symbol], value = value, symbol
        elif value.size > LARGEST_VALUE:
            value = opaque(region, at, key, sort, ("merged", value))
        changes[key] = value
    return changes
