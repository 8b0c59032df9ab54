"""From the probability that arguments are contiguous to clones, and guards that choose them."""

from collections.abc import Sequence

from factran.codegen.avoid_copies import DEFAULT_THRESHOLD
from factran.codegen.avoid_copies.extents import CallText
from factran.codegen.avoid_copies.worklist import Decision, Signature, Worklist
from factran.codegen.copying.copier import Copier
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, uses
from factran.codegen.edits import Outcome
from factran.codegen.estimates import estimates_advice
from factran.codegen.selection import names_line
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import FactranError

_RELATIONS = """
    avoid.array avoid.arrays.reference avoid.arrays.to_the_end avoid.arrays.verbatim avoid.binding
    avoid.bound_value avoid.part_of avoid.parted_by avoid.plainly_strided avoid.refusal
"""
_NAMED = 3


def transform(
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str] = (),
    threshold: float = DEFAULT_THRESHOLD,
) -> Outcome:
    if not (isinstance(threshold, int | float) and 0 <= threshold <= 1):
        raise FactranError(f"`--threshold {threshold}` is no probability", "Give one from 0 to 1.")
    if not (only or evaluator.table("avoid.candidate").rows):
        return Outcome()
    program, outcome = Program(evaluator, sources, "avoid.read", _RELATIONS), Outcome()
    decisions = _decisions(program, program.selected_calls(only), threshold)
    routes = {call: each.route for call, each in decisions.items() if each.route}
    copier = Copier(program, "avoid-copies")
    for call, decision in decisions.items():
        outcome.declined += map(call.remark, decision.notes)
        if decision.route:
            outcome.changed.append(call.remark(_summary(copier, decision)))
        elif not decision.notes and any(map(names_line, only)):
            outcome.declined.append(call.remark("it copies no array"))
    copier.provide(uses(routes), outcome)
    outcome.edits += copier.retarget(routes)
    if callers := {call.statement.scope for call, d in decisions.items() if d.route or d.notes}:
        outcome.advice += estimates_advice(evaluator, callers)
    return outcome


def _decisions(program: Program, calls: Sequence[Call], threshold: float) -> dict[Call, Decision]:
    failed: dict[Signature, str] = {}
    while True:
        worklist = Worklist(program, threshold, failed)
        decisions = {call: worklist.decide(CallText(program, call, ())) for call in calls}
        if worklist.finish():
            return decisions


def _summary(copier: Copier, decision: Decision) -> str:
    names = [f"`{copier.name(case.copy)}`" for case in decision.route]
    listed = ", ".join(names[:_NAMED]) + f" or {len(names) - _NAMED} more" * (len(names) > _NAMED)
    if not decision.route[0].condition:
        return f"calls {listed}, which needs no copy"
    return f"calls {listed} in place of a copy, with probability {decision.probability:.2f}"
