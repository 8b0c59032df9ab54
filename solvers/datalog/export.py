"""Writing shipped relations to files that other tools read."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import duckdb

from factran.solvers.datalog.delimited import (
    QUOTED,
    Dialect,
    cannot_write,
    make_folder,
    write_lines,
)
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.program import Relation
from factran.store.database import quote_text

DECLARATIONS_FILE = "schema.dl"


def flat_name(relation: Relation) -> str:
    """Outside a component, neither Soufflé nor clingo allows a dot in a name."""
    return relation.name.replace(".", "_")


def declaration(relation: Relation, name: str) -> str:
    """With primitive types, so that it needs no other declaration."""
    columns = ", ".join(f"{each.name}: {each.type.kind}" for each in relation.fields)
    return f".decl {name}({columns})"


def _copy(evaluator: Evaluator, query: str, path: Path, options: str) -> None:
    make_folder(path.parent)
    try:
        target = quote_text(str(path.absolute()))
        evaluator.session.execute(f"COPY ({query}) TO {target} ({options})")
    except duckdb.IOException as error:
        raise cannot_write(path, str(error).rpartition(": ")[2]) from error


def _write_text(evaluator: Evaluator, select: str, line: str, path: Path) -> None:
    """One line of text for each row, in the rows' order."""
    query = f"SELECT {line} FROM ({select}) ORDER BY COLUMNS(*)"
    _copy(evaluator, query, path, "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION none")


def _cells(relation: Relation, symbol: str) -> Iterator[str]:
    """Each column as text. `symbol` is the SQL for a symbol, with `{}` for the column."""
    # By position, since SQL would take columns `x` and `X` for one.
    for position, kind in enumerate(relation.kinds, 1):
        yield (symbol if kind == "symbol" else "{}::VARCHAR").format(f"(#{position})")


def write_facts(
    evaluator: Evaluator, select: str, relation: Relation, path: Path, dialect: Dialect
) -> None:
    symbol = """'"' || replace({}, '"', '""') || '"'""" if dialect.quoted else "{}"
    line = f" || {quote_text(dialect.delimiter)} || ".join(_cells(relation, symbol))
    _write_text(evaluator, select, line or "'()'", path)


def _needs_quotes(evaluator: Evaluator, relation: Relation) -> bool:
    text = " || ".join(_cells(relation, "{}")) or "''"
    query = f"FROM ({evaluator.select(relation.name)}) WHERE regexp_matches({text}, '[\\t\\r\\n]')"
    return bool(evaluator.session.execute(f"{query} LIMIT 1"))


def export_facts(evaluator: Evaluator, relations: Sequence[Relation], folder: Path) -> list[str]:
    """Write `NAME.facts`, and the declarations that load them. Returns the quoted relations."""
    lines = ["// Loads the .facts files in this folder: include it, and run `souffle -F FOLDER`.\n"]
    quoted = []
    for relation in relations:
        dialect = QUOTED if _needs_quotes(evaluator, relation) else Dialect()
        file = f"{relation.name}.facts"
        write_facts(evaluator, evaluator.select(relation.name), relation, folder / file, dialect)
        parameters = [f'filename="{file}"'] * ("." in relation.name)
        if dialect.quoted:
            quoted.append(relation.name)
            parameters += ["rfc4180=true", 'delimiter="\\t"']
        name, options = flat_name(relation), f"({', '.join(parameters)})" if parameters else ""
        lines.append(f"\n{declaration(relation, name)}\n.input {name}{options}\n")
    write_lines(folder / DECLARATIONS_FILE, lines)
    return quoted


def lp_name(relation: Relation) -> str:
    return re.sub("^[A-Z]", lambda first: first[0].lower(), flat_name(relation))


def lp_fact(relation: Relation) -> str:
    """SQL for a row as a fact in clingo's language."""
    # These three are all the escapes that clingo knows.
    symbol = r"""'"' || replace(replace(replace({}, '\', '\\'), '"', '\"'), chr(10), '\n') || '"'"""
    name, arguments = lp_name(relation), " || ',' || ".join(_cells(relation, symbol))
    return f"'{name}(' || {arguments} || ').'" if arguments else f"'{name}.'"


def export_lp(evaluator: Evaluator, relations: Sequence[Relation], folder: Path) -> None:
    for relation in relations:
        select = evaluator.select(relation.name)
        _write_text(evaluator, select, lp_fact(relation), folder / f"{relation.name}.lp")


def export_parquet(evaluator: Evaluator, relations: Sequence[Relation], folder: Path) -> None:
    for relation in relations:
        query = f"{evaluator.select(relation.name)} ORDER BY ALL"
        _copy(evaluator, query, folder / f"{relation.name}.parquet", "FORMAT parquet")
