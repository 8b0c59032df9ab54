"""The progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress


class TerminalProgress:
    def __init__(self, bar: "Progress | None") -> None:
        self._bar = bar

    def waiting(self) -> None:
        print("Waiting for another `factran analyze` to finish with the database.", file=sys.stderr)

    def advance(self, stage: str, done: int, total: int) -> None:
        if bar := self._bar:
            task = bar.task_ids[0] if bar.task_ids else bar.add_task(stage)
            bar.update(task, description=stage, completed=done, total=total, refresh=True)


@contextmanager
def terminal_progress() -> Iterator[TerminalProgress]:
    if not sys.stderr.isatty():
        yield TerminalProgress(None)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    # Without a refreshing thread, forking the workers is safe.
    with Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True
    ) as bar:
        yield TerminalProgress(bar)
