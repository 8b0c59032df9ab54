"""The `factran` command. Each command's module imports its heavy libraries only when it runs."""

import atexit
import gc
import io
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module

from factran.quick_arguments import plain_arguments
from factran.store.errors import FactranError, Location

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
_INTERACTIVE = ("analyze", "query", "why")
"""The commands that spend most of their time starting."""


def _run(name: str = "", *words: str) -> None:
    if name in _INTERACTIVE:
        command = getattr(import_module(f"factran.commands.{name}"), name)
        if (arguments := plain_arguments(command, words)) is not None:
            command(**arguments)
            sys.exit(0)

    from factran.application import application

    application(name)()


def main() -> None:
    # Imports and rows are many objects and little garbage, so looking for it often is wasted.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if sys.platform != "win32" and signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN:
        # A job runner may leave it ignored, and then no child's end or status can be learnt.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if sys.stdout is None:
        remedy = "Redirect it to a file, or to /dev/null."
        print(FactranError("standard output is closed", remedy), file=sys.stderr)
        sys.exit(BAD_INPUT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Whatever the locale, files and pipes get UTF-8, and a terminal gets what it can show.
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
    try:
        try:
            _run(*sys.argv[1:])
        except SystemExit as ending:
            # Typer answers a closed pipe with status 1, which here means "findings".
            if isinstance(ending.__context__, BrokenPipeError):
                raise ending.__context__ from None
            raise
        finally:
            # A closed pipe must show itself here, not in the interpreter's last flush.
            sys.stdout.flush()
    except FactranError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print(FactranError("ran out of memory", "Ask for fewer rows."), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        _discard_output()
        sys.exit(BROKEN_PIPE)
    except OSError as error:
        # Most often the disk is full that takes standard output.
        cause = f"cannot {'use this file' if error.filename else 'write the output'}"
        place = Location(str(error.filename)) if error.filename else None
        remedy = "Check the permissions and the free space."
        print(FactranError(f"{cause}: {error.strerror}", remedy, place), file=sys.stderr)
        _discard_output()
        sys.exit(BAD_INPUT)


def _discard_output() -> None:
    """Or else the interpreter's last flush would fail too."""
    with suppress(io.UnsupportedOperation):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
