"""An `.lp` file and all that it includes, as one text with the origin of each line."""

import re
from pathlib import Path

from factran.solvers.datalog.source import Code, Source
from factran.solvers.datalog.syntax import Line, Place
from factran.store.errors import RuleError
from factran.store.text import read_text

_STRING = r'"(?:\\.|[^"\\\n])*"'
_VALID_STRING = re.compile(r'"(?:\\["\\n]|[^"\\\n])*"')
_TOKEN = re.compile(
    rf"{_STRING}|%\*|\*%|%[^\n]*|#include\s*(?P<file>{_STRING})\s*\.|(?P<foreign>[^\x00-\x7f])"
    r"|(?P<script>#script\b|#include\s*<)"
)
_IN_COMMENT = re.compile(r"%\*|\*%")
_MESSAGE = re.compile(r"<(?:string|block)>:(\d+):(\d+)[-:\d]*: (?:error|info|warning|note): (.*)")
_REMEDIES = {
    "unsafe": "Each variable needs a positive atom that binds it. Put text in double quotes.",
    "syntax": "A rule ends with `.`, variables start with a capital, and negation is `not`.",
    "lexer": "A comment starts with `%`. Text is in double quotes.",
}


def read_program(path: Path) -> Source:
    return Source.of(_code(path, set()) or [("", Line(str(path), 1, ""))])


def _code(path: Path, entered: set[Path]) -> Code:
    """Clingo itself would read only UTF-8 without a byte-order mark."""
    if path.resolve() in entered:
        return []
    entered.add(path.resolve())
    text = read_text(path, "rule file")
    lines = tuple(Line(str(path), n, each) for n, each in enumerate(text.split("\n")[:-1], 1))
    whole, position = Source(text, lines), 0
    included: dict[int, Code] = {}
    while found := _TOKEN.search(text, position):
        place, position = whole.place(found.start()), found.end()
        if found[0] == "%*":
            position = _comment_end(text, position)
        elif found[0].startswith('"') and not _VALID_STRING.fullmatch(found[0]):
            raise place.error(
                "this text has an unknown escape", 'There are only \\\\, \\" and \\n.'
            )
        elif found["foreign"]:
            raise place.error(f"unexpected `{found[0]}`", "Put text in straight double quotes.")
        elif found["script"]:
            raise place.error("scripts are not run", "For those, use `factran export --format lp`.")
        elif found["file"]:
            if not (other := path.parent / found["file"][1:-1]).is_file():
                raise place.error(f"cannot find `{other}`", "Give its path relative to this file.")
            included.setdefault(place.line.number, []).extend(_code(other, entered))
            text = text[: found.start()] + re.sub(".", " ", found[0]) + text[found.end() :]
    code: Code = []
    for each, line in zip(text.split("\n"), lines, strict=False):
        code += [*included.get(line.number, ()), (each, line)]
    return code


def is_plain_text(text: str) -> bool:
    """Clingo ends the process if its lexer has to complain about half a UTF-8 character."""
    rest = _VALID_STRING.sub("", text)
    return rest.isascii() and '"' not in rest and text.isprintable()


def _comment_end(text: str, position: int) -> int:
    """Block comments nest."""
    depth = 1
    for found in _IN_COMMENT.finditer(text, position):
        depth += 1 if found[0] == "%*" else -1
        if not depth:
            return found.end()
    return len(text)


def place_of(source: Source, line: int, column: int) -> Place:
    """Clingo counts columns in bytes, and puts the end of the text on a line of its own."""
    if line > len(source.lines):
        return source.place(len(source.text.rstrip()))
    own = source.lines[line - 1]
    return Place(own, len(own.text.encode()[: column - 1].decode(errors="ignore")) + 1)


def as_error(message: str, source: Source) -> RuleError:
    """One of clingo's messages, at its place in the user's files."""
    parts = list(_MESSAGE.finditer(message))
    if not parts:
        return RuleError(f"clingo says: {' '.join(message.split())}")
    if "unsafe" in parts[0][3] and parts[1:]:
        first, cause = parts[1], ", ".join(part[3] for part in parts[1:])
    else:
        first, cause = parts[0], " ".join(_MESSAGE.sub(r"\3", message).split())
    remedy = next((text for word, text in _REMEDIES.items() if word in parts[0][3]), "")
    return place_of(source, int(first[1]), int(first[2])).error(cause, remedy)
