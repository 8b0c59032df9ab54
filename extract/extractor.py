"""The work on one file: read it, outline it, and spool its facts."""

import os
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from factran.extract import files
from factran.extract.facts.units import file_facts
from factran.extract.library.modules import MODULE_NAMES
from factran.extract.library.types import Kinds
from factran.extract.link.nesting import Line, ParsedFile, parse_file, walk
from factran.extract.link.program import FileProgram, Linkage, Modules, definitions, module_key
from factran.extract.records import Definition, Outline, Record, Summary, UnknownVariable
from factran.extract.source.reader import read_source
from factran.extract.source.records import MissingInclude, ReadOptions, Statement
from factran.extract.syntax import statements as s
from factran.store.errors import Diagnostic, Location, SourceError
from factran.store.heap import deep_and_fast
from factran.store.spool import Row, spool_rows, spool_sources

# Rows of these relations are made once each, so they need no check for repeats.
_DISTINCT = frozenset(["expression_node", "statement", "statement_span", "statement_text"])


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    options: ReadOptions
    part: int


@dataclass(frozen=True)
class Round:
    """What the jobs of one round share."""

    spool: Path
    linkage: Linkage | None = None
    """None in the first round, where only files that use no other file's modules get facts."""
    records: Mapping[str, Record] | None = None
    texts: Mapping[str, bytes] | None = None
    """Stored files, which then take the place of the file system."""

    def load(self, name: str) -> bytes | None:
        if self.texts is None or name.startswith(files.BUILTIN_FOLDER):
            return files.load(name)
        return self.texts.get(name)

    def size(self, name: str) -> int:
        if self.texts is not None:
            return len(self.texts.get(name, b""))
        return os.path.getsize(name) if os.path.isfile(name) else 0


class Extractor:
    """Each process has one for a round, and so declares each module once."""

    def __init__(self, round_: Round) -> None:
        self.round = round_
        self.modules = Modules(round_.linkage or Linkage(), self._open_module_file)
        self._parsed: dict[str, ParsedFile] = {}
        self._spooled: set[str] = set()

    def run(self, jobs: list[Job], *, is_only_batch: bool = False) -> list[Record]:
        """The garbage of one batch is less trouble than the search for it."""
        with deep_and_fast(keeps_objects=is_only_batch):
            return [self._extract(job) for job in jobs]

    def _extract(self, job: Job) -> Record:
        probes: dict[str, str] = {}
        outline, summary = Outline(), None
        try:
            parsed = self._read(job.name, job.options, probes)
            outline = _outline(parsed)
            if self.round.linkage or set(outline.uses) <= set(MODULE_NAMES):
                program = FileProgram(parsed, _kinds(job.options), self.modules)
                rows, summary = _facts(program)
                spool_rows(self.round.spool, job.part, rows)
                for table in rows.values():
                    table.clear()  # Cycles of scopes refer to these, and the collector is off.
        except (SourceError, OSError, MemoryError):
            raise
        except Exception as error:  # A fault of ours must cost one file, not the whole tree.
            summary = Summary(diagnostics=(_internal_error(job.name, error),))
        return Record(job.name, job.options, probes, outline, summary, job.part)

    def _read(self, name: str, options: ReadOptions, probes: dict[str, str]) -> ParsedFile:
        contents: dict[str, bytes] = {}

        def load(wanted: str) -> bytes | None:
            content = self.round.load(wanted)
            found = probes[wanted] = files.digest(content)
            if content is not None and found not in self._spooled:
                contents[found] = content
            return content

        folders = (*options.include_folders, files.BUILTIN_FOLDER)
        source = read_source(name, replace(options, include_folders=folders), load)
        if self.round.records is None:
            spool_sources(self.round.spool, contents)
            self._spooled |= contents.keys()
        elif probes != self.round.records[name].probes:
            cause = "this file, or one that it includes, changed while it was being analyzed"
            raise SourceError(cause, "Run the command again.", Location(name))
        return parse_file(source)

    def _open_module_file(self, name: str) -> tuple[ParsedFile, Kinds]:
        assert self.round.records
        options = self.round.records[name].options
        if name not in self._parsed:
            self._parsed[name] = self._read(name, options, {})
        return self._parsed[name], _kinds(options)


def _kinds(options: ReadOptions) -> Kinds:
    return Kinds(options.integer_kind, options.real_kind, options.double_kind)


def _outline(parsed: ParsedFile) -> Outline:
    listed = []
    for each in definitions(parsed):
        place = (each.entry or each.unit.opening).location
        kind, key = each.unit.heading.kind, module_key(each.unit)
        listed.append(Definition(each.name, kind, key, place.file, place.line))
    uses = {":".join(unit.heading.ancestors) for unit in parsed.units} - {""}
    declared: list[str] = []
    for unit in parsed.units:
        is_module = bool(module_key(unit))
        for item in walk([unit]):
            if isinstance(item, Line) and not isinstance(item.syntax, s.Executable):
                if isinstance(item.syntax, s.Use):
                    uses.add(item.syntax.module)
                if is_module:
                    declared.append(f"{item.source.fixed:d}{item.source.text}")
            elif is_module and isinstance(item, MissingInclude):
                declared.append(item.name)
    return Outline(
        tuple(listed),
        tuple(sorted(uses - {each.module_key for each in listed})),
        files.digest(ascii(declared).encode()) if declared else "",
        parsed.source.includes,
        parsed.is_fragment,
    )


def _facts(program: FileProgram) -> tuple[dict[str, list[Row]], Summary]:
    sink, parsed = file_facts(program), program.parsed
    rows = sink.rows
    for relation in rows.keys() - _DISTINCT:
        rows[relation][:] = dict.fromkeys(rows[relation])
    unknowns = {
        UnknownVariable(each.id, each.name, each.origin.cause == "missing-include")
        for each in sink.met
        if each.origin
    }
    summary = Summary(
        len(rows.get("procedure", ())),
        sum(isinstance(item, Statement) for item in parsed.source.items),
        parsed.unparsed,
        (*parsed.source.diagnostics, *parsed.diagnostics, *sink.diagnostics),
        tuple((place, layout) for layout, place in sink.layouts.items()),
        tuple(sorted(sink.called)),
        tuple(str(name) for _, name in rows.get("external_name", ())),
        tuple(sorted(unknowns)),
        tuple(sorted(program.extensions)),
        tuple(program.missing.items()),
        parsed.source.missing_includes,
    )
    return rows, summary


def _internal_error(name: str, error: Exception) -> Diagnostic:
    frame = traceback.extract_tb(error.__traceback__, -1)[0]
    fault = f"{type(error).__name__} in {Path(frame.filename).name}:{frame.lineno}"
    message = (
        f"Factran failed on this file ({fault}), so its routines count as having no source. "
        "Please report this"
    )
    return Diagnostic(Location(name), "warning", "unreadable", message)
