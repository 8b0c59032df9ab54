"""The symbolic analysis of a whole program: summaries bottom-up, then contexts top-down."""

import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache, cached_property

from factran.solvers.algebra.values import Sort, Value, forget_values
from factran.solvers.catalog import Shared
from factran.solvers.model.load import grouped, load_program
from factran.solvers.model.records import Procedure, Variable
from factran.solvers.model.regions import CallGroup, Region, callers_first, procedure_region
from factran.solvers.symbolic.calls import Summary
from factran.solvers.symbolic.contexts import Context, all_joined
from factran.solvers.symbolic.layers import Family
from factran.solvers.symbolic.operations import SORTS
from factran.solvers.symbolic.passing import ContextPassing
from factran.solvers.symbolic.procedure import ProcedureValues
from factran.solvers.symbolic.recursion import settle_summaries
from factran.solvers.symbolic.state import (
    ALLOCATION,
    CONTENT,
    DECLARED,
    PRESENCE,
    Key,
    bound_key,
    start,
)
from factran.solvers.symbolic.transfer import Writes

MOST_PASSED_ON = 100
"""How many globals that a procedure does not name itself its contexts tell of."""


class SymbolicAnalysis:
    def __init__(self, shared: Shared) -> None:
        read = shared.read
        forget_values()
        self.program = program = load_program(read)
        self.writes = Writes(grouped(read("tracked_dmod")), grouped(read("written_aside")))
        self.fixed = {location: program.variables[id_] for location, id_ in read("permanent_value")}
        self.initialized = {
            location: program.variables[id_] for location, id_ in read("first_value")
        }
        self.groups = callers_first(program)
        self.bodies = {id_: procedure_region(each) for id_, each in program.procedures.items()}
        self.summaries: dict[str, Summary] = {}
        self.values: dict[str, ProcedureValues] = {}
        self.open_entries = {id_ for (id_,) in read("open_entry")}
        self._shared: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for id_, location, path in read("shared_input"):
            self._shared[id_].append((sys.intern(location), path))
        self.passed_inputs = cache(self._passed_inputs)
        for group in reversed(self.groups):
            self._summarize(group)

    def _summarize(self, group: CallGroup) -> None:
        if group.is_recursive:
            settle_summaries(group.procedures, self._analyze, self.summaries)
        else:
            [procedure] = group.procedures
            self.summaries[procedure.id] = self._analyze(procedure).summary()

    def _analyze(self, procedure: Procedure) -> ProcedureValues:
        body = self.bodies[procedure.id]
        values = ProcedureValues(body, self.program, self.fixed, self.writes, self.summaries)
        self.values[procedure.id] = values
        return values

    @cached_property
    def do_loops(self) -> dict[str, Region]:
        """By the name of their DO statement."""
        loops = (loop for values in self.values.values() for loop in values.loops)
        return {loop.do.id: loop for loop in loops if loop.do}

    def inputs(self, procedure: Procedure) -> list[Value]:
        """The symbols for the scalars and bounds that a procedure may read on entry."""
        return self._symbols(procedure, self._input_pairs(procedure))

    def _input_pairs(self, procedure: Procedure) -> Iterable[tuple[str, str]]:
        dummies = ((each.id, "") for each in procedure.dummies)
        return dict.fromkeys([*dummies, *sorted(self._shared[procedure.id])])

    def _symbols(self, procedure: Procedure, pairs: Iterable[tuple[str, str]]) -> list[Value]:
        body = self.bodies[procedure.id]
        return [start(body, *key) for pair in pairs for key in self._keys(*pair)]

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
    def _passing(self) -> ContextPassing:
        return ContextPassing(
            self.groups, self.values, self.open_entries, self.passed_inputs, self._initial_context
        )

    @property
    def contexts(self) -> dict[str, list[Context]]:
        """Each procedure is always entered in one of its contexts."""
        return self._passing.found

    @property
    def merged_contexts(self) -> Collection[str]:
        """The procedures that had more contexts than are kept apart."""
        return self._passing.merged

    def context(self, procedure: Procedure) -> Context:
        """What holds in all of its contexts."""
        return all_joined(self.contexts[procedure.id], self.passed_inputs(procedure))

    def _passed_inputs(self, procedure: Procedure) -> list[Value]:
        """Those that contexts tell of. Of many that only its callees read, those that few
        procedures change are kept: sizes and switches, which are also quick to follow.
        """
        pairs = [each for each in self._input_pairs(procedure) if each[0] not in self.fixed]
        others = [each for each in pairs if each[0] not in procedure.named]
        others.sort(key=lambda pair: self._writers[CONTENT, pair[0]])
        dropped = set(others[MOST_PASSED_ON:])
        return self._symbols(procedure, (each for each in pairs if each not in dropped))

    @cached_property
    def _writers(self) -> Counter[Family]:
        return Counter(family for each in self.summaries.values() for family in each.shared)

    def _initial_context(self, main: Procedure) -> Context:
        evaluator, given = self.values[main.id].at(main.entry), {}
        for symbol in self.passed_inputs(main):
            key = symbol.data.key
            variable = self.initialized.get(key.root) if key == Key(CONTENT, key.root) else None
            if value := evaluator.initial_value(variable):
                given[symbol] = value
        return Context(given)

    def variable_at(self, location: str, procedure: Procedure) -> Variable | None:
        """The declaration of `location` that a procedure has, or else the first."""
        declared = self.program.declarations.get(location, [])
        return next(
            (each for each in declared if each.scope == procedure.id), next(iter(declared), None)
        )
