"""Which variables a rule binds, and which of an aggregate's variables come from outside it.

Soufflé's conventions, which `normalize` makes explicit:

- A variable that is bound outside an aggregate is *injected* into it, unless the aggregate's
  target mentions it: then the inner one is another variable.
- One that is used outside, and bound only inside a `min` or `max`, is a *witness*: it takes each
  value with which the extreme is reached.
- Any other is local.
"""

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from itertools import count

from factran.solvers.datalog.syntax import (
    Aggregate,
    Atom,
    Cast,
    Constraint,
    Literal,
    Operation,
    Rewrite,
    Rule,
    Term,
    Variable,
    Wildcard,
    did_you_mean,
    variables,
    walk,
)


def normalize(rule: Rule) -> Rule:
    """Give locals unique names, and leave aggregates and `range` only as `variable = it`."""
    _check_wildcards(rule)
    serial = count()
    hoisted: list[Literal] = []
    head = replace(rule.head, arguments=_hoist(rule.head.arguments, hoisted, serial))
    scoped = Rule(rule.at, head, _scope((*rule.body, *hoisted), (head,), frozenset(), serial))
    check_bound(scoped)
    return scoped


def check_bound(rule: Rule) -> None:
    _check_bound(rule.body, rule.head.arguments, frozenset())


def is_generator(term: Term | Literal) -> bool:
    return isinstance(term, Aggregate) or (isinstance(term, Operation) and term.operator == "range")


def inputs(term: Term) -> Set[str]:
    """The variables that must have values before this term has one."""
    if isinstance(term, Aggregate):
        return set(term.injected)
    return variables([term], aggregates=False).keys()


def uncast(term: Term) -> Term:
    while isinstance(term, Cast):
        term = term.arguments[0]
    return term


def bound_variables(body: Iterable[Literal], given: Set[str] = frozenset()) -> set[str]:
    bound = set(given)
    equations: list[tuple[Term, Term]] = []
    for literal in body:
        if isinstance(literal, Constraint):
            if literal.operator == "=":
                left, right = literal.arguments
                equations += [(uncast(left), right), (uncast(right), left)]
        elif not literal.negated:
            terms = map(uncast, literal.arguments)
            bound.update(term.name for term in terms if isinstance(term, Variable))
    while fresh := {
        left.name
        for left, right in equations
        if isinstance(left, Variable) and left.name not in bound and inputs(right) <= bound
    }:
        bound |= fresh
    return bound


def _hoist(terms: Iterable[Term], into: list[Literal], serial: Iterator[int]) -> tuple[Term, ...]:
    result = []
    for term in terms:
        if isinstance(term, Operation | Cast):
            term = replace(term, arguments=_hoist(term.arguments, into, serial))
        if is_generator(term):
            variable = Variable(term.at, f"#{next(serial)}")
            into.append(Constraint(term.at, "=", (variable, term)))
            term = variable
        result.append(term)
    return tuple(result)


def _scope(
    written: Iterable[Literal],
    users: tuple[Term | Literal, ...],
    given: Set[str],
    serial: Iterator[int],
) -> tuple[Literal, ...]:
    """Normalize one body. `users` read its variables, and `given` are bound around it."""
    body: list[Literal] = []
    for literal in written:
        arguments = _hoist(literal.arguments, body, serial)
        body.append(replace(literal, arguments=arguments))
    outside = variables([*users, *body], aggregates=False)
    result: list[Literal] = []
    for literal in body:
        aggregate = literal.arguments[-1] if literal.arguments else None
        if not isinstance(aggregate, Aggregate):
            result.append(literal)
            continue
        bound = bound_variables((other for other in body if other is not literal), given)
        inside = variables([aggregate])
        in_target = variables([aggregate.target] if aggregate.target else [])
        injected = [name for name in inside if name in bound and name not in in_target]
        shadowed = in_target.keys() & bound_variables(body, given)
        witnesses = [name for name in inside if name in outside and name not in bound | shadowed]
        value = literal.arguments[0]
        if witnesses:
            _check_witnesses(aggregate, [outside[name] for name in witnesses], body, given)
            copy = _with_fresh_names(aggregate, {*injected, *witnesses}, serial)
            reaches = Constraint(aggregate.at, "=", (copy.target or value, value))
            result += _scope((*copy.body, reaches), (), bound, serial)
        scoped = _scope_aggregate(
            _with_fresh_names(aggregate, {*injected}, serial), injected, serial
        )
        result.append(replace(literal, arguments=(value, scoped)))
    return tuple(result)


def _with_fresh_names(aggregate: Aggregate, kept: Set[str], serial: Iterator[int]) -> Aggregate:
    suffix = f"#{next(serial)}"

    def rename(_: Term, term: Term) -> Term:
        if isinstance(term, Variable) and term.name not in kept:
            return replace(term, name=term.name + suffix)
        return term

    rewrite = Rewrite(rename)
    target = aggregate.target and rewrite.term(aggregate.target)
    return replace(aggregate, target=target, body=rewrite.body(aggregate.body))


def _scope_aggregate(aggregate: Aggregate, injected: list[str], serial: Iterator[int]) -> Aggregate:
    body, target = aggregate.body, aggregate.target
    positive = [each for each in body if isinstance(each, Atom) and not each.negated]
    names = [node.name for node in walk(positive) if isinstance(node, Variable)]
    # Soufflé scans a lone atom in place. Any other body it first stores in a relation, which has
    # a column for each named variable and none for a wildcard.
    distinct = (
        len(positive) > 1
        or len(names) > len(set(names))
        or any(is_generator(node) for node in walk((*body, target) if target else body))
    )
    if target and not isinstance(target, Variable):
        value = Variable(target.at, f"value#{next(serial)}")
        body, target = (*body, Constraint(target.at, "=", (value, target))), value
    body = _scope(body, (target,) if target else (), set(injected), serial)
    return replace(aggregate, target=target, body=body, injected=(*injected,), distinct=distinct)


def _check_witnesses(
    aggregate: Aggregate, witnesses: list[Variable], body: list[Literal], given: Set[str]
) -> None:
    dependent = bound_variables(body, given)
    for witness in witnesses:
        name, function = witness.written, aggregate.function
        if witness.name in dependent:
            raise witness.at.error(
                f"`{name}` depends on this `{function}`, and is also used inside it",
                "Give the variable inside the braces another name.",
            )
        if function not in ("min", "max"):
            raise witness.at.error(
                f"`{name}` is bound only inside `{function}`, so it has no value outside",
                f"To get one result for each `{name}`, bind it by an atom outside the braces too.",
            )
        if aggregate.target and witness.name in variables([aggregate.target]):
            raise witness.at.error(
                f"`{name}` is what `{function}` ranges over, so it has no value outside",
                f"Use the result of `{function}`, or copy `{name}` to a new variable inside.",
            )


def _check_wildcards(rule: Rule) -> None:
    for node in walk([rule.head, *rule.body]):
        if isinstance(node, Aggregate):
            operands: Iterable[Term | None] = (node.target,)
        elif node is rule.head or isinstance(node, Constraint | Operation | Cast):
            operands = node.arguments
        else:
            continue
        for operand in operands:
            if isinstance(operand, Wildcard):
                raise operand.at.error(
                    "`_` stands for any value, so it can only be an argument of a body's atom",
                    "Write a variable that the body binds, or a constant.",
                )


def _check_bound(body: tuple[Literal, ...], results: tuple[Term, ...], given: Set[str]) -> None:
    bound = bound_variables(body, given)
    aggregates = [node for node in walk(body, aggregates=False) if isinstance(node, Aggregate)]
    used = variables([*results, *body], aggregates=False)
    unbound = [variable for name, variable in used.items() if name not in bound]
    # A variable that an equation would bind is only a symptom of the one that the equation lacks.
    equated = {
        term.name
        for literal in body
        if isinstance(literal, Constraint) and literal.operator == "="
        for term in literal.arguments
        if isinstance(term, Variable)
    }
    if unbound:
        variable = min(unbound, key=lambda each: (not each.written, each.name in equated))
        negated = variables(each for each in body if isinstance(each, Atom) and each.negated)
        remedy = "Bind it in a positive atom, or with `=`; put text in double quotes."
        if variable.name in negated:
            remedy = "A negated atom binds nothing: bind it in a positive atom, or write `_`."
        elif "#" in variable.name:
            remedy = "An aggregate's value can use only variables that its own body binds."
        others = [used[name].written for name in used if name in bound]
        raise variable.at.error(
            f"variable `{variable.written}` is not bound",
            did_you_mean(variable.written, set(others) - {variable.written}, remedy),
        )
    for aggregate in aggregates:
        target = (aggregate.target,) if aggregate.target else ()
        _check_bound(aggregate.body, target, set(aggregate.injected))
