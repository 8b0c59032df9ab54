"""What each shipped rule set costs on each engine, from one run of all of them.

A rule set is a file in `rules/`, or a folder there. It costs the time of its own relations and of
all that they are derived from. Neither engine is charged for reading the rules, for the Python
solvers or for writing results. Soufflé's loading of the facts is shown apart; the embedded engine
reads them in place, so that is always part of its time. It also does without two things that a
command gains by: running strata side by side, and skipping those that cannot matter.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from factran.solvers.datalog.evaluator import Timing
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.program import reached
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


def print_times(
    library: Library, sets: Mapping[str, Sequence[str]], ours: Sequence[Timing], profile: Path
) -> int:
    """Return how many are slower than on Soufflé, with its loading counted."""
    embedded = {each.relations[0]: each.seconds for each in ours if each.origin != "solver"}
    loading, deriving = {}, {}
    for name, record in json.loads(profile.read_bytes())["root"]["program"]["relation"].items():
        loading[name] = sum(_spans(record, "loadtime"))
        steps = (record, *record.get("iteration", {}).values())
        deriving[name] = sum(span for each in steps for span in _spans(each, "runtime", "copytime"))
    table, slower = [], 0
    for name, keys in sets.items():
        needed = reached(library.program, keys)
        own, rules, load = (
            sum(times.get(key, 0.0) for key in needed) for times in (embedded, deriving, loading)
        )
        slower += own > rules + load
        table.append((name, *(round(each, 2) for each in (own, rules, load, own / (rules + load)))))
    columns = ("rule set", "embedded s", "Soufflé's rules s", "its loading s", "ratio")
    print_rows(columns, table, "table")
    return slower
