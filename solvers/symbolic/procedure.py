"""The symbolic analysis of one procedure, given the summaries of its callees."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from factran.solvers.algebra.logic import conjunction, conjuncts
from factran.solvers.algebra.rewrite import Substitution
from factran.solvers.algebra.values import TRUE, Value
from factran.solvers.model.records import Edge, Node, Procedure, Program, Site, Statement, Variable
from factran.solvers.model.regions import Outcome, Region, flow_forward
from factran.solvers.symbolic import transfer
from factran.solvers.symbolic.branches import alternatives, branch_conditions
from factran.solvers.symbolic.calls import Crossing, Summary
from factran.solvers.symbolic.evaluate import Evaluator
from factran.solvers.symbolic.layers import Family, Layer
from factran.solvers.symbolic.leaving import states_after
from factran.solvers.symbolic.loops import Iterations, controls_among
from factran.solvers.symbolic.merge import merged
from factran.solvers.symbolic.state import DECLARED, LARGEST_VALUE, Entries, Key, State, opaque

_MOST_PARTS = 32
_DEEPEST_PART = 4


def crowded(changes: Entries) -> set[Family]:
    """The variables with too many changed parts. In a linked structure they would have no end."""
    parts = Counter(key[:2] for key in changes if key.path)
    deep = {key[:2] for key in changes if key.path.count("%") > _DEEPEST_PART}
    return deep.union(family for family, number in parts.items() if number > _MOST_PARTS)


class ProcedureValues:
    """Values are worked out relative to the start of their region. `absolute` rewrites them in
    terms of the values on entry to the procedure, and of the iterations of the loops around them.
    """

    def __init__(
        self,
        body: Region,
        program: Program,
        fixed: Mapping[str, Variable],
        writes: transfer.Writes,
        summaries: Mapping[str, Summary],
    ) -> None:
        self.body = body
        self.procedure: Procedure = body.procedure
        self.program = program
        self.fixed = fixed
        self.states: dict[Statement, State] = {}
        """Just before each statement."""
        self.loops: dict[Region, Iterations] = {}
        self.hints: dict[Value, Value] = {}
        """For a symbol, a value whose range it lies in."""
        self.absolute = Substitution(self._absolute)
        self._writes = writes
        self._summaries = summaries
        self._branches: dict[Edge, tuple[Value, ...]] = {}
        self._repointed: dict[Node, bool] = {}
        self._declared = self._arrays_by_statement()
        self._blank = Layer()
        flow_forward(body, self)

    def _arrays_by_statement(self) -> dict[Statement, list[Variable]]:
        """Each array of the procedure, under the statement that evaluates its bounds."""
        found: defaultdict[Statement, list[Variable]] = defaultdict(list)
        for variable in self.procedure.variables:
            for bound in [*variable.lower.values(), *variable.upper.values()][:1]:
                if not variable.area and variable.role != "component":
                    found[bound.statement.opening or self.procedure.entry].append(variable)
        return found

    def evaluator(self, statement: Statement) -> Evaluator | None:
        return self.at(statement) if statement in self.states else None

    def at(self, statement: Statement) -> Evaluator:
        """The evaluator for a statement of the flow graph."""
        unstable = transfer.unstable_locations(statement, self._writes)
        return Evaluator(self, self.states[statement], statement, unstable)

    def result(self, site: Site, evaluator: Evaluator) -> Value | None:
        callee = self.program.only_target(site)
        if callee is None or callee.id not in self._summaries:
            return None
        crossing = Crossing(site, callee, evaluator)
        value = crossing.result(self._summaries[callee.id])
        # One symbol cannot stand for the results of a call that a statement repeats.
        is_single = transfer.main_site(site.statement) is site
        return (
            value
            if value and (is_single or not any(map(crossing.is_local, value.leaves)))
            else None
        )

    def is_repointed(self, selector: Node) -> bool:
        if selector not in self._repointed:
            opening, variable = selector.statement, selector.access and selector.access.variable
            statements = self.procedure.statements
            end = max((each.number for each in statements if each.construct is opening), default=0)
            self._repointed[selector] = any(
                access.variable is variable and not access.is_indirect and access.mode != "read"
                for each in statements
                if opening.number < each.number < end
                for access in each.accesses
            )
        return self._repointed[selector]

    def summary(self) -> Summary:
        last = self.states[self.procedure.exit]
        if last.is_dead:
            return Summary()
        end = self.procedure.exit
        layer = transfer.after_statement(self.at(end), self._writes, self._summaries).layer
        variables = self.procedure.variables
        hidden = {
            each.id
            for each in variables
            if "value" in each.attributes
            or not (each.role in ("dummy", "result") or "save" in each.attributes)
        }
        ids = {each.id for each in (*self.procedure.dummies, self.procedure.result) if each}
        seen = {
            f
            for f in layer.numbering.among(layer.changed)
            if f[1] not in hidden and f[0] != DECLARED
        }
        own = frozenset(family for family in seen if family[1] in ids)
        return Summary(True, own, frozenset(seen - own), partial(self._on_return, layer))

    def _on_return(self, layer: Layer, family: Family) -> Entries:
        entries = layer.entries(family)
        return self.unknown_on_return(family) if crowded(entries) else entries

    def unknown_on_return(self, family: Family) -> Entries:
        key = Key(*family)
        return {key: opaque(self.body, self.procedure.exit, key, "storage", "coarse")}

    def _absolute(self, symbol: Value) -> Value:
        kind, owner = symbol.data[:2]
        if kind != "start" or owner not in self.loops:
            return symbol
        value = self.absolute(self.loops[owner].outward(symbol))
        if value.size > 2 * LARGEST_VALUE:
            return opaque(self._home(value), owner.headers[0], symbol.data.key, value.sort, value)
        return value

    def _home(self, value: Value) -> Region:
        """The innermost region in which `value` may vary."""
        home = self.body
        for each in value.leaves:
            if (owner := each.data.owner) and owner.is_within(home):
                home = owner
        return home

    def branch(self, edge: Edge) -> Value:
        """The condition under which `edge` is taken from its statement."""
        return self.absolute(conjunction(self._branches[edge]))

    def conditions(self, statement: Statement, outermost: Region | None = None) -> list[Value]:
        """What holds whenever `statement` runs, by the branches and loops within `outermost`."""
        return self.conditions_in(self.states[statement], outermost)

    def conditions_in(self, state: State, outermost: Region | None = None) -> list[Value]:
        found = list(state.path)
        while state.region in self.loops:
            iterations = self.loops[state.region]
            found[:0] = iterations.facts
            if state.region is outermost:
                break
            state = iterations.before
            found[:0] = state.path
        parts = (part for each in found for part in conjuncts(self.absolute(each)))
        return [part for part in dict.fromkeys(parts) if part is not TRUE]

    def is_dead(self, statement: Statement, outermost: Region | None = None) -> bool:
        """Whether it never runs, by the branches and calls within `outermost`."""
        state = self.states[statement]
        while not state.is_dead and state.region in self.loops and state.region is not outermost:
            state = self.loops[state.region].before
        return state.is_dead

    # The rest is the `Forward` analysis of the region framework.

    def start(self, region: Region, item: Statement | Region) -> State:
        if item not in region.headers:
            return State(region, self._blank, is_dead=True)
        first = region.headers[0]
        tests = [
            opaque(region, first, None, "logical", ("header", n))
            for n in range(len(region.headers) - 1)
        ]
        path = list(alternatives(tests))[region.headers.index(item)]
        return State(region, self._blank, path)

    def meet(self, region: Region, at: Statement, flows: Sequence[State]) -> State:
        return merged(flows, at, self.hints)

    def step(self, statement: Statement, before: State) -> Mapping[Edge, State]:
        self.states[statement] = before
        if (
            not statement.accesses
            and len(statement.edges) == 1
            and not statement.sites
            and statement not in self._declared
            and statement.kind != "unparsed"
        ):
            self._branches[statement.edges[0]] = ()
            return {statement.edges[0]: before}
        evaluator = self.at(statement)
        after = transfer.after_statement(evaluator, self._writes, self._summaries)
        after = after.writing(
            transfer.declared_bounds(self._declared.get(statement, ()), evaluator)
        )
        branches = branch_conditions(evaluator)
        self._branches |= branches
        return {edge: after.assuming(conditions) for edge, conditions in branches.items()}

    def close(self, loop: Region, before: State, iteration: Outcome[State]) -> Mapping[Edge, State]:
        do = loop.do
        # A jump into the loop from its own END DO would skip the evaluation of its limits.
        is_counted = do and do in self.states and self.states[do].region is loop.parent
        controls = list(controls_among(do.operands, self.at(do))) if do and is_counted else []
        back = iteration.back or State(loop, self._blank)
        self.loops[loop] = Iterations(loop, before, back, controls)
        return states_after(self.loops[loop], iteration.exits, self.hints)
