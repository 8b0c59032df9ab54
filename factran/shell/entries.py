"""Where one thing that the user enters ends, and what kind of thing it is."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from factran.store.text import decode

_NOT_CODE = re.compile(r'"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?(?:\*/|(?P<open>\Z))', re.DOTALL)
_COMMAND = re.compile(
    r"\s*(?:[:\\](?P<marked>[a-z?]\w*)"
    r"|\.(?P<dotted>help|quit|exit|schema|why|sql|load|timing|rules|forget|save|format)\b"
    r"|(?P<bare>help|quit|exit|schema|why|sql|load|timing)(?=\s*$|\s+[^\s(=<>]))(?P<rest>.*)",
    re.DOTALL,
)
_SQL = re.compile(r"\s*(select|with|from)(\s+[^\s=<>!]|\s*$)", re.IGNORECASE)
_MORE_SQL = re.compile(
    r"[),;]|--|(where|and|or|on|using|group|having|qualify|window|order|limit"
    r"|offset|union|intersect|except|join|inner|left|right|full|cross|natural|semi|anti)(\s|$)",
    re.IGNORECASE,
)
_NEW_SQL = re.compile(r"(select|from)(\s|$)", re.IGNORECASE)


def as_command(entry: str) -> tuple[str, str] | None:
    """Its name and the rest. The commonest commands need no `:`, and nor does SQL."""
    if found := _COMMAND.match(entry):
        return found["marked"] or found["dotted"] or found["bare"], found["rest"].strip()
    return ("sql", entry.strip()) if _SQL.match(entry) else None


def code_of(entry: str) -> str:
    """Without comments, and with strings emptied. An open comment counts as an open brace."""

    def emptied(found: re.Match[str]) -> str:
        return '""' if found[0].startswith('"') else " " if found["open"] is None else "{"

    return _NOT_CODE.sub(emptied, entry).strip()


def is_definition(code: str) -> bool:
    return ":-" in code or code.startswith(".")


def _is_in_block(code: str) -> bool:
    return code.count("{") > code.count("}")


def is_complete(entry: str) -> bool:
    """A blank line ends anything but a block, so that a forgotten `.` costs only one more Enter."""
    command = as_command(entry)
    if command and command[0] not in ("sql", "why"):
        return True
    code = code_of(entry)
    if "\n" in entry and not entry.rpartition("\n")[2].strip():
        return not (_is_in_block(code) and code.startswith((".", "{")))
    if _is_in_block(code) or code.endswith((",", "(", ":-")):
        return False
    if command:
        return command[0] == "why" or code.count("(") <= code.count(")")
    if code.startswith(".") and ":-" not in code:
        return code.count("(") <= code.count(")")
    return (
        code.endswith((".", "}"))
        if ":-" in code and not code.startswith("?-")
        else not code.endswith(";")
    )


def piped_lines(stream: BinaryIO) -> Iterator[str]:
    """Each line as soon as it comes. UTF-16 is only read whole."""
    first = stream.readline()
    if b"\0" in first:
        yield from decode(first + stream.read()).lines()
        return
    for line in chain([first], stream):
        yield from decode(line).lines()


def entries(lines: Iterable[str]) -> Iterator[str]:
    """From a pipe or a file. A command also ends whatever is unfinished before it.

    SQL with no `;` waits for the next line, since its first lines alone may have other rows.
    """
    pending: list[str] = []
    may_end = False
    for line in lines:
        entry = "\n".join(pending)
        if pending and (re.match(r":[a-z]|\?-", line) or (may_end and not _goes_on(entry, line))):
            yield entry
            pending = []
        pending.append(line)
        entry = "\n".join(pending)
        may_end = is_complete(entry)
        if may_end and not (_SQL.match(entry) and not entry.rstrip().endswith(";")):
            yield entry
            pending, may_end = [], False
    if pending:
        yield "\n".join(pending)


def _goes_on(sql: str, line: str) -> bool:
    """Whether `line` is more of `sql`, which could also end here."""
    words = line.lstrip()
    if words and len(line) - len(words) > len(sql) - len(sql.lstrip()):
        return True
    if not _NEW_SQL.match(words):
        return bool(_MORE_SQL.match(words))
    outer = sql.lower()
    while (shorter := re.sub(r"'[^']*'|\([^()']*\)", " ", outer)) != outer:
        outer = shorter
    last_part = re.split(r"\b(?:union|intersect|except)\b", outer)[-1].split()
    return line.split()[0].lower() not in last_part
