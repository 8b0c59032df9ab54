"""Rows on their way from the extracting processes into the database, as CSV files.

Every row carries the serial number of its part: one source file's facts, or the whole-program
facts. An update keeps the parts that are still right, and drops the rest.
"""

import base64
import os
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

Row = tuple[str | int, ...]

SOURCES = "source-text"
"""The spool's name for source text. No relation can have it."""


def spool_rows(folder: Path, part: int, rows: Mapping[str, Iterable[Row]]) -> None:
    """Append the rows of each relation. Several processes may do this at once."""
    for relation, table in rows.items():
        if listed := list(table):
            with open(f"{folder}/{relation}.{os.getpid()}.csv", "ab") as stream:
                stream.write(_as_csv(part, listed).encode(errors="backslashreplace"))


def _as_csv(part: int, rows: list[Row]) -> str:
    """A format string is three times as fast as the csv module, and few values hold a quote."""
    width = len(rows[0])
    line = str(part) + ',"%s"' * width + "\n"
    text = "".join(map(line.__mod__, rows))
    if text.count('"') == 2 * width * len(rows):
        return text
    return "".join(line % tuple(str(value).replace('"', '""') for value in row) for row in rows)


def spool_sources(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Append the bytes of files, by digest."""
    rows = [
        (digest, base64.b64encode(zlib.compress(content, 1)).decode())
        for digest, content in contents.items()
    ]
    spool_rows(folder, 0, {SOURCES: rows})


def spooled_files(folder: Path) -> dict[str, list[str]]:
    """The files that hold rows, by relation."""
    found: dict[str, list[str]] = {}
    for path in sorted(folder.glob("*.csv")):
        if path.stat().st_size:
            found.setdefault(path.name.rsplit(".", 2)[0], []).append(str(path))
    return found
