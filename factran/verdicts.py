"""The verdict of each loop in the source, gathered from the relations."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from factran.codegen.loop_nests import SourceLoop
from factran.solvers.datalog.evaluator import Evaluator

CLAUSES = ("private", "firstprivate", "lastprivate", "induction", "threadprivate")
_PARTS = ("verdict", "condition", "clause", "reduction", "blocker", "assumption")
_ENTRY_REMEDY = "Give each ENTRY a loop of its own."

_Names = Mapping[str, set[str]]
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
        if len(self.conditions) < 2:
            return next(iter(self.conditions), None)
        return " .and. ".join(map(_conjunct, sorted(self.conditions)))

    def names(self, clause: str) -> list[str]:
        return sorted(name for each, name in self.clauses if each == clause)


def _conjunct(condition: str) -> str:
    is_looser = any(operator in condition for operator in (".or.", ".eqv.", ".neqv."))
    return f"({condition})" if is_looser else condition


def judge(
    loops: Iterable[SourceLoop], evaluator: Evaluator, without: Collection[str] = ()
) -> dict[SourceLoop, Verdict]:
    """`without` may hold `interprocedural`, `privatization` and `reductions`."""
    rows = _read(evaluator, without)
    dummies = defaultdict(set)
    for procedure, _, variable in evaluator.table("dummy").rows:
        dummies[str(procedure)].add(str(variable).rpartition("::")[2])
    return {
        loop: _united(loop, [_of_copy(copy, rows) for copy in loop.copies], dummies)
        for loop in loops
    }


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


def _united(loop: SourceLoop, copies: Sequence[Verdict], dummies: _Names) -> Verdict:
    """What holds for the one text, whichever ENTRY it is reached from."""
    if len(copies) == 1:
        return copies[0]
    if any(each.word == "serial" for each in copies):
        return Verdict("serial", blockers=frozenset().union(*(each.blockers for each in copies)))
    if reasons := [*_unlike_clauses(loop, copies), *_absent_arguments(loop, copies, dummies)]:
        blockers = (
            Blocker(loop.file, loop.line, "entries-disagree", name, f"{reason}. {_ENTRY_REMEDY}")
            for name, reason in reasons
        )
        return Verdict("serial", blockers=frozenset(blockers))
    conditions = frozenset().union(*(each.conditions for each in copies))
    # One copy's `private` gives way to another's `firstprivate` or `lastprivate`.
    clauses = frozenset(
        pair
        for each in copies
        for pair in each.clauses
        if pair[0] != "private" or all(pair in other.clauses for other in copies)
    )
    return Verdict(
        "conditional" if conditions else "parallel",
        conditions,
        clauses,
        copies[0].reductions,
        assumptions=frozenset().union(*(each.assumptions for each in copies)),
    )


def _unlike_clauses(loop: SourceLoop, copies: Sequence[Verdict]) -> Iterator[tuple[str, str]]:
    names = {name for each in copies for _, name in each.clauses}
    for name in names.union(*(each.reductions for each in copies)):
        entries = {
            _treatment(each, name): procedure
            for each, procedure in zip(copies, loop.procedures, strict=True)
        }
        if len(entries) > 1:
            needs = ", but ".join(f"{how} from `{entry}`" for how, entry in entries.items())
            yield name, f"`{name}` must be {needs}"


def _absent_arguments(
    loop: SourceLoop, copies: Sequence[Verdict], dummies: _Names
) -> Iterator[tuple[str, str]]:
    """The united condition is evaluated from every ENTRY, so each must have what it names."""
    for verdict, entry in zip(copies, loop.procedures, strict=True):
        for name in dummies[entry].intersection(re.findall(r"[\w$]+", verdict.condition or "")):
            for other in loop.procedures:
                if name not in dummies[other]:
                    yield name, f"`{entry}` needs a test of `{name}`, which `{other}` does not get"


def _treatment(verdict: Verdict, name: str) -> str:
    if name in verdict.reductions:
        return f"a reduction with {verdict.reductions[name]}"
    if ("induction", name) in verdict.clauses:
        return "an induction variable"
    return "private" if any(name == each for _, each in verdict.clauses) else "shared"
