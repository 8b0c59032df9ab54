"""The analyzed program, as the inliner reads it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from factran.codegen.preprocessing import Preprocessing
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.codegen.specifications import Specification, Written
from factran.codegen.tokens import Tokens, tokenize
from factran.solvers.datalog.evaluator import Evaluator

_RELATIONS = """
    dummy_use.lends_bounds dummy_use.oddly_subscripted dummy_use.passed_on inline_argument.array_of
    inline_argument.notes_bounds inline_argument.present_if inline_argument.reset
    inline_argument.shifts inline_argument.starts_at_one inline_argument.steady
    inline_argument.varies inline_argument.wide inline_plan.alternate inline_plan.assigns_object
    inline_plan.binding inline_plan.bounds inline_plan.call inline_plan.common inline_plan.cut
    inline_plan.external inline_plan.idle inline_plan.jumped_to inline_plan.operator
    inline_plan.refusal inline_plan.value inline_site.needs_block inline_site.pinned
    inline_site.threaded inlined.block_name inlined.formula inlined.short_lived
"""
_NOT_EXECUTED = """
    common data declaration end_enum end_interface end_type enum equivalence format generic
    implicit import interface namelist statement_function type use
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


class Program:
    def __init__(self, evaluator: Evaluator, sources: Sources, has_goal: bool) -> None:
        needed = [*_RELATIONS.split(), *["inline_goal.gain"] * has_goal]
        self.relations, self.sources = Relations(evaluator, needed), sources
        self.cpp = Preprocessing(self.relations, sources)
        self.specification = cache(self._specification)
        self.statements: defaultdict[str, list[Statement]] = defaultdict(list)
        """By scope, in order."""
        for each in self.relations.statements.values():
            self.statements[each.scope].append(each)

    @cached_property
    def sites(self) -> list[Site]:
        statements = self.relations.statements
        rows = {row[0]: row for row in self.relations.rows("inline_plan.call")}
        sites = [Site(id_, statements[stmt], *rest) for id_, stmt, *rest in rows.values()]
        return sorted(sites, key=lambda s: (s.caller, s.statement.number, s.end, -s.start))

    def tokens(self, statement: Statement) -> Tokens:
        return tokenize(statement.text, statement.kind, self.sources[statement.file].is_fixed)

    def opening(self, statement: Statement) -> Statement | None:
        """The statement that starts the block that it lies in."""
        found = self.relations.values("nested_in", statement.id)
        return self.relations.statements[found[0]] if found else None

    @cached_property
    def parts(self) -> defaultdict[str, list[Statement]]:
        """By the first statement of a construct, its ELSEs and the like, and its end."""
        parts: defaultdict[str, list[Statement]] = defaultdict(list)
        for part, first in self.relations.rows("construct_part"):
            parts[first].append(self.relations.statements[part])
        for each in parts.values():
            each.sort(key=lambda statement: statement.number)
        return parts

    def action(self, statement: Statement) -> Statement | None:
        """What a one-line IF, WHERE or FORALL does."""
        if statement.kind in ("if", "where", "forall") and not self.parts[statement.id]:
            return self.statements[statement.scope][statement.number]
        return None

    def whole(self, statement: Statement) -> Statement:
        """The one-line statement whose action it is, or else itself."""
        opening = self.opening(statement)
        return self.whole(opening) if opening and self.action(opening) is statement else statement

    def first_executed(self, scope: str) -> Statement:
        outer = (each for each in self.statements[scope][1:] if not self.opening(each))
        return next(each for each in outer if each.kind not in _NOT_EXECUTED.split())

    def hosts(self, scope: str) -> Iterator[str]:
        """From the scope itself outwards."""
        yield scope
        for host in self.relations.values("host", scope):
            yield from self.hosts(host)

    def is_upper(self, scope: str) -> bool:
        """Whether it is written in capitals."""
        return next(each.text for each in self.statements[scope] if each.text).isupper()

    def compiled_in(self, scope: str) -> str:
        return str(self.relations.values("compiled_in", scope)[0])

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
        rules = (self.specification(each).implicit.get(name[0]) for each in self.hosts(scope))
        default = tokenize("integer" if "i" <= name[0] <= "n" else "real", "declaration")
        return replace(written, type=next(filter(None, rules), default))
