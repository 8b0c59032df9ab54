"""The program's distribution assignments, and what the constraint C stops, as relations."""

from collections.abc import Iterator

from factran.solvers.catalog import Row, Shared
from factran.solvers.remaps import ITERATIONS
from factran.solvers.remaps.analysis import Engine
from factran.solvers.remaps.counts import distribution_assignments
from factran.solvers.remaps.hierarchy import Stop, place, stops
from factran.solvers.remaps.program import Program
from factran.solvers.remaps.session import Session
from factran.solvers.rows import Facts


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    program = shared.get(_program)
    session = Session(program, Engine())
    if relation == "distribution_assignment":
        for each in distribution_assignments(session):
            mapping = str(each.mapping or "restore")
            yield each.lines.file, each.lines.first, each.array, mapping, each.cause
    else:
        place(session, "pure", ITERATIONS)
        for stop in stops(session):
            yield stop.stmt, stop.pattern, stop.motion, reason(program, stop)


def _program(shared: Shared) -> Program:
    return Program(Facts(lambda relation: sorted(shared.read(relation))))


def reason(program: Program, stop: Stop) -> str:
    if not stop.other:
        return f"not uniform: not all calls of `{stop.callee}` can be followed"
    return f"not uniform: the call of `{stop.callee}` at {program.lines(stop.other)} lacks it"
