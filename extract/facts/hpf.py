"""The facts of a unit's HPF directives."""

import re
from collections.abc import Callable, Iterator, Sequence

from factran.extract.facts.flow import Step
from factran.extract.facts.sink import Sink
from factran.extract.link.nesting import shortened
from factran.extract.link.resolve import Resolver
from factran.extract.link.symbols import NOT_VARIABLES, Scope, Symbol
from factran.extract.source.records import Directive
from factran.extract.syntax import expressions as e
from factran.extract.syntax import statements as s
from factran.extract.syntax.hpf import Alignment, Distribution, Said, parse_directive
from factran.extract.syntax.tokens import Mismatch
from factran.store.errors import Diagnostic, Location

_NAME = re.compile(r"(?<![\w$.%])[a-z][\w$]*")
_FOLDED = frozenset(["abs", "max", "min", "mod"])


def add_hpf_facts(
    directives: Sequence[tuple[str, Directive, Step | None]],
    scope_at: Callable[[Step | None], Scope],
    sink: Sink,
) -> None:
    """Each directive comes with its id and the statement that follows it."""
    described = []
    for id_, directive, following in directives:
        if directive.family == "hpf":
            bodies = list(_declarations_around(following))
            scope: Scope | None = scope_at(None if bodies else following)
            for name in reversed(bodies):
                symbol = scope and scope.symbols.get(name)
                scope = symbol.find_interface() if symbol else None
            described.append(_Described(id_, directive, scope, sink))
    declared = {(each.home, said.name) for each in described for said in each.declarations}
    for each in described:
        each.add_facts({name for home, name in declared if home == each.home})


def _declarations_around(following: Step | None) -> Iterator[str]:
    """The interface bodies that a directive lies in, innermost first. A type has no name here."""
    step = following and (following.construct or following.opening)
    while step:
        if isinstance(step.line.syntax, s.Heading):
            yield step.line.syntax.name
        elif isinstance(step.line.syntax, s.TypeDefinition):
            yield ""
        step = step.opening


class _Described:
    """One directive. `scope` is None where its names are not those of variables."""

    def __init__(self, id_: str, directive: Directive, scope: Scope | None, sink: Sink) -> None:
        self.id, self.directive, self.scope, self.sink = id_, directive, scope, sink
        self.home = scope and (scope.id, scope.owner.is_interface)
        self.fault = ""
        try:
            self.kind, self.said = parse_directive(directive.text)
        except Mismatch as error:
            self.kind, self.said, self.fault = "", (), str(error)
        self.declarations = [x for x in self.said if x.keyword in ("template", "processors")]

    def add_facts(self, declared: set[str]) -> None:
        """`declared` holds the templates and processors of its scope."""
        scope, add = self.scope, self.sink.add
        fault = self.fault
        if scope and not fault:
            fault = next((x for said in self.said for x in _faults(said, scope, declared)), "")
        add("hpf_directive", self.id, "malformed" if fault else self.kind)
        if fault:
            self._warn(fault)
        if scope is None or not (fault or self.said):
            return
        if scope.is_interface and scope.heading and scope.host:
            add("hpf_interface", self.id, scope.host.symbols[scope.heading.name].label)
        indices = {name for said in self.said for name in _indices(said)}
        for name in dict.fromkeys(_NAME.findall(self.directive.text.lower())):
            if name not in declared and name not in indices:
                self._add_variable(name, scope)
            if fault:
                add("hpf_attribute", self.id, name, "malformed", "")
        for said in () if fault else self.said:
            self._add_said(said, scope, declared)

    def _warn(self, fault: str) -> None:
        message = (
            f"cannot read the HPF directive `{shortened(self.directive.text)}`: "
            f"{fault}. Correct it; until then no remapping of the arrays that it names will move"
        )
        place = Location(self.directive.file, self.directive.line)
        self.sink.diagnostics.append(Diagnostic(place, "warning", "hpf-directive", message))

    def _add_variable(self, name: str, scope: Scope) -> None:
        symbol = _variable(name, scope)
        if symbol and scope.is_interface and symbol in scope.dummies:
            self.sink.add("hpf_dummy", self.id, name, scope.dummies.index(symbol) + 1)
        elif symbol:
            self.sink.add("hpf_variable", self.id, name, symbol.id)

    def _add_said(self, said: Said, scope: Scope, declared: set[str]) -> None:
        add, key, mapping = self.sink.add, (self.id, said.name), said.mapping

        def text(x: e.Expression) -> str:
            return _folded(x, self.directive.text, scope)

        add("hpf_attribute", *key, said.keyword, said.text)
        self._add_shape(said.name, [(x, self.directive.text) for x in said.shape], scope)
        if isinstance(mapping, Distribution):
            formats = ",".join(
                f"{each.kind}({text(each.argument)})" if each.argument else each.kind
                for each in mapping.formats or ()
            )
            formats = "?" if mapping.formats is None else formats
            add("hpf_distribution", *key, mapping.mode, formats, mapping.onto)
        elif isinstance(mapping, Alignment):
            sources, subscripts = (
                ",".join(_folded(x, self.directive.text, scope, _indices(said)) for x in listed)
                for listed in (mapping.sources, mapping.subscripts)
            )
            add("hpf_alignment", *key, mapping.mode, sources, mapping.target, subscripts)
        for name in _mapped_names(said):
            if name not in declared and (array := _variable(name, scope)):
                self._add_variable(name, scope)
                bounds = [(each.expression, each.line.source.text) for each in array.shape]
                self._add_shape(name, bounds, array.scope)

    def _add_shape(
        self, name: str, bounds: Sequence[tuple[e.Expression, str]], scope: Scope
    ) -> None:
        for dimension, (x, source) in enumerate(bounds, 1):
            lower, upper = e.split_bounds(x)
            first = _folded(lower, source, scope) if lower else "1"
            last = _folded(upper, source, scope) if upper else ":"
            self.sink.add("hpf_bounds", self.id, name, dimension, first, last)


def _variable(name: str, scope: Scope) -> Symbol | None:
    symbol = scope.find_symbol(name)
    is_data = symbol and symbol.role not in NOT_VARIABLES | {"constant", "unknown"}
    return symbol if is_data else None


def _indices(said: Said) -> set[str]:
    """An alignment's own names for the subscripts of what it aligns."""
    sources = said.mapping.sources if isinstance(said.mapping, Alignment) else ()
    return {each.name for each in sources if isinstance(each, e.Name)}


def _mapped_names(said: Said) -> list[str]:
    if isinstance(said.mapping, Alignment):
        return [said.name, said.mapping.target]
    return [said.name] if said.mapping else []


def _faults(said: Said, scope: Scope, declared: set[str]) -> Iterator[str]:
    """What is wrong although it parses. A template may come from a module or from the host."""
    is_closed = not (scope.host or scope.usages or scope.gaps)
    for name in _mapped_names(said):
        if is_closed and name not in declared and not scope.find_symbol(name):
            yield f"`{name}` is not declared"
    lists: list[tuple[str, Sequence[object]]] = []
    if isinstance(said.mapping, Distribution):
        lists = [(said.name, said.mapping.formats or ())]
    elif isinstance(said.mapping, Alignment):
        lists = [(said.name, said.mapping.sources), (said.mapping.target, said.mapping.subscripts)]
    for name, listed in lists:
        array = name not in declared and _variable(name, scope)
        is_known = array and not scope.gaps and array.rank >= 0
        if array and is_known and listed and array.rank != len(listed):
            yield f"`{name}` has rank {array.rank}, not {len(listed)}"


def _folded(x: e.Expression, source: str, scope: Scope, kept: set[str] | None = None) -> str:
    """In lower case and without blanks, with the values of constants."""
    text = "".join(source[x.start : x.end].lower().split())

    def value(name: str) -> int | None:
        symbol = None if name in (kept or ()) else scope.find_symbol(name)
        return symbol.value if symbol and symbol.role == "constant" else None

    def spelled(found: re.Match[str]) -> str:
        number = value(found[0])
        return found[0] if number is None else str(number) if number >= 0 else f"({number})"

    # Resolving any other name would declare it.
    is_constant = all(
        value(name) is not None or (name in _FOLDED and f"{name}(" in text)
        for name in _NAME.findall(text)
    )
    if is_constant and (whole := Resolver(scope, constant=True).term(x).constant) is not None:
        return str(whole)
    return _NAME.sub(spelled, text)
