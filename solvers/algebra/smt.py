"""Asks Z3 whether conditions can hold together. Equal questions are asked once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from math import lcm, prod

import z3

from factran.solvers.algebra import integers, logic
from factran.solvers.algebra.values import FALSE, ONE, TRUE, Value, integer, serial, total

STEP_BUDGET = 300_000
"""Z3's `rlimit` for one question. It counts steps, so the answer is the same on any machine."""

# Z3 would take a Ctrl-C for itself, and answer "unknown".
z3.set_param("ctrl_c", False)

_PRELUDE = "(define-fun tdiv ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))"
_LINEAR = frozenset(["constant", "sum", "nonnegative", "zero", "not", "and", "or"])
_INTERPRETED = frozenset(["quotient", "mod", "modulo", "max", "min", "abs", "choice"])


@dataclass(frozen=True, slots=True)
class Answer:
    is_possible: bool
    """False only if that is proved."""
    example: tuple[int, ...] | None = None
    """The values that were asked for, if a solution was found."""


IMPOSSIBLE = Answer(False)


def ask(
    conditions: Iterable[Value], wanted: Sequence[Value] = (), budget: int = STEP_BUDGET
) -> Answer:
    """An atom that Z3 is not told the meaning of, such as an array element, may have any value."""
    listed = [each for each in dict.fromkeys(conditions) if each is not TRUE]
    if FALSE in listed:
        return IMPOSSIBLE
    if not listed and not wanted:
        return Answer(True, ())
    script = _Script()
    assertions = "".join(f"(assert {script.term(each)})" for each in listed)
    shown = "".join(f"(eval {script.term(each)} :completion true)" for each in wanted)
    return _run(script.declarations + assertions, shown, budget)


def proves(premises: Iterable[Value], claim: Value) -> bool:
    return claim is TRUE or not ask([*premises, logic.negation(claim)]).is_possible


def is_interpreted(value: Value) -> bool:
    return value.op in _LINEAR or (value.op in _INTERPRETED and value.sort == "integer")


@cache
def _context() -> z3.Context:
    context = z3.Context()
    z3.Z3_eval_smtlib2_string(context.ref(), _PRELUDE)
    return context


def _say(commands: str) -> str:
    reply: str = z3.Z3_eval_smtlib2_string(_context().ref(), commands)
    return reply.strip()


@cache
def _run(problem: str, shown: str, budget: int) -> Answer:
    """The incremental solver starts fastest; the other simplifies first, and so decides more."""
    try:
        for check in ("(check-sat)", "(check-sat-using smt)"):
            verdict = _say(f"(push){problem}(set-option :rlimit {budget}){check}")
            lines = _say(f"(set-option :rlimit 0){shown if verdict == 'sat' else ''}(pop)")
            if verdict == "unsat":
                return IMPOSSIBLE
            if verdict == "sat":
                numbers = (line.strip("()").replace(" ", "") for line in lines.splitlines())
                return Answer(True, tuple(map(int, numbers)))
    except (z3.Z3Exception, ValueError):
        # The assertions may still be in force.
        _context.cache_clear()
    return Answer(True)


class _Script:
    """SMT-LIB text. Atoms are numbered as they turn up, so that like questions read alike."""

    def __init__(self) -> None:
        self.declarations = ""
        self.atoms: dict[str, Value] = {}
        self._terms: dict[Value, str] = {}

    def term(self, value: Value) -> str:
        if value not in self._terms:
            self._terms[value] = self._spell(value)
        return self._terms[value]

    def _spell(self, value: Value) -> str:
        op = value.op
        if op == "constant":
            return str(value.data).lower() if value.sort == "logical" else _number(value.data)
        if op == "sum":
            return self._sum(value)
        if op in ("nonnegative", "zero"):
            return f"({'>=' if op == 'nonnegative' else '='} {self.term(value.operands[0])} 0)"
        if op in ("not", "and", "or"):
            return f"({op} {' '.join(map(self.term, value.operands))})"
        if op in _INTERPRETED and value.sort == "integer":
            return self._operation(op, [self.term(each) for each in value.operands])
        name = f"x{len(self.atoms)}"
        self.atoms[name] = value
        self.declarations += (
            f"(declare-const {name} {'Bool' if value.sort == 'logical' else 'Int'})"
        )
        return name

    def _sum(self, value: Value) -> str:
        scale = lcm(*(factor.denominator for factor in value.terms.values()))
        terms = [
            f"(* {_number(int(factor * scale))} {' '.join(map(self.term, monomial))})"
            if monomial
            else _number(int(factor * scale))
            for monomial, factor in value.terms.items()
        ]
        text = f"(+ {' '.join(terms)})"
        return text if scale == 1 else f"(div {text} {scale})"

    def _operation(self, op: str, terms: list[str]) -> str:
        a, b = terms[0], terms[-1]
        match op:
            case "quotient":
                return f"(tdiv {a} {b})"
            case "mod":
                return f"(- {a} (* {b} (tdiv {a} {b})))"
            case "modulo":
                return f"(ite (> {b} 0) (mod {a} {b}) (- (mod (- {a}) {b})))"
            case "abs":
                return f"(abs {a})"
            case "choice":
                return f"(ite {' '.join(terms)})"
        for other in terms[1:]:
            a = f"(let ((a {a}) (b {other})) (ite ({'>' if op == 'max' else '<'} a b) a b))"
        return a


def _number(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"


def project(conditions: Sequence[Value], hidden: Iterable[Value]) -> Value | None:
    """The condition on the other leaves under which some values of `hidden` satisfy these.

    None if they are not linear in those leaves, or if Z3 gives up.
    """
    script, hidden = _Script(), sorted(hidden, key=serial)
    body = " ".join(map(script.term, conditions))
    names = {atom: name for name, atom in script.atoms.items()}
    if any(atom.op != "leaf" and not atom.leaves.isdisjoint(hidden) for atom in names):
        return None
    bound = " ".join(f"({names[each]} Int)" for each in hidden if each in names)
    formula = f"(exists ({bound}) (and true {body}))" if bound else f"(and true {body})"
    projected = _eliminate(f"{script.declarations}{_PRELUDE}(assert {formula})")
    if projected is None:
        return None
    try:
        text = f"{script.declarations}(assert {projected})"
        parts = z3.parse_smt2_string(text, ctx=_context())
        return logic.conjunction(_value(each, script.atoms) for each in parts)
    except (KeyError, z3.Z3Exception):
        return None


@cache
def _eliminate(problem: str) -> str | None:
    """As text, since a formula would keep its context of 16 MB alive."""
    context = z3.Context()
    goal = z3.Goal(ctx=context)
    goal.add(z3.parse_smt2_string(problem, ctx=context))
    try:
        solver = z3.Then("qe", "simplify", ctx=context)
        z3.Z3_update_param_value(context.ref(), "rlimit", str(STEP_BUDGET))
        return str(solver(goal).as_expr().sexpr())
    except z3.Z3Exception:
        return None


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
        case "*":
            return prod(operands, start=ONE)
        case "mod" if b.is_constant and b.data > 0:
            return integers.modulo(a, b)
    raise KeyError(name)
