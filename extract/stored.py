"""The inputs that a database keeps, in the form in which the extractor takes them."""

import json
import zlib
from dataclasses import dataclass, fields
from typing import Any

from factran.extract.source.records import ReadOptions
from factran.store.database import Database


@dataclass(frozen=True)
class StoredInputs:
    root: str
    sources: dict[str, ReadOptions]
    models: list[str]
    texts: dict[str, bytes]
    """Of the sources, include files and model files, by name."""


def stored_inputs(database: Database) -> StoredInputs:
    """It reads only the tables that every release keeps."""
    run = database.connection.execute
    inputs = run("SELECT name, role, options FROM facts.stored.input ORDER BY position").fetchall()
    texts = run(
        "SELECT name, deflated FROM facts.stored.file JOIN facts.stored.source USING (digest)"
    ).fetchall()
    return StoredInputs(
        database.meta["root"],
        {name: _options(options) for name, role, options in inputs if role == "source"},
        [name for name, role, _ in inputs if role == "models"],
        {name: zlib.decompress(deflated) for name, deflated in texts},
    )


def _options(text: str) -> ReadOptions:
    stored = json.loads(text)
    known = {each.name: stored[each.name] for each in fields(ReadOptions) if each.name in stored}
    lists: dict[str, Any] = {
        name: tuple(value) for name, value in known.items() if isinstance(value, list)
    }
    return ReadOptions(**known | lists)
