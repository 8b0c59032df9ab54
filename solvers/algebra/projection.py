"""Has Z3 eliminate variables from conditions."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from math import prod

import z3

from factran.solvers.algebra import integers, logic
from factran.solvers.algebra.smt import STEP_BUDGET, shared_context
from factran.solvers.algebra.smt_text import PRELUDE, Script
from factran.solvers.algebra.values import FALSE, ONE, TRUE, Value, integer, serial, total

_ONE_GOAL = re.compile(r"\(goals\s+\(goal(.*):precision precise :depth \d+\)\s+\)\s*", re.DOTALL)


def project(conditions: Sequence[Value], hidden: Iterable[Value]) -> Value | None:
    """The condition on the other leaves under which some values of `hidden` satisfy these.

    None if they are not linear in those leaves, or if Z3 gives up.
    """
    script, hidden = Script(), sorted(hidden, key=serial)
    body = " ".join(map(script.term, conditions))
    names = {atom: name for name, atom in script.atoms.items()}
    if any(atom.op != "leaf" and not atom.leaves.isdisjoint(hidden) for atom in names):
        return None
    # Z3's `qe` can be wrong where a hidden variable is divided.
    if any(_divides(each) and not each.leaves.isdisjoint(hidden) for each in script.terms):
        return None
    bound = " ".join(f"({names[each]} Int)" for each in hidden if each in names)
    formula = f"(exists ({bound}) (and true {body}))" if bound else f"(and true {body})"
    projected = _eliminate(f"{script.declarations}{PRELUDE}(assert {formula})", STEP_BUDGET)
    if projected is None:
        return None
    try:
        text = f"{script.declarations}(assert {projected})"
        parts = z3.parse_smt2_string(text, ctx=shared_context())
        return logic.conjunction(_value(each, script.atoms) for each in parts)
    except (KeyError, z3.Z3Exception):
        return None


def _divides(value: Value) -> bool:
    has_fraction = value.op == "sum" and any(c.denominator > 1 for c in value.terms.values())
    return has_fraction or value.op in ("quotient", "mod", "modulo")


@cache
def _eliminate(problem: str, budget: int) -> str | None:
    """A tactic heeds `rlimit` only when SMT-LIB text applies it."""
    context = z3.Context()
    try:
        commands = f"{problem}(set-option :rlimit {budget})(apply (then qe simplify))"
        goals = z3.Z3_eval_smtlib2_string(context.ref(), commands)
    except z3.Z3Exception:
        return None
    finally:
        z3.set_param("rlimit", 0)  # The option is the process's, not the context's.
    found = _ONE_GOAL.fullmatch(goals)
    return found and f"(and true {found[1]})"


def _value(x: z3.ExprRef, atoms: dict[str, Value]) -> Value:
    """Raises KeyError for what has no form as a value."""
    if z3.is_int_value(x):
        return integer(x.as_long())
    if not z3.is_app(x):
        raise KeyError(x)
    name, operands = x.decl().name(), [_value(each, atoms) for each in x.children()]
    if not operands:
        return {**atoms, "true": TRUE, "false": FALSE}[name]
    a, b = operands[0], operands[-1]
    match name:
        case "and" | "or":
            return (logic.conjunction if name == "and" else logic.disjunction)(operands)
        case "not":
            return logic.negation(a)
        case "<=" | ">=":
            return logic.at_most(*((a, b) if name == "<=" else (b, a)))
        case "=" if a.sort == "integer":
            return logic.equal(a, b)
        case "+":
            return total(operands)
        case "-" if len(operands) == 1:
            return -a
        case "*":
            return prod(operands, start=ONE)
        case "mod" if b.is_constant and b.data > 0:
            return integers.modulo(a, b)
    raise KeyError(name)
