"""A stratum as SQL statements. Recursion stays inside DuckDB, as one recursive CTE.

Mutually recursive relations share that CTE, with a `tag` column to say whose row each is. Inside
it, its own name gives the last round's new rows and `recurring.` gives all rows so far. A rule
appears once for each of its recursive atoms, with that atom on the new rows: semi-naive evaluation.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from factran.solvers.datalog.bodies import Planner, simplified
from factran.solvers.datalog.counts import Counts
from factran.solvers.datalog.expressions import SQL_TYPES, constant
from factran.solvers.datalog.limits import Guard
from factran.solvers.datalog.program import Relation, Stratum, is_own
from factran.solvers.datalog.scans import Scan, SqlTable, scan
from factran.solvers.datalog.scoping import is_generator
from factran.solvers.datalog.syntax import Atom, Constant, Kind, Operation, Rule, Variable

UNDEFINED = re.compile(r"undefined value in rule (\d+)")
"""What DuckDB raises when a head lacks a value, with the rule's index in its stratum."""


@dataclass(frozen=True)
class Layout:
    """Where each relation's values go in the rows of the shared CTE."""

    columns: dict[str, str]
    """The SQL type of each column."""
    places: dict[str, list[str]]
    tags: dict[str, int]

    def row(self, key: str, values: Sequence[str]) -> str:
        given = {
            "tag": str(self.tags.get(key, 0)),
            **dict(zip(self.places[key], values, strict=True)),
        }
        return ", ".join(
            f"({given.get(name, 'NULL')})::{sql_type} AS {name}"
            for name, sql_type in self.columns.items()
        )


def columns_of(relation: Relation) -> list[str]:
    """The columns of a relation's table. One with no columns needs a stand-in."""
    return _positional(len(relation.fields)) or ["tag"]


def _positional(arity: int) -> list[str]:
    return [f"c{index}" for index in range(arity)]


def layout_of(relations: Sequence[Relation]) -> Layout:
    if len(relations) == 1 and (kinds := relations[0].kinds):
        columns = dict(
            zip(columns_of(relations[0]), map(SQL_TYPES.__getitem__, kinds), strict=True)
        )
        return Layout(columns, {relations[0].key: list(columns)}, {})
    columns = {"tag": "INTEGER"}
    places: dict[str, list[str]] = {relation.key: [] for relation in relations}
    for relation in relations:
        taken: Counter[Kind] = Counter()
        for kind in relation.kinds:
            taken[kind] += 1
            columns[name := f"{kind}{taken[kind]}"] = SQL_TYPES[kind]
            places[relation.key].append(name)
    return Layout(columns, places, {key: tag for tag, key in enumerate(places)})


def statements(
    stratum: Stratum,
    relations: Sequence[Relation],
    tables: Mapping[str, SqlTable],
    inputs: Mapping[str, str],
    counts: Counts,
    guard: Guard | None = None,
) -> list[str]:
    """SQL that creates the table in `tables` of each of the stratum's `relations`.

    `inputs` has the table of initial rows for those that have any.
    """
    layout = layout_of(relations)
    base = [
        f"SELECT {layout.row(key, _positional(len(layout.places[key])))} FROM {table}"
        for key, table in inputs.items()
    ]
    base += _ground_facts(stratum, layout)
    steps: list[str] = []
    for index, written in enumerate(stratum.rules):
        if _is_ground(written):
            continue
        rule = simplified(written)
        recursive: list[int | None] = [*recursive_positions(rule, layout.places)]
        for new in recursive or [None]:
            planner = Planner(tables, counts, _RecursiveScans(layout, new))
            values, bindings = planner.select(rule, undefined(index))
            select = f"SELECT {layout.row(rule.head.relation, values)} FROM ({bindings})"
            (steps if recursive else base).append(select)

    nothing = ", ".join(f"NULL::{sql_type} AS {name}" for name, sql_type in layout.columns.items())
    query = " UNION ALL ".join(base) or f"SELECT {nothing} LIMIT 0"
    if inputs or len(stratum.rules) != 1 or not _makes_no_duplicates(stratum.rules[0]):
        query = f"SELECT DISTINCT * FROM ({query})"
    counters = []
    if steps and guard:
        steps.append(f"SELECT {nothing} {_stop(guard, layout)}")
        counters = [f"CREATE OR REPLACE TEMP SEQUENCE {name}" for name in ("made", "rounds")]
    if steps:
        names = ", ".join(layout.columns)
        key = "" if is_linear(stratum) else f"USING KEY ({names})"
        query = (
            f"WITH RECURSIVE fixpoint({names}) {key} "
            f"AS ({query} UNION ({' UNION ALL '.join(steps)})) SELECT * FROM fixpoint"
        )
    return [*counters, *_store(query, layout, relations, tables)]


def undefined(index: int) -> str:
    return f"error('undefined value in rule {index}')"


def recursive_positions(rule: Rule, keys: Collection[str]) -> dict[int, Atom]:
    """The atoms of its body that read one of the relations `keys`."""
    return {
        position: literal
        for position, literal in enumerate(rule.body)
        if isinstance(literal, Atom) and literal.relation in keys
    }


def is_linear(stratum: Stratum) -> bool:
    return all(len(recursive_positions(rule, stratum.relations)) < 2 for rule in stratum.rules)


def _stop(guard: Guard, layout: Layout) -> str:
    """The rest of a SELECT that gives no row in any round, and fails in one that goes too far."""
    lengths = [f"strlen({name})" for name, kind in layout.columns.items() if kind == "VARCHAR"]
    measures = f"max(nextval('made')) AS made, max(greatest({', '.join(lengths) or 0})) AS longest"
    tests = {
        "rows": ("made", guard.rows * len(layout.places)),
        "rounds": ("nextval('rounds')", guard.rounds),
        "length": ("longest", guard.length),
    }
    cases = (
        f"WHEN {value} > {most} THEN error('limit on {name}')"
        for name, (value, most) in tests.items()
        if most
    )
    return f"FROM (SELECT {measures} FROM fixpoint) WHERE CASE {' '.join(cases)} ELSE false END"


@dataclass(frozen=True)
class _RecursiveScans:
    layout: Layout
    new: int | None
    """The position of the atom that reads the new rows."""

    def __call__(self, position: int, atom: Atom) -> Scan | None:
        if atom.relation not in self.layout.places:
            return None
        columns, tag = self.layout.places[atom.relation], self.layout.tags.get(atom.relation)
        if position == self.new:
            return scan(atom, SqlTable("fixpoint", columns), "new", tag)
        return scan(atom, SqlTable("recurring.fixpoint", columns), "growing", tag)


def _makes_no_duplicates(rule: Rule) -> bool:
    """Whether its head keeps all that tells one choice of its body's rows from another."""
    kept = set()
    for term in rule.head.arguments:
        if isinstance(term, Operation) and term.operator == "to_string":
            term = term.arguments[0] if term.arguments[0].kind == "number" else term
        if isinstance(term, Variable):
            kept.add(term.name)
    return not is_own(rule.head.relation) and all(
        isinstance(term, Constant) or (isinstance(term, Variable) and term.name in kept)
        if isinstance(literal, Atom)
        else not is_generator(term)
        for literal in rule.body
        if not (isinstance(literal, Atom) and literal.negated)
        for term in literal.arguments
    )


def _is_ground(rule: Rule) -> bool:
    terms = rule.head.arguments
    return bool(terms) and not rule.body and all(isinstance(term, Constant) for term in terms)


def _ground_facts(stratum: Stratum, layout: Layout) -> Iterator[str]:
    """One VALUES list for each relation: a file may state thousands of facts."""
    rows: dict[str, list[str]] = {}
    for rule in filter(_is_ground, stratum.rules):
        values = (constant(term) for term in rule.head.arguments if isinstance(term, Constant))
        rows.setdefault(rule.head.relation, []).append(f"({', '.join(values)})")
    for key, listed in rows.items():
        names = _positional(len(layout.places[key]))
        yield (
            f"SELECT {layout.row(key, names)} "
            f"FROM (VALUES {', '.join(listed)}) facts({', '.join(names)})"
        )


def _store(
    query: str, layout: Layout, relations: Sequence[Relation], tables: Mapping[str, SqlTable]
) -> Iterator[str]:
    if len(relations) == 1:
        yield f"CREATE TABLE {tables[relations[0].key].name} AS {query}"
        return
    yield f"CREATE OR REPLACE TEMP TABLE tagged_rows AS {query}"
    for relation in relations:
        pairs = zip(layout.places[relation.key] or ["tag"], columns_of(relation), strict=True)
        yield (
            f"CREATE TABLE {tables[relation.key].name} AS "
            f"SELECT {', '.join(f'{place} AS {column}' for place, column in pairs)} "
            f"FROM tagged_rows WHERE tag = {layout.tags[relation.key]}"
        )
    yield "DROP TABLE tagged_rows"
