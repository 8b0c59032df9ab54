"""The symbolic analysis of a whole program: summaries bottom-up, then contexts top-down."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce

from factran.solvers.algebra.values import FALSE, Sort, Value, forget_values
from factran.solvers.catalog import Read, Shared
from factran.solvers.model.load import load_program
from factran.solvers.model.records import Procedure, Site, Variable
from factran.solvers.model.regions import CallGroup, Region, callers_first, procedure_region, settle
from factran.solvers.symbolic.calls import Crossing, Summary
from factran.solvers.symbolic.contexts import MOST_CONTEXTS, Context, context_of, joined
from factran.solvers.symbolic.intervals import Intervals
from factran.solvers.symbolic.operations import SORTS
from factran.solvers.symbolic.procedure import ProcedureValues
from factran.solvers.symbolic.state import (
    ALLOCATION,
    CONTENT,
    DECLARED,
    PRESENCE,
    Key,
    bound_key,
    opaque,
    start,
)
from factran.solvers.symbolic.transfer import Writes

_MOST_PARTS = 32
_DEEPEST_PART = 4
_ROUNDS_BEFORE_WIDENING = 2
_ROUNDS_BEFORE_GIVING_UP = 12


class SymbolicAnalysis:
    def __init__(self, shared: Shared) -> None:
        read = shared.read
        forget_values()
        self.program = program = load_program(read)
        self.writes = Writes(_grouped(read, "tracked_dmod"), _grouped(read, "written_aside"))
        self.fixed = {location: program.variables[id_] for location, id_ in read("permanent_value")}
        self.initialized = {
            location: program.variables[id_] for location, id_ in read("first_value")
        }
        self.groups = callers_first(program)
        self.bodies = {id_: procedure_region(each) for id_, each in program.procedures.items()}
        self.summaries: dict[str, Summary] = {}
        self.values: dict[str, ProcedureValues] = {}
        self.merged_contexts: set[str] = set()
        """The procedures that had more contexts than are kept apart."""
        self._open = {id_ for (id_,) in read("open_entry")}
        self._shared: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for id_, location, path in sorted(read("shared_input")):
            self._shared[id_].append((location, path))
        self._inputs: dict[str, list[Value]] = {}
        for group in reversed(self.groups):
            self._summarize(group)

    def _summarize(self, group: CallGroup) -> None:
        """A recursive call is first taken not to return, then to do what the last round found."""
        self.summaries |= {each.id: Summary() for each in group.procedures if group.is_recursive}
        coarse: defaultdict[str, set[Key]] = defaultdict(set)

        def improve(procedure: Procedure, round_: int) -> bool:
            body = self.bodies[procedure.id]
            values = ProcedureValues(body, self.program, self.fixed, self.writes, self.summaries)
            old, new = self.summaries.get(procedure.id), values.summary()
            if old and old.returns:
                new = _widened(old, new, values)
            coarse[procedure.id] |= _crowded(new)
            new = _coarsened(new, coarse[procedure.id], values)
            self.values[procedure.id], self.summaries[procedure.id] = values, new
            return new != old

        settle(group, improve)

    @cached_property
    def do_loops(self) -> dict[str, Region]:
        """By the name of their DO statement."""
        loops = (loop for values in self.values.values() for loop in values.loops)
        return {loop.do.id: loop for loop in loops if loop.do}

    def inputs(self, procedure: Procedure) -> list[Value]:
        """The symbols for the scalars and bounds that a procedure may read on entry."""
        if procedure.id not in self._inputs:
            body = self.bodies[procedure.id]
            pairs = [*((each.id, "") for each in procedure.dummies), *self._shared[procedure.id]]
            keys = (key for pair in dict.fromkeys(pairs) for key in self._keys(*pair))
            self._inputs[procedure.id] = [start(body, *key) for key in keys]
        return self._inputs[procedure.id]

    def _keys(self, location: str, path: str) -> Iterator[tuple[Key, Sort]]:
        declared = self.program.declarations.get(location)
        chain = self.program.along(declared[0], path) if declared else None
        if not chain or chain[0].view or any(each.rank != 0 for each in chain[:-1]):
            return
        last = chain[-1]
        if (
            last.rank == 0
            and last.type in SORTS
            and "procedure" not in last.attributes
            and not {"volatile", "asynchronous"} & last.attributes
        ):
            yield Key(CONTENT, location, path), SORTS[last.type]
        if "optional" in last.attributes:
            yield Key(PRESENCE, location), "logical"
        for dimension in range(1, last.rank + 1):
            if last.shape == "assumed_shape":
                yield bound_key(DECLARED, location, path, "size", dimension), "integer"
            elif last.shape == "deferred":
                for which in ("lbound", "size"):
                    yield bound_key(ALLOCATION, location, path, which, dimension), "integer"

    @cached_property
    def contexts(self) -> dict[str, list[Context]]:
        """Each procedure is always entered in one of its contexts."""
        found: dict[str, list[Context]] = {id_: [] for id_ in self.program.procedures}
        for procedure in self.program.procedures.values():
            if procedure.id in self._open:
                found[procedure.id] = [Context()]
            elif procedure.kind == "program":
                found[procedure.id] = [self._initial_context(procedure)]
        for group in self.groups:
            self._pass_down(group, found)
        return found

    def context(self, procedure: Procedure) -> Context:
        """What holds in all of its contexts."""
        inputs = self.inputs(procedure)
        return reduce(lambda a, b: joined(a, b, inputs), self.contexts[procedure.id])

    def _initial_context(self, main: Procedure) -> Context:
        evaluator, given = self.values[main.id].at(main.entry), {}
        for symbol in self.inputs(main):
            key = symbol.data.key
            variable = self.initialized.get(key.root) if key == Key(CONTENT, key.root) else None
            if value := evaluator.initial_value(variable):
                given[symbol] = value
        return Context(given)

    def _pass_down(self, group: CallGroup, found: dict[str, list[Context]]) -> None:
        members = {each.id for each in group.procedures}

        def improve(caller: Procedure, round_: int) -> bool:
            changed = False
            for callee, context in self._calls(caller, found, members, inside=True):
                changed |= self._add(callee, context, found, round_)
            return changed

        # What nothing is seen to call may still be called, for all that is known.
        while unreached := [each for each in group.procedures if not found[each.id]]:
            if len(unreached) < len(members):
                settle(group, improve)
            if first := next((each for each in unreached if not found[each.id]), None):
                found[first.id] = [Context()]
        if group.is_recursive:
            settle(group, improve)
        for caller in group.procedures:
            for callee, context in self._calls(caller, found, members, inside=False):
                self._add(callee, context, found, 0)

    def _calls(
        self, caller: Procedure, found: dict[str, list[Context]], group: set[str], inside: bool
    ) -> Iterator[tuple[Procedure, Context]]:
        """The contexts that `caller` gives to its callees inside its group, or to those outside."""
        values = self.values[caller.id]
        for context in list(found[caller.id]):
            intervals = Intervals(values, context)
            for site in caller.sites:
                for id_ in site.targets:
                    is_open = found.get(id_, [Context()]) == [Context()]
                    if (id_ in group) == inside and not is_open and site.statement in values.states:
                        callee = self.program.procedures[id_]
                        if passed := self._context_at(site, callee, intervals):
                            yield callee, passed

    def _context_at(self, site: Site, callee: Procedure, intervals: Intervals) -> Context | None:
        """None if the call is not reached in this context."""
        values = intervals.values
        knowledge = intervals.knowing(values.conditions(site.statement))
        if values.is_dead(site.statement) or FALSE in knowledge.conditions:
            return None
        crossing = Crossing(site, callee, values.at(site.statement))
        given = {
            symbol: knowledge.simplified(intervals.specialized(crossing.rewrite(symbol)))
            for symbol in self.inputs(callee)
        }
        ranges = {s: knowledge.range(value) for s, value in given.items() if s.sort == "integer"}
        is_impossible = any(low > high for low, high in ranges.values())
        return None if is_impossible else context_of(given, ranges)

    def _add(
        self, callee: Procedure, context: Context, found: dict[str, list[Context]], round_: int
    ) -> bool:
        known, inputs = found[callee.id], self.inputs(callee)
        if context in known:
            return False
        is_settling = bool(known) and round_ >= _ROUNDS_BEFORE_WIDENING
        if context == Context() or round_ >= _ROUNDS_BEFORE_GIVING_UP:
            found[callee.id] = [Context()]
        elif is_settling or len(known) == MOST_CONTEXTS or callee.id in self.merged_contexts:
            so_far = reduce(lambda a, b: joined(a, b, inputs), known)
            found[callee.id] = [joined(so_far, context, inputs, widen=is_settling)]
            self.merged_contexts.add(callee.id)
        else:
            found[callee.id] = [*known, context]
        return found[callee.id] != known

    def variable_at(self, location: str, procedure: Procedure) -> Variable | None:
        """The declaration of `location` that a procedure has, or else the first."""
        declared = self.program.declarations.get(location, [])
        return next(
            (each for each in declared if each.scope == procedure.id), next(iter(declared), None)
        )


def _grouped(read: Read, relation: str) -> dict[str, list[str]]:
    grouped: defaultdict[str, list[str]] = defaultdict(list)
    for id_, location in sorted(read(relation)):
        grouped[id_].append(location)
    return dict(grouped)


def _crowded(summary: Summary) -> set[Key]:
    """The variables with too many changed parts. In a linked structure they would have no end."""
    parts = Counter(Key(key.space, key.root) for key in summary.changes if key.path)
    deep = (key for key in summary.changes if key.path.count("%") > _DEEPEST_PART)
    return {Key(key.space, key.root) for key in deep} | {
        whole for whole, number in parts.items() if number > _MOST_PARTS
    }


def _coarsened(summary: Summary, wholes: set[Key], values: ProcedureValues) -> Summary:
    """All of each of `wholes` is unknown after a call."""
    if not wholes:
        return summary
    kept = {k: v for k, v in summary.changes.items() if Key(k.space, k.root) not in wholes}
    region, end = values.body, values.procedure.exit
    lost = {key: opaque(region, end, key, "storage", "coarse") for key in sorted(wholes)}
    return Summary(summary.returns, kept | lost)


def _widened(old: Summary, new: Summary, values: ProcedureValues) -> Summary:
    """What differs from the round before is unknown from now on."""
    changes = {}
    for key, sample in {**new.changes, **old.changes}.items():
        is_same = new.changes.get(key) is old.changes.get(key)
        unknown = opaque(values.body, values.procedure.exit, key, sample.sort, "recursive")
        changes[key] = sample if is_same else unknown
    return Summary(True, changes)
