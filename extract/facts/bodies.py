"""The facts of a unit's statements, taken in order."""

from factran.extract.facts import actions
from factran.extract.facts.declarations import Describer
from factran.extract.facts.flow import Flow, Step
from factran.extract.facts.hpf import add_hpf_facts
from factran.extract.facts.input_output import add_specifiers, has_varying_format
from factran.extract.facts.names import add_names
from factran.extract.facts.sink import Sink
from factran.extract.facts.trees import Trees
from factran.extract.link.declare import declare_block
from factran.extract.link.derived import has_initial_state, holds_pointer
from factran.extract.link.designators import variable_term
from factran.extract.link.nesting import Line
from factran.extract.link.resolve import Resolver
from factran.extract.link.symbols import Scope, Symbol
from factran.extract.link.terms import Term
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s

_MASKING = frozenset(["where", "elsewhere", "forall"])
_NOWHERE = e.Expression(0, 0)


class Body:
    def __init__(self, flow: Flow, scope: Scope, sink: Sink) -> None:
        self.flow = flow
        self.scope = scope
        self.sink = sink
        self.steps = {step.line: step for step in flow.steps}
        self.scopes = [scope]
        """Its own, and those of its BLOCK constructs."""
        formats = (step.line for step in flow.steps if step.kind == "format")
        self._formats = {str(line.label): line.source.text for line in formats}
        self._outer = Resolver(scope)
        self._inner: dict[Step, Resolver] = {}
        """The resolver for the block that a step starts, if that is not the step's own."""
        self._selectors: dict[Step, Term] = {}
        self._trees: dict[Line, Trees] = {}
        self._describer = Describer(sink, self._declaring)

    def add_facts(self) -> None:
        for number, step in enumerate(self.flow.steps, 1):
            step.id = f"{self.scope.id}#{number}"
        entry = self.flow.entry
        self._add_expressions()
        if self._is_procedure:
            self._enter(entry)
        for step in self.flow.steps:
            self._place(step)
            if step.runs and self._is_procedure:
                self._execute(step)
        if self._is_procedure:
            self._leave(self.scope, self.flow.exit)
            self.sink.add("flow_ends", self.scope.id, entry.id, self.flow.exit.id)
        self._add_directives()

    def _add_directives(self) -> None:
        named = []
        for directive, following in self.flow.directives:
            if following is None or following.id:
                id_ = f"{self.scope.id}!{len(self.sink.rows['directive']) + 1}"
                self.sink.add("directive", id_, self.scope.id, *directive)
                if following:
                    self.sink.add("directive_precedes", id_, following.id)
                named.append((id_, directive, following))
        add_hpf_facts(named, self._scope_at, self.sink)

    def _scope_at(self, step: Step | None) -> Scope:
        opening = step and (step.construct or step.opening)
        return self._inner[opening].scope if opening in self._inner else self.scope

    def add_declarations(self) -> None:
        """This comes last, since statements and contained procedures settle what a name is."""
        statements = {line: step.id for line, step in self.steps.items()}
        self._add_expressions()  # IMPLICIT gives a length to names that no declaration has.
        for scope in self.scopes:
            self._describer.add_scope(scope, statements)
        add_names(self.scope, self.sink)

    def _add_expressions(self) -> None:
        self._describer.add_expressions(
            self.scope, self.flow.entry.id if self._is_procedure else ""
        )

    @property
    def _is_procedure(self) -> bool:
        return self.scope.kind in ("program", "subroutine", "function")

    def _declaring(self, line: Line, scope: Scope, runs_at: str) -> Trees:
        """The trees of a declaration. One from another unit's text goes with the heading."""
        step = self.steps.get(line, self.flow.entry)
        if step.line not in self._trees:
            self._trees[step.line] = Trees(self.sink, step.id, step.line, scope, runs_at)
        trees = self._trees[step.line]
        trees.scope, trees.runs_at = scope, runs_at
        return trees

    def _place(self, step: Step) -> None:
        rows, line, source = self.sink.rows, step.line, step.line.source
        first_line, column = source.position(line.start)
        last_line, end_column = source.position(max(line.end - 1, line.start))
        end_column -= line.end == line.start
        rows["statement"].append((step.id, self.scope.id, step.kind, source.file, first_line))
        rows["statement_span"].append(
            (step.id, column, last_line, end_column, int(source.expanded))
        )
        rows["statement_text"].append((step.id, source.text[line.start : line.end]))
        if line.label:
            rows["label"].append((step.id, line.label))
        if step.opening:
            rows["nested_in"].append((step.id, step.opening.id))
        if step.construct:
            rows["construct_part"].append((step.id, step.construct.id))
        if self._is_procedure:
            rows["flow"] += [(step.id, to.id, kind) for to, kind in step.successors if to.id]
            if step.kind == "unparsed":
                self.sink.add("statement_effect", step.id, "unknown")

    def _resolver(self, step: Step) -> Resolver:
        # An ENTRY inside a construct, which is not Fortran, comes before that construct's opening.
        return self._inner.get(step.opening, self._outer) if step.opening else self._outer

    def _execute(self, step: Step) -> None:
        syntax, resolver = step.line.syntax, self._resolver(step)
        trees = Trees(self.sink, step.id, step.line, resolver.scope, step.id)
        match syntax:
            case s.Assignment():
                masked = step.opening is not None and step.opening.kind in _MASKING
                actions.add_assignment(syntax, trees, resolver, masked)
            case s.Call():
                actions.add_call(syntax, trees, resolver)
            case s.End() if step.construct:
                self._end(step, step.construct, trees)
            case s.Construct():
                self._inner[step] = self._construct(step, syntax, trees, resolver)
            case s.Branch():
                self._inner[step] = self._branch(step, syntax, trees, resolver)
            case s.Action():
                actions.add_action(syntax, trees, resolver)
                if has_varying_format(syntax, self._formats):
                    trees.effect("unknown")
            case s.GoTo() if syntax.selector:
                trees.add(resolver.term(syntax.selector), "selector")
            case s.AssignLabel():
                trees.add(resolver.term(syntax.variable), "target", "write")

    def _construct(
        self, step: Step, syntax: s.Construct, trees: Trees, outer: Resolver
    ) -> Resolver:
        """Add the first statement of a construct, and give the resolver for its inside."""
        inner = outer
        if syntax.kind in ("forall", "do_concurrent"):
            inner = outer.with_indices([i.variable.name for i in syntax.indices], syntax.index_type)
        if step.nest and step.nest.kind == "do":
            location = step.line.location
            self.sink.add("loop", step.id, self.scope.id, location.file, location.line)
        for index in syntax.indices:
            variable = trees.add(inner.term(index.variable), "variable", "write")
            if syntax.kind != "forall":
                self.sink.add("loop_variable", step.id, variable.value)
            limits = {"lower": index.lower, "upper": index.upper, "step": index.step}
            for role, limit in limits.items():
                if limit:
                    trees.add(outer.term(limit), role)
        if syntax.subject:
            is_selector = syntax.kind in ("select_case", "change_team")
            trees.add(inner.term(syntax.subject), "selector" if is_selector else "condition")
        for locality, name in syntax.locality:
            term = outer.term(e.Name(step.line.start, step.line.start, name))
            trees.add(term, locality, "read" if locality == "local_init" else "")
            if locality in ("local", "local_init"):
                self._localize(outer.symbol(name), inner.scope, term, locality, trees)
        add_specifiers(syntax.specifiers, trees, outer)
        if syntax.kind in ("critical", "change_team"):
            trees.effect("synchronization")
        if syntax.associations:
            inner = Resolver(outer.scope.construct())
            for name, expression in syntax.associations:
                selector = self._selectors[step] = trees.add(outer.term(expression), "selector", "")
                self._associate(inner.scope.declare(name, "associate"), selector, trees)
                trees.access(selector, "address")
        if syntax.kind == "block" and step.nest:
            inner = Resolver(declare_block(step.nest.items, outer.scope))
            self.scopes.append(inner.scope)
            self._describer.add_expressions(inner.scope, step.id)
        return inner

    def _localize(self, outer: Symbol, loop: Scope, term: Term, how: str, trees: Trees) -> None:
        """Each iteration of DO CONCURRENT has a variable of its own in place of `outer`."""
        copy = loop.declare(outer.name)
        copy.type, copy.rank = outer.type, outer.rank
        copy.attributes |= outer.attributes & {"pointer", "target"}
        self.sink.met[copy] = None
        if how == "local_init":
            own = trees.add(variable_term(copy, _NOWHERE), "target", "")
            trees.access(own, "write", association=True)
            trees.copy_pointers(own, term)
            if "pointer" in copy.attributes:
                trees.point(own, term)

    def _associate(self, name: Symbol, selector: Term, trees: Trees) -> None:
        name.type, name.rank, name.stands_for = selector.type, selector.rank, selector.place
        self.sink.met[name] = None
        self.sink.add("associated", name.id, selector.id)
        if selector.place is None:
            span = e.Expression(selector.start, selector.end)
            term = trees.add(variable_term(name, span), "target", "write")
            if holds_pointer(selector.type, self.scope.program):
                trees.copy_pointers(term, selector)

    def _branch(self, step: Step, syntax: s.Branch, trees: Trees, outer: Resolver) -> Resolver:
        role = "condition" if syntax.kind in ("else_if", "elsewhere") else "value"
        values = [trees.add(outer.term(value), role) for value in syntax.values]
        if step.construct not in self._selectors:
            return outer
        # In each arm of SELECT TYPE and SELECT RANK, the name has the type or rank of that arm.
        [general] = self._inner[step.construct].scope.symbols.values()
        inner = outer.scope.construct()
        name = inner.declare(general.name, "associate")
        name.type = outer.type(syntax.type) if syntax.type else general.type
        name.rank = general.rank
        if syntax.kind == "rank" and values:
            name.rank = 1 if values[0].constant is None else values[0].constant
        name.stands_for = variable_term(general, _NOWHERE).place
        self.sink.met[name] = None
        self.sink.add("associated", name.id, self._selectors[step.construct].id)
        return Resolver(inner)

    def _end(self, step: Step, first: Step, trees: Trees) -> None:
        inner, syntax = self._inner[first], first.line.syntax
        assert isinstance(syntax, s.Construct) and isinstance(step.line.syntax, s.End)
        add_specifiers(step.line.syntax.specifiers, trees, self._resolver(step))
        if first.kind == "block":
            self._leave(inner.scope, step)
        elif first.kind in ("do", "do_concurrent"):
            for index in syntax.indices:
                name = e.Name(step.line.start, step.line.start, index.variable.name)
                trees.add(inner.term(name), "variable", "write")

    def _enter(self, entry: Step) -> None:
        """On entry, an INTENT(OUT) argument is finalized, deallocated and initialized."""
        trees = self._declaring(entry.line, self.scope, entry.id)
        if self.scope.borrows_volatile:
            trees.effect("volatile")
        for dummy in filter(None, self.scope.dummies):
            attributes = dummy.attributes
            if "intent(out)" not in attributes or "pointer" in attributes:
                continue
            term = variable_term(dummy, _NOWHERE)
            if "allocatable" in attributes or has_initial_state(dummy.type, self.scope.program):
                mode = "write" if "allocatable" in attributes else "may_write"
                trees.imply(trees.add(term, "reset", mode), "final()")
            else:
                trees.finalize(term)

    def _leave(self, scope: Scope, last: Step) -> None:
        """Local variables are finalized where their scope ends."""
        trees = Trees(self.sink, last.id, last.line, scope, last.id)
        for symbol in list(scope.symbols.values()) if scope.kind != "program" else ():
            is_transient = symbol.role == "local" and not {"save", "pointer"} & symbol.attributes
            if is_transient and symbol.type.base == "derived" and not symbol.is_procedure:
                trees.finalize(variable_term(symbol, _NOWHERE))
