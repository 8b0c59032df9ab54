"""Asks Z3 whether conditions can hold together.

Equal questions are asked once. And where some conditions cannot hold together, Z3 names a few that
are the cause: whatever has those few is not asked at all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cache

import z3

from factran.solvers.algebra import logic
from factran.solvers.algebra.smt_text import PRELUDE, Script
from factran.solvers.algebra.values import FALSE, TRUE, Value, serial

STEP_BUDGET = 300_000
"""Z3's `rlimit` for one try. It counts steps, so the answer is the same on any machine."""

_QUICK_SHARE = 5
_THOROUGH_CHECKS = (
    "(check-sat-using smt)",
    "(check-sat-using (then simplify propagate-values solve-eqs (! simplify :som true) smt))",
    "(check-sat)",
)

# Z3 would take a Ctrl-C for itself, and answer "unknown".
z3.set_param("ctrl_c", False)


@dataclass(frozen=True, slots=True)
class Answer:
    is_possible: bool
    """False only if that is proved."""
    example: tuple[int, ...] | None = None
    """The values that were asked for, if a solution was found."""


IMPOSSIBLE = Answer(False)

_contradictions: defaultdict[Value, list[frozenset[Value]]] = defaultdict(list)
"""Sets of conditions that cannot hold together, by their newest member."""


def ask(
    conditions: Iterable[Value], wanted: Sequence[Value] = (), budget: int = STEP_BUDGET
) -> Answer:
    """An atom that Z3 is not told the meaning of, such as an array element, may have any value."""
    parts = dict.fromkeys(part for each in conditions for part in logic.conjuncts(each))
    if _is_known_impossible(parts.keys()):
        return IMPOSSIBLE
    if not parts and not wanted:
        return Answer(True, ())
    script, listed = Script(), list(parts)
    claims = "\n".join(map(script.claim, listed))
    shown = "".join(f"(eval {script.term(each)} :completion true)" for each in wanted)
    answer, core = _run(script.declarations, claims, shown, budget)
    if causes := frozenset(listed[n] for n in core):
        _contradictions[max(causes, key=serial)].append(causes)
    return answer


def _is_known_impossible(conditions: Set[Value]) -> bool:
    return FALSE in conditions or any(
        causes <= conditions
        for each in conditions & _contradictions.keys()
        for causes in _contradictions[each]
    )


def proves(premises: Iterable[Value], claim: Value) -> bool:
    return claim is TRUE or not ask([*premises, logic.negation(claim)]).is_possible


def forget_answers() -> None:
    """Z3's examples depend on what it was asked before."""
    _contradictions.clear()
    _run.cache_clear()
    shared_context.cache_clear()


@cache
def shared_context() -> z3.Context:
    context = z3.Context()
    z3.Z3_eval_smtlib2_string(context.ref(), f"(set-option :produce-unsat-cores true){PRELUDE}")
    return context


def _say(commands: str) -> str:
    reply: str = z3.Z3_eval_smtlib2_string(shared_context().ref(), commands)
    return reply.strip()


@cache
def _run(declarations: str, claims: str, shown: str, budget: int) -> tuple[Answer, tuple[int, ...]]:
    """`claims` has a line for each. With the answer go the numbers of those that rule it out."""
    try:
        for assertions, check, steps in _tries(claims.splitlines(), budget):
            verdict = _say(f"(push){declarations}{assertions}(set-option :rlimit {steps}){check}")
            details = {"sat": shown, "unsat": "(get-unsat-core)"}.get(verdict, "")
            reply = _say(f"(set-option :rlimit 0){details}(pop)")
            if verdict == "unsat":
                return IMPOSSIBLE, tuple(int(name[1:]) for name in reply.strip("()").split())
            if verdict == "sat":
                numbers = (line.strip("()").replace(" ", "") for line in reply.splitlines())
                return Answer(True, tuple(map(int, numbers))), ()
    except (z3.Z3Exception, ValueError):
        # The assertions may still be in force. So may the budget, which is the process's.
        shared_context.cache_clear()
        z3.set_param("rlimit", 0)
    return Answer(True), ()


def _tries(claims: Sequence[str], budget: int) -> Iterator[tuple[str, str, int]]:
    """The incremental solver starts fastest, and tells which of the named claims are at fault.

    The other tries simplify first, which names would hinder. On products of variables each decides
    some questions that the rest do not.
    """
    named = "".join(f"(assert (! {claim} :named c{n}))" for n, claim in enumerate(claims))
    yield named, "(check-sat)", budget // _QUICK_SHARE + 1
    for check in _THOROUGH_CHECKS:
        yield "".join(f"(assert {claim})" for claim in claims), check, budget
