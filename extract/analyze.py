"""Brings a database up to date with a source tree.

DuckDB and the extractor are imported only once it is clear that there is work for them.
"""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, nullcontext
from functools import cache
from importlib import import_module
from pathlib import Path

from factran.extract import files
from factran.extract.receipt import read_receipt, write_receipt
from factran.extract.request import STRICT_CODES, Progress, Report, Request
from factran.extract.source.compile_commands import options_for, read_compile_commands
from factran.extract.source.records import ReadOptions
from factran.extract.source.tree import find_sources, source_name
from factran.extract.stored import StoredInputs, stored_inputs
from factran.extract.version import extractor_version
from factran.store.database import Database, Schema, settled_checksum
from factran.store.text import read_bytes

__all__ = ["STRICT_CODES", "Report", "Request", "analyze", "analyze_stored", "extract_again"]


def analyze(request: Request, directory: Path, schema: Schema, progress: Progress) -> Report:
    digest_of = cache(lambda name: files.digest(files.load(name)))
    with ThreadPoolExecutor(1) as pool:
        checking = pool.submit(settled_checksum, directory)
        wanted = _wanted(request)
        # Each is read just once, since it may be a pipe or be edited meanwhile.
        texts = [(source_name(str(p)), read_bytes(p, "model file")) for p in request.models]
        version = extractor_version(schema)
        described = cache(ascii)
        listed = [(name, described(options)) for name, options in wanted.items()]
        asked = ascii([version, os.getcwd(), listed, texts])
        found = read_receipt(directory, digest_of)
    checksum = checking.result()
    if found and checksum and found[0].seal(asked, checksum) == found[1]:
        request.refuse_unreadable(found[0].report.diagnostics)
        return found[0].report

    from factran.extract.model_files import model_file
    from factran.store.writer import updating

    def wait() -> None:
        digest_of.cache_clear()
        progress.waiting()

    def prepare() -> None:
        import_module("factran.extract.update")
        for name in wanted:
            digest_of(name)

    models = [model_file(*pair) for pair in texts]
    with updating(directory, wait, checksum, prepare) as update:
        from factran.extract.update import Run

        run = Run(request, update, schema, version, progress)
        report, records = run.finish(wanted, models, digest_of)
        probes = (pair for record in records for pair in record.probes.items())
        write_receipt(directory, probes, report, asked, update.checksum)
    return report


def _wanted(request: Request) -> Mapping[str, ReadOptions]:
    names = find_sources(request.paths, request.excludes)
    table = read_compile_commands(request.compile_commands) if request.compile_commands else {}
    return {name: options_for(name, table, request.options) for name in names}


def extract_again(directory: Path, schema: Schema, progress: Progress) -> None:
    """Make the facts anew from the text that the database keeps. `directory` is absolute."""
    from factran.extract.update import Run
    from factran.store.writer import updating

    version = extractor_version(schema)
    with updating(directory, progress.waiting) as update:
        with Database(directory) as old:
            if old.meta.get("extractor") == version:
                return  # Another command did it while this one waited.
            stored = stored_inputs(old)
        run = Run(Request(()), update, schema, version, progress, stored, afresh=True)
        # An include's absolute path gets its name from the current folder.
        with chdir(stored.root) if os.path.isdir(stored.root) else nullcontext():
            run.finish_stored(stored)


def analyze_stored(stored: StoredInputs, directory: Path, schema: Schema) -> Report:
    """Bring a database up to date with texts that need not be on disk."""
    from factran.extract.update import Run
    from factran.store.writer import updating

    request, version = Request((), processes=1), extractor_version(schema)
    with updating(directory) as update:
        return Run(request, update, schema, version, _Silence(), stored).finish_stored(stored)


class _Silence:
    def waiting(self) -> None:
        pass

    def advance(self, stage: str, done: int, total: int) -> None:
        pass
