"""Shares a solver's work among processes, which inherit all that it has worked out so far."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import ExitStack
from contextvars import ContextVar
from functools import partial
from math import ceil
from multiprocessing.connection import wait
from typing import TypeVar

from factran.store.processes import Worker

Item = TypeVar("Item", bound=Hashable)
Result = TypeVar("Result")

# Z3's examples depend on what it was asked before, so the parts are the same on every machine.
_PARTS_IN_A_ROUND = 2
_LEAST_WORK = 400
_MOST_WORK = 2000
"""For one round of processes. What they remember, and the pages that they copy, end with them."""

most_processes: ContextVar[int | None] = ContextVar("most_processes", default=None)
"""By default there is one for each core."""


def in_parts(work: Callable[[Sequence[Item]], Result], sizes: Mapping[Item, int]) -> list[Result]:
    """The results of `work` on parts of the items, which keep their order within a part."""
    total = sum(sizes.values())
    if total < _LEAST_WORK or sys.platform != "linux":
        return [work(list(sizes))]
    parts = _divided(sizes, _PARTS_IN_A_ROUND * ceil(total / _MOST_WORK))
    processes = most_processes.get() or len(os.sched_getaffinity(0))
    workers: list[Worker] = []
    results: dict[Worker, Result] = {}
    with ExitStack() as stack:
        while len(results) < len(parts):
            while len(workers) < min(len(parts), len(results) + processes):
                # The items are inherited: a copy of one would be another object.
                workers.append(Worker(partial(work, parts[len(workers)])))
                stack.callback(workers[-1].close)
                workers[-1].send()
            for worker in results:
                worker.close()
            ready = wait([each.pipe for each in workers if each not in results])
            for worker in (each for each in workers if each.pipe in ready):
                results[worker] = worker.receive()
                worker.kill()
    return [results[worker] for worker in workers]


def _divided(sizes: Mapping[Item, int], parts: int) -> list[list[Item]]:
    """Items of one size stay together: they are often copies, which ask the same questions."""
    totals: defaultdict[int, int] = defaultdict(int)
    for size in sizes.values():
        totals[size] += size
    loads, part_of = [0] * parts, {}
    for size in sorted(totals, reverse=True):
        part_of[size] = lightest = loads.index(min(loads))
        loads[lightest] += totals[size]
    return [[item for item, size in sizes.items() if part_of[size] == n] for n in range(parts)]
