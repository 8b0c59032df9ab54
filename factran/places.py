"""Where the things that rules name lie in the sources, and the text that the database keeps."""

import json
import re
import zlib
from collections.abc import Collection
from dataclasses import dataclass

from factran.store.database import Database
from factran.store.text import decode


@dataclass(frozen=True, order=True)
class Place:
    """A statement, and perhaps a part of it. Copies of one text have equal places."""

    file: str
    line: int
    column: int
    end_line: int
    before: str = ""
    """The statement's text in front of the part."""
    part: str = ""


@dataclass(frozen=True)
class Mark:
    line: int
    start: int
    end: int


# Where a name means two things, the later row wins.
_PLACES = """
WITH wanted AS (SELECT unnest(from_json(?, '["VARCHAR"]')) AS name),
named AS (
    SELECT 1 AS precedence, wanted.name, scope || '#1' AS stmt, 0 AS start, 0 AS length,
        variable.name AS word
    FROM wanted JOIN facts.variable ON var = wanted.name
    UNION ALL
    SELECT 2, wanted.name, first(stmt ORDER BY kind <> 'declaration', line, stmt), 0, 0,
        any_value(variable.name)
    FROM wanted
    JOIN facts.variable ON var = wanted.name
    JOIN facts.declaration USING (var)
    JOIN facts.statement USING (stmt)
    GROUP BY wanted.name
    UNION ALL
    SELECT 3, wanted.name, scope || '#1', 0, 0, scope.name
    FROM wanted JOIN facts.scope ON scope.scope = wanted.name
    UNION ALL
    SELECT 4, name, name, 0, 0, '' FROM wanted
    UNION ALL
    SELECT 5, name, stmt, start, length, '' FROM wanted JOIN facts.expression_node ON expr = name
)
SELECT name, file, line, "column", end_line, text, start, length, word
FROM named
JOIN facts.statement USING (stmt)
JOIN facts.statement_span USING (stmt)
JOIN facts.statement_text USING (stmt)
ORDER BY precedence
"""


def locate(names: Collection[str], database: Database) -> dict[str, Place]:
    """The place of each statement, expression, scope, variable or `FILE:LINE` that has one."""
    places = {
        name: Place(found[1], int(found[2]), 1, int(found[2]))
        for name in names
        if (found := re.fullmatch(r"(.+):([1-9][0-9]*)", name, re.DOTALL))
    }
    rows = database.connection.execute(_PLACES, [json.dumps(list(names))]).fetchall()
    for name, file, line, column, end_line, text, start, length, word in rows:
        if word and (found := re.search(_whole(word), text, re.IGNORECASE)):
            start, length = found.start(), len(word)
        part = text[start : start + length]
        places[name] = Place(file, line, column, end_line, text[:start], part)
    return places


def _whole(text: str) -> str:
    return rf"(?<![\w$%]){re.escape(text)}(?![\w$])"


class SourceText:
    """The files as they were analyzed."""

    def __init__(self, database: Database) -> None:
        self._connection = database.connection
        self._lines: dict[str, list[str]] = {}

    def line(self, file: str, number: int) -> str:
        if file not in self._lines:
            row = self._connection.execute(
                "SELECT deflated FROM facts.stored.source "
                "WHERE digest = (SELECT digest FROM facts.stored.file WHERE name = ?)",
                [file],
            ).fetchone()
            self._lines[file] = decode(zlib.decompress(row[0])).lines() if row else []
        lines = self._lines[file]
        return lines[number - 1] if 0 < number <= len(lines) else ""

    def mark(self, place: Place) -> Mark | None:
        """Where the part stands in the file, unless a macro or a continuation hides it."""
        if not place.part:
            return None
        pattern = re.compile(_whole(place.part))
        skipped = len(pattern.findall(place.before))
        for number in range(place.line, place.end_line + 1):
            start = place.column - 1 if number == place.line else 0
            line = self.line(place.file, number)
            for found in pattern.finditer(line[start:]):
                if not skipped:
                    return Mark(number, start + found.start(), start + found.end())
                skipped -= 1
        return None
