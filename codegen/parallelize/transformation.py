"""From the verdicts to edits: plan each safe loop, choose among them, and write the directives."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from factran.codegen.do_loops import DoLoop
from factran.codegen.edits import DeclinedError, Outcome, Remark
from factran.codegen.estimates import estimates_advice
from factran.codegen.fresh import FreshNames
from factran.codegen.loop_nests import named_loops, source_loops
from factran.codegen.outline import Outline
from factran.codegen.parallelize import DEFAULT_MIN_WORK
from factran.codegen.parallelize.choice import choose, why_not
from factran.codegen.parallelize.declarations import RISKY_KILOBYTES, Declarations
from factran.codegen.parallelize.directives import ParallelLoop
from factran.codegen.parallelize.large_locals import to_heap
from factran.codegen.parallelize.plans import Plan
from factran.codegen.parallelize.wavefronts import Wavefront
from factran.codegen.parallelize.weighing import NotWorthItError, plan_loop, plan_wavefront
from factran.codegen.relations import Relations
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import FactranError

_RELATIONS = """
    copies.clause copies.keeps_index copies.needs_original copies.unsized estimated.always_entered
    estimated.cost estimated.factor estimated.uneven in_loop is_library loop_blocker loop_condition
    loop_parent per_thread.clash per_thread.copy_in per_thread.copy_out per_thread.meets
    per_thread.needs per_thread.statement_of per_thread.supersedes plan.ambiguous plan.changing
    plan.collapsible plan.growth plan.implicit plan.jumps plan.named_at plan.refusal plan.unit_size
    reach.callee reach.candidate reach.encloses reach.hidden_intrinsic reach.needed_intrinsic
    reach.visible spans.bounds spans.cut spans.named_constant spans.unsure stack.bulky
    stack.large_block stack.moved stack.on_heap stack.saveable storage structure.is_taken
    unknown_call wavefronts.ordered written.size written.temporaries
"""


def transform(
    evaluator: Evaluator,
    sources: Sources,
    only: Sequence[str] = (),
    min_work: int = DEFAULT_MIN_WORK,
) -> Outcome:
    if not (isinstance(min_work, int) and min_work >= 0):
        raise FactranError(f"`--min-work {min_work}` is no amount of work", "Give 0 or more.")
    loops = None
    if only:
        named = named_loops(evaluator, source_loops(evaluator), only)
        loops = {copy for loop in named for copy in loop.copies}
    relations = Relations(evaluator, _RELATIONS.split())
    outcome = _Parallelization(relations, sources).run(loops, min_work)
    if min_work and outcome.edits:
        with_loops = {
            relations.statements[loop].scope for (loop,) in relations.rows("reach.candidate")
        }
        outcome.advice += estimates_advice(evaluator, with_loops)
    return outcome


class _Parallelization:
    def __init__(self, relations: Relations, sources: Sources) -> None:
        self.relations, self.sources = relations, sources
        self.fresh = FreshNames(sources, relations.statements.values())
        self.declarations = Declarations(relations, sources, self.fresh)
        self.outcome = Outcome()
        self.reasons: dict[str, DeclinedError] = {}
        self._bodies: defaultdict[str, list[str]] = defaultdict(list)
        for statement, loop in relations.rows("in_loop"):
            self._bodies[loop].append(statement)

    def run(self, only: Collection[str] | None, min_work: int) -> Outcome:
        relations, plans = self.relations, {}
        loops = [row[0] for row in relations.rows("loop") if only is None or row[0] in only]
        safe = [loop for loop in loops if relations.holds("reach.candidate", loop)]
        waves = {loop for loop in safe if relations.holds("wavefronts.ordered", loop)}
        # A wavefront is a serial loop, and nothing but an estimate speaks for it.
        for loop in (each for each in safe if min_work or each not in waves):
            try:
                plans[loop] = self._plan(loop, min_work)
            except DeclinedError as reason:
                self.reasons[loop] = reason
        while (chosen := self._write(plans)) is None:
            plans = {loop: plan for loop, plan in plans.items() if loop not in self.reasons}
        self.outcome.declined += self._declined([n for n in safe if n not in waves], chosen)
        for loop in sorted({*loops} - {*chosen}) if only is not None else ():
            for *_, message in relations.of("loop_blocker", loop)[:1]:
                self.outcome.declined.append(self._remark(loop, f"it is serial: {message}"))
        return self.outcome

    def _text(self, loop: str) -> DoLoop:
        source = self.sources[self.relations.statements[loop].file]
        return DoLoop(self.relations, source, self._bodies[loop], loop)

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.relations, self.sources)

    @cached_property
    def _asking_for_openmp(self) -> set[str]:
        """The scopes whose cpp lines test `_OPENMP`."""
        return {
            scope
            for scope, _, _, file, first, last in self.relations.rows("scope")
            if file in self.sources
            and any("_OPENMP" in line for line in self.sources[file].lines[first:last])
        }

    def _plan(self, loop: str, min_work: int) -> Plan:
        for reason in self.relations.values("plan.refusal", loop):
            raise DeclinedError(reason)
        scopes = [
            self.relations.statements[loop].scope,
            *self.relations.values("reach.callee", loop),
        ]
        if not self._asking_for_openmp.isdisjoint(scopes):
            raise DeclinedError("`_OPENMP` would turn on lines that were not analyzed")
        plan = self._weighed(loop, min_work)
        # A trial, so that the choice is among loops whose edits can be made.
        units = self.relations.values("per_thread.needs", loop)
        self.fresh.take_back_labels()
        self._writer(plan, units).edits()
        list(self.declarations.threadprivate(units) if units else ())
        if moved := self.relations.values("stack.moved", loop):
            to_heap(self._outline, moved)
        return plan

    def _weighed(self, loop: str, min_work: int) -> Plan:
        for id_ in self.relations.values("wavefronts.ordered", loop):
            return plan_wavefront(self.relations, self._text(loop), self._text(id_), min_work)
        inner = None
        for id_ in self.relations.values("plan.collapsible", loop):
            with suppress(DeclinedError):
                inner = self._text(id_)
        return plan_loop(self.relations, self._text(loop), inner, min_work)

    def _writer(self, plan: Plan, units: Collection[str]) -> ParallelLoop:
        return (Wavefront if plan.inner else ParallelLoop)(self.relations, plan, units, self.fresh)

    def _write(self, plans: dict[str, Plan]) -> list[str] | None:
        """The loops that were made parallel, or None if one had to be declined after all."""
        relations, outcome = self.relations, Outcome()
        chosen = choose(relations, {loop: plan.gain for loop, plan in plans.items()})
        chosen.sort(key=lambda loop: self._remark(loop, ""))
        units = {unit for loop in chosen for unit in relations.values("per_thread.needs", loop)}
        self.fresh.take_back_labels()
        for edit, remark in self.declarations.threadprivate(units):
            outcome.edits.append(edit)
            outcome.changed.append(remark)
        if chosen:
            threaded = {proc for loop in chosen for proc in relations.values("reach.callee", loop)}
            self.declarations.keep_static(threaded, outcome)
            if moved := {var for loop in chosen for var in relations.values("stack.moved", loop)}:
                edits, remarks = to_heap(self._outline, sorted(moved))
                outcome.edits += edits
                outcome.changed += remarks
            outcome.advice[:0] = self._advice(chosen, bool(threaded), units)
        for loop in chosen:
            parallel = self._writer(plans[loop], units)
            try:
                outcome.edits += parallel.edits()
            except DeclinedError as reason:
                self.reasons[loop] = reason
                return None
            outcome.changed.append(self._remark(loop, parallel.summary))
        self.outcome = outcome
        return chosen

    def _advice(self, chosen: list[str], has_calls: bool, units: Collection[str]) -> Iterator[str]:
        yield "Compile every file, and link, with -fopenmp."
        large = {b for loop in chosen for b in self.relations.values("stack.large_block", loop)}
        if large:
            yield (
                "Compile with -Og, -O1 or higher: at -O0, gfortran reserves stack for all of "
                f"{' and '.join(sorted(large))} in a parallel loop."
            )
        temporaries = self.relations.rows("written.temporaries")
        id_, kilobytes = max(temporaries, key=lambda row: (row[1], row[0]), default=("", 0))
        if kilobytes > RISKY_KILOBYTES:
            statement = self.relations.statements[id_]
            yield (
                f"With OpenMP, the temporary arrays of {statement.file}:{statement.line} may take "
                f"{kilobytes} kB of stack. Raise the limit with `ulimit -s`."
            )
        if has_calls:
            yield (
                "Parallel loops call routines, whose local arrays must not be static: "
                "leave out -fno-automatic and -fmax-stack-var-size."
            )
        blocks = sorted(unit for unit in units if unit.endswith("/"))
        if blocks and self.relations.rows("unknown_call"):
            yield f"A routine without source that declares {' or '.join(blocks)} will not link."

    def _declined(self, safe: list[str], chosen: list[str]) -> Iterator[Remark]:
        """Nothing is said of a loop within one that is parallel, or that is too small as it is."""
        relations = self.relations
        small = [loop for loop, why in self.reasons.items() if isinstance(why, NotWorthItError)]
        silent = {*chosen, *(loop for (loop,) in relations.rows("structure.is_taken"))}
        silent.update(each for loop in chosen for each in relations.values("reach.encloses", loop))
        silent.update(
            {each for loop in small for each in relations.values("reach.encloses", loop)} & {*small}
        )
        for loop in safe:
            if loop not in silent:
                reason = self.reasons.get(loop) or why_not(relations, loop, chosen)
                yield self._remark(loop, str(reason))

    def _remark(self, loop: str, text: str) -> Remark:
        return self.relations.statements[loop].remark(text)
