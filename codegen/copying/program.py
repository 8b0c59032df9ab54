"""The program, as the transformations that copy procedures read it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from factran.codegen.copying.procedure_text import ProcedureText
from factran.codegen.copying.records import Call
from factran.codegen.edits import DeclinedError
from factran.codegen.expressions import Expressions
from factran.codegen.fresh import FreshNames
from factran.codegen.outline import Outline
from factran.codegen.relations import Relations
from factran.codegen.selection import selected
from factran.codegen.source import Sources
from factran.solvers.datalog.evaluator import Evaluator

_RELATIONS = """
    copying.directive_in copying.ends_loop copying.hidden copying.refusal copying.target
    copying.unguardable interfacing.needed interfacing.other_result interfacing.refusal
    interfacing.self_reference kept.moves kept.pinned kept.saved
"""
LARGE = 20_000
"""Statements. Beyond them, data flow and loop verdicts take many times as long as all the rest."""


class Program(Outline):
    def __init__(self, evaluator: Evaluator, sources: Sources, read: str, needed: str) -> None:
        """`needed` lists relations, and relation `read` the statements whose trees are needed."""
        relations = Relations(evaluator, [*_RELATIONS.split(), read, *needed.split()])
        super().__init__(relations, sources)
        self.evaluator = evaluator
        statements = (statement for (statement,) in self.relations.rows(read))
        self.expressions = Expressions(evaluator, self.relations, statements)
        self.fresh = FreshNames(sources, self.relations.statements.values())
        self.is_large = len(self.relations.statements) > LARGE
        self.text = cache(self._text)

    @cached_property
    def calls(self) -> dict[str, Call]:
        """By site, in the order of the text."""
        statements = self.relations.statements
        found = (
            Call(file, line, site, callee, statements[statement])
            for site, callee, statement, file, line in self.relations.rows("copying.target")
        )
        return {call.site: call for call in sorted(found)}

    def selected_calls(self, only: Sequence[str]) -> list[Call]:
        calls = list(self.calls.values())
        return sorted(selected(self.evaluator, calls, only, "call")) if only else calls

    def calls_within(self, procedure: str) -> list[Call]:
        """Those of its internal procedures too."""
        return sorted(c for scope in self.family(procedure) for c in self._calls_by_caller[scope])

    def family(self, procedure: str) -> list[str]:
        """Itself and its internal procedures."""
        return [procedure, *self._contained[procedure]]

    def with_used_modules(self, scopes: Iterable[str]) -> set[str]:
        """The scopes, the modules that they use, and so on."""
        reached = set(scopes)
        pending = list(reached)
        while pending:
            new = set(self.relations.values("uses_module", pending.pop())) - reached
            reached |= new
            pending += new
        return reached

    def kind(self, scope: str) -> str:
        kind: str = self.relations.of("scope", scope)[0][0]
        return kind

    def name(self, scope: str) -> str:
        name: str = self.relations.of("scope", scope)[0][1]
        return name

    def is_internal(self, procedure: str) -> bool:
        return any(
            self.relations.holds("procedure", h) for h in [*self.relations.hosts(procedure)][1:]
        )

    def require_intrinsics(self, scope: str, names: Iterable[str]) -> None:
        for name in sorted(set(names) & set(self.relations.values("copying.hidden", scope))):
            raise DeclinedError(f"the intrinsic `{name}` is needed, and the name has another use")

    def _text(self, scope: str) -> ProcedureText:
        return ProcedureText(self, *self.family(scope))

    @cached_property
    def _contained(self) -> defaultdict[str, list[str]]:
        found = defaultdict(list)
        for scope, host in self.relations.rows("host"):
            if self.relations.holds("procedure", host):
                found[host].append(scope)
        return found

    @cached_property
    def _calls_by_caller(self) -> defaultdict[str, list[Call]]:
        found = defaultdict(list)
        for call in self.calls.values():
            found[call.statement.scope].append(call)
        return found
