"""The wall time and the peak memory of commands."""

import compileall
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import psutil

_SAMPLE_SECONDS = 0.05


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    outputs: Sequence[str]
    """Of the commands that succeeded."""
    processor_seconds: float


def compile_factran() -> None:
    """As an installer does. PYTHONDONTWRITEBYTECODE would have each command do it again."""
    for package in ("", ".codegen", ".extract", ".rules", ".solvers", ".store"):
        compileall.compile_dir(import_module(f"factran{package}").__path__[0], quiet=1)


def measure(commands: Sequence[Sequence[str]], folder: Path, *, may_fail: bool = False) -> Cost:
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
    started, used = time.perf_counter(), _processor_seconds()
    try:
        for command in commands:
            done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
            if not done.returncode:
                outputs.append(done.stdout)
            elif not may_fail:
                sys.exit(done.stderr or f"a command ended with status {done.returncode}")
        seconds = time.perf_counter() - started
    finally:
        finished.set()
        watcher.join()
    return Cost(seconds, peak, outputs, _processor_seconds() - used)


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _resident_bytes() -> int:
    """Pages that forked workers share are counted once."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total
