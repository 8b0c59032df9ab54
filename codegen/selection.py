"""The places that `--only PROCEDURE` and `--only FILE:LINE` name."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Protocol, TypeVar

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.errors import FactranError


class Selectable(Protocol):
    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int: ...
    @property
    def text(self) -> str: ...
    @property
    def procedures(self) -> Collection[str]:
        """Those whose name selects it."""


names_line = re.compile(r"(.*[^:]):([0-9]+)").fullmatch

Place = TypeVar("Place", bound=Selectable)


def selected(
    evaluator: Evaluator, places: Sequence[Place], only: Iterable[str], noun: str
) -> set[Place]:
    """The places that any of the names stands for. Messages call a place `noun`."""
    chosen: set[Place] = set()
    for name in only:
        if place := names_line(name):
            chosen.update(_places_at(places, place[1], int(place[2]), noun))
        else:
            remedy = f"Write --only PROCEDURE, or --only FILE:LINE for the {noun} there."
            meant = procedures_called(evaluator, name, "--only", remedy)
            chosen.update(each for each in places if not meant.isdisjoint(each.procedures))
    return chosen


def procedures_called(evaluator: Evaluator, name: str, option: str, remedy: str) -> set[str]:
    """The module or host may be left out of a name, and so may the file of a second definition."""
    spellings: defaultdict[str, set[str]] = defaultdict(set)
    for procedure in (str(row[0]) for row in evaluator.table("procedure").rows):
        parts = re.sub(r"@.*?(?=::|$)", "", procedure).split("::")
        for spelling in (procedure.lower(), *("::".join(parts[n:]) for n in range(len(parts)))):
            spellings[spelling].add(procedure)
    if name.lower() not in spellings:
        raise FactranError(
            f"`{option} {name}` names no procedure", did_you_mean(name, spellings, remedy)
        )
    return spellings[name.lower()]


def _places_at(places: Sequence[Place], file: str, line: int, noun: str) -> list[Place]:
    """The folders may be left out of a file's name."""
    files = {each.file for each in places}
    wanted = posixpath.normpath(file)
    meant = files & {wanted} or {
        each for each in files if f"/{each.lower()}".endswith(f"/{wanted.lower()}")
    }
    if not meant:
        known = sorted(files if "/" in wanted else map(posixpath.basename, files))
        raise FactranError(
            f"`--only {file}:{line}` names no file that has a {noun}",
            did_you_mean(wanted, known, "Name the file from the folder where the analysis ran."),
        )
    in_file = [each for each in places if each.file in meant]
    nearest = min(in_file, key=lambda each: abs(each.line - line))
    if nearest.line != line:
        raise FactranError(
            f"`--only {file}:{line}` names a line where no {noun} starts",
            f"The nearest is `{nearest.text}`, at {nearest.file}:{nearest.line}.",
        )
    return [each for each in in_file if each.line == line]
