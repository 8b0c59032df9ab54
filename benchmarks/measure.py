"""The wall time and the peak memory of commands."""

import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_SAMPLE_SECONDS = 0.05


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    outputs: Sequence[str]


def measure(commands: Sequence[Sequence[str]], folder: Path) -> Cost:
    """Run the commands in turn. Memory is the sampled sum over all of their processes."""
    peak, outputs, finished = 0, [], threading.Event()

    def watch() -> None:
        nonlocal peak
        pause = _SAMPLE_SECONDS
        while not finished.wait(pause):
            before = time.perf_counter()
            peak = max(peak, _resident_bytes())
            # Sampling large processes is slow, and must not take a core from them.
            pause = max(_SAMPLE_SECONDS, 25 * (time.perf_counter() - before))

    watcher = threading.Thread(target=watch)
    watcher.start()
    started = time.perf_counter()
    try:
        for command in commands:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stderr or f"a command ended with status {done.returncode}")
            outputs.append(done.stdout)
        seconds = time.perf_counter() - started
    finally:
        finished.set()
        watcher.join()
    return Cost(seconds, peak, outputs)


def _resident_bytes() -> int:
    """Pages that forked workers share are counted once."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total
