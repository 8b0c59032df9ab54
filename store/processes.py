"""Forked processes that serve their parent, and end with it."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from factran.store.errors import FactranError


class Worker:
    """Calls `work` with each set of arguments that it is sent. Ctrl-C is for its parent."""

    def __init__(self, work: Callable[..., Any]) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, theirs, os.getpid()))
        try:
            with ctrl_c_put_off():
                self._process.start()
        except KeyboardInterrupt:
            self.close()
            raise
        theirs.close()

    def send(self, *arguments: object) -> None:
        with suppress(ConnectionError):  # `receive` tells of its death.
            self.pipe.send(arguments)

    def receive(self) -> Any:
        """What the next call returns or raises."""
        try:
            result, error = self.pipe.recv()
        except (EOFError, OSError) as ending:
            cause = "a worker process died, perhaps for lack of memory"
            raise FactranError(cause, "Run the command again, or on fewer files.") from ending
        if error:
            raise error
        return result

    def kill(self) -> None:
        """A large process takes a while to go, and only `close` waits for that."""
        self._process.kill()

    def close(self) -> None:
        if not self.pipe.closed:
            self.kill()
            self._process.join()
            self._process.close()
            self.pipe.close()


def _serve(work: Callable[..., Any], pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with(parent)
    with suppress(EOFError, ConnectionError):
        while True:
            arguments = pipe.recv()
            try:
                result = work(*arguments)
            except (FactranError, OSError, MemoryError) as error:
                pipe.send((None, error))
            else:
                pipe.send((result, None))


@contextmanager
def ctrl_c_put_off() -> Iterator[None]:
    """Until the end of the block. Python would print one that came during a fork, and go on."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pressed:
            signal.raise_signal(signal.SIGINT)


def die_with(parent: int) -> None:
    """A worker that outlived a killed parent would hold the database's lock for ever."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
