"""Turning DuckDB's refusal of a stratum's SQL into an error at the rule that caused it."""

import duckdb

from factran.solvers.datalog.fixpoint import UNDEFINED
from factran.solvers.datalog.limits import EXCEEDED, Guard
from factran.solvers.datalog.program import Relation, Stratum, name_of
from factran.solvers.datalog.session import Session
from factran.solvers.datalog.syntax import Constant, Constraint, walk
from factran.store.errors import RuleError


def out_of_memory(relation: Relation) -> RuleError:
    return relation.at.error(
        f"ran out of memory while evaluating `{relation.name}`",
        "Look for atoms that share no variable, and for arithmetic that recurses for ever. "
        "`run --max-memory` or FACTRAN_MAX_MEMORY sets the limit.",
    )


def refusal(
    error: duckdb.Error, stratum: Stratum, guard: Guard | None, session: Session
) -> Exception:
    message = str(error).splitlines()[0]
    if guard and (found := EXCEEDED.search(message)):
        return guard.refusal(name_of(guard.rule.head.relation), found[1])
    if found := UNDEFINED.search(message):
        return stratum.rules[int(found[1])].at.error(
            "this rule computes an undefined value",
            "It divides by zero, converts something that is no number, or cuts a character in "
            "two with `substr`. Add a condition that rules the case out.",
        )
    if pattern := _bad_pattern(stratum, session):
        return pattern.at.error(
            f"cannot use this regular expression ({message.partition(': ')[2]})",
            "Correct it. For back-references and look-ahead, use `--engine souffle`.",
        )
    return error


def _bad_pattern(stratum: Stratum, session: Session) -> Constraint | None:
    """The first `match` whose pattern DuckDB rejects, else one whose pattern is computed."""
    computed = None
    for node in walk(literal for rule in stratum.rules for literal in rule.body):
        if isinstance(node, Constraint) and node.operator.endswith("match"):
            if not isinstance(pattern := node.arguments[0], Constant):
                computed = node
                continue
            try:
                session.execute("SELECT regexp_full_match('', ?)", pattern.value)
            except duckdb.InvalidInputException:
                return node
    return computed
