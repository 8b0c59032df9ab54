"""Soufflé's `.facts` and `.csv` files."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from factran.solvers.datalog.expressions import shortest_float, single_precision
from factran.solvers.datalog.inference import RANGES
from factran.solvers.datalog.program import Relation
from factran.solvers.datalog.syntax import Directive, Kind, Value
from factran.store.errors import Diagnostic, FactranError, Location, RuleError
from factran.store.text import decode, read_bytes
from factran.store.wording import counted

Row = tuple[Value, ...]
Warn = Callable[[Diagnostic], None]

_NUMBERS = {
    "number": re.compile(r"\s*[-+]?[0-9]{1,30}\s*"),
    "unsigned": re.compile(r"\s*(\+?[0-9]{1,30}|0x[0-9a-fA-F]+|0b[01]+)\s*"),
    "float": re.compile(
        r"(?i)\s*[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity|nan)\s*"
    ),
}


@dataclass(frozen=True)
class Dialect:
    delimiter: str = "\t"
    quoted: bool = False
    headers: bool = False
    columns: tuple[int, ...] = ()
    """Which of the file's columns to read, if not all."""

    @classmethod
    def of(cls, directive: Directive) -> "Dialect":
        given = directive.parameters
        quoted = given.get("rfc4180") == "true"
        delimiter = given.get("delimiter", "," if quoted else "\t").replace("\\t", "\t")
        if not delimiter or (quoted and (len(delimiter) > 1 or delimiter in '"\r\n')):
            raise directive.at.error(
                f"`{delimiter}` cannot be the delimiter here", 'Use one such as `delimiter=","`.'
            )
        if not re.fullmatch(r"([0-9]+(:[0-9]+)*)?", columns := given.get("columns", "")):
            raise directive.at.error(
                f"`{columns}` is not a list of columns", 'Count from 0, as in `columns="0:2"`.'
            )
        chosen = tuple(map(int, columns.split(":"))) if columns else ()
        return cls(delimiter, quoted, given.get("headers") == "true", chosen)


QUOTED = Dialect(quoted=True)
"""Tab-separated with RFC 4180's quotes: the form in which any symbol survives."""


def needs_quotes(rows: Iterable[Row], delimiter: str = "\t") -> bool:
    special = re.compile(f"[\r\n]|{re.escape(delimiter)}").search
    return any(isinstance(value, str) and special(value) for row in rows for value in row)


def read_rows(path: Path, relation: Relation, dialect: Dialect, warn: Warn) -> list[Row]:
    try:
        decoded = decode(path.read_bytes())
    except OSError as error:
        raise FactranError(
            f"cannot read the rows of `{relation.name}`: {error.strerror}",
            "Name the folder that holds this file with --facts.",
            Location(str(path)),
        ) from error
    if decoded.is_binary:
        raise FactranError("this file is not text", "Check the path.", Location(str(path)))
    if decoded.encoding == "latin-1":
        line = next((n for n, text in enumerate(decoded.lines(), 1) if not text.isascii()), 0)
        message = "this file is not UTF-8, and was read as Latin-1. Save it as UTF-8"
        warn(Diagnostic(Location(str(path), line), "warning", "encoding", message))
    return parse_rows(decoded.text, str(path), relation, dialect, warn)


def lines_of_rows(path: Path, relation: Relation, dialect: Dialect) -> dict[Row, int]:
    """The first line of each row of a file that has been read before."""
    text = decode(read_bytes(path, "file of rows")).text
    numbered = list(_numbered_rows(text, str(path), relation, dialect, lambda _: None))
    return {row: line for line, row in reversed(numbered)}


def parse_rows(
    text: str, file: str, relation: Relation, dialect: Dialect, warn: Warn = lambda _: None
) -> list[Row]:
    return [row for _, row in _numbered_rows(text, file, relation, dialect, warn)]


def _numbered_rows(
    text: str, file: str, relation: Relation, dialect: Dialect, warn: Warn
) -> Iterator[tuple[int, Row]]:
    kinds = relation.kinds
    records = _records(text, file, dialect)
    if dialect.headers:
        header, names = next(records, (1, []))[1], [each.name for each in relation.fields]
        if header != names and sorted(header) == sorted(names) and not dialect.columns:
            order = ":".join(str(header.index(name)) for name in names)
            message = (
                f'columns are read by position, not by name. Give `.input` `columns="{order}"`'
            )
            warn(Diagnostic(Location(file, 1), "warning", "column-order", message))
    if not kinds:
        yield from ((line, ()) for line, _ in islice(records, 1))
        return
    chosen = (*dialect.columns, *range(len(dialect.columns), len(kinds)))[: len(kinds)]
    numeric = [(index, kind) for index, kind in enumerate(kinds) if kind != "symbol"]
    expects_more = bool(dialect.columns)
    for line, cells in records:
        # A blank line is a row only where it can be one, of empty symbols.
        if (numeric or len(cells) < len(kinds)) and not any(map(str.strip, cells)):
            continue
        if not expects_more and any(cells[len(kinds) :]):
            expects_more = True
            message = f"columns past those of {relation.signature} are dropped. Declare them too"
            warn(Diagnostic(Location(file, line), "warning", "extra-columns", message))
        if len(cells) <= max(chosen):
            separator = "tabs" if dialect.delimiter == "\t" else f"`{dialect.delimiter}`"
            raise RuleError(
                f"this row has {counted(len(cells), 'column')}, "
                f"and {relation.signature} has {len(kinds)}",
                f"Separate the columns with {separator}, or give `.input` a `delimiter`.",
                Location(file, line),
                dialect.delimiter.join(cells),
            )
        row: list[Value] = [cells[index] for index in chosen]
        for index, kind in numeric:
            if (number := _number(cells[chosen[index]], kind)) is None:
                raise RuleError(
                    f"`{row[index]}` is not a value of type {kind}, "
                    f"which column `{relation.fields[index].name}` of `{relation.name}` has",
                    "Correct it, or give `.input` `headers=true` if this line names the columns."
                    if line == 1
                    else "Correct it, or declare the column as a `symbol`.",
                    Location(file, line),
                    dialect.delimiter.join(cells),
                )
            row[index] = number
        yield line, tuple(row)


def _records(text: str, file: str, dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    if not dialect.quoted:
        lines = text.replace("\r\n", "\n").split("\n" if "\n" in text else "\r")
        for number, line in enumerate(lines if lines[-1] else lines[:-1], 1):
            yield number, _split(line, dialect.delimiter)
        return
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=dialect.delimiter, strict=True)
    start = 1
    try:
        for cells in reader:
            yield start, cells or [""]
            start = reader.line_num + 1
    except csv.Error as error:
        raise RuleError(
            f"this row's quotes do not pair up ({error})",
            'Close each quoted field, and write a quote inside one as `""`.',
            Location(file, start),
        ) from error


def _split(line: str, delimiter: str) -> list[str]:
    """As in Soufflé, a comma in square brackets belongs to the value, which may be a record."""
    parts = line.split(delimiter)
    if "," not in delimiter or "[" not in line:
        return parts
    cells: list[str] = []
    depth = 0
    for part in parts:
        cells.append(cells.pop() + delimiter + part if depth else part)
        depth = max(depth + part.count("[") - part.count("]"), 0)
    return parts if depth else cells


def _number(text: str, kind: Kind) -> int | float | None:
    if not _NUMBERS[kind].fullmatch(text):
        return None
    if kind == "float":
        real = shortest_float(float(text))
        return None if math.isinf(real) and "inf" not in text.lower() else real
    value = int(text, 0 if "x" in text or "b" in text else 10)
    return value if value in RANGES[kind] else None


def format_rows(columns: Sequence[str], rows: Iterable[Row], dialect: Dialect) -> Iterator[str]:
    """The lines of a file, as Soufflé writes and reads them."""

    def cell(value: Value) -> str:
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"' if dialect.quoted else value
        return f"{single_precision(value):.9g}" if isinstance(value, float) else str(value)

    if dialect.headers:
        yield dialect.delimiter.join(columns) + "\n"
    for row in rows:
        yield (dialect.delimiter.join(map(cell, row)) if row else "()") + "\n"


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error.strerror) from error


def write_lines(path: Path, lines: Iterable[str]) -> None:
    make_folder(path.parent)
    try:
        with path.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(lines)
    except OSError as error:
        raise cannot_write(path, error.strerror) from error


def cannot_write(path: Path, cause: str | None) -> FactranError:
    return FactranError(
        f"cannot write here: {cause}",
        "Name a folder that you can write to.",
        Location(str(path)),
    )
