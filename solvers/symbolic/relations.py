"""The symbolic analysis as relations. rules/symbolic.dl says what each row means."""

from collections.abc import Iterator

from factran.solvers.algebra.ranges import ANY, Interval, Knowledge
from factran.solvers.algebra.text import constant_text
from factran.solvers.algebra.values import Value
from factran.solvers.catalog import Row, Shared
from factran.solvers.model.records import Procedure
from factran.solvers.symbolic.analysis import SymbolicAnalysis
from factran.solvers.symbolic.contexts import Context
from factran.solvers.symbolic.intervals import Intervals
from factran.solvers.symbolic.names import Names
from factran.solvers.symbolic.operations import fits
from factran.solvers.symbolic.procedure import ProcedureValues
from factran.solvers.symbolic.state import CONTENT, Key

_GUARDED = frozenset(["do", "do_while", "do_concurrent", "do_forever", "call"])


def solve(relation: str, shared: Shared) -> Iterator[Row]:
    analysis = shared.get(SymbolicAnalysis)
    for procedure in analysis.program.procedures.values():
        yield from getattr(_Rows(analysis, procedure), relation)()


class _Rows:
    """One procedure's rows, with a method for each relation."""

    def __init__(self, analysis: SymbolicAnalysis, procedure: Procedure) -> None:
        self.analysis = analysis
        self.procedure = procedure
        self.values: ProcedureValues = analysis.values[procedure.id]
        self.names = Names(analysis, self.values)

    def _variables(self) -> Iterator[tuple[str, Value]]:
        """The inputs that are whole variables."""
        for symbol in self.analysis.inputs(self.procedure):
            if symbol.data.key == Key(CONTENT, symbol.data.key.root):
                yield symbol.data.key.root, symbol

    def _in_every_context(self) -> Intervals:
        return Intervals(self.values, self.analysis.context(self.procedure).without_relations())

    def constant(self) -> Iterator[Row]:
        context = self.analysis.context(self.procedure)
        evaluator = self.values.at(self.procedure.entry)
        for location, symbol in self._variables():
            value = evaluator.initial_value(
                self.analysis.fixed.get(location)
            ) or context.values.get(symbol)
            kind = self.analysis.program.declarations[location][0].kind
            if value and value.is_constant and (value.sort != "integer" or fits(value, kind)):
                yield self.procedure.id, location, constant_text(value)

    def entry_range(self) -> Iterator[Row]:
        context = self.analysis.context(self.procedure)
        evaluator = self.values.at(self.procedure.entry)
        for location, symbol in self._variables():
            fixed = evaluator.initial_value(self.analysis.fixed.get(location))
            known = Context({symbol: fixed}) if fixed else context
            if symbol.sort == "integer" and (interval := known.range(symbol)) != ANY:
                yield self.procedure.id, location, *_limits(interval)

    def linear_relation(self) -> Iterator[Row]:
        context = self.analysis.context(self.procedure)
        for location, symbol in self._variables():
            value = context.values.get(symbol)
            if value and not value.is_constant and (text := self.names(value)):
                yield self.procedure.id, location, text

    def calling_context(self) -> Iterator[Row]:
        for context in self.analysis.contexts[self.procedure.id]:
            parts = [f"{self.names(s)} = {self.names(v)}" for s, v in context.values.items()]
            parts += [
                f"{self.names(s)} in {':'.join(_limits(r))}" for s, r in context.ranges.items()
            ]
            yield self.procedure.id, ", ".join(sorted(parts))

    def contexts_merged(self) -> Iterator[Row]:
        if self.procedure.id in self.analysis.merged_contexts:
            yield (self.procedure.id,)

    def return_value(self) -> Iterator[Row]:
        summary = self.analysis.summaries[self.procedure.id]
        for key, value in summary.changes(summary.own | summary.shared).items():
            is_known = all(each.data.kind == "start" for each in value.leaves)
            if key == Key(CONTENT, key.root) and is_known and (text := self.names(value)):
                yield self.procedure.id, key.root, text

    def _integer_reads(self) -> Iterator[tuple[str, Value, Knowledge]]:
        intervals = self._in_every_context()
        known: dict[object, Knowledge] = {}
        for statement in self.values.states:
            reads = [
                each.node
                for each in statement.accesses
                if each.mode in ("read", "argument")
                and each.node.type == "integer"
                and each.node.rank == 0
            ]
            if reads and not self.values.is_dead(statement):
                evaluator, state = self.values.at(statement), self.values.states[statement]
                if (state.region, state.path) not in known:
                    known[state.region, state.path] = intervals.knowing(
                        self.values.conditions_in(state)
                    )
                knowledge = known[state.region, state.path]
                for x in reads:
                    if x.statement is statement and (value := evaluator.value(x)):
                        yield x.id, knowledge.simplified(intervals.specialized(value)), knowledge

    def symbolic_value(self) -> Iterator[Row]:
        for id_, value, _ in self._integer_reads():
            if text := self.names(value):
                yield id_, text

    def value_range(self) -> Iterator[Row]:
        for id_, value, knowledge in self._integer_reads():
            if (interval := knowledge.range(value)) != ANY:
                yield id_, *_limits(interval)

    def induction_variable(self) -> Iterator[Row]:
        intervals = self._in_every_context()
        for loop, iterations in self.values.loops.items():
            knowledge = intervals.knowing(
                [*self.values.conditions_in(iterations.before), *iterations.facts]
            )
            for key in iterations.inductions():
                value = knowledge.simplified(intervals.specialized(iterations.at_start(key)))
                if key == Key(CONTENT, key.root) and (text := self.names(value)):
                    id_ = (loop.do or loop.headers[0]).id.rstrip("?")
                    yield id_, key.root, iterations.order(key), text

    def trip_count(self) -> Iterator[Row]:
        intervals = self._in_every_context()
        for loop, iterations in self.values.loops.items():
            if loop.do and iterations.trips:
                knowledge = intervals.knowing(self.values.conditions_in(iterations.before))
                if text := self.names(
                    knowledge.simplified(intervals.specialized(iterations.trips))
                ):
                    yield loop.do.id, text

    def path_condition(self) -> Iterator[Row]:
        for statement in self.values.states:
            for condition in (
                self.values.conditions(statement) if statement.kind in _GUARDED else ()
            ):
                is_named = all(each.data.key for each in condition.leaves)
                if is_named and (text := self.names(condition)):
                    yield statement.id, text


def _limits(interval: Interval) -> tuple[str, str]:
    low, high = ("*" if isinstance(limit, float) else str(limit) for limit in interval)
    return low, high
