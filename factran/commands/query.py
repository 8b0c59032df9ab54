"""`factran query`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import factran
from factran.commands.options import DEFAULT_DATABASE, DatabaseOption, Engine, EngineOption
from factran.commands.parameters import Argument, Option
from factran.store.errors import FactranError


class QueryFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    DOT = "dot"


def query(
    body: Annotated[str, Argument(metavar="BODY", help="""Such as 'gmod("dgemm", v)'.""")],
    sql: Annotated[bool, Option("--sql", help="BODY is a SQL SELECT statement.")] = False,
    form: Annotated[
        QueryFormat,
        Option("--format", help="How to print the rows. dot draws two columns as a graph."),
    ] = QueryFormat.TABLE,
    rules: Annotated[
        list[Path] | None,
        Option(metavar="FILE.dl", help="Add the relations of this file. Can be repeated."),
    ] = None,
    engine: EngineOption = Engine.DUCKDB,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Answer a Datalog rule body, or SQL."""
    from factran.tables import print_rows

    if sql and engine is Engine.SOUFFLE:
        raise FactranError("Soufflé does not run SQL", "Leave out --sql or --engine.")
    with factran.open(db) as database:
        for file in rules or ():
            database.load(file)
        table = database.sql(body) if sql else database.query(body, engine=engine)
    print_rows(table.columns, list(map(tuple, table)), form)
