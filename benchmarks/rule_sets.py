"""What each shipped rule set costs on each engine.

A rule set is a file in `rules/`, or a folder there. It costs the time to read the facts, to derive
its relations with all that they need, and to write its results. Neither engine is charged for
reading the rules, or for the Python solvers. The embedded engine runs each set by itself. Soufflé
runs once, and each set is charged its share by Soufflé's own profile.
"""

import json
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from factran.solvers.catalog import SOLVER_OF
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.program import reached
from factran.store.database import CACHE_FOLDER, Database
from factran.tables import print_rows


def rule_sets(library: Library) -> dict[str, list[str]]:
    """The relations that the rules of each derive."""
    sets = defaultdict(list)
    for key, relation in library.program.relations.items():
        if library.program.strata[key].rules:
            place = Path(relation.at.line.file).relative_to(library.directory)
            sets[place.parts[0].removesuffix(".dl")].append(key)
    return dict(sorted(sets.items()))


def results_of(library: Library, keys: Sequence[str]) -> list[str]:
    """Those that are public, and those of the others that no further rule among them reads."""
    read = {need for key in keys for need in library.program.strata[key].needs}
    return [key for key in keys if key in library.public or key not in read]


def _spans(record: Mapping[str, Any], *names: str) -> Iterator[float]:
    for name in record.keys() & names:
        yield (record[name]["end"] - record[name]["start"]) / 1e6


def embedded_seconds(library: Library, folder: Path, keys: Sequence[str]) -> float:
    """Of the database's cache, only what solvers made is kept."""
    for path in (folder / CACHE_FOLDER).rglob("*.*"):
        if path.name.partition("-")[0] not in SOLVER_OF:
            path.unlink()
    with Database(folder) as database:
        started = time.perf_counter()
        Evaluator(library, database).require(results_of(library, keys))
        return time.perf_counter() - started


def print_times(
    library: Library, sets: Mapping[str, Sequence[str]], ours: Mapping[str, float], profile: Path
) -> int:
    """Return how many are slower than on Soufflé."""
    loading, deriving, writing = {}, {}, {}
    for name, record in json.loads(profile.read_bytes())["root"]["program"]["relation"].items():
        loading[name], writing[name] = (sum(_spans(record, s)) for s in ("loadtime", "savetime"))
        steps = (record, *record.get("iteration", {}).values())
        deriving[name] = sum(span for each in steps for span in _spans(each, "runtime", "copytime"))
    table, slower = [], 0
    for name, keys in sets.items():
        needed = reached(library.program, keys)
        charged = ((deriving, needed), (loading, needed), (writing, results_of(library, keys)))
        theirs = [sum(times.get(key, 0.0) for key in listed) for times, listed in charged]
        slower += ours[name] > sum(theirs)
        numbers = (ours[name], *theirs, ours[name] / sum(theirs))
        table.append((name, *(round(each, 2) for each in numbers)))
    columns = ("rule set", "embedded s", "Soufflé's rules s", "loading s", "writing s", "ratio")
    print_rows(columns, table, "table")
    return slower
