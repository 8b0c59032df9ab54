"""The verdict of each loop in the source, gathered from the relations."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from factran.codegen.loop_nests import SourceLoop
from factran.codegen.names import conjunction
from factran.solvers.datalog.evaluator import Evaluator

CLAUSES = ("private", "firstprivate", "lastprivate", "induction", "threadprivate")
_PARTS = ("verdict", "condition", "clause", "reduction", "blocker", "assumption")

_Rows = Mapping[str, Sequence[Any]]
"""The rows of a relation by loop, without that column."""


class Blocker(NamedTuple):
    file: str
    line: int
    code: str
    variable: str
    """Empty if no variable is involved."""
    message: str


class Assumption(NamedTuple):
    file: str
    line: int
    text: str


@dataclass(frozen=True, slots=True)
class Verdict:
    word: str
    conditions: frozenset[str] = frozenset()
    clauses: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a clause and a variable."""
    reductions: Mapping[str, str] = field(default_factory=dict)
    blockers: frozenset[Blocker] = frozenset()
    assumptions: frozenset[Assumption] = frozenset()

    @property
    def condition(self) -> str | None:
        return conjunction(sorted(self.conditions)) or None

    def names(self, clause: str) -> list[str]:
        return sorted(name for each, name in self.clauses if each == clause)


def judge(
    loops: Iterable[SourceLoop], evaluator: Evaluator, without: Collection[str] = ()
) -> dict[SourceLoop, Verdict]:
    """`without` may hold `interprocedural`, `privatization` and `reductions`."""
    rows = _read(evaluator, without)
    return {loop: _of_copy(loop.copies[0], rows) for loop in loops}


def _read(evaluator: Evaluator, without: Collection[str]) -> dict[str, _Rows]:
    prefix = "local." if "interprocedural" in without else "whole." if without else "loop_"
    variant = " ".join(sorted(set(without) - {"interprocedural"}))
    evaluator.require(prefix + part for part in _PARTS)
    parts: dict[str, _Rows] = {}
    for part in _PARTS:
        rows = evaluator.table(prefix + part).rows
        if without:
            rows = [row[1:] for row in rows if row[0] == variant]
        by_loop = defaultdict(list)
        for row in rows:
            by_loop[str(row[0])].append(row[1:])
        parts[part] = by_loop
    return parts


def _of_copy(loop: str, rows: Mapping[str, _Rows]) -> Verdict:
    verdicts, conditions, clauses, reductions, blockers, assumptions = (
        rows[part].get(loop, ()) for part in _PARTS
    )
    [(word,)] = verdicts
    if word == "serial":
        return Verdict(
            word,
            blockers=frozenset(
                Blocker(file, line, code, name, message)
                for code, name, file, line, message in blockers
            ),
        )
    return Verdict(
        word,
        frozenset(text for (text,) in conditions),
        frozenset(clauses),
        dict(sorted(reductions)),
        assumptions=frozenset(map(Assumption._make, assumptions)),
    )
