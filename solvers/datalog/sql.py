"""Answering a query written in SQL."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import duckdb

from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.program import Relation, Table
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.syntax import did_you_mean
from factran.store.database import quote_name, quote_text
from factran.store.errors import RuleError

if TYPE_CHECKING:
    from factran.solvers.datalog.rule_file import RuleFile

_NO_TABLE = re.compile(r'Table with name "?(.*?)"? does not exist')


def answer_sql(text: str, evaluator: Evaluator, rules: "RuleFile | None" = None) -> Table:
    """Run one SELECT, in which every public relation, and each of `rules`, is a table."""
    with evaluator.using_rules(rules):
        return _answer(text, evaluator, (rules or evaluator.library).names.relations)


def _answer(text: str, evaluator: Evaluator, public: Mapping[str, Relation]) -> Table:
    session = evaluator.session
    text = text.encode(errors="replace").decode()
    try:
        statements = session.connection.extract_statements(text)
        if [each.type for each in statements] != [duckdb.StatementType.SELECT]:
            raise RuleError(
                "--sql takes one SELECT statement, and cannot change the database",
                "To write relations to files, use `factran export`.",
            )
        [(tree,)] = session.execute(f"SELECT json_serialize_sql({quote_text(text)})")
        mentioned = set(_table_names(json.loads(tree)))
        wanted = [name for name in public if name.lower() in mentioned]
        evaluator.require(public[name].key for name in wanted)
        for name in wanted:
            _create_views(session, name, evaluator.select(public[name].key))
        session.execute("SET python_enable_replacements = false")
        rows = session.execute(text)
        return Table("query", _numbered([each[0] for each in session.connection.description]), rows)
    except duckdb.Error as error:
        cause, _, details = str(error).partition("\n")
        if found := _NO_TABLE.search(cause):
            remedy = did_you_mean(found[1], public, "`factran schema` lists the relations.")
            raise RuleError(f"there is no relation `{found[1]}`", remedy) from error
        raise RuleError(cause, details.strip().replace("\n", "\n  ")) from error


def _table_names(tree: Any) -> Iterator[str]:
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, dict):
            if table := node.get("table_name"):
                yield ".".join(filter(None, (node.get("schema_name"), table))).lower()
            stack += node.values()
        elif isinstance(node, list):
            stack += node


def _create_views(session: Session, name: str, select: str) -> None:
    """A component's relation can be written `instance.name` or `"instance.name"`."""
    session.execute(f"CREATE OR REPLACE VIEW {quote_name(name)} AS {select}")
    if "." in name:
        schema, view = map(quote_name, name.rsplit(".", 1))
        session.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
        session.execute(f"CREATE OR REPLACE VIEW {schema}.{view} AS {select}")


def _numbered(names: list[str]) -> tuple[str, ...]:
    """SQL may give two columns one name, and a JSON object cannot."""
    result: list[str] = []
    for name in names:
        candidates = (name, *(f"{name}_{number}" for number in range(1, len(names) + 1)))
        result.append(next(each for each in candidates if each not in result))
    return tuple(result)
