"""Tells the facts that this code makes from those that other code made."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from factran.store.database import Column


def extractor_version(schema: Mapping[str, Sequence[Column]]) -> str:
    state = hashlib.sha256(repr(sorted(schema.items())).encode())
    for path in sorted(Path(__file__).parent.rglob("*")):
        if path.suffix in (".py", ".f90", ".models"):
            state.update(path.read_bytes())
    return state.hexdigest()[:32]
