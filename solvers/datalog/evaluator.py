"""The embedded engine: evaluates just the strata that are asked for, on DuckDB."""

import json
import time
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import duckdb

from factran.solvers.catalog import Shared, code_digest
from factran.solvers.datalog.expressions import SQL_TYPES, shortest_float
from factran.solvers.datalog.fixpoint import UNDEFINED, statements
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.private_cache import digest, engine_digest
from factran.solvers.datalog.program import Program, Relation, Stratum, Table, is_own
from factran.solvers.datalog.results import ResultCache
from factran.solvers.datalog.scans import Counts
from factran.solvers.datalog.session import OutOfMemoryError, Session
from factran.solvers.datalog.syntax import Constant, Constraint, Value, walk
from factran.store.database import Database, connect, quote_name
from factran.store.errors import DatabaseError, Location

Rows = Sequence[tuple[Value, ...]]

_WORTH_KEEPING_SECONDS = 0.1
"""A private relation is cached only if it took longer than this to evaluate."""
_BATCH = 20_000
_SERIAL = count()


@dataclass(frozen=True)
class Timing:
    """One stratum that was evaluated, not read from the cache."""

    relations: tuple[str, ...]
    seconds: float


class Evaluator:
    """Holds a table for each relation evaluated so far. With no database, only users' rules run."""

    def __init__(self, library: Library, database: Database | None) -> None:
        self.library = library
        self.session = (
            Session(database.connection, database.directory)
            if database
            else Session(connect(), None)
        )
        self.timings: list[Timing] = []
        self._database = database
        self._tables: dict[str, str] = {}
        self._counts = Counts(self.session)
        self._shared = Shared(self._rows)
        self._fact_fingerprints = database.fingerprints if database else {}
        self._fingerprints: dict[str, str] = {}
        self._cache = database and ResultCache(
            database.cache_directory, self.session, self._fingerprint
        )

    def require(self, names: Iterable[str]) -> None:
        """Evaluate these shipped relations, sharing the work that they have in common."""
        self._evaluate(self.library.program, list(names), lambda relation: ())

    def select(self, name: str) -> str:
        """SQL for the rows of a shipped relation, with its declared column names."""
        self.require([name])
        return _named(self.library.program.relations[name], self._tables[name])

    def select_input(self, relation: Relation) -> str:
        """The same for the rows that a shipped `.input` starts with, before any rule adds more."""
        if self.library.program.strata[relation.key].is_solved:
            return self.select(relation.key)
        return _named(relation, self._shipped_input(relation))

    def table(self, name: str) -> Table:
        """The sorted rows of a shipped relation."""
        self.require([name])
        return self._fetch(self.library.program.relations[name])

    def run(
        self,
        program: Program,
        listed: Collection[str],
        counted: Collection[str] = (),
        read: Callable[[Relation], Rows] = lambda relation: (),
    ) -> tuple[dict[str, Table], dict[str, int]]:
        """The rows and the sizes of a user's relations, by key. `read` supplies their inputs."""
        shipped = self.library.program
        whole = Program(
            {**shipped.relations, **program.relations}, {**shipped.strata, **program.strata}
        )
        try:
            self._evaluate(whole, [*listed, *counted], read)
            tables = {key: self._fetch(whole.relations[key]) for key in listed}
            return tables, {key: self._count(key) for key in counted}
        finally:
            with suppress(duckdb.Error, DatabaseError):
                self._drop(filter(is_own, list(self._tables)))

    def _evaluate(
        self, program: Program, wanted: list[str], read: Callable[[Relation], Rows]
    ) -> None:
        plan = self._plan(program, wanted)
        last_reader = {key: stratum for stratum in plan for key in stratum.needs}
        for stratum in plan:
            self._evaluate_stratum(stratum, program, read)
            self._drop(
                key
                for key in stratum.needs
                if last_reader[key] is stratum
                and key not in wanted
                and key not in self.library.public
            )

    def _plan(self, program: Program, wanted: list[str]) -> list[Stratum]:
        """The strata to evaluate, in order. Whatever is at hand is put in `_tables` on the way."""
        plan: list[Stratum] = []
        seen: set[str] = set()
        stack = [(key, False) for key in reversed(wanted)]
        while stack:
            key, is_prepared = stack.pop()
            stratum = program.strata[key]
            if is_prepared:
                plan.append(stratum)
            elif key not in seen and not self._is_at_hand(program.relations[key], stratum):
                seen.update(stratum.relations)
                stack += [(key, True), *((need, False) for need in reversed(stratum.needs))]
        return plan

    def _is_at_hand(self, relation: Relation, stratum: Stratum) -> bool:
        key = relation.key
        if key in self._tables or is_own(key):
            return key in self._tables
        if relation.is_input and not stratum.rules and not stratum.is_solved:
            self._tables[key] = self._shipped_input(relation)
        elif self._cache and self._cache.load(key, table := _new_table(relation)):
            self._tables[key] = table
        return key in self._tables

    def _shipped_input(self, relation: Relation) -> str:
        """A table expression for an `.input` of the library that holds extracted facts."""
        assert self._database, "shipped relations need a database"
        view = f"facts.{quote_name(relation.name)}"
        stored = []
        if relation.name in self._fact_fingerprints:
            stored = self.session.execute(f"DESCRIBE {view}")
        declared = [(each.name, SQL_TYPES[each.type.kind]) for each in relation.fields]
        if [(name, sql_type) for name, sql_type, *_ in stored] != declared:
            raise DatabaseError(
                f"another version of Factran made this database: it lacks {relation.signature}",
                "Run `factran analyze PATH...` to make it again.",
                Location(str(self._database.directory)),
            )
        columns = (f"{quote_name(each.name)} AS c{i}" for i, each in enumerate(relation.fields))
        return f"(SELECT {', '.join(columns)} FROM {view})"

    def _fingerprint(self, name: str) -> str | None:
        """A digest of the rules and the facts that a shipped relation's rows depend on."""
        program = self.library.program
        stack = [name] if name in program.strata else []
        while stack and name not in self._fingerprints:
            stratum = program.strata[stack[-1]]
            if unknown := [need for need in stratum.needs if need not in self._fingerprints]:
                stack += unknown
                continue
            facts = (self._fact_fingerprints.get(key, "") for key in stratum.relations)
            needs = (self._fingerprints[need] for need in stratum.needs)
            key, code = stack.pop(), code_digest() if stratum.is_solved else engine_digest()
            self._fingerprints[key] = digest(code, key, stratum.digest, *facts, *needs)
        return self._fingerprints.get(name)

    def _evaluate_stratum(
        self, stratum: Stratum, program: Program, read: Callable[[Relation], Rows]
    ) -> None:
        started = time.perf_counter()
        relations = [program.relations[key] for key in stratum.relations]
        created = {relation.key: _new_table(relation) for relation in relations}
        loaded = {
            each.key: self._load(
                each, self._shared.solve(each.key) if stratum.is_solved else read(each)
            )
            for each in relations
            if each.is_input and (is_own(each.key) or stratum.is_solved)
        }
        inputs = {
            each.key: loaded.get(each.key) or self._shipped_input(each)
            for each in relations
            if each.is_input
        }
        try:
            tables = ChainMap(created, self._tables)
            for statement in statements(stratum, relations, tables, inputs, self._counts):
                self.session.execute(statement)
        except OutOfMemoryError as error:
            raise relations[0].at.error(
                f"ran out of memory while evaluating `{relations[0].name}`",
                "Look for atoms that share no variable, and for arithmetic that recurses for ever.",
            ) from error
        except duckdb.InvalidInputException as error:
            raise self._explain(error, stratum) from error
        finally:
            cleanup = [f"DROP TABLE {table}" for table in loaded.values()]
            with suppress(duckdb.Error, DatabaseError):
                self.session.execute(";".join(["RESET disabled_optimizers", *cleanup]))
        self._drop(key for key in created if key in self._tables)
        self._tables |= created
        seconds = time.perf_counter() - started
        self.timings.append(Timing(tuple(relation.name for relation in relations), seconds))
        for key, table in created.items():
            worth_keeping = key in self.library.public or seconds > _WORTH_KEEPING_SECONDS
            if self._cache and worth_keeping and not is_own(key):
                self._cache.store(key, table)

    def _rows(self, name: str) -> Iterator[tuple[Value, ...]]:
        """A solver's input, a batch at a time. It must be read to its end before another is."""
        result = self.session.connection.execute(f"FROM {self._tables[name]}")
        while batch := result.fetchmany(_BATCH):
            yield from batch

    def _load(self, relation: Relation, rows: Rows) -> str:
        # One JSON text is passed much faster than a Python list.
        texts = json.dumps([[str(value) for value in row] for row in rows])
        columns = [
            f"row[{i + 1}]::{SQL_TYPES[kind]} AS c{i}" for i, kind in enumerate(relation.kinds)
        ]
        table = _new_table(relation)
        self.session.execute(
            f"CREATE TEMP TABLE {table} AS SELECT {', '.join(columns) or '0 AS tag'} "
            """FROM (SELECT unnest(from_json(?, '[["VARCHAR"]]')) AS row)""",
            texts,
        )
        return table

    def _explain(self, error: duckdb.Error, stratum: Stratum) -> Exception:
        message = str(error).splitlines()[0]
        if found := UNDEFINED.search(message):
            return stratum.rules[int(found[1])].at.error(
                "this rule computes an undefined value",
                "It divides by zero, converts something that is no number, or cuts a character in "
                "two with `substr`. Add a condition that rules the case out.",
            )
        if pattern := self._bad_pattern(stratum):
            return pattern.at.error(
                f"cannot use this regular expression ({message.partition(': ')[2]})",
                "Correct it. For back-references and look-ahead, use `--engine souffle`.",
            )
        return error

    def _bad_pattern(self, stratum: Stratum) -> Constraint | None:
        """The first `match` whose pattern DuckDB rejects, else one whose pattern is computed."""
        computed = None
        for node in walk(literal for rule in stratum.rules for literal in rule.body):
            if isinstance(node, Constraint) and node.operator.endswith("match"):
                if not isinstance(pattern := node.arguments[0], Constant):
                    computed = node
                    continue
                try:
                    self.session.execute("SELECT regexp_full_match('', ?)", pattern.value)
                except duckdb.InvalidInputException:
                    return node
        return computed

    def _drop(self, keys: Iterable[str]) -> None:
        for key in list(keys):
            if not (table := self._tables.pop(key)).startswith("("):
                self.session.execute(f"DROP TABLE {table}")

    def _count(self, key: str) -> int:
        return int(self.session.execute(f"SELECT count(*) FROM {self._tables[key]}")[0][0])

    def _fetch(self, relation: Relation) -> Table:
        names = tuple(each.name for each in relation.fields)
        if not names:
            return Table(relation.name, (), [()] * self._count(relation.key))
        rows = self.session.execute(f"FROM {self._tables[relation.key]} ORDER BY ALL")
        if "float" in relation.kinds:
            rows = [
                tuple(shortest_float(v) if type(v) is float else v for v in row) for row in rows
            ]
        return Table(relation.name, names, rows)


def _named(relation: Relation, table: str) -> str:
    columns = (f"c{index} AS {quote_name(each.name)}" for index, each in enumerate(relation.fields))
    return f"SELECT {', '.join(columns) or 'true AS holds'} FROM {table}"


def _new_table(relation: Relation) -> str:
    return quote_name(f"{relation.name}#{next(_SERIAL)}")


def reached(program: Program, keys: Iterable[str]) -> Mapping[str, None]:
    """These relations and all that the program's rules read for them, in a fixed order."""
    found = dict.fromkeys(keys)
    stack = list(found)
    while stack:
        if (stratum := program.strata.get(stack.pop())) and not stratum.is_solved:
            fresh = [key for key in (*stratum.relations, *stratum.needs) if key not in found]
            found.update(dict.fromkeys(fresh))
            stack += fresh
    return found
