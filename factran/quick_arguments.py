"""Reading a plain command line without typer's validation, whose imports take a fifth of a query.

Anything else, a mistake or `--help` included, is left to typer.
"""

import inspect
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints


def plain_arguments(
    function: Callable[..., Any], parameters: Sequence[Any], words: Sequence[str]
) -> dict[str, object] | None:
    """The keyword arguments for a command's `function`, given typer's `parameters` of it."""
    options = {flag: each for each in parameters for flag in each.opts if flag.startswith("-")}
    positional = [each for each in parameters if not each.opts[0].startswith("-")]
    types = get_type_hints(function)
    given: dict[str, object] = {}
    rest = list(words)
    while rest:
        word = rest.pop(0)
        if word in options and options[word].is_flag:
            given[options[word].name] = True
            continue
        if word in options and rest:
            name, word = options[word].name, rest.pop(0)
        elif positional and not word.startswith("-"):
            name = positional[0].name
            positional = positional[1:] if positional[0].nargs == 1 else positional
        else:
            return None
        value, earlier = _converted(word, types[name]), given.get(name)
        if isinstance(value, list) and isinstance(earlier, list):
            earlier += value
        elif value is None or earlier is not None:
            return None
        else:
            given[name] = value
    try:
        bound = inspect.signature(function).bind(**given)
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
