"""Brings a database up to date with a source tree."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir, nullcontext
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, Protocol

from factran.extract import files
from factran.extract.extractor import Job, Round
from factran.extract.facts.whole_program import missing_modules, whole_program_facts
from factran.extract.library.models import Model, parse_models, shipped_models
from factran.extract.linking import Links, compiled_files
from factran.extract.records import Record, Summary
from factran.extract.source.compile_commands import options_for, read_compile_commands
from factran.extract.source.records import ReadOptions
from factran.extract.source.tree import find_sources, source_name
from factran.extract.stored import StoredInputs, stored_inputs
from factran.extract.version import extractor_version
from factran.extract.workers import run_round
from factran.store.database import Database
from factran.store.errors import Diagnostic, SourceError
from factran.store.spool import Row, spool_rows, spool_sources
from factran.store.text import as_text, read_bytes
from factran.store.writer import Contents, Input, Schema, Update, updating

STRICT_CODES = frozenset(["unparsed", "unreadable", "missing-end", "unmatched"])


@dataclass(frozen=True)
class Request:
    paths: Sequence[str]
    options: ReadOptions = field(default_factory=ReadOptions)
    excludes: Sequence[str] = ()
    compile_commands: Path | None = None
    models: Sequence[Path] = ()
    processes: int = 0
    """0 for one on each core."""
    strict: bool = False


@dataclass(frozen=True)
class Report:
    files: int
    read: int
    """The files that were new or had changed."""
    relinked: int
    """Other files whose facts were made again, since something that they use had changed."""
    procedures: int
    statements: int
    unparsed: int
    diagnostics: Sequence[Diagnostic]


class Progress(Protocol):
    def waiting(self) -> None:
        """Another command is writing the database."""

    def advance(self, stage: str, done: int, total: int) -> None: ...


def analyze(request: Request, directory: Path, schema: Schema, progress: Progress) -> Report:
    names = find_sources(request.paths, request.excludes)
    table = read_compile_commands(request.compile_commands) if request.compile_commands else {}
    wanted = {name: options_for(name, table, request.options) for name in names}
    models = [_read_model_file(path) for path in request.models]
    with updating(directory, progress.waiting) as update:
        return _Run(request, update, schema, progress).finish(wanted, models)


def extract_again(directory: Path, schema: Schema, progress: Progress) -> None:
    """Make the facts anew from the text that the database keeps. `directory` is absolute."""
    with updating(directory, progress.waiting) as update:
        with Database(directory) as old:
            if old.meta.get("extractor") == extractor_version(schema):
                return  # Another command did it while this one waited.
            stored = stored_inputs(old)
        models = [_model_file(name, stored.texts[name]) for name in stored.models]
        run = _Run(Request(()), replace(update, state=None), schema, progress, stored)
        # An include's absolute path gets its name from the current folder.
        with chdir(stored.root) if os.path.isdir(stored.root) else nullcontext():
            run.finish(stored.sources, models)


def analyze_stored(stored: StoredInputs, directory: Path, schema: Schema) -> Report:
    """Bring a database up to date with texts that need not be on disk."""
    models = [_model_file(name, stored.texts[name]) for name in stored.models]
    with updating(directory) as update:
        run = _Run(Request((), processes=1), update, schema, _Silence(), stored)
        return run.finish(stored.sources, models)


class _Silence:
    def waiting(self) -> None:
        pass

    def advance(self, stage: str, done: int, total: int) -> None:
        pass


@dataclass(frozen=True)
class _ModelFile:
    name: str
    content: bytes
    models: Sequence[Model]


def _read_model_file(path: Path) -> _ModelFile:
    """It is read just once, since it may be a pipe or be edited meanwhile."""
    return _model_file(source_name(str(path)), read_bytes(path, "model file"))


def _model_file(name: str, content: bytes) -> _ModelFile:
    return _ModelFile(name, content, parse_models(as_text(content, Path(name), "model file"), name))


class _Run:
    def __init__(
        self,
        request: Request,
        update: Update,
        schema: Schema,
        progress: Progress,
        stored: StoredInputs | None = None,
    ) -> None:
        self.root = stored.root if stored else os.getcwd()
        self.first_round = Round(update.spool, texts=stored.texts if stored else None)
        self.request = request
        self.update = update
        self.schema = schema
        self.progress = progress
        self.version = extractor_version(schema)
        state = update.state
        self.old: dict[str, Any] = state if state and state["version"] == self.version else {}
        self.parts = count(self.old.get("next_part", 1))

    def finish(self, wanted: Mapping[str, ReadOptions], models: Sequence[_ModelFile]) -> Report:
        old = {each[0]: Record.from_json(each) for each in self.old.get("records", ())}
        digest_of = cache(lambda name: files.digest(self.first_round.load(name)))
        records = {
            name: record
            for name, record in old.items()
            if wanted.get(name) == record.options
            and all(digest_of(probed) == digest for probed, digest in record.probes.items())
        }
        changed = {name: options for name, options in wanted.items() if name not in records}
        records |= self._run("Reading", self.first_round, changed)

        compiled = compiled_files(records)
        links = Links(compiled)
        stale = {
            name: record.options
            for name, record in compiled.items()
            if record.summary is None or record.link_key != links.key(record)
        }
        second_round = replace(self.first_round, linkage=links.linkage, records=compiled)
        linked = self._run("Linking", second_round, stale)
        compiled |= {name: replace(r, link_key=links.key(r)) for name, r in linked.items()}
        # The rows of a file that is only included are dropped, so it will need new ones.
        records = {
            name: compiled.get(name) or replace(r, summary=None) for name, r in records.items()
        }

        summaries = [record.summary for record in compiled.values() if record.summary]
        diagnostics = {each for summary in summaries for each in summary.diagnostics}
        report = Report(
            len(compiled),
            len(changed),
            len(stale.keys() - changed.keys()),
            sum(summary.procedures for summary in summaries),
            sum(summary.statements for summary in summaries),
            sum(summary.unparsed for summary in summaries),
            sorted({*diagnostics, *links.diagnostics(), *missing_modules(summaries)}),
        )
        if self.request.strict:
            _refuse_unreadable(report.diagnostics)
        model_digests = [[each.name, files.digest(each.content)] for each in models]
        inputs = {"root": self.root, "models": model_digests}
        if changed or stale or records.keys() != old.keys() or inputs != self.old.get("inputs"):
            self.progress.advance("Storing", 0, 1)
            part = next(self.parts)
            by_name = {model.name: model for each in models for model in each.models}
            rows = _shared_rows(compiled, summaries, links, by_name, report.diagnostics)
            spool_rows(self.update.spool, part, rows)
            spool_sources(self.update.spool, {files.digest(m.content): m.content for m in models})
            self._commit(records, {part, *(each.part for each in compiled.values())}, inputs)
        return report

    def _run(
        self, stage: str, round_: Round, wanted: Mapping[str, ReadOptions]
    ) -> dict[str, Record]:
        jobs = [Job(name, options, next(self.parts)) for name, options in wanted.items()]
        records: dict[str, Record] = {}
        if jobs:
            self.progress.advance(stage, 0, len(jobs))
            for batch in run_round(round_, jobs, self.request.processes or _cores()):
                records |= {record.name: record for record in batch}
                self.progress.advance(stage, len(records), len(jobs))
        return records

    def _commit(
        self, records: Mapping[str, Record], parts: set[int], inputs: dict[str, Any]
    ) -> None:
        sources = {n: d for record in records.values() for n, d in record.probes.items() if d}
        state = {
            "version": self.version,
            "next_part": next(self.parts),
            "inputs": inputs,
            "records": [records[name].to_json() for name in sorted(records)],
        }
        given = [
            *(Input(name, "source", asdict(records[name].options)) for name in sorted(records)),
            *(Input(name, "models", {}) for name, _ in inputs["models"]),
        ]
        meta = {"root": self.root, "extractor": self.version}
        sources |= dict(inputs["models"])
        contents = Contents(self.schema, parts, sources, meta, state, given)
        self.update.commit(contents, afresh=not self.old)


def _shared_rows(
    compiled: Mapping[str, Record],
    summaries: Sequence[Summary],
    links: Links,
    models: Mapping[str, Model],
    diagnostics: Sequence[Diagnostic],
) -> dict[str, list[Row]]:
    rows: defaultdict[str, dict[Row, None]] = defaultdict(dict)

    def facts() -> Iterator[tuple[str, Row]]:
        yield from whole_program_facts(
            summaries, {m.name: m for m in shipped_models()} | dict(models)
        )
        yield from (("rival_module", row) for row in links.rival_modules())
        yield from (("includes", row) for r in compiled.values() for row in r.outline.includes)
        for each in diagnostics:
            place = each.location
            yield "diagnostic", (place.file, place.line, each.severity, each.code, each.message)

    for relation, row in facts():
        rows[relation][row] = None
    return {relation: list(table) for relation, table in rows.items()}


def _refuse_unreadable(diagnostics: Sequence[Diagnostic]) -> None:
    if faults := [each for each in diagnostics if each.code in STRICT_CODES]:
        more = f" There are {len(faults) - 1} more." if len(faults) > 1 else ""
        remedy = f"The database is unchanged; without --strict this is a warning.{more}"
        raise SourceError(faults[0].message, remedy, faults[0].location)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
