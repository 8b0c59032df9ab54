"""How long fparser2's whole-file parse of a tree takes on one core, scaled from a sample."""

import logging
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fparser.common.readfortran import FortranFileReader
from fparser.two.parser import ParserFactory
from fparser.two.symbol_table import SYMBOL_TABLES
from fparser.two.utils import FparserException


@dataclass(frozen=True)
class Baseline:
    seconds: float
    """For the whole tree."""
    lines: int
    parsed_files: int
    parsed_lines: int
    rejected_files: int


def fparser_baseline(files: Sequence[Path], sample: int, seed: int) -> Baseline | None:
    """Files that fparser2 rejects are left out of the rate. None if it rejects them all."""
    logging.disable(logging.CRITICAL)
    parse = ParserFactory().create(std="f2008")
    lines = {file: len(file.read_bytes().splitlines()) for file in files}
    chosen = random.Random(seed).sample(sorted(files), min(sample, len(files)))
    times = {}
    for file in chosen:
        SYMBOL_TABLES.clear()
        started = time.perf_counter()
        try:
            parse(FortranFileReader(str(file), ignore_comments=True))
        except (FparserException, RecursionError, SystemExit):
            continue
        times[file] = time.perf_counter() - started
    total, parsed = sum(lines.values()), sum(lines[file] for file in times)
    if not parsed:
        return None
    seconds = sum(times.values()) * total / parsed
    return Baseline(seconds, total, len(times), parsed, len(chosen) - len(times))
