"""The counts that `factran profile` recorded: `profile.json` in the database folder.

Unlike the facts they cannot be made again, so they have a file of their own, which `analyze` never
touches. docs/profile.md describes it.
"""

import json
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from factran.store.errors import DatabaseError, Location

PROFILE_FILE = "profile.json"
PROFILE_FORMAT = 1
PROFILE_RELATIONS = tuple(
    f"recorded.{name}" for name in ("procedure", "edge", "pair", "contiguous", "changed")
)
"""Those that change whenever the file does."""

Edge = tuple[int, int]
"""From one statement to another, by their numbers within the procedure."""


@dataclass
class Counts:
    """Those of one procedure, summed over `runs` runs of the program."""

    digest: str
    """Of its statements at the time."""
    runs: int = 1
    calls: int = 0
    edges: Counter[Edge] = field(default_factory=Counter)
    pairs: Counter[tuple[Edge, Edge]] = field(default_factory=Counter)
    contiguous: dict[tuple[int, int], int] = field(default_factory=dict)
    """How often an array section was, by the numbers of its statement and of its node."""

    def __add__(self, other: Self) -> "Counts":
        return Counts(
            self.digest,
            self.runs + other.runs,
            self.calls + other.calls,
            self.edges + other.edges,
            self.pairs + other.pairs,
            {
                key: n + other.contiguous[key]
                for key, n in self.contiguous.items()
                if key in other.contiguous
            },
        )


Profile = Mapping[str, Counts]


def combined(old: Profile, new: Profile) -> Profile:
    """Counts of the same text add up. Those of an earlier text give way."""
    added = {
        name: old[name] + counts if name in old and old[name].digest == counts.digest else counts
        for name, counts in new.items()
    }
    return {**old, **added}


def profile_bytes(directory: Path) -> bytes | None:
    try:
        return (directory / PROFILE_FILE).read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise _unusable(directory, f"cannot read the profile: {error.strerror}") from error


def parse_profile(data: bytes | None, directory: Path) -> Profile:
    if data is None:
        return {}
    try:
        document = json.loads(data)
        if (version := document["format"]) != PROFILE_FORMAT:
            raise DatabaseError(
                f"this profile has format {version}, and this Factran reads {PROFILE_FORMAT}",
                "Upgrade Factran, or move the file away.",
                Location(str(directory / PROFILE_FILE)),
            )
        return {name: _counts(each) for name, each in document["procedures"].items()}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise _unusable(directory, "this profile is damaged") from error


def _counts(record: Any) -> Counts:
    sections = record.get("contiguous", ())
    rows = [[record["runs"] - 1, record["calls"]], *record["edges"], *record["pairs"], *sections]
    if not all(type(number) is int and 0 <= number < 1 << 96 for row in rows for number in row):
        raise ValueError("a count is no natural number")
    return Counts(
        record["digest"],
        record["runs"],
        record["calls"],
        +Counter({(a, b): count for a, b, count in record["edges"]}),
        +Counter({((a, b), (c, d)): count for a, b, c, d, count in record["pairs"]}),
        {(stmt, node): count for stmt, node, count in sections},
    )


def _unusable(directory: Path, cause: str) -> DatabaseError:
    remedy = "Restore the file, or record another with `factran profile --reset`."
    return DatabaseError(cause, remedy, Location(str(directory / PROFILE_FILE)))


def write_profile(profile: Profile, directory: Path, scratch: Path) -> None:
    """All at once or not at all. `scratch` is on the same file system."""
    procedures = {
        name: {
            "digest": each.digest,
            "runs": each.runs,
            "calls": each.calls,
            "edges": sorted([*edge, count] for edge, count in each.edges.items()),
            "pairs": sorted([*one, *other, count] for (one, other), count in each.pairs.items()),
            "contiguous": sorted([*node, count] for node, count in each.contiguous.items()),
        }
        for name, each in sorted(profile.items())
    }
    draft = scratch / PROFILE_FILE
    with draft.open("w", encoding="ascii") as stream:
        json.dump({"format": PROFILE_FORMAT, "procedures": procedures}, stream)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(directory / PROFILE_FILE)
