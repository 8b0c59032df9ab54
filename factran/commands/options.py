"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from factran.commands.parameters import Option

DEFAULT_DATABASE = Path(".factran")


class Engine(StrEnum):
    DUCKDB = "duckdb"
    SOUFFLE = "souffle"


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


DatabaseOption = Annotated[Path, Option("--db", metavar="DIR", help="The database folder.")]
EngineOption = Annotated[
    Engine, Option("--engine", help="The embedded engine, or a `souffle` found on PATH.")
]
FormatOption = Annotated[Format, Option("--format", help="How to print the rows.")]
