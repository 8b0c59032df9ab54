"""Running one stratum on DuckDB."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from threading import Lock

import duckdb

from factran.solvers.datalog.counts import Counts
from factran.solvers.datalog.fixpoint import is_linear, statements
from factran.solvers.datalog.limits import Guard
from factran.solvers.datalog.program import Relation, Stratum, is_own
from factran.solvers.datalog.refusals import out_of_memory, refusal
from factran.solvers.datalog.rounds import Rounds, rows_worth_rounds
from factran.solvers.datalog.scans import SqlTable
from factran.solvers.datalog.session import OutOfMemoryError, Session
from factran.solvers.datalog.syntax import atoms
from factran.solvers.datalog.tables import Tables, new_table
from factran.store.errors import DatabaseError

Made = tuple[Relation, str, int]
"""A relation with its new table, and the number of its rows."""

_OUR_DECISIONS = ("join_order", "build_side_probe_side", "filter_pullup")
"""DuckDB's optimizers that would undo our plan. The last turns joins into filtered products."""


class Optimizers:
    """DuckDB has one setting for all connections, so it must suit every stratum that runs."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._objections: Counter[str] = Counter()
        self._disabled = ""

    @contextmanager
    def without(self, names: Sequence[str], session: Session) -> Iterator[None]:
        with self._lock:
            self._objections.update(names)
        try:
            self.apply(session)
            yield
        finally:
            with self._lock:
                self._objections.subtract(names)

    def apply(self, session: Session) -> None:
        """With no stratum running, this gives DuckDB its own way again."""
        with self._lock:
            if (disabled := ",".join(sorted(+self._objections))) != self._disabled:
                self._disabled = "not known"
                session.execute(f"SET disabled_optimizers = '{disabled}'")
                self._disabled = disabled


@dataclass(frozen=True)
class SqlStratum:
    stratum: Stratum
    relations: Sequence[Relation]
    tables: Mapping[str, SqlTable]
    """Those that it reads, and those that it makes."""
    inputs: Mapping[str, str]
    """The initial rows of the relations that have any."""
    guard: Guard | None
    counts: Counts
    rows_in_rounds: int

    def run(self, session: Session, optimizers: Optimizers) -> list[Made]:
        """It touches nothing of the evaluator's, and so may run in another thread."""
        counts = replace(self.counts, session=session)
        rounds = Rounds(session, self.stratum, self.relations)
        try:
            with optimizers.without(_OUR_DECISIONS, session):
                stratum, inputs = self.stratum, self.inputs
                if self.rows_in_rounds:
                    if rounds.run(self.tables, counts, self.rows_in_rounds):
                        stratum = replace(stratum, rules=())
                    inputs = rounds.rows
                listed = statements(
                    stratum, self.relations, self.tables, inputs, counts, self.guard
                )
                # A filter pushed onto a keyed table would keep DuckDB from looking rows up in it.
                with optimizers.without(() if is_linear(stratum) else ["filter_pushdown"], session):
                    results = {statement: session.execute(statement) for statement in listed}
        except OutOfMemoryError as error:
            raise out_of_memory(self.relations[0]) from error
        except duckdb.InvalidInputException as error:
            raise refusal(error, self.stratum, self.guard, session) from error
        finally:
            drop_tables(session, [table for tables in rounds.tables.values() for table in tables])
        sizes = [rows[0][0] for sql, rows in results.items() if sql.startswith("CREATE TABLE")]
        pairs = zip(self.relations, sizes, strict=True)
        return [(relation, self.tables[relation.key].name, size) for relation, size in pairs]


def prepare(
    stratum: Stratum,
    relations: Sequence[Relation],
    tables: Tables,
    inputs: Mapping[str, str],
    guard: Guard | None,
    counts: Counts,
) -> SqlStratum:
    """Put all that it reads where DuckDB can get at it."""
    created = {relation.key: SqlTable(new_table(relation)) for relation in relations}
    needs = {atom.relation for rule in stratum.rules for atom in atoms(rule.body)}
    sizes = {key: tables.size(key) for key in sorted(needs - created.keys())}
    scans_once = len(stratum.rules) == 1 and is_own(relations[0].key)
    try:
        read = {key: tables.to_scan(key, once=scans_once) for key in sizes}
    except OutOfMemoryError as error:
        raise out_of_memory(relations[0]) from error
    for key, table in read.items():
        counts.add(key, table, sizes[key])
    in_rounds = 0 if inputs or guard else rows_worth_rounds(stratum, sizes)
    return SqlStratum(stratum, relations, read | created, inputs, guard, counts, in_rounds)


def drop_tables(session: Session, tables: Sequence[str]) -> None:
    if tables:
        with suppress(duckdb.Error, DatabaseError):
            session.execute(";".join(f"DROP TABLE {table}" for table in tables))
