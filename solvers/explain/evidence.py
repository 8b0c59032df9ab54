"""What stands behind a row that a solver made: the sections that it compared, or the calls."""

from dataclasses import dataclass

from factran.solvers.catalog import SOLVER_OF
from factran.solvers.datalog.program import is_own
from factran.solvers.explain.bindings import in_order
from factran.solvers.explain.rows import Goal, Rows

_SHOWN = 8
_SOLVED_AGAIN_UP_TO = 30_000
"""The statements of a program whose sections are worked out just to be shown."""
_ABOUT_ENTRY = ("constant", "entry_range", "linear_relation", "calling_context", "contexts_merged")


@dataclass(frozen=True)
class Evidence:
    goals: list[Goal]
    note: str = ""


def _package(key: str) -> str:
    return SOLVER_OF[key].module.split(".")[2] if key in SOLVER_OF else ""


def solver_note(key: str) -> str:
    return f"from the {_package(key)} solver" if _package(key) else "from a solver"


def evidence(goal: Goal, rows: Rows) -> Evidence:
    key, row = goal
    fields = rows.relation(key).fields
    first = {field.type.name: value for field, value in zip(fields[::-1], row[::-1], strict=True)}
    loop, proc, var = first.get("Loop"), first.get("Procedure"), first.get("Variable")
    if is_own(key):
        fed = (need for need in rows.stratum(key).needs if is_own(need))
        given = ((need, each) for need in fed for each in _rows(rows, need, ()))
        return _first([goal for goal in given if not set(goal[1]).isdisjoint(row)])
    if _package(key) in ("sections", "races") and loop and key != "iteration_section":
        database = rows.evaluator.database
        is_large = database and database.size("statement") > _SOLVED_AGAIN_UP_TO
        if is_large and not rows.evaluator.has("iteration_section"):
            return Evidence([], "; query `iteration_section` once to see the sections here")
        return _listed(rows, ("iteration_section", (loop, var, None, None)))
    if key in ("procedure_section", "return_value"):
        return _accesses(rows, {row[0] for row in _rows(rows, "statement", (None, proc))}, var)
    if loop and var:
        inside = [loop]
        for opening in inside:
            inside += (row[0] for row in _rows(rows, "nested_in", (None, opening)))
        return _accesses(rows, set(inside), var)
    if key in _ABOUT_ENTRY:
        passed = _listed(rows, ("argument", (None, None, var))) if var else Evidence([])
        return passed if passed.goals else _listed(rows, ("call_target", (None, proc)))
    return Evidence([])


def _rows(rows: Rows, key: str, start: tuple[object, ...]) -> list[tuple[str, ...]]:
    pattern = start + (None,) * (len(rows.relation(key).fields) - len(start))
    return sorted(rows.matching(key, [pattern])[pattern], key=in_order)


def _listed(rows: Rows, pattern: Goal) -> Evidence:
    return _first([(pattern[0], row) for row in _rows(rows, *pattern)])


def _accesses(rows: Rows, statements: set[str], var: object) -> Evidence:
    names = [row[0] for row in _rows(rows, "storage", (None, var))]
    found = (row for name in names for row in _rows(rows, "access", (None, None, name)))
    return _first([("access", row) for row in found if row[1] in statements])


def _first(goals: list[Goal]) -> Evidence:
    more = f"; the first {_SHOWN} of {len(goals):,} rows that bear on it" * (len(goals) > _SHOWN)
    return Evidence(goals[:_SHOWN], more)
