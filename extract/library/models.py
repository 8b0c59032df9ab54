"""Models: what a routine without source does to its arguments. See docs/models.md."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from itertools import product
from math import prod

from factran.store.errors import Location, SourceError

MODES = ("in", "out", "write", "inout", "call", "none")
EFFECTS = ("io", "stop", "state")

_SHIPPED = ("blas", "xblas", "mpi", "openmp", "openacc", "ieee")
_MOST_NAMES = 1000
_EXAMPLE = "Write one model a line, such as `scale(n, alpha, inout x) io`."

# A word takes in its braces, blanks and commas included, so that they do not split a list.
_TOKEN = re.compile(r"(?:[\w$]|\{[^{}()]*\})+|\S")
_BRACES = re.compile(r"\{([^{}]*)\}")
_NAME = re.compile(r"[a-z_][a-z0-9_$]*")


@dataclass(frozen=True, slots=True)
class Model:
    """A routine that touches no variable of the program but its arguments."""

    name: str
    arguments: tuple[tuple[str, str], ...]
    """(name, mode) in order."""
    effects: frozenset[str]
    location: Location


@dataclass(frozen=True, slots=True)
class _Token:
    text: str
    location: Location
    line: str

    def error(self, cause: str, remedy: str) -> SourceError:
        return SourceError(cause, remedy, self.location, self.line)


@cache
def shipped_models() -> list[Model]:
    """The models of BLAS, MPI and the run-time libraries. Callers share the list."""
    return [model for name in _SHIPPED for model in packaged_models(name)]


def packaged_models(name: str) -> list[Model]:
    """The models in the package's own file `name`.models."""
    file = f"{name}.models"
    text = (files("factran.extract.library") / "data" / file).read_text(encoding="utf-8")
    return parse_models(text, f"<factran>/{file}")


def parse_models(text: str, file: str) -> list[Model]:
    """The models in `text`, in order, with names in lower case. Raises `SourceError`."""
    models: dict[str, Model] = {}
    for entry in _entries(text, file):
        for model in _parse_entry(entry):
            first = models.setdefault(model.name, model)
            if first is not model:
                cause = f"`{model.name}` already has a model, on line {first.location.line}"
                raise entry[0].error(cause, "Keep one of the two.")
    return list(models.values())


def expand_braces(pattern: str) -> list[str]:
    """`{s,d}dot` stands for `sdot` and `ddot`."""
    return ["".join(parts) for parts in product(*_alternatives(pattern))]


def _alternatives(pattern: str) -> list[list[str]]:
    return [[choice.strip() for choice in part.split(",")] for part in _BRACES.split(pattern)]


def _entries(text: str, file: str) -> Iterator[list[_Token]]:
    """The tokens of each model: one line, or several while its argument list is open."""
    entry: list[_Token] = []
    opening: _Token | None = None
    for number, line in enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1):
        for match in _TOKEN.finditer(line.partition("#")[0]):
            token = _Token(match[0].lower(), Location(file, number, match.start() + 1), line)
            entry.append(token)
            if token.text == "(":
                if opening:
                    raise _unclosed(opening, token)
                opening = token
            elif token.text == ")":
                opening = None
        if entry and not opening:
            yield entry
            entry = []
    if opening:
        raise _unclosed(opening)


def _unclosed(opening: _Token, next_opening: _Token | None = None) -> SourceError:
    if next_opening and next_opening.location.line == opening.location.line:
        return next_opening.error(
            "unexpected `(` inside an argument list",
            "Give each argument a mode and a name only, such as `inout x`.",
        )
    return opening.error("this argument list is never closed", "End it with `)`.")


def _parse_entry(tokens: list[_Token]) -> list[Model]:
    head, *rest = tokens
    names = _routine_names(head)
    texts = [token.text for token in rest]
    if texts[:1] != ["("]:
        culprit = rest[0] if rest else head
        _reject_brace(culprit)
        raise culprit.error(f"expected an argument list after `{head.text}`", _EXAMPLE)
    end = texts.index(")") + 1
    arguments = _arguments(rest[1:end])
    effects = frozenset(
        _one_of(EFFECTS, token, "an effect") for token in rest[end:] if token.text != ","
    )
    return [Model(name, arguments, effects, head.location) for name in names]


def _routine_names(token: _Token) -> list[str]:
    _reject_brace(token)
    if prod(map(len, _alternatives(token.text))) > _MOST_NAMES:
        cause = f"these braces stand for more than {_MOST_NAMES} names"
        raise token.error(cause, "Split the model over several lines.")
    names = expand_braces(token.text) if "{" in token.text else [token.text]
    for name in names:
        if not _NAME.fullmatch(name):
            raise token.error(f"`{name}` is not a routine's name", _EXAMPLE)
    return names


def _reject_brace(token: _Token) -> None:
    if token.text in ("{", "}"):
        raise token.error(
            f"this `{token.text}` has no partner",
            "Write alternatives as in `{s,d}axpy`, on one line and not nested.",
        )


def _arguments(tokens: list[_Token]) -> tuple[tuple[str, str], ...]:
    """`tokens` ends with the closing parenthesis."""
    if len(tokens) == 1:
        return ()
    modes: dict[str, str] = {}
    words: list[_Token] = []
    for token in tokens:
        if token.text in (",", ")"):
            if not words:
                cause = f"expected an argument before `{token.text}`"
                raise token.error(cause, "Name the argument, or remove the extra comma.")
            name, mode = _argument(words)
            if name in modes:
                cause = f"there are two arguments named `{name}`"
                raise words[-1].error(cause, "Give each argument its own name.")
            modes[name] = mode
            words = []
        else:
            words.append(token)
    return tuple(modes.items())


def _argument(words: list[_Token]) -> tuple[str, str]:
    remedy = "Write an argument as `name` or `mode name`, with commas between arguments."
    for word in words:
        if not _NAME.fullmatch(word.text):
            raise word.error(f"`{word.text}` is not an argument's name", remedy)
    if len(words) > 2:
        raise words[2].error(f"expected `,` or `)` before `{words[2].text}`", remedy)
    name = words[-1].text
    if len(words) == 2:
        return name, _one_of(MODES, words[0], "an argument mode")
    # Taking a lone `out` for the name of an input would hide a write.
    if name in MODES:
        raise words[0].error(
            f"the mode `{name}` has no argument after it",
            f"Add the argument's name. An input named `{name}` is written `in {name}`.",
        )
    return name, "in"


def _one_of(choices: tuple[str, ...], token: _Token, what: str) -> str:
    if token.text in choices:
        return token.text
    guesses = [f"Did you mean `{guess}`? " for guess in get_close_matches(token.text, choices, 1)]
    remedy = f"{''.join(guesses)}The choices are {', '.join(choices)}."
    raise token.error(f"`{token.text}` is not {what}", remedy)
