"""The embedded engine: evaluates just the strata that are asked for, on DuckDB unless tiny."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import duckdb

from factran.solvers.catalog import Shared, by_products
from factran.solvers.datalog.counts import Counts, EarlierCounts
from factran.solvers.datalog.expressions import shortest_float
from factran.solvers.datalog.facts import Facts, stored_table
from factran.solvers.datalog.lanes import Lanes
from factran.solvers.datalog.library import Library
from factran.solvers.datalog.limits import Limits, guard_of, read_limits
from factran.solvers.datalog.program import Program, Relation, Stratum, Table, is_own
from factran.solvers.datalog.results import ResultCache
from factran.solvers.datalog.schedule import Schedule, able_to_fire
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.small_strata import IndexedRows, evaluate_small
from factran.solvers.datalog.small_terms import NeedsSqlError
from factran.solvers.datalog.sql_strata import Made, Optimizers, drop_tables, prepare
from factran.solvers.datalog.syntax import Rule, Value, atoms
from factran.solvers.datalog.tables import FEW_ROWS, Tables, is_plain, load_rows
from factran.store.database import Database, connect, quote_name
from factran.store.errors import DatabaseError

if TYPE_CHECKING:
    from factran.solvers.datalog.rule_file import RuleFile

Rows = Sequence[tuple[Value, ...]]
Origin = Literal["yours", "shipped", "solver", "cached", "fact"]
Reader = Callable[[Relation], Rows]

_WORTH_KEEPING_SECONDS = 0.1
"""A private relation is cached only if it took more processor time, or if a solver made it."""
_WORTH_KEEPING_SECONDS_A_ROW = 1.5e-6
"""Writing and reading a row costs a good part of this, so cheaper ones are kept only on request."""
_FILLS_THE_CORES = 2_000_000
"""A stratum that reads a table of more rows runs alone."""


@dataclass(frozen=True)
class Timing:
    """What it took to have one stratum at hand."""

    relations: tuple[str, ...]
    seconds: float
    rows: tuple[int, ...]
    origin: Origin


@dataclass(frozen=True)
class _Done:
    stratum: Stratum
    seconds: float
    processor_seconds: float
    made: Sequence[Made] = ()
    """What is not yet among the evaluator's tables."""


class Evaluator:
    """Holds a table for each relation evaluated so far. With no database, only users' rules run."""

    def __init__(
        self, library: Library, database: Database | None, limits: Limits | None = None
    ) -> None:
        self.library = library
        self.program = library.program
        """The shipped relations, and those of the user's that are in use."""
        self.session = (
            Session(database.connection, database.directory)
            if database
            else Session(connect(), None)
        )
        self.profile: list[Timing] = []
        self.database = database
        self._limits = limits or read_limits()
        if self._limits.memory:
            self.session.execute(f"SET memory_limit = '{self._limits.memory}B'")
            self.session.execute("SET temp_directory = ''")
        self._read: Reader = lambda relation: ()
        self._requested: set[str] = set()
        self.tables = Tables(self.session)
        self._asked_for: set[str] = set()
        """The relations whose tables a caller may still read."""
        self._users_counts = Counts(self.session)
        earlier = EarlierCounts(database.cache_directory) if database else None
        self._counts = Counts(self.session, earlier)
        self._optimizers = Optimizers()
        self._shared = Shared(self.tables.stream, database)
        self._facts = Facts(library.program, database, self.session)
        self._cache = database and ResultCache(
            database.cache_directory, self.session, self.tables, self._facts.fingerprint
        )

    @property
    def timings(self) -> list[Timing]:
        """Of the strata that were evaluated."""
        return [each for each in self.profile if each.origin not in ("cached", "fact")]

    def require(self, keys: Iterable[str]) -> None:
        """Evaluate these relations, sharing the work that they have in common."""
        self._evaluate(list(keys))

    def select(self, key: str) -> str:
        """SQL for the rows of a relation, with its declared column names."""
        self.require([key])
        return _named(self.program.relations[key], self.tables[key])

    def select_input(self, relation: Relation) -> str:
        """The same for the rows that an `.input` starts with, before any rule adds more."""
        if is_own(relation.key):
            return _named(relation, load_rows(self.session, relation, self._read(relation)))
        if self.library.program.strata[relation.key].is_solved:
            return self.select(relation.key)
        return _named(relation, self._facts.table(relation))

    def table(self, key: str) -> Table:
        """The sorted rows of a relation."""
        self.require([key])
        return self._fetch(self.program.relations[key])

    def has(self, key: str) -> bool:
        """Whether a relation is in `tables`, or could be put there with no evaluation."""
        self._asked_for.add(key)
        return self._is_at_hand(key)

    @contextmanager
    def using(self, program: Program, read: Reader | None = None) -> Iterator[None]:
        """Add a user's relations for a while. `read` supplies their inputs."""
        outer, outer_read = self.program, self._read
        self._read = read or outer_read
        self.program = Program(
            {**outer.relations, **program.relations}, {**outer.strata, **program.strata}
        )
        self._requested.update(key for each in program.strata.values() for key in each.needs)
        try:
            yield
        finally:
            self.program, self._read = outer, outer_read
            for key in program.relations:
                self._asked_for.discard(key)
                with suppress(duckdb.Error, DatabaseError):
                    self.tables.drop(key)

    def using_rules(self, rules: "RuleFile | None") -> AbstractContextManager[None]:
        """What has been evaluated of them is kept until the outermost such block ends."""
        if not rules or rules.read == self._read:
            return nullcontext()
        return self.using(rules.program, rules.read)

    def run(
        self,
        program: Program,
        listed: Collection[str],
        counted: Collection[str] = (),
        read: Reader | None = None,
    ) -> tuple[dict[str, Table], dict[str, int]]:
        """The rows and the sizes of a user's relations, by key."""
        with self.using(program, read):
            self.require([*listed, *counted])
            tables = {key: self._fetch(self.program.relations[key]) for key in listed}
            return tables, {key: self.tables.size(key) for key in counted}

    def _evaluate(self, wanted: list[str]) -> None:
        self._asked_for.update(wanted)
        self._requested.update(wanted)
        plan = self._plan(wanted)
        planned = [self.program.relations[key] for each in plan for key in each.relations]
        inputs = {each.key for each in planned if each.is_input}
        schedule = Schedule(plan, set(wanted), inputs, self._is_empty)
        try:
            with Lanes[_Done](self.session) as lanes:
                self._work_through(schedule, lanes)
        finally:
            with suppress(duckdb.Error, DatabaseError):
                self._optimizers.apply(self.session)
        if self._counts.earlier and any(not is_own(each.key) for each in planned):
            self._counts.earlier.save()

    def _work_through(self, schedule: Schedule, lanes: Lanes[_Done]) -> None:
        ended: list[tuple[_Done, list[str]]] = []
        while (stratum := schedule.next_ready()) or lanes.are_busy or ended:
            is_alone = not stratum or self._runs_alone(stratum)
            # Writing to the cache waits until the lanes have their work.
            if ended and (is_alone or lanes.are_full):
                self._put_away(*ended.pop(0))
                continue
            if stratum and not (lanes.are_busy if is_alone else lanes.are_full):
                schedule.start(stratum)
                done = self._start(stratum, lanes)
            else:
                done = lanes.wait()
            if done:
                self._record(done)
                ended.append((done, list(schedule.finish(done.stratum))))

    def _is_empty(self, key: str) -> bool:
        return key in self.tables and not self.tables.size(key)

    def _runs_alone(self, stratum: Stratum) -> bool:
        """A solver may fork, and a user's rule has limits that others must not use up."""
        sizes = [self.tables.size(key) for key in stratum.needs if key in self.tables]
        is_special = stratum.is_solved or is_own(stratum.relations[0]) or self._limits.memory
        return bool(is_special) or max(sizes, default=0) > _FILLS_THE_CORES

    def _plan(self, wanted: list[str]) -> list[Stratum]:
        """The strata to evaluate, in order. Whatever is at hand is put in `tables` on the way."""
        plan: list[Stratum] = []
        seen: set[str] = set()
        strata, stack = self.program.strata, [(key, False) for key in reversed(wanted)]
        while stack:
            key, is_prepared = stack.pop()
            stratum = strata[key]
            if is_prepared:
                plan.append(stratum)
                if stratum.is_solved:
                    stack += [(each, False) for each in by_products(key) if each in strata]
            elif key not in seen and not self._is_at_hand(key):
                seen.update(stratum.relations)
                stack += [(key, True), *((need, False) for need in reversed(stratum.needs))]
        return plan

    def _is_at_hand(self, key: str) -> bool:
        relation, stratum = self.program.relations[key], self.program.strata[key]
        if key in self.tables or is_own(key):
            return key in self.tables
        started = time.perf_counter()
        if is_fact := relation.is_input and not stratum.rules and not stratum.is_solved:
            table, stored = self._facts.table(relation), stored_table(relation)
            assert self.database
            self.tables.add_table(relation, table, self.database.size(relation.name), stored)
        elif self._cache:
            self._cache.load(relation)
        if key in self.tables:
            seconds, size = time.perf_counter() - started, self.tables.size(key)
            self.profile.append(Timing((key,), seconds, (size,), "fact" if is_fact else "cached"))
        return key in self.tables

    def _start(self, stratum: Stratum, lanes: Lanes[_Done]) -> _Done | None:
        """Evaluate it, or leave that to a lane."""
        started, used = time.perf_counter(), time.process_time()
        relations = [self.program.relations[key] for key in stratum.relations]
        given = {
            each.key: self._shared.solve(each.key) if stratum.is_solved else self._read(each)
            for each in relations
            if each.is_input and (is_own(each.key) or stratum.is_solved)
        }
        seeded = {each.key for each in relations if each.is_input and given.get(each.key, True)}
        able = set(map(id, able_to_fire(stratum, seeded, self._is_empty)))
        rules = tuple(rule for rule in stratum.rules if id(rule) in able)
        is_users = is_own(stratum.relations[0])
        guard = guard_of(stratum.relations, rules, self._limits) if is_users else None
        made: Sequence[Made] = ()
        if given and not rules and _suits_python(relations, given):
            self.tables.add_rows(
                relations[0], IndexedRows([*dict.fromkeys(given[relations[0].key])])
            )
        elif seeded or not self._run_in_python(relations, rules):
            inputs = {
                key: self._facts.table(self.program.relations[key]) for key in seeded - {*given}
            }
            for key, rows in given.items():
                inputs[key] = load_rows(self.session, self.program.relations[key], rows)
            counts = self._users_counts if is_users else self._counts
            firing = replace(stratum, rules=rules)
            job = prepare(firing, relations, self.tables, inputs, guard, counts)
            if not self._runs_alone(stratum):

                def work(session: Session) -> _Done:
                    made = job.run(session, self._optimizers)
                    seconds = time.perf_counter() - started
                    return _Done(stratum, seconds, min(seconds, time.process_time() - used), made)

                lanes.start(work)
                return None
            try:
                made = job.run(self.session, self._optimizers)
            finally:
                drop_tables(self.session, [inputs[key] for key in given])
        for relation, table, size in made:
            self.tables.add_table(relation, table, size)
        largest = max(relations, key=lambda each: self.tables.size(each.key))
        if guard and self.tables.size(largest.key) > guard.rows:
            raise guard.refusal(largest.name, "rows")
        return _Done(stratum, time.perf_counter() - started, time.process_time() - used)

    def _record(self, done: _Done) -> None:
        for relation, table, size in done.made:
            self.tables.add_table(relation, table, size)
        stratum = done.stratum
        names = tuple(self.program.relations[key].name for key in stratum.relations)
        sizes = tuple(map(self.tables.size, stratum.relations))
        is_users = is_own(stratum.relations[0])
        origin: Origin = "solver" if stratum.is_solved else "yours" if is_users else "shipped"
        self.profile.append(Timing(names, done.seconds, sizes, origin))

    def _put_away(self, done: _Done, spent: Iterable[str]) -> None:
        self._keep(done.stratum, done.processor_seconds)
        for key in spent:
            if key in self.tables and key not in self._asked_for and not self.tables.is_small(key):
                self.tables.drop(key)

    def _keep(self, stratum: Stratum, seconds: float) -> None:
        """Cache the relations that will be quicker to read than to evaluate again.

        `why` can look rows up through the rules of the others, but not through a recursion.
        """
        for key in stratum.relations:
            is_notable = key in self.library.public or seconds > _WORTH_KEEPING_SECONDS
            is_cheap_bulk = not self.tables.is_small(key) and (
                seconds < _WORTH_KEEPING_SECONDS_A_ROW * self.tables.size(key)
            )
            pays = is_notable and (key in self._requested or not is_cheap_bulk)
            is_opaque = stratum.is_solved or stratum.is_recursive
            if self._cache and (pays or is_opaque) and not is_own(key):
                self._cache.store(key)

    def _run_in_python(self, relations: Sequence[Relation], rules: Sequence[Rule]) -> bool:
        """Whether the stratum was small and plain enough."""
        keys = [relation.key for relation in relations]
        needs = {atom.relation for rule in rules for atom in atoms(rule.body)}.difference(keys)
        if not (all(map(is_plain, relations)) and all(map(self.tables.is_small, needs))):
            return False
        try:
            derived = evaluate_small(keys, rules, {key: self.tables.held(key) for key in needs})
        except NeedsSqlError:
            return False
        for relation in relations:
            self.tables.add_rows(relation, derived[relation.key])
        return True

    def _fetch(self, relation: Relation) -> Table:
        names = tuple(each.name for each in relation.fields)
        if self.tables.is_small(relation.key):
            return Table(relation.name, names, sorted(self.tables.held(relation.key).rows))
        rows = self.session.execute(f"FROM {self.tables[relation.key]} ORDER BY ALL")
        if "float" in relation.kinds:
            rows = [
                tuple(shortest_float(v) if type(v) is float else v for v in row) for row in rows
            ]
        return Table(relation.name, names, rows)


def _suits_python(relations: Sequence[Relation], given: Mapping[str, Rows]) -> bool:
    """Whether the stratum is one input of the user's, with few rows."""
    first = relations[0]
    is_input = len(relations) == 1 and is_own(first.key)
    return is_input and is_plain(first) and len(given[first.key]) <= FEW_ROWS


def _named(relation: Relation, table: str) -> str:
    columns = (f"c{index} AS {quote_name(each.name)}" for index, each in enumerate(relation.fields))
    return f"SELECT {', '.join(columns) or 'true AS holds'} FROM {table}"
