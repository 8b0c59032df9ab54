"""One update of a database: which files to read and to link again, and what to store."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache
from itertools import count
from typing import Any

from factran.extract import files
from factran.extract.extractor import Job, Round
from factran.extract.facts.whole_program import missing_text, whole_program_facts
from factran.extract.library.models import Model, shipped_models
from factran.extract.linking import Links, compiled_files
from factran.extract.model_files import ModelFile, model_file
from factran.extract.records import Record, Summary
from factran.extract.request import Progress, Report, Request
from factran.extract.source.records import ReadOptions
from factran.extract.stored import StoredInputs
from factran.extract.syntax import matches
from factran.extract.workers import run_round
from factran.store.contents import Contents, Input
from factran.store.database import Schema
from factran.store.errors import Diagnostic
from factran.store.spool import Row, spool_rows, spool_sources
from factran.store.writer import Update


class Run:
    def __init__(
        self,
        request: Request,
        update: Update,
        schema: Schema,
        version: str,
        progress: Progress,
        stored: StoredInputs | None = None,
        *,
        afresh: bool = False,
    ) -> None:
        self.root = stored.root if stored else os.getcwd()
        self.first_round = Round(update.spool, texts=stored.texts if stored else None)
        self.request = request
        self.update = update
        self.schema = schema
        self.progress = progress
        self.version = version
        state = update.state
        is_usable = state and state["version"] == version and not afresh
        self.old: dict[str, Any] = state if is_usable else {}
        self.parts = count(self.old.get("next_part", 1))
        self.matches: dict[str, Any] = dict(self.old.get("matches", {}))
        matches.recalled |= self.matches

    def finish_stored(self, stored: StoredInputs) -> Report:
        models = [model_file(name, stored.texts[name]) for name in stored.models]
        digest_of = cache(lambda name: files.digest(self.first_round.load(name)))
        return self.finish(stored.sources, models, digest_of)[0]

    def finish(
        self,
        wanted: Mapping[str, ReadOptions],
        models: Sequence[ModelFile],
        digest_of: Callable[[str], str],
    ) -> tuple[Report, Collection[Record]]:
        old = {each[0]: Record.from_json(each) for each in self.old.get("records", ())}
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
            sorted({*diagnostics, *links.diagnostics(), *missing_text(summaries)}),
        )
        self.request.refuse_unreadable(report.diagnostics)
        model_digests = [[each.name, files.digest(each.content)] for each in models]
        inputs = {"root": self.root, "models": model_digests}
        if changed or stale or records.keys() != old.keys() or inputs != self.old.get("inputs"):
            self.progress.advance("Storing", 0, 1)
            part = next(self.parts)
            by_name = {model.name: model for each in models for model in each.models}
            rows = _shared_rows(compiled, summaries, links, by_name, report.diagnostics)
            spool_rows(self.update.spool, part, rows)
            spool_sources(self.update.spool, {files.digest(m.content): m.content for m in models})
            kept = {name for name, record in records.items() if record is old.get(name)}
            parts = {part, *(each.part for each in compiled.values())}
            self._commit(records, kept, parts, inputs)
        return report, records.values()

    def _run(
        self, stage: str, round_: Round, wanted: Mapping[str, ReadOptions]
    ) -> dict[str, Record]:
        jobs = [Job(name, options, next(self.parts)) for name, options in wanted.items()]
        records: dict[str, Record] = {}
        if jobs:
            self.progress.advance(stage, 0, len(jobs))
            for batch, found in run_round(round_, jobs, self.request.processes or _cores()):
                records |= {record.name: record for record in batch}
                self.matches |= found
                self.progress.advance(stage, len(records), len(jobs))
        return records

    def _commit(
        self, records: Mapping[str, Record], kept: set[str], parts: set[int], inputs: dict[str, Any]
    ) -> None:
        """The records of the files in `kept` are those of the old state."""
        old = {each[0]: each for each in self.old.get("records", ()) if each[0] in kept}
        plain = cache(lambda options: json.dumps(asdict(options)))
        sources = {n: d for record in records.values() for n, d in record.probes.items() if d}
        state = {
            "version": self.version,
            "next_part": next(self.parts),
            "inputs": inputs,
            "matches": matches.worth_keeping(self.matches),
            "records": [old.get(name) or records[name].to_json() for name in sorted(records)],
        }
        given = [
            *(Input(name, "source", plain(records[name].options)) for name in sorted(records)),
            *(Input(name, "models", "{}") for name, _ in inputs["models"]),
        ]
        meta = {"root": self.root, "extractor": self.version}
        sources |= dict(inputs["models"])
        contents = Contents(self.schema, parts, sources, meta, json.dumps(state), given)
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


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
