"""Shares a solver's work among processes, which inherit all that it has worked out so far."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from multiprocessing.connection import Connection
from typing import TypeVar

from factran.extract.workers import die_with
from factran.store.errors import FactranError

Item = TypeVar("Item", bound=Hashable)
Result = TypeVar("Result")

# Z3's examples depend on what it was asked before, so the parts are the same on every machine.
_PARTS = 2
_LEAST_WORK = 400


def in_parts(work: Callable[[Sequence[Item]], Result], sizes: Mapping[Item, int]) -> list[Result]:
    """The results of `work` on parts of the items, which keep their order within a part."""
    if sum(sizes.values()) < _LEAST_WORK or sys.platform != "linux":
        return [work(list(sizes))]
    own, *others = _divided(sizes)
    context = multiprocessing.get_context("fork")
    pipes, children = [], []
    try:
        for items in others:
            receiver, sender = context.Pipe(duplex=False)
            children.append(context.Process(target=_serve, args=(work, items, sender, os.getpid())))
            children[-1].start()
            sender.close()
            pipes.append(receiver)
        return [work(own), *(pipe.recv() for pipe in pipes)]
    except EOFError as error:
        cause = "a worker process died, perhaps for lack of memory"
        raise FactranError(cause, "Run the command again, or on fewer files.") from error
    finally:
        for child in children:
            child.kill()
            child.join()


def _serve(
    work: Callable[[Sequence[Item]], Result], items: list[Item], pipe: Connection, parent: int
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=die_with, args=(parent,), daemon=True).start()
    pipe.send(work(items))


def _divided(sizes: Mapping[Item, int]) -> list[list[Item]]:
    """Items of one size stay together: they are often copies, which ask the same questions."""
    totals: defaultdict[int, int] = defaultdict(int)
    for size in sizes.values():
        totals[size] += size
    loads, part_of = [0] * _PARTS, {}
    for size in sorted(totals, reverse=True):
        part_of[size] = lightest = loads.index(min(loads))
        loads[lightest] += totals[size]
    return [[item for item, size in sizes.items() if part_of[size] == n] for n in range(_PARTS)]
