"""An `.lp` file and all that it includes, as one text with the origin of each line."""

import re
from collections.abc import Iterator
from pathlib import Path

from factran.solvers.datalog.source import Code, Source
from factran.solvers.datalog.syntax import Line, Place
from factran.store.errors import Location, RuleError
from factran.store.text import read_text

_STRING = r'"(?:\\.|[^"\\\n])*"'
_VALID_STRING = re.compile(r'"(?:\\["\\n]|[^"\\\n])*"')
_TOKEN = re.compile(
    rf"{_STRING}|%\*|%[^\n]*|#include\b(?:\s*(?P<file>{_VALID_STRING.pattern})\s*\.)?"
    r"|(?P<foreign>[^\x00-\x7f])|(?P<script>#script\b)"
    r"|(?<![\w'])(?P<number>-?(?:0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|[1-9][0-9]*))"
)
_IN_COMMENT = re.compile(r"%\*|\*%|%[^\n]*")
_MESSAGE = re.compile(r"<(?:string|block)>:(\d+):(\d+)[-:\d]*: (?:error|info|warning|note): (.*)")
_MOST_DIGITS = 100
_REMEDIES = {
    "unsafe": "Each variable needs a positive atom that binds it. Put text in double quotes.",
    "syntax": "A rule ends with `.`, variables start with a capital, and negation is `not`.",
    "lexer": "A comment starts with `%`. Text is in double quotes.",
}


def read_program(path: Path) -> Source:
    return Source.of(_code(path, set()))


def is_plain_term(text: str) -> bool:
    """Whether clingo's parser can be given this one line of a user's."""
    try:
        source = Source.of([(text, Line("", 1, text))])
        return text.isprintable() and not any(_includes(source))
    except RuleError:
        return False


def _code(path: Path, entered: set[Path]) -> Code:
    """As in clingo, each file is read once and starts in `base`, wherever it is included.

    Clingo itself would read only UTF-8 without a byte-order mark.
    """
    if path.resolve() in entered:
        return []
    entered.add(path.resolve())
    text = read_text(path, "rule file") or "\n"
    lines = tuple(Line(str(path), n, each) for n, each in enumerate(text.split("\n")[:-1], 1))
    code: Code = []
    for found, place in _includes(Source(text, lines)):
        name = re.sub(r"\\(.)", lambda each: each[1].replace("n", "\n"), found["file"][1:-1])
        if not (other := path.parent / name).is_file():
            raise place.error(f"cannot find `{other}`", "Give its path relative to this file.")
        if included := _code(other, entered):
            code += [*included, ("#program base.", included[-1][1])]
        text = text[: found.start()] + re.sub(".", " ", found[0]) + text[found.end() :]
    return code + list(zip(text.split("\n"), lines, strict=False))


def _includes(source: Source) -> Iterator[tuple[re.Match[str], Place]]:
    """Refuses on the way what clingo would misread.

    It wraps a number that is too large, and ends the process if its lexer has to complain about
    half a UTF-8 character.
    """
    position = 0
    while found := _TOKEN.search(source.text, position):
        place, position = source.place(found.start()), found.end()
        if found[0] == "%*":
            position = _comment_end(source.text, position, place)
        elif found[0].startswith('"') and not _VALID_STRING.fullmatch(found[0]):
            raise place.error(
                "this text has an unknown escape", 'There are only \\\\, \\" and \\n.'
            )
        elif found["foreign"]:
            raise place.error(f"unexpected `{found[0]}`", "Put text in straight double quotes.")
        elif found["number"] and not is_number(found[0]):
            raise place.error("this number does not fit 32 bits", "Scale it down.")
        elif found["script"]:
            raise place.error("scripts are not run", "For those, use `factran export --format lp`.")
        elif found["file"]:
            yield found, place
        elif found[0] == "#include":
            raise place.error("only a file can be included", 'Write `#include "other.lp".`')


def is_number(integer: str) -> bool:
    """Whether clingo can hold it."""
    return len(integer) < _MOST_DIGITS and -(2**31) <= int(integer, 0) < 2**31


def _comment_end(text: str, position: int, opening: Place) -> int:
    """Block comments nest, and line comments count within them."""
    depth = 1
    for found in _IN_COMMENT.finditer(text, position):
        depth += {"%*": 1, "*%": -1}.get(found[0], 0)
        if not depth:
            return found.end()
    remedy = "End it with `*%`. Within it, a lone `%` hides the rest of its line."
    raise opening.error("this comment is never closed", remedy)


def place_of(source: Source, line: int, column: int) -> Place:
    """Clingo counts columns in bytes, and puts the end of the text on a line of its own."""
    if line > len(source.lines):
        return source.place(len(source.text.rstrip()))
    own = source.lines[line - 1]
    return Place(own, len(own.text.encode()[: column - 1].decode(errors="ignore")) + 1)


def as_error(message: str, source: Source) -> RuleError:
    """One of clingo's messages, at its place in the user's files."""
    parts = list(_MESSAGE.finditer(message))
    if not parts and "too large" in message:
        cause = "a weight, or a sum of weights, does not fit 32 bits"
        return RuleError(cause, "Scale them down.", Location(source.lines[-1].file))
    if not parts:
        return RuleError(f"clingo says: {' '.join(message.split())}")
    if "unsafe" in parts[0][3] and parts[1:]:
        first, cause = parts[1], ", ".join(part[3] for part in parts[1:])
    else:
        first, cause = parts[0], " ".join(_MESSAGE.sub(r"\3", message).split())
    remedy = next((text for word, text in _REMEDIES.items() if word in parts[0][3]), "")
    return place_of(source, int(first[1]), int(first[2])).error(cause, remedy)
