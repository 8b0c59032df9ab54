"""The place in the sources that a row is about."""

from collections.abc import Iterable, Sequence

from factran.solvers.datalog.small_terms import Row
from factran.solvers.explain.rows import Goal, Rows
from factran.store.errors import Location

_WITHIN_STATEMENT = ("Statement", "Expression", "Site", "Loop")


def locate(goals: Sequence[Goal], rows: Rows) -> list[Location | None]:
    """By its own file and line, else by its first statement, variable or scope."""
    places = [_stated(goal, rows) for goal in goals]
    if not rows.evaluator.database or "statement" not in rows.evaluator.program.relations:
        return places
    named = [_first_of_types(goal, rows) for goal in goals]
    asked = [each for each, place in zip(named, places, strict=True) if each and not place]
    variables = {name for kind, name in asked if kind == "Variable"}
    declared = _lookup(rows, "declaration", variables)
    homes = _lookup(rows, "variable", {name for name in variables if not declared[name]})

    def candidates(kind: str, name: str) -> list[str]:
        if kind == "Variable":
            return [row[1] for row in declared[name]] or [f"{row[1]}#1" for row in homes[name]]
        scope, mark, number = name.rpartition("#")
        return [
            scope + mark + number.partition(".")[0] if kind in _WITHIN_STATEMENT else f"{name}#1"
        ]

    found = _lookup(rows, "statement", {stmt for each in asked for stmt in candidates(*each)})
    for index, each in enumerate(named):
        if each and not places[index]:
            statements = (row for stmt in candidates(*each) for row in found[stmt])
            if row := min(statements, key=lambda r: (r[2] != "declaration", r[4]), default=None):
                places[index] = Location(row[3], row[4])
    return places


def _stated(goal: Goal, rows: Rows) -> Location | None:
    fields = rows.relation(goal[0]).fields
    by_name = {field.name: value for field, value in zip(fields, goal[1], strict=True)}
    if not any(field.name == "file" and field.type.name == "File" for field in fields):
        return None
    line = by_name.get("line")
    return (
        Location(by_name["file"], line if isinstance(line, int) else 0) if by_name["file"] else None
    )


def _first_of_types(goal: Goal, rows: Rows) -> tuple[str, str] | None:
    typed = list(zip((f.type.name for f in rows.relation(goal[0]).fields), goal[1], strict=True))
    for kinds in (_WITHIN_STATEMENT, ("Variable",), ("Procedure", "Scope")):
        for kind, value in typed:
            if kind in kinds and isinstance(value, str):
                return kind, value
    return None


def _lookup(rows: Rows, key: str, names: Iterable[str]) -> dict[str, list[Row]]:
    """The rows that start with each name."""
    keys = {(name,) for name in names}
    return {name: found for (name,), found in rows.find(key, (0,), keys).items()} if keys else {}
