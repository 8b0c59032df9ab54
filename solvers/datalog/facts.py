"""The extracted facts as the shipped rules see them."""

from functools import cached_property

from factran.solvers.catalog import code_digest
from factran.solvers.datalog.expressions import SQL_TYPES
from factran.solvers.datalog.private_cache import digest, engine_digest
from factran.solvers.datalog.program import Program, Relation
from factran.solvers.datalog.scans import SqlTable
from factran.solvers.datalog.session import Session
from factran.store.database import Database, fact_table, quote_name
from factran.store.errors import DatabaseError, Location


def stored_table(relation: Relation) -> SqlTable:
    """The table behind a fact relation's view. It has one more column."""
    columns = [quote_name(each.name) for each in relation.fields]
    return SqlTable(f"facts.{fact_table(relation.name)}", columns)


class Facts:
    def __init__(self, program: Program, database: Database | None, session: Session) -> None:
        self._program, self._database, self._session = program, database, session
        self._fact_fingerprints = database.fingerprints if database else {}
        self._fingerprints: dict[str, str] = {}

    def table(self, relation: Relation) -> str:
        """A table expression for an `.input` of the library that holds extracted facts."""
        if not self._database:
            raise DatabaseError(
                f"`{relation.name}` is read from Fortran, and there is none here",
                "Add a source file, or analyze one first.",
            )
        view = f"facts.{quote_name(relation.name)}"
        declared = [(each.name, SQL_TYPES[each.type.kind]) for each in relation.fields]
        if self._stored_columns.get(relation.name) != declared:
            raise DatabaseError(
                f"another version of Factran made this database: it lacks {relation.signature}",
                "Run `factran analyze PATH...` to make it again.",
                Location(str(self._database.directory)),
            )
        columns = (f"{quote_name(each.name)} AS c{i}" for i, each in enumerate(relation.fields))
        return f"(SELECT {', '.join(columns)} FROM {view})"

    @cached_property
    def _stored_columns(self) -> dict[str, list[tuple[str, str]]]:
        rows = self._session.execute(
            "SELECT table_name, column_name, data_type FROM duckdb_columns() "
            "WHERE database_name = 'facts' AND schema_name = 'stored' AND column_name <> '_part' "
            "ORDER BY column_index"
        )
        columns: dict[str, list[tuple[str, str]]] = {}
        for table, name, sql_type in rows:
            columns.setdefault(table.removeprefix("fact_"), []).append((name, sql_type))
        return columns

    def fingerprint(self, name: str) -> str | None:
        """A digest of the rules and the facts that a shipped relation's rows depend on."""
        program = self._program
        stack = [name] if name in program.strata else []
        while stack and name not in self._fingerprints:
            stratum = program.strata[stack[-1]]
            if unknown := [need for need in stratum.needs if need not in self._fingerprints]:
                stack += unknown
                continue
            facts = (self._fact_fingerprints.get(key, "") for key in stratum.relations)
            needs = (self._fingerprints[need] for need in stratum.needs)
            key = stack.pop()
            code = code_digest(key) if stratum.is_solved else engine_digest()
            self._fingerprints[key] = digest(code, key, stratum.digest, *facts, *needs)
        return self._fingerprints.get(name)
