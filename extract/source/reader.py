"""Read one source file as a compiler would: preprocessed, and with its includes in place."""

import heapq
import re
from dataclasses import replace
from functools import lru_cache, partial
from operator import itemgetter

from factran.extract.source import limits
from factran.extract.source.files import File, Files
from factran.extract.source.fixed_form import STANDARD_WIDTH, Measures
from factran.extract.source.forms import (
    first_preprocessor_line,
    form_by_extension,
    preprocessed_by_extension,
)
from factran.extract.source.layout import Expectation, Reading, read_lines
from factran.extract.source.limits import LimitExceeded
from factran.extract.source.lines import relocated
from factran.extract.source.preprocessor import preprocess
from factran.extract.source.records import (
    Item,
    Loader,
    MissingInclude,
    ReadOptions,
    SourceFile,
    Statement,
)
from factran.store.errors import Location

_INCLUDE = re.compile(r"""i *n *c *l *u *d *e *(?:'([^']+)'|"([^"]+)")""", re.IGNORECASE)


def read_source(name: str, options: ReadOptions, load: Loader) -> SourceFile:
    """Bad content gives diagnostics, never an exception. Every look-up goes through `load`."""
    files = Files(name, options.include_folders, load)
    form = options.form or form_by_extension(name)
    file = files.main()
    if file is None:
        return SourceFile(name, form or "free", 0, False, (), (), tuple(files.diagnostics))
    reader = _Reader(files, options)
    preprocessed = reader.needs_preprocessor(
        file, options.preprocess or preprocessed_by_extension(name)
    )
    expected = Expectation(form, options.form is not None, options.line_length, options.openmp)
    reading = reader.read(file, expected, preprocessed)
    try:
        reader.append(reading, (name,))
    except LimitExceeded as error:
        files.warn(reader.place, "unreadable", f"reading stops here: {error}")
        reader.items.append(MissingInclude(name, reader.place.file, reader.place.line))
    return SourceFile(
        name,
        reading.form,
        reading.line_length,
        preprocessed,
        tuple(reader.items),
        tuple(files.includes),
        tuple(files.diagnostics),
        options.saves_locals,
        tuple(files.missing),
        tuple(place.line for place in files.openmp_tests if place.file == name),
    )


class _Reader:
    def __init__(self, files: Files, options: ReadOptions) -> None:
        self._files = files
        self._options = options
        self.items: list[Item] = []
        self.place = Location("")
        """The latest INCLUDE line."""

    def needs_preprocessor(self, file: File, asked_for: bool) -> bool:
        forbidden = self._options.preprocess is False
        if asked_for and not forbidden:
            return True
        line = first_preprocessor_line(file.text)
        if line and forbidden:
            message = (
                "preprocessing is turned off, so this directive and all others are ignored. "
                "Turn it on if the file needs it."
            )
            self._files.warn(Location(file.name, line), "preprocessor", message)
        elif line:
            message = "this is a cpp directive, so the file is preprocessed."
            self._files.note(Location(file.name, line), "preprocessed", message)
        return bool(line) and not forbidden

    def read(self, file: File, expected: Expectation, preprocessed: bool) -> Reading:
        """The items of one file, with its INCLUDE lines still among them."""
        if not preprocessed:
            return _read_plain(file, expected)
        output = preprocess(file, self._files, self._options, expected.form == "fixed")
        lines = output.lines
        names = self._files.multibyte_names()
        measures = Measures(
            {number: line.growth for number, line in enumerate(lines, 1) if line.spans},
            {number for number, line in enumerate(lines, 1) if line.file in names} if names else (),
        )

        def locate(number: int) -> Location:
            return Location(lines[number - 1].file, lines[number - 1].number)

        reading = read_lines([line.text for line in lines], file.name, expected, measures, locate)
        placed = ((item.line, relocated(item, lines)) for item in reading.items)
        items = [item for _, item in heapq.merge(placed, output.gaps, key=itemgetter(0))]
        return replace(reading, items=items)

    def append(self, reading: Reading, chain: tuple[str, ...]) -> None:
        """Append a file's items, each INCLUDE line replaced by those of its file."""
        self._files.diagnostics.update(dict.fromkeys(reading.diagnostics))
        for item in reading.items:
            if isinstance(item, Statement):
                text = item.text
                if text[-1] in "'\"" and not item.label and (found := _INCLUDE.fullmatch(text)):
                    self.place = Location(item.file, item.line)
                    self._include(found[1] or found[2], reading, chain)
                    continue
                if len(text) > limits.STATEMENT_CHARACTERS:
                    item = self._refuse(item)
            self.items.append(item)

    def _include(self, written: str, includer: Reading, chain: tuple[str, ...]) -> None:
        place = self.place
        file = self._files.include(written, place, len(chain), "fortran")
        if file and file.name in chain:
            self._files.warn_of_cycle(place, chain, file.name)
            file = None
        if file is None:
            self.items.append(MissingInclude(written, place.file, place.line))
            return
        wide = includer.form == "fixed" and includer.line_length != STANDARD_WIDTH
        options = self._options
        expected = Expectation(includer.form, False, options.line_length, options.openmp, wide)
        reading = self.read(file, expected, self.needs_preprocessor(file, asked_for=False))
        self.append(reading, (*chain, file.name))

    def _refuse(self, statement: Statement) -> MissingInclude:
        message = (
            f"this statement is longer than {limits.STATEMENT_CHARACTERS:,} characters, so its "
            "effects are unknown. Split it."
        )
        self._files.warn(Location(statement.file, statement.line), "unreadable", message)
        return MissingInclude(statement.file, statement.file, statement.line)


@lru_cache(maxsize=32)
def _read_plain(file: File, expected: Expectation) -> Reading:
    """Cached by content, as a program's files often include the same header hundreds of times."""
    lines = file.text.split("\n")
    measures = Measures({}, range(1, len(lines) + 1) if file.is_multibyte else ())
    return read_lines(lines, file.name, expected, measures, partial(Location, file.name))
