"""`factran query`."""

from typing import Annotated

import typer

from factran.commands.options import (
    DEFAULT_DATABASE,
    DatabaseOption,
    Engine,
    EngineOption,
    Format,
    FormatOption,
)
from factran.store.errors import FactranError


def query(
    body: Annotated[str, typer.Argument(metavar="BODY", help="""Such as 'gmod("dgemm", v)'.""")],
    sql: Annotated[bool, typer.Option("--sql", help="BODY is a SQL SELECT statement.")] = False,
    form: FormatOption = Format.TABLE,
    engine: EngineOption = Engine.DUCKDB,
    db: DatabaseOption = DEFAULT_DATABASE,
) -> None:
    """Answer a Datalog rule body, or SQL."""
    from factran.solvers.datalog.evaluator import Evaluator
    from factran.solvers.datalog.library import load_library
    from factran.store.database import Database
    from factran.tables import print_rows

    if sql and engine is Engine.SOUFFLE:
        raise FactranError("Soufflé does not run SQL", "Leave out --sql or --engine.")
    library = load_library()
    with Database(db) as database:
        if sql:
            from factran.solvers.datalog.sql import answer_sql

            table = answer_sql(body, Evaluator(library, database))
        else:
            from factran.solvers.datalog.query import answer_query, read_query

            parsed = read_query(body, library)
            if engine is Engine.SOUFFLE:
                from factran.solvers.datalog.souffle import answer_on_souffle

                table = answer_on_souffle(parsed, library, database)
            else:
                table = answer_query(parsed, Evaluator(library, database))
    print_rows(table.columns, table.rows, form)
