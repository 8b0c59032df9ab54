"""Shares a solver's work among processes, which inherit all that it has worked out so far."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextvars import ContextVar
from math import ceil
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from factran.extract.workers import die_with
from factran.store.errors import FactranError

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
    waiting = list(enumerate(_divided(sizes, _PARTS_IN_A_ROUND * ceil(total / _MOST_WORK))))
    processes = most_processes.get() or len(os.sched_getaffinity(0))
    context = multiprocessing.get_context("fork")
    running: dict[Connection, tuple[int, BaseProcess]] = {}
    ended: list[BaseProcess] = []
    results: dict[int, Result] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                number, items = waiting.pop(0)
                receiver, sender = context.Pipe(duplex=False)
                child = context.Process(target=_serve, args=(work, items, sender, os.getpid()))
                child.start()
                running[receiver] = number, child
                sender.close()
            ready = wait(running)
            for receiver in [each for each in running if each in ready]:
                results[running[receiver][0]] = receiver.recv()
                ended.append(running.pop(receiver)[1])
                ended[-1].kill()
    except EOFError as error:
        cause = "a worker process died, perhaps for lack of memory"
        raise FactranError(cause, "Run the command again, or on fewer files.") from error
    finally:
        # A large process takes a while to go, which the next one need not wait for.
        for process in (*ended, *(process for _, process in running.values())):
            process.kill()
            process.join()
    return [results[number] for number in sorted(results)]


def _serve(
    work: Callable[[Sequence[Item]], Result], items: list[Item], pipe: Connection, parent: int
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=die_with, args=(parent,), daemon=True).start()
    pipe.send(work(items))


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
