"""Users' files as they were analyzed, and how each of them is written."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from factran.extract.source.records import ReadOptions
from factran.extract.stored import stored_inputs
from factran.store.database import Database
from factran.store.errors import FactranError, Location
from factran.store.text import Decoded, decode

FIXED_WIDTH = 72
FREE_WIDTH = 132

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


@dataclass(frozen=True)
class SourceFile:
    name: str
    data: bytes
    is_fixed: bool = False
    last_column: int = 0
    """The last column that is read; 0 for no limit."""
    options: ReadOptions | None = None
    """Those of its compile command. None for a file that is only included."""

    @property
    def is_compiled(self) -> bool:
        return self.options is not None

    @cached_property
    def decoded(self) -> Decoded:
        return decode(self.data)

    @cached_property
    def lines(self) -> list[str]:
        """Each with its line end."""
        return _LINE.findall(self.decoded.text.removesuffix(self.trailer))

    @cached_property
    def trailer(self) -> str:
        """The Ctrl-Z with which DOS editors end a file. It is in no line, and must stay last."""
        text = self.decoded.text
        start = text.find("\x1a", len(text.rstrip("\r\n\x1a")))
        return text[start:] if start >= 0 else ""

    def line(self, number: int) -> str:
        """The text of a line, counted from 1, without its end."""
        return self.lines[number - 1].rstrip("\r\n")

    def line_end(self, number: int) -> str:
        """What ends this line, or else the one before it."""
        nearby = reversed(self.lines[max(number - 2, 0) : number])
        return next(filter(None, (each[len(each.rstrip("\r\n")) :] for each in nearby)), "\n")

    def encoded(self, text: str) -> bytes:
        try:
            return self.decoded.mark + text.encode(self.decoded.encoding)
        except UnicodeEncodeError as error:
            raise FactranError(
                f"this file is in Latin-1, and the new text has `{text[error.start]}`",
                "Save it as UTF-8, or leave this place out with --only.",
                Location(self.name),
            ) from error


Sources = Mapping[str, SourceFile]


def stored_sources(database: Database) -> dict[str, SourceFile]:
    """Every file that the analysis read. An include file has the form of its includer."""
    run = database.connection.execute
    forms = {
        name: (form == "fixed", width)
        for name, form, width, _ in run("FROM facts.source_file").fetchall()
    }
    stored = stored_inputs(database)
    includes = run("SELECT file, included FROM facts.includes ORDER BY ALL").fetchall()
    while new := {inner: forms[file] for file, inner in includes if file in forms}.keys() - forms:
        forms |= {inner: forms[file] for file, inner in includes if inner in new and file in forms}
    return {
        name: SourceFile(name, data, *forms.get(name, (False, 0)), stored.sources.get(name))
        for name, data in sorted(stored.texts.items())
    }
