"""A note of the last `analyze`, by which the next one sees that there is nothing to do.

It spares that run the loading of DuckDB and of the extractor. It trusts no file's time: its seal
is a digest of the request, the content of every file, the database's checksum and the report.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path

from factran.extract.files import digest
from factran.extract.request import Report
from factran.store.database import CACHE_FOLDER
from factran.store.errors import Diagnostic, Location

_FILE = "receipt.json"


@dataclass(frozen=True)
class Receipt:
    probes: Mapping[str, str]
    """Each file that was looked for, with its digest, or "" if it was not there."""
    report: Report

    def seal(self, request: str, checksum: str) -> str:
        return digest(ascii([request, checksum, self.probes, self.report]).encode())


def read_receipt(directory: Path, digest_of: Callable[[str], str]) -> tuple[Receipt, str] | None:
    """The receipt and its seal, if the files are as it says. The first that is not ends this."""
    try:
        stored = json.loads((directory / CACHE_FOLDER / _FILE).read_bytes())
        *counts, listed = stored["report"]
        diagnostics = [Diagnostic(Location(*place), *rest) for place, *rest in listed]
        report = Report(*counts, diagnostics=diagnostics)  # type: ignore[misc]
        if any(digest_of(name) != found for name, found in stored["probes"].items()):
            return None
        return Receipt(stored["probes"], report), stored["seal"]
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return None


def write_receipt(
    directory: Path, probes: Iterable[tuple[str, str]], report: Report, request: str, checksum: str
) -> None:
    """There is none if a file changed between two readings, or if it cannot be written."""
    pairs = dict.fromkeys(probes)
    receipt = Receipt(dict(pairs.keys()), replace(report, read=0, relinked=0))
    stored = {
        "seal": receipt.seal(request, checksum),
        "probes": receipt.probes,
        "report": astuple(receipt.report),
    }
    if len(receipt.probes) == len(pairs):
        with suppress(OSError):
            (directory / CACHE_FOLDER).mkdir(exist_ok=True)
            (directory / CACHE_FOLDER / _FILE).write_text(json.dumps(stored))
