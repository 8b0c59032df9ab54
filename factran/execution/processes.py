"""Runs a compiler or a user's program, and leaves none of its processes behind."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from factran.store.errors import FactranError, Location
from factran.store.wording import escaped, printable

Command = str | Sequence[str]
"""Text is for the shell."""

_FATAL = ("SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "SIGKILL", "SIGSEGV", "SIGTERM")
_ENDINGS = (signal.SIGTERM, signal.SIGHUP)
_SHELL_OFFSET = 128
_NOT_STARTED = (126, 127)
_TAIL_BYTES = 4000
_TAIL_LINES = 20
_SHOWN_CHARACTERS = 300


@dataclass(frozen=True)
class Ending:
    status: int
    seconds: float
    failure: str
    """How it crashed, timed out or did not start, as in "timed out after 5 s". Else empty."""
    output: Path
    errors: Path

    @property
    def complaint(self) -> str:
        """The failure, or else a status other than 0. Empty if it succeeded."""
        return self.failure or (f"ended with status {self.status}" if self.status else "")

    @property
    def last_words(self) -> str:
        """The end of standard error, or else that of standard output."""
        return _tail(self.errors) or _tail(self.output)


def failure_report(cause: str, details: str) -> str:
    lines = (f"    {shown_line(line)}".rstrip() for line in details.splitlines())
    return "\n".join([escaped(cause), *lines])


def shown_line(text: str) -> str:
    """A line that a compiler or a program wrote."""
    shown = printable(text[:_SHOWN_CHARACTERS], "?", kept="\t")
    return shown + ("..." if len(text) > _SHOWN_CHARACTERS else "")


def execute(
    command: Command,
    folder: Path,
    log: Path,
    timeout: float,
    stdin: Path | None = None,
    environment: Mapping[str, str] = {},
) -> Ending:
    """What it prints goes to files that are named after `log`."""
    output, errors = log.with_suffix(".out"), log.with_suffix(".err")
    is_late = threading.Event()
    with (
        _explained(log),
        open(stdin or os.devnull, "rb") as given,
        output.open("wb") as out,
        errors.open("wb") as err,
        ExitStack() as cleanup,
    ):
        started = time.perf_counter()
        with _signals_held():
            process = subprocess.Popen(
                command,
                shell=isinstance(command, str),
                cwd=folder,
                env={**os.environ, **environment, "PWD": str(folder)},
                stdin=given,
                stdout=out,
                stderr=err,
                start_new_session=True,
            )
            cleanup.callback(process.wait)
            cleanup.callback(_kill_group, process.pid)

        def time_out() -> None:
            is_late.set()
            _kill_group(process.pid)

        # Waiting with a time-out would poll, and so blur the time of a short run.
        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), time_out)
        cleanup.callback(timer.cancel)
        timer.start()
        status = process.wait()
        seconds = time.perf_counter() - started
    failure = f"timed out after {timeout:g} s" if is_late.is_set() else ""
    failure = failure or _crash(status, isinstance(command, str), _tail(errors, lines=None))
    return Ending(status, seconds, failure, output, errors)


@contextmanager
def _explained(log: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FactranError(
            f"cannot run a command in the scratch folder: {error.strerror}",
            "Check the permissions, and the space in the folder that TMPDIR names.",
            Location(str(error.filename or log)),
        ) from error


@contextmanager
def _signals_held() -> Iterator[None]:
    """A signal that came while a process was being started would leave it running."""
    held: list[int] = []
    try:
        with _handling((signal.SIGINT, *_ENDINGS), lambda number, _: held.append(number)):
            yield
    finally:
        for number in held:
            signal.raise_signal(number)


@contextmanager
def _handling(numbers: Sequence[int], handler: Callable[[int, object], None]) -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, stays so."""
    gets_signals = threading.current_thread() is threading.main_thread()
    heeded = [each for each in numbers if signal.getsignal(each) != signal.SIG_IGN]
    previous = {each: signal.signal(each, handler) for each in heeded if gets_signals}
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def _crash(status: int, by_shell: bool, errors: str) -> str:
    names = {each.value: each.name for each in signal.Signals}
    if status < 0:
        return f"crashed with {names.get(-status, f'signal {-status}')}"
    if by_shell and (name := names.get(status - _SHELL_OFFSET)) in _FATAL:
        return f"crashed with {name}"
    if by_shell and status in _NOT_STARTED:
        return "could not be started"
    if status and ("Fortran runtime error" in errors or "Program received signal" in errors):
        return "crashed with a run-time error"
    return ""


def _tail(path: Path, lines: int | None = _TAIL_LINES) -> str:
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        found = stream.read().decode(errors="replace").strip("\n").splitlines()
    return "\n".join(found[-lines:] if lines else found)


@contextmanager
def cleaning_up_when_terminated() -> Iterator[None]:
    """A process group of its own does not get the signal that ends this process."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(_SHELL_OFFSET + number)

    with _handling(_ENDINGS, leave):
        yield
