"""Reading a database directory.

`facts.duckdb` is never changed once it has that name: `analyze` builds its successor beside it
and renames that into place. So a reader needs no lock, and keeps its snapshot until it closes.
`cache/` holds derived relations, and can be deleted at any time.
"""

import json
import os
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Literal, Self

from factran.store.errors import DatabaseError, Location
from factran.store.profile import PROFILE_RELATIONS, Profile, parse_profile, profile_bytes

if TYPE_CHECKING:
    import duckdb

FORMAT_VERSION = 1
FACTS_FILE = "facts.duckdb"
CHECKSUM_FILE = "facts.checksum"
SCRATCH_FOLDER = "facts.scratch"
CACHE_FOLDER = "cache"

ColumnType = Literal["symbol", "number"]
SQL_TYPES: dict[ColumnType, str] = {"symbol": "VARCHAR", "number": "INTEGER"}


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    type: ColumnType


Schema = Mapping[str, Sequence[Column]]


def quote_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quote_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def quote_path(path: Path | str) -> str:
    """DuckDB's readers take patterns, so a `[` or `*` in a folder's name must not act as one."""
    return quote_text("".join(f"[{c}]" if c in "*?[" else c for c in str(path)))


def fact_table(relation: str) -> str:
    return f"stored.{quote_name('fact_' + relation)}"


def checksum(path: Path) -> str:
    value = 0
    with path.open("rb") as stream:
        block = memoryview(bytearray(min(os.fstat(stream.fileno()).st_size + 1, 1 << 22)))
        while size := stream.readinto(block):
            value = zlib.crc32(block[:size], value)
    return f"{value:08x}"


def settled_checksum(directory: Path) -> str:
    """That of the facts, or "" if they are damaged, or if a writer is at work or was killed."""
    try:
        expected = (directory / CHECKSUM_FILE).read_text()
        is_intact = checksum(directory / FACTS_FILE) == expected
        return expected if is_intact and not (directory / SCRATCH_FOLDER).exists() else ""
    except (OSError, ValueError):
        return ""


def connect() -> "duckdb.DuckDBPyConnection":
    """An in-memory connection that never downloads an extension or draws on the terminal."""
    import duckdb

    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    connection.execute("SET enable_progress_bar = false")
    return connection


def reason_of(error: object) -> str:
    """The first line of a message of DuckDB's, without its label."""
    return re.sub(r"^([\w ]+ Error: )+", "", str(error).partition("\n")[0])


def damaged(directory: Path, cause: object) -> DatabaseError:
    return DatabaseError(
        f"this database is damaged ({reason_of(cause)})",
        "Run `factran analyze PATH...` to make it again.",
        Location(str(directory)),
    )


def require_plain_path(directory: Path) -> None:
    """DuckDB takes only UTF-8, and reads a backslash as `/`."""
    paths = f"{directory.absolute().as_posix()}{directory.resolve().as_posix()}"
    if found := re.search(r"[\\\ud800-\udfff]", paths):
        fault = "has a backslash" if found[0] == "\\" else "is not UTF-8"
        raise DatabaseError(
            f"a database cannot lie in a folder whose path {fault}",
            "Name another folder with --db.",
            Location(str(directory.resolve())),
        )


class NewerFormatError(DatabaseError):
    """A later release wrote the database, so this one must neither read nor replace it."""


class Database:
    """A snapshot of the facts, attached read-only to an in-memory connection as `facts`.

    Fact relation NAME is the view `facts.NAME`. Its rows are distinct and hold no NULL.
    """

    def __init__(self, directory: Path) -> None:
        import duckdb

        self.directory = directory
        self.cache_directory = directory / CACHE_FOLDER
        path = directory / FACTS_FILE
        if not path.is_file():
            raise DatabaseError(
                "there is no database here",
                "Make one with `factran analyze PATH...`, or name another with --db.",
                Location(str(directory)),
            )
        require_plain_path(directory)
        self.connection = connect()
        try:
            self.connection.execute(
                f"ATTACH {quote_text(str(path.resolve()))} AS facts (TYPE duckdb, READ_ONLY)"
            )
            rows = self.connection.execute("SELECT key, value FROM facts.stored.meta").fetchall()
            self.meta = {key: json.loads(value) for key, value in rows}
            version = self.meta["format"]
        except (duckdb.Error, ValueError, KeyError) as error:
            self.close()
            raise damaged(directory, error) from error
        if version != FORMAT_VERSION:
            self.close()
            raise NewerFormatError(
                f"this database has format {version}, and this Factran reads {FORMAT_VERSION}",
                "Upgrade Factran, or analyze into another folder with --db.",
                Location(str(directory)),
            )

    @property
    def fingerprints(self) -> dict[str, str]:
        """For each relation of the facts or the profile, a digest that changes as its rows do."""
        data = self._profile_bytes
        recorded = "" if data is None else blake2b(data, digest_size=16).hexdigest()
        return dict(self.meta["fingerprints"]) | dict.fromkeys(PROFILE_RELATIONS, recorded)

    @cached_property
    def _profile_bytes(self) -> bytes | None:
        return profile_bytes(self.directory)

    @cached_property
    def profile(self) -> Profile:
        return parse_profile(self._profile_bytes, self.directory)

    def size(self, relation: str) -> int:
        """The number of rows of a fact relation, with which its fingerprint starts."""
        return int(self.meta["fingerprints"][relation].partition("-")[0])

    def close(self) -> None:
        self.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()
