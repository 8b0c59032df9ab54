"""Passes calling contexts down the call graph."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache

from factran.solvers.algebra.values import FALSE, Value
from factran.solvers.model.records import Procedure, Site
from factran.solvers.model.regions import CallGroup, settle
from factran.solvers.symbolic.calls import Crossing
from factran.solvers.symbolic.contexts import (
    MOST_CONTEXTS,
    Context,
    all_joined,
    context_of,
    joined,
    mentioned_in,
)
from factran.solvers.symbolic.intervals import Intervals
from factran.solvers.symbolic.procedure import ProcedureValues

_ROUNDS_BEFORE_WIDENING = 2
_ROUNDS_BEFORE_GIVING_UP = 12
_ANY = [Context()]


class ContextPassing:
    def __init__(
        self,
        groups: Sequence[CallGroup],
        values: Mapping[str, ProcedureValues],
        open_entries: Collection[str],
        inputs: Callable[[Procedure], list[Value]],
        initial_context: Callable[[Procedure], Context],
    ) -> None:
        self._values, self._inputs = values, inputs
        self.found: dict[str, list[Context]] = {id_: [] for id_ in values}
        self._still_known: dict[str, list[Value]] = {}
        """Once a procedure's contexts are merged, no call can tell more of any other input."""
        for id_, each in values.items():
            if id_ in open_entries:
                self.found[id_] = _ANY
            elif each.procedure.kind == "program":
                self.found[id_] = [initial_context(each.procedure)]
        for group in groups:
            self._pass_down(group)

    @property
    def merged(self) -> Collection[str]:
        return self._still_known.keys()

    def _pass_down(self, group: CallGroup) -> None:
        members, found = {each.id for each in group.procedures}, self.found

        def improve(caller: Procedure, round_: int) -> bool:
            changed = False
            for callee, context in self._calls(caller, members, inside=True):
                changed |= self._add(callee, context, round_)
            return changed

        # What nothing is seen to call may still be called, for all that is known.
        while unreached := [each for each in group.procedures if not found[each.id]]:
            if len(unreached) < len(members):
                settle(group, improve)
            if first := next((each for each in unreached if not found[each.id]), None):
                found[first.id] = _ANY
        if group.is_recursive:
            settle(group, improve)
        for caller in group.procedures:
            for callee, context in self._calls(caller, members, inside=False):
                self._add(callee, context, 0)

    def _calls(
        self, caller: Procedure, group: set[str], inside: bool
    ) -> Iterator[tuple[Procedure, Context]]:
        """The contexts that `caller` gives to its callees inside its group, or to those outside."""
        values = self._values[caller.id]
        sites = [each for each in caller.sites if each.statement in values.states]
        crossing = cache(lambda site, callee: Crossing(site, callee, values.at(site.statement)))
        for context in list(self.found[caller.id]):
            intervals = Intervals(values, context)
            for site in sites:
                for id_ in site.targets:
                    if (id_ in group) == inside and self.found.get(id_, _ANY) != _ANY:
                        callee = self._values[id_].procedure
                        if passed := self._context_at(site, crossing(site, callee), intervals):
                            yield callee, passed

    def _context_at(self, site: Site, crossing: Crossing, intervals: Intervals) -> Context | None:
        """None if the call is not reached in this context."""
        values, callee = intervals.values, crossing.callee
        knowledge = intervals.knowing(values.conditions(site.statement))
        if values.is_dead(site.statement) or FALSE in knowledge.conditions:
            return None
        given = {
            symbol: knowledge.simplified(intervals.specialized(crossing.rewrite(symbol)))
            for symbol in self._still_known.get(callee.id, self._inputs(callee))
        }
        ranges = {s: knowledge.range(value) for s, value in given.items() if s.sort == "integer"}
        is_impossible = any(low > high for low, high in ranges.values())
        return None if is_impossible else context_of(given, ranges)

    def _add(self, callee: Procedure, context: Context, round_: int) -> bool:
        known = self.found[callee.id]
        if context in known:
            return False
        is_settling = bool(known) and round_ >= _ROUNDS_BEFORE_WIDENING
        if context == Context() or round_ >= _ROUNDS_BEFORE_GIVING_UP:
            self.found[callee.id] = _ANY
        elif is_settling or len(known) == MOST_CONTEXTS or callee.id in self._still_known:
            inputs = self._still_known.get(callee.id, self._inputs(callee))
            self.found[callee.id] = [
                joined(all_joined(known, inputs), context, inputs, is_settling)
            ]
            self._still_known[callee.id] = mentioned_in(self.found[callee.id], inputs)
        else:
            self.found[callee.id] = [*known, context]
        return self.found[callee.id] != known
