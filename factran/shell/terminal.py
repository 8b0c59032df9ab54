"""The shell's prompt: editing, history and completion."""

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from factran.shell.entries import is_complete
from factran.shell.interpreter import COMMANDS, Interpreter
from factran.solvers.datalog.templates import RELATION_PREFIX
from factran.store.database import Database

_MOST_OFFERED = 500
_OPEN_STRING = re.compile(r'(?:[^"]|"(?:\\.|[^"\\])*")*"([^"]*)')


def converse(interpreter: Interpreter) -> None:
    keys = KeyBindings()
    keys.add("enter")(_enter)
    session: PromptSession[str] = PromptSession(
        "factran> ",
        prompt_continuation="    ...> ",
        multiline=True,
        history=_history(),
        completer=_Names(interpreter),
        complete_while_typing=False,
        key_bindings=keys,
    )
    print("Enter a query, a rule or `:help`. Tab completes names, and Ctrl-D leaves.")
    while not interpreter.is_done:
        try:
            interpreter.execute(session.prompt())
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _enter(event: KeyPressEvent) -> None:
    buffer = event.current_buffer
    if buffer.complete_state and buffer.complete_state.current_completion:
        buffer.complete_state = None
    elif is_complete(buffer.text):
        buffer.validate_and_handle()
    else:
        buffer.newline()


def _history() -> History:
    """A home that cannot be written only costs the history."""
    try:
        home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "factran"
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        (home / "history").open("ab").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(home / "history")


@lru_cache(maxsize=2)
def _program_names(database: Database, with_variables: bool) -> list[str]:
    variables = "UNION SELECT var FROM facts.variable UNION SELECT piece FROM facts.common_piece"
    query = f"SELECT proc FROM facts.procedure {variables * with_variables} ORDER BY 1"
    return [name for (name,) in database.connection.execute(query).fetchall()]


class _Names(Completer):
    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        if found := re.fullmatch(r"\s*[:.]?(?:load|save)\s+(.*)", text):
            yield from PathCompleter(expanduser=True).get_completions(Document(found[1]), event)
        elif found := re.fullmatch(r"\s*:(\w*)", text):
            yield from _matching(found[1], {name: about for name, (_, about) in COMMANDS.items()})
        elif found := _OPEN_STRING.fullmatch(document.current_line_before_cursor):
            names = _program_names(self._interpreter.database, bool(re.search("::|/", found[1])))
            yield from _matching(found[1], dict.fromkeys(names, ""))
        elif found := re.search(r"[\w.]*$", text[-200:]):
            relations = sorted(self._interpreter.names.relations.items())
            columns = {
                name: ", ".join(field.name for field in each.fields)
                for name, each in relations
                if not name.startswith(RELATION_PREFIX)
            }
            yield from _matching(found[0], columns)


def _matching(start: str, choices: dict[str, str]) -> Iterator[Completion]:
    names = (name for name in choices if name.lower().startswith(start.lower()))
    for name in islice(names, _MOST_OFFERED):
        yield Completion(name, -len(start), display_meta=choices[name])
