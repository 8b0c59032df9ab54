"""The relations that the extractor must supply: each `.input` of the rules' schema folder."""

from pathlib import Path

from factran import rules
from factran.solvers.datalog import private_cache
from factran.store.database import Column

SCHEMA_FOLDER = "schema"


def fact_schema(directory: Path | None = None) -> dict[str, tuple[Column, ...]]:
    """It is remembered apart from the rules, so that `analyze` need not load the engine."""
    directory = directory or rules.DIRECTORY
    files = sorted((directory / SCHEMA_FOLDER).glob("*.dl"))
    key = private_cache.digest("facts", *(file.read_bytes() for file in files))
    return private_cache.remember(key, lambda: _inputs(directory, files))


def _inputs(directory: Path, files: list[Path]) -> dict[str, tuple[Column, ...]]:
    from factran.solvers.datalog.library import build_library

    return {
        name: tuple(
            Column(each.name, "symbol" if each.type.kind == "symbol" else "number")
            for each in relation.fields
        )
        for name, relation in build_library(directory, files).program.relations.items()
        if relation.is_input
    }
