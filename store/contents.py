"""What a database is to hold."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from factran.store.database import Schema


class Input(NamedTuple):
    """A file that the user gave to `analyze`."""

    name: str
    role: Literal["source", "models"]
    options: str
    """How it was read, as a JSON object."""


@dataclass(frozen=True)
class Contents:
    """What the next database holds."""

    schema: Schema
    parts: Collection[int]
    """The parts whose rows it has, be they spooled or in the old database."""
    sources: Mapping[str, str]
    """The digest of each file that it was made from, by name."""
    meta: Mapping[str, Any]
    """JSON values, which `Database.meta` gives back."""
    state: str
    """JSON text that only the next update reads."""
    inputs: Sequence[Input] = ()
    """With the text of `sources`, all that is needed to extract the facts again."""
