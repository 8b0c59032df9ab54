"""Reading a plain command line without typer, whose imports take a third of a short query.

Anything else, a mistake or `--help` included, is left to typer.
"""

import inspect
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

from factran.commands.parameters import Option


def plain_arguments(command: Callable[..., Any], words: Sequence[str]) -> dict[str, object] | None:
    """The keyword arguments for a command."""
    signature = inspect.signature(command)
    types: dict[str, Any] = {}
    options: dict[str, str] = {}
    positional = []
    for name, parameter in signature.parameters.items():
        types[name], mark = get_args(parameter.annotation)
        if isinstance(mark, Option):
            options |= dict.fromkeys(mark.flags or [f"--{name.replace('_', '-')}"], name)
        else:
            positional.append(name)
    given: dict[str, object] = {}
    rest = list(words)
    while rest:
        word = rest.pop(0)
        if word in options and types[options[word]] is bool:
            given[options[word]] = True
            continue
        if word in options and rest:
            name, word = options[word], rest.pop(0)
        elif positional and not word.startswith("-"):
            name = positional[0]
        else:
            return None
        value, earlier = _converted(word, types[name]), given.get(name)
        if name in positional and not isinstance(value, list):
            positional.remove(name)
        if isinstance(value, list) and isinstance(earlier, list):
            earlier += value
        elif value is None or earlier is not None:
            return None
        else:
            given[name] = value
    try:
        bound = signature.bind(**given)
    except TypeError:
        return None
    bound.apply_defaults()
    return dict(bound.arguments)


def _converted(word: str, kind: Any) -> object:
    if isinstance(kind, UnionType):
        kind = next(each for each in get_args(kind) if each is not NoneType)
    if get_origin(kind) is list:
        return None if (value := _converted(word, *get_args(kind))) is None else [value]
    if isinstance(kind, type) and issubclass(kind, Enum):
        return next((member for member in kind if member.value == word), None)
    return kind(word) if kind in (str, Path) else None
