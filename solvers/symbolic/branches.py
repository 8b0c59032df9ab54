"""The conditions under which control takes each edge of a statement."""

from collections.abc import Iterator, Sequence

from factran.solvers.algebra import logic
from factran.solvers.algebra.values import Value
from factran.solvers.model.records import Edge
from factran.solvers.model.regions import LOOP_TEST
from factran.solvers.symbolic.evaluate import Evaluator
from factran.solvers.symbolic.state import opaque


def branch_conditions(evaluator: Evaluator) -> dict[Edge, tuple[Value, ...]]:
    """For each edge, the conditions under which it is taken. Exactly one edge has all of them."""
    statement = evaluator.statement
    edges = statement.edges
    if len(edges) == 1:
        return {edges[0]: ()}
    is_loop_test = statement.kind == LOOP_TEST and statement in evaluator.state.region.headers
    if is_loop_test and evaluator.state.region.do and len(edges) == 2:
        return dict.fromkeys(edges, ())
    fallback = [e for e in edges if e.kind in ("false", "next") or e.head.kind == "default"][:1]
    ordered = [edge for edge in edges if edge not in fallback] + fallback
    tests = [
        _test(edge, evaluator) or opaque(evaluator.state.region, statement, None, "logical", number)
        for number, edge in enumerate(ordered[:-1])
    ]
    return dict(zip(ordered, alternatives(tests), strict=False))


def alternatives(tests: Sequence[Value]) -> Iterator[tuple[Value, ...]]:
    """The conditions of each arm of an IF with these tests, and then those of its ELSE."""
    failed: tuple[Value, ...] = ()
    for test in tests:
        yield (*failed, test)
        failed += (logic.negation(test),)
    yield failed


def _test(edge: Edge, evaluator: Evaluator) -> Value | None:
    statement = edge.tail
    if any(each.kind == "unknown" for each in statement.edges):
        return None
    if edge.kind == "true" and statement.kind in ("if", "else_if", "do_while"):
        return evaluator.condition(statement.operand("condition"))
    selector = statement.operand("selector")
    if edge.kind == "case" and statement.kind == "select_case" and selector:
        return evaluator.case_condition(selector, edge.head.operands)
    return None
