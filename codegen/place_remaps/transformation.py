"""From the options to edits: place the remappings, write them, and give an account."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.edits import Outcome
from factran.codegen.estimates import estimates_advice
from factran.codegen.place_remaps import account
from factran.codegen.place_remaps.hpf_text import HpfText
from factran.codegen.place_remaps.runnable import MODULE, Runnable
from factran.codegen.selection import names_line, procedures_called, selected
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.remaps import ITERATIONS, LEVELS
from factran.solvers.remaps.analysis import Engine
from factran.solvers.remaps.costs import Costs
from factran.solvers.remaps.counts import distribution_assignments
from factran.solvers.remaps.directives import Lines
from factran.solvers.remaps.hierarchy import place, worthwhile
from factran.solvers.remaps.minima import Minimum, choose_minima
from factran.solvers.remaps.objects import Mapped
from factran.solvers.remaps.placement import Remap
from factran.solvers.remaps.program import Program, Selection
from factran.solvers.remaps.session import Session
from factran.solvers.rows import Facts
from factran.store.errors import FactranError


def transform(
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str] = (),
    level: str = "pure",
    runnable: bool = False,
    iterations: int = ITERATIONS,
    minima: bool = False,
    unconstrained: bool = False,
) -> Outcome:
    if level not in LEVELS:
        raise FactranError(f"there is no level `{level}`", f"Name one of {', '.join(LEVELS)}.")
    if not isinstance(iterations, int) or iterations < 1:
        raise FactranError(f"`{iterations}` is no limit on iterations", "Give 1 or more.")
    facts = Facts(lambda relation: evaluator.table(relation).rows)
    if facts.holds("scope", MODULE):
        return Outcome(advice=["These sources were written by --runnable, and have no HPF left."])
    program = Program(facts)
    if only:
        program = Program(facts, _selection(evaluator, program, only))
    session = Session(program, Engine(evaluator.library), not unconstrained)
    costs, before = Costs(program), list(distribution_assignments(session))
    found: dict[Remap, list[Minimum]] = {}

    def choose(explicit: Session) -> None:
        found.update(choose_minima(explicit, costs, applies=level != "none") if minima else {})

    is_at_rest = place(session, level, iterations, choose)
    outcome = Outcome(declined=list(account.declined(session, moves=level != "none")))
    session.changed(worthwhile(session))
    outcome.changed += account.changes(program, session.placement)
    after = list(distribution_assignments(session))
    outcome.advice += account.minima_lines(program, found)
    if before or after:
        outcome.advice += account.table(costs, before, after)
        counted = (program.proc(each.point.stmt) for each in (*before, *after))
        outcome.advice += estimates_advice(evaluator, counted)
    else:
        outcome.advice.append("The program has no remappings.")
    if not is_at_rest:
        outcome.advice.append(f"It was still changing at --iterations {iterations}.")
    if unconstrained:
        outcome.advice.append("Without the constraint C, the result may be slower, or wrong.")
    if runnable:
        plain = Runnable(program, session.placement, sources)
        outcome.edits += plain.edits()
        files = " and ".join(plain.runtime_files)
        outcome.advice.append(f"Build it as plain Fortran. The run-time module ends {files}.")
    else:
        text = HpfText(program, session.placement, sources)
        text.write(outcome)
        outcome.advice += _beyond_the_standard(program, text.made_dynamic)
    return outcome


@dataclass(frozen=True)
class _Remapping:
    file: str
    line: int
    text: str
    procedures: tuple[str, ...]
    lines: Lines


def _selection(evaluator: Evaluator, program: Program, only: Sequence[str]) -> Selection:
    texts = [(x.lines, x.text, x.scope) for x in program.directives.parts if x.is_executable]
    for stmt in {stmt for calls in program.calls_of.values() for _, stmt in calls}:
        body = program.bodies.around(stmt)
        texts.append((body.statements[stmt].lines, body.statements[stmt].text, body.proc))
    places = [_Remapping(x.file, x.first, text, (proc,), x) for x, text, proc in sorted(texts)]
    chosen = selected(evaluator, places, only, "remapping or call")
    procedures = {proc for each in chosen for proc in each.procedures}
    for name in (each for each in only if not names_line(each)):
        procedures |= procedures_called(evaluator, name, "--only", "")
    return Selection(procedures, {each.lines for each in chosen})


def _beyond_the_standard(program: Program, made_dynamic: Sequence[Mapped]) -> Iterator[str]:
    facts = program.facts
    barred = {piece for piece, _ in facts.rows("common_piece")}
    barred.update(var for _, var in facts.rows("saved_local"))
    names = [f"`{each.id}`" for each in made_dynamic if each.id in barred]
    if names:
        yield (
            f"Standard HPF does not let an array in COMMON, or a saved one, be DYNAMIC. If your "
            f"compiler refuses, move {', '.join(names)} into a module."
        )
