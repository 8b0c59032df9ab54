"""Several strata at once, each on a connection of its own.

DuckDB shares a table among its threads only in pieces of 122,880 rows, and most are smaller.
"""

from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import Generic, TypeVar

from factran.solvers.datalog.session import Session

T = TypeVar("T")
_MOST_LANES = 4


class Lanes(Generic[T]):
    """At the end of a `with` block, whatever still runs is interrupted."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._count = 0
        self._running: dict[Thread, Session] = {}
        self._ended: SimpleQueue[tuple[Thread, T | Exception]] = SimpleQueue()

    @property
    def are_busy(self) -> bool:
        return bool(self._running)

    @property
    def are_full(self) -> bool:
        return self.are_busy and len(self._running) >= self._count

    def start(self, work: Callable[[Session], T]) -> None:
        if not self._count:
            [(threads,)] = self._session.execute("SELECT current_setting('threads')")
            self._count = min(threads, _MOST_LANES)
        session = self._session.for_thread()

        def run() -> None:
            try:
                self._ended.put((thread, work(session)))
            except Exception as error:
                self._ended.put((thread, error))

        thread = Thread(target=run, daemon=True)
        self._running[thread] = session
        thread.start()

    def wait(self) -> T:
        """The result of the first to end."""
        thread, result = self._ended.get()
        thread.join()
        self._running.pop(thread).connection.close()
        if isinstance(result, Exception):
            raise result
        return result

    def __enter__(self) -> "Lanes[T]":
        return self

    def __exit__(self, *_: object) -> None:
        for thread, session in self._running.items():
            while thread.is_alive():
                session.connection.interrupt()
                thread.join(0.02)
            session.connection.close()
