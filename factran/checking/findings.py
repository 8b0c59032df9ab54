"""From the rows of checks to findings: one for each fault, with its places and call chains."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from factran.checking.checks import Result
from factran.places import Place, locate
from factran.store.database import Database
from factran.store.errors import Location, RuleError

SEVERITIES = ("error", "warning", "note")

_Steps = Mapping[str, Sequence[tuple["Note", str]]]


@dataclass(frozen=True, order=True)
class Note:
    place: Place
    message: str


@dataclass(frozen=True, order=True)
class Finding:
    place: Place
    rule: str
    severity: str
    message: str
    related: tuple[Note, ...]


def gather(results: Sequence[Result], database: Database) -> list[Finding]:
    """The findings of all checks, in the order of the sources."""
    return sorted(each for result in results for each in _findings(result, database))


def _findings(result: Result, database: Database) -> Iterator[Finding]:
    rows = result.rows("finding")
    if not rows:
        return
    related, step_rows = result.rows("related"), result.rows("step")
    names = {row[0] for row in rows} | {row[2] for row in related} | {row[1] for row in step_rows}
    places = locate(names, database)
    _validate(result, names - places.keys(), {row[2] for row in rows} - set(SEVERITIES))

    notes, goals, steps = defaultdict(set), defaultdict(list), defaultdict(list)
    for name, subject, other, message in related:
        notes[name, subject].add(Note(places[other], message))
    for name, subject, goal in result.rows("chain"):
        goals[name, subject].append(goal)
    for goal, name, message, following in step_rows:
        steps[goal].append((Note(places[name], message), following))

    # An ENTRY, and each user of an include file, has a copy of the text and so of the finding.
    reported = set()
    rows.sort(key=lambda row: (SEVERITIES.index(row[2]), row))
    for name, subject, severity, message in rows:
        if (places[name], subject) not in reported:
            reported.add((places[name], subject))
            chains = (note for goal in goals[name, subject] for note in shortest(goal, steps))
            told = dict.fromkeys([*sorted(notes[name, subject]), *chains])
            yield Finding(places[name], result.check.name, severity, message, tuple(told))


def shortest(goal: str, steps: _Steps) -> list[Note]:
    """The fewest steps from `goal` to the empty goal; of several, the first in the sources."""
    paths: dict[str, list[Note]] = {goal: []}
    pending = deque([goal])
    while pending and "" not in paths:
        current = pending.popleft()
        for note, following in sorted(steps.get(current, ())):
            if following not in paths:
                paths[following] = [*paths[current], note]
                pending.append(following)
    return paths.get("", [])


def _validate(result: Result, nowhere: set[str], severities: set[str]) -> None:
    check = result.check
    location = Location(str(check.file)) if check.file else None
    if nowhere:
        raise RuleError(
            f"check `{check.name}` names `{min(nowhere)}`, which is no place in the sources",
            'Give a statement, expression, procedure, declared variable or "FILE:LINE".',
            location,
        )
    if severities:
        raise RuleError(
            f"check `{check.name}` gives the severity `{min(severities)}`",
            'Give "error", "warning" or "note".',
            location,
        )
