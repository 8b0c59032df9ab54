"""Runs a round of jobs, in other processes if there is enough to do."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed

from factran.extract.extractor import Extractor, Job, Round
from factran.extract.records import Record
from factran.extract.syntax.matches import Matches, take_found
from factran.store.errors import SourceError
from factran.store.processes import ctrl_c_put_off, die_with

_BATCH_BYTES = 400_000
"""A batch is worth a message between processes, and is short enough to share the work evenly."""

Done = tuple[list[Record], Matches]

_extractor: Extractor | None = None
_is_busy = _is_interrupted = False


def run_round(round_: Round, jobs: Sequence[Job], processes: int) -> Iterator[Done]:
    """The records of the jobs, a batch at a time and in no particular order."""
    batches = _batches(round_, jobs)
    if processes == 1 or len(batches) <= 1:
        extractor = Extractor(round_)
        for batch in batches:
            yield extractor.run(batch, is_only_batch=len(batches) == 1), take_found()
        return
    # Forking needs no `__main__` guard in the caller's script, but is safe only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(min(processes, len(batches)), context, _start, (round_, os.getpid()))
    try:
        with ctrl_c_put_off():
            futures = [pool.submit(_run, batch) for batch in batches]
        for future in as_completed(futures):
            yield future.result()
    except BrokenExecutor as error:
        cause = "a worker process died, perhaps for lack of memory; the database is unchanged"
        raise SourceError(cause, "Run the command again, with a smaller -j.") from error
    finally:
        # A Ctrl-C in a pool's shutdown leaves it waiting for its workers for ever.
        with ctrl_c_put_off():
            pool.shutdown(cancel_futures=True)


def _batches(round_: Round, jobs: Sequence[Job]) -> list[list[Job]]:
    batches: list[list[Job]] = []
    filled = _BATCH_BYTES
    for job in jobs:
        if filled >= _BATCH_BYTES:
            batches.append([])
            filled = 0
        batches[-1].append(job)
        filled += round_.size(job.name)
    return batches


def _start(round_: Round, parent: int) -> None:
    global _extractor
    _extractor = Extractor(round_)
    signal.signal(signal.SIGINT, _interrupt)
    die_with(parent)


def _interrupt(*_: object) -> None:
    """Ctrl-C ends the worker's batches. The worker stays, or its pool would count as broken."""
    global _is_interrupted
    was_interrupted, _is_interrupted = _is_interrupted, True
    if _is_busy and not was_interrupted:
        raise KeyboardInterrupt


def _run(batch: list[Job]) -> Done:
    global _is_busy
    assert _extractor
    _is_busy = True
    try:
        if _is_interrupted:
            raise KeyboardInterrupt
        records = _extractor.run(batch)
    finally:
        _is_busy = False
    gc.freeze()  # What is left is the cache of parsed statements, which stays.
    return records, take_found()
