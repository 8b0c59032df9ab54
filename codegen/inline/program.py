"""The analyzed program, as the inliner reads it."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

from factran.codegen.outline import Outline
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.codegen.specifications import Specification, Written
from factran.codegen.tokens import tokenize
from factran.extract.source.flags import macro_name
from factran.solvers.datalog.evaluator import Evaluator

_RELATIONS = """
    dummy_use.keyword dummy_use.lends_bounds dummy_use.oddly_subscripted dummy_use.passed_on
    dummy_use.set_by_forall
    inline_argument.array_of inline_argument.copyable
    inline_argument.notes_bounds inline_argument.present_if inline_argument.reset
    inline_argument.shifts inline_argument.starts_at_one inline_argument.steady
    inline_argument.varies inline_argument.whole_array inline_argument.wide
    inline_plan.alternate inline_plan.assigns_object
    inline_plan.binding inline_plan.bounds inline_plan.call inline_plan.common inline_plan.cut
    inline_plan.external inline_plan.given_value inline_plan.idle
    inline_plan.operator inline_plan.refusal inline_plan.value inline_site.needs_block
    inline_site.pinned inline_site.threaded inline_size.extent inline_size.least_size
    inline_size.must_vary inlined.block_name inlined.formula inlined.short_lived trait.jumped_to
    trait.length
"""


@dataclass(frozen=True, slots=True)
class Site:
    id: str
    statement: Statement
    callee: str
    line: int
    start: int
    end: int
    """`start` and `end` are offsets into the statement's text."""

    @property
    def caller(self) -> str:
        return self.statement.scope

    @property
    def name(self) -> str:
        return self.callee.rpartition("::")[2].partition("@")[0]


class Program(Outline):
    def __init__(self, evaluator: Evaluator, sources: Sources, has_goal: bool) -> None:
        needed = [*_RELATIONS.split(), *["inline_goal.gain", "inline_goal.borrows"] * has_goal]
        super().__init__(Relations(evaluator, needed), sources)
        self.specification = cache(self._specification)

    @cached_property
    def sites(self) -> list[Site]:
        statements = self.relations.statements
        rows = {row[0]: row for row in self.relations.rows("inline_plan.call")}
        sites = [Site(id_, statements[stmt], *rest) for id_, stmt, *rest in rows.values()]
        return sorted(sites, key=lambda s: (s.caller, s.statement.number, s.end, -s.start))

    def macros(self, scope: str) -> set[str]:
        """Those that its compiled file defines, or is given."""
        file = self.compiled_in(scope)
        is_preprocessed = self.relations.of("source_file", file)[0][-1]
        given = self.options(scope).defines if is_preprocessed else ()
        return {*self.cpp.macros(file), *map(macro_name, given)}

    def _specification(self, scope: str) -> Specification:
        own = (each for each in self.statements[scope] if not self.opening(each))
        results = (self.relations.variable(id_) for id_ in self.relations.values("result", scope))
        return Specification(
            ((each, self.sources[each.file].is_fixed) for each in own),
            next((each.name for each in results), ""),
        )

    def written(self, scope: str, name: str) -> Written:
        """With the type that IMPLICIT rules give it, if none is written."""
        written = self.specification(scope).names.get(name, Written())
        if written.type:
            return written
        rules = (
            self.specification(each).implicit.get(name[0]) for each in self.relations.hosts(scope)
        )
        default = tokenize("integer" if "i" <= name[0] <= "n" else "real", "declaration")
        return replace(written, type=next(filter(None, rules), default))
