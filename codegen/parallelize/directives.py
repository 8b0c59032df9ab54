"""The edits that make one loop parallel."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import accumulate

from factran.codegen.edits import DeclinedError, Edit, insert_after, insert_before, replace_lines
from factran.codegen.fresh import FreshNames
from factran.codegen.names import conjunction, names_in
from factran.codegen.parallelize.own_copies import OwnCopies
from factran.codegen.parallelize.plans import Copy, Plan, require_intrinsics, unusable_names
from factran.codegen.relations import Relations

_SHARING = ("private", "firstprivate", "lastprivate")
_WIDE_KIND = 8


class ParallelLoop:
    def __init__(
        self, relations: Relations, plan: Plan, units: Collection[str], fresh: FreshNames
    ) -> None:
        """`units` are the globals that become threadprivate."""
        self.relations, self.plan, self.units, self.fresh = relations, plan, units, fresh
        self.loop, self.style = plan.loop, plan.loop.style
        superseded = self._of_units("per_thread.supersedes")
        copies = [each for each in plan.copies if each.variable.id not in superseded]
        self.in_clauses = [each for each in copies if not each.is_on_heap]
        self.inductions = [each for each in copies if "induction" in each.clauses]
        on_heap = [each for each in copies if each.is_on_heap]
        self.own = OwnCopies(on_heap, self._names("per_thread.copy_out"), fresh)
        self.keeps_index = relations.holds("copies.keeps_index", plan.id)

    def _of_units(self, relation: str) -> list[str]:
        rows = self.relations.of(relation, self.plan.id)
        return sorted({value for unit, value in rows if unit in self.units})

    def _names(self, relation: str) -> list[str]:
        return sorted({name.lower() for name in self._of_units(relation)})

    @property
    def summary(self) -> str:
        conditions = conjunction(self.plan.conditions)
        heap = ", ".join(f"`{each.name}`" for each in self.own.on_heap)
        return (
            f"made the loop parallel{f' if `{conditions}`' if conditions else ''}"
            f"{f', with copies of {heap} on the heap' if heap else ''}"
        )

    def edits(self) -> list[Edit]:
        loop, do, statement = self.loop, self.loop.do, self.style.statement
        require_intrinsics(self.relations, do.scope, self.own.intrinsics)
        relabelled, ending = loop.own_ending(self.fresh)
        before, prologue, after = self._before(), self._prologue(), self._after()
        if self.plan.keeps_original:
            lines, header = loop.copy(self.fresh), do.end_line - do.line + 1
            test = conjunction([*self.plan.conditions, *self._guard])
            before = [*statement(f"if ({test}) then"), *before, *lines[:header], *prologue]
            before += [*lines[header:], *after, *statement("else")]
            prologue, after = [], statement("end if")
        elif self._guard:
            before = [*statement(f"if ({self._guard[0]}) then"), *before]
            if self.keeps_index:
                start = f"{loop.limits.index} = {loop.limits.lower}"
                after += [*statement("else"), *self.style.deeper().statement(start)]
            after += statement("end if")
        # A jump to the DO statement must not lead into the region.
        landing = statement("continue", do.label) if do.label else []
        introductions = self._introductions() if self.own or self.inductions else []
        return [
            *relabelled,
            insert_before(do.file, do.line, [*landing, *introductions, *before]),
            *([replace_lines(do.file, do.line, do.line, loop.lines()[:1])] if do.label else []),
            insert_after(do.file, do.end_line, prologue),
            insert_after(do.file, loop.last.end_line, [*after, *ending]),
        ]

    def _introductions(self) -> list[str]:
        """What must precede a new BLOCK around the loop.

        gfortran makes an undeclared variable local to the BLOCK that first names it.
        """
        relations, do = self.relations, self.loop.do
        for each in self.loop.body:
            if each.kind == "data":
                raise DeclinedError(
                    f"it needs a BLOCK, which would take over the DATA at {each.place}"
                )
        names = []
        for variable in relations.values("plan.implicit", do.id):
            places = (relations.statements[s] for s in relations.values("plan.named_at", variable))
            if not any(each.scope == do.scope and each.number < do.number for each in places):
                names.append(relations.variable(variable).name)
        if not names:
            return []
        return [
            self.style.comment("These must be named before the BLOCK, to outlive it."),
            *self.style.statement(f"if (.false.) print *, {', '.join(names)}"),
        ]

    @cached_property
    def _guard(self) -> list[str]:
        """If there is no iteration, OpenMP leaves a lastprivate variable undefined, and the
        bounds of a copy may have no value.
        """
        has_last = self.keeps_index or any("lastprivate" in c.clauses for c in self.in_clauses)
        needs_one = has_last or any(each.is_unsized for each in self.own.on_heap)
        is_sure = self.relations.holds("estimated.always_entered", self.plan.id)
        return [self.loop.limits.is_entered] if needs_one and not is_sure else []

    def _before(self) -> list[str]:
        style, own = self.style, self.own
        lines = self._lines(self._saved_starts())
        team, sharing = self._team_clauses(), self._loop_clauses()
        if not own:
            return [*lines, *style.directive(" ".join(["parallel do", *sharing, *team]))]
        return [
            *lines,
            *style.conditional(own.association),
            *self._conditional(["block", *own.declarations()]),
            *style.directive(" ".join([f"parallel private({', '.join(own.private)})", *team])),
            *self._conditional(own.preparations()),
            *style.directive(" ".join(["do", *sharing])),
        ]

    def _after(self) -> list[str]:
        style, lines = self.style, []
        if self.own:
            lines += [*style.directive("end do"), *self._conditional(self.own.last_values())]
            if merges := self._conditional(self.own.merges()):
                lines += [*style.directive("critical"), *merges, *style.directive("end critical")]
            lines += style.directive("end parallel")
            lines += self._conditional(["end block", "end associate"])
        return [*lines, *(style.statement("end block") if self.inductions else [])]

    def _prologue(self) -> list[str]:
        """What each iteration starts with."""
        style = self.loop.inner_style
        lines = [line for each in self.inductions for line in style.statement(self._reset(each))]
        if self.own.flag:
            lines += style.conditional(f"{self.own.flag} = {self.loop.limits.is_last}")
        return lines

    def _lines(self, statements: Iterable[str]) -> list[str]:
        return [line for each in statements for line in self.style.statement(each)]

    def _conditional(self, statements: Iterable[str]) -> list[str]:
        return [line for each in statements for line in self.style.conditional(each)]

    def _copied_in(self) -> list[str]:
        names = self._names("per_thread.copy_in")
        return [f"copyin({', '.join(names)})"] if names else []

    def _team_clauses(self) -> list[str]:
        clauses = self._copied_in()
        if self.plan.conditions and not self.plan.keeps_original:
            clauses.append(f"if({conjunction(self.plan.conditions)})")
        return clauses

    def _loop_clauses(self, private: Iterable[str] = ()) -> list[str]:
        plan = self.plan
        lists: defaultdict[str, list[str]] = defaultdict(list)
        for name in private:
            lists["private("].append(name)
        if self.keeps_index:
            lists["lastprivate("].append(self.loop.limits.index.lower())
        for each in self.in_clauses:
            if each.operator:
                lists[f"reduction({each.operator}:"].append(each.name)
            else:
                for clause in each.clauses & {"firstprivate", "lastprivate"} or ["private"]:
                    lists[f"{clause}("].append(each.name)
        order = [*(f"{name}(" for name in _SHARING), *sorted(lists)]
        clauses = [f"{start}{', '.join(lists[start])})" for start in sorted(lists, key=order.index)]
        if plan.collapses:
            clauses.append("collapse(2)")
        # A thread that ran the last iteration must run none after it.
        if schedule := plan.schedule or ("static" if self.own.flag else ""):
            clauses.append(f"schedule({schedule})")
        return clauses

    def _start(self, name: str) -> str:
        return self.fresh.name(name, "start")

    def _saved_starts(self) -> Iterator[str]:
        if self.inductions:
            require_intrinsics(self.relations, self.loop.do.scope, ["kind"])
            yield "block"
        for each in self.inductions:
            yield f"integer(kind({each.name})) :: {self._start(each.name)}"
        for each in self.inductions:
            yield f"{self._start(each.name)} = {each.name}"

    def _reset(self, induction: Copy) -> str:
        """The assignment of its closed form."""
        relations, id_, scope = self.relations, self.plan.id, self.loop.do.scope
        forms = [row for row in relations.of("plan.growth", id_) if row[0] == induction.variable.id]
        _, order, growth = forms[0] if len(forms) == 1 else (None, 0, "")
        saved = {each.name for each in self.inductions}
        changing = {name.lower() for name in relations.values("plan.changing", id_)} - saved
        if not growth or unusable_names(relations, scope, growth) or changing & names_in(growth):
            raise DeclinedError(f"the closed form of `{induction.name}` cannot be written there")
        growth = re.sub(
            r"(?<![\w$%])[a-z][\w$]*",
            lambda m: self._start(m[0]) if m[0] in saved else m[0],
            growth,
        )
        count = self.loop.limits.earlier_iterations
        # A product may overflow before it is divided, or where the variable's own kind would not.
        if order > 1 or induction.variable.kind >= _WIDE_KIND:
            require_intrinsics(relations, scope, ["int"])
            count = f"int({count[1:-1] if count.startswith('(') else count}, {_WIDE_KIND})"
        if induction.variable.kind >= _WIDE_KIND:
            growth = _with_wide_powers(induction.name, growth)
        sign = "" if growth.startswith("-") else "+ "
        growth = re.sub("^-", "- ", growth).replace("#", count)
        return f"{induction.name} = {self._start(induction.name)} {sign}{growth}"


def _with_wide_powers(name: str, growth: str) -> str:
    """The source may have widened a product with INT, of which the closed form shows nothing.

    Each term starts with the count `#`, which is wide. What is worked out apart from it is not.
    """
    depths = accumulate((each == "(") - (each == ")") for each in growth)
    inner = "".join(each if depth else " " for each, depth in zip(growth, depths, strict=True))
    terms = re.split(r"[-+,()]", inner)
    if ")**" in growth or any("*" in term and "#" not in term for term in terms):
        raise DeclinedError(f"a product in the closed form of `{name}` might overflow")
    return re.sub(r"([a-z][\w$%]*)\*\*", rf"int(\1, {_WIDE_KIND})**", growth)
