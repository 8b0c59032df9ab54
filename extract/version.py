"""Tells the facts that this code makes from those that other code made."""

import hashlib
import os
from collections.abc import Mapping, Sequence

from factran.store.database import Column


def extractor_version(schema: Mapping[str, Sequence[Column]]) -> str:
    state = hashlib.sha256(repr(sorted(schema.items())).encode())
    for folder, folders, names in os.walk(os.path.dirname(__file__)):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            if name.endswith((".py", ".f90", ".models")):
                with open(f"{folder}/{name}", "rb", buffering=0) as stream:
                    state.update(stream.readall())
    return state.hexdigest()[:32]
