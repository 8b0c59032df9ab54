"""Verdicts and findings in full, for the API, the commands and the report alike."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from factran.checking import checks
from factran.checking.findings import Finding, gather
from factran.checking.silencing import without_silenced
from factran.codegen.loop_nests import SourceLoop, named_loops, source_loops
from factran.places import SourceText
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.database import Database
from factran.store.errors import FactranError
from factran.verdicts import Verdict, judge

TECHNIQUES = ("interprocedural", "privatization", "reductions")


def judged_loops(
    evaluator: Evaluator, only: Sequence[str] = (), without: Collection[str] = ()
) -> tuple[list[SourceLoop], dict[SourceLoop, Verdict]]:
    """The loops that were asked for, and verdicts on those and on all around them."""
    if unknown := sorted(set(without).difference(TECHNIQUES)):
        remedy = f"They are {', '.join(TECHNIQUES)}."
        raise FactranError(f"there is no technique `{unknown[0]}`", remedy)
    shown = every = source_loops(evaluator)
    if only:
        chosen = named_loops(evaluator, every, only)
        shown = [loop for loop in every if loop in chosen]
    return shown, judge(every, evaluator, without) if shown else {}


class Checked(NamedTuple):
    findings: list[Finding]
    silenced: int
    results: list[checks.Result]


def run_checks(
    chosen: Sequence[checks.Check], known: Collection[str], evaluator: Evaluator, database: Database
) -> Checked:
    """`known` has the names that a silencing comment may use."""
    results = checks.evaluate(chosen, evaluator)
    every = gather(results, database)
    found = without_silenced(every, known, database, SourceText(database))
    return Checked(found, len(every) - len(found), results)
