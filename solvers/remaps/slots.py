"""Which slots can be written to, and which of those may take a moved assignment."""

from collections.abc import Callable
from functools import cache

from factran.solvers.remaps.bodies import LOOPS, MASKING, Bodies, Body, Point
from factran.solvers.rows import Facts

_NO_REMAPPING = ("pure", "elemental", "extrinsic(hpf_local)", "extrinsic(hpf_serial)")
_ON_REGIONS = ("on", "resident", "task_region")


class Slots:
    def __init__(self, facts: Facts, bodies: Bodies, is_selected: Callable[[str], bool]) -> None:
        self._facts, self._bodies, self._is_selected = facts, bodies, is_selected
        self._with_entries = {each for pair in facts.rows("entry_of") for each in pair}
        self._regions: set[str] = set()
        """The procedures with directives that govern a run of statements."""
        self._independent: set[str] = set()
        for directive, scope, family, *_ in facts.rows("directive"):
            kind = facts.value("hpf_directive", directive)
            if family in ("omp", "acc", "conditional") or kind in _ON_REGIONS:
                self._regions.add(scope)
            elif kind == "independent":
                self._independent.add(facts.value("directive_precedes", directive))
        self._closed: set[Point] = set()
        self.obstacle = cache(self._obstacle)
        self.frozen = cache(self._frozen)

    def close(self, slot: Point) -> None:
        """A directive there is not the slot's alone, or stands among the lines of a statement."""
        self._closed.add(slot)
        self.obstacle.cache_clear()

    def is_sealed(self, proc: str) -> bool:
        """Whether not even a call that only keeps count can go into `proc`."""
        attributes = self._facts.values("procedure_attribute", proc)
        is_pure = "impure" not in attributes and not {"pure", "elemental"}.isdisjoint(attributes)
        return is_pure or proc in self._with_entries or not self._facts.holds("flow_ends", proc)

    def _frozen(self, proc: str) -> str:
        """Why nothing in `proc` may move, as a clause."""
        for attribute in self._facts.values("procedure_attribute", proc):
            if attribute in _NO_REMAPPING:
                return f"`{proc}` is {attribute.upper()}"
        if proc in self._with_entries:
            return f"`{proc}` has an ENTRY, or is one"
        if proc in self._regions:
            return f"`{proc}` has OpenMP, OpenACC or ON directives"
        for each in self._bodies.statements(proc):
            if any(kind == "unknown" for _, kind in self._facts.of("flow", each.id)):
                return f"the flow of control in `{proc}` is not known"
        return "" if self._is_selected(proc) else "it is not selected"

    def _obstacle(self, point: Point) -> str:
        """Why nothing may move to a point, as a clause."""
        body = self._bodies.around(point.stmt)
        if reason := self.frozen(body.proc):
            return reason
        for construct in (point.stmt, *body.enclosing(point.stmt)):
            if construct in body.last and body.inside(construct, point):
                if construct in self._independent:
                    return "it is in an INDEPENDENT loop"
                if body.statements[construct].kind in ("critical", "change_team"):
                    return "it is in a construct that synchronizes images"
        return "" if self.is_writable(point) else "no line can be added there"

    def is_writable(self, point: Point) -> bool:
        if point in self._closed:
            return False
        body = self._bodies.around(point.stmt)
        stmt, kind = body.statements[point.stmt], point.kind
        around = [x for x in (stmt.id, *body.enclosing(stmt.id)) if x in body.last]
        if any(body.statements[x].kind in MASKING and body.inside(x, point) for x in around):
            return False
        for construct in around:
            if body.is_one_line(construct) and body.inside(construct, point):
                whole = (body.statements[construct], body.statements[body.last[construct]])
                if any(each.is_expanded or each.is_shared for each in whole):
                    return False
                return _has_gap(body, body.last[construct])
        if kind in ("after", "beyond"):
            return _has_gap(body, body.last[stmt.id] if kind == "beyond" else stmt.id)
        if kind == "label":
            is_late_end = stmt.id == body.exit and body.contains
            return not (stmt.id in body.joined or stmt.is_shared or is_late_end)
        if kind in ("entered", "finished", "otherwise") and stmt.kind in LOOPS:
            ends = (body.before(stmt.id), body.following(stmt.id))
            is_guardable = body.may_skip(stmt.id) and bool(body.guard(stmt.id))
            return is_guardable and all(map(self.is_writable, ends))
        if kind == "otherwise" and stmt.kind in ("if", "select_case"):
            return self.is_writable(body.preceding(body.last[stmt.id]))
        return False


def _has_gap(body: Body, stmt: str) -> bool:
    """Whether lines can go between `stmt` and the next statement that has text."""
    later = body.next_written(stmt)
    if later.id in body.joined:
        return not (later.is_expanded or later.is_shared or later.label)
    if later.text and not later.is_shared:
        return True
    earlier = next((x for x in reversed(body.running[: body.position[stmt] + 1]) if x.text), None)
    has_declarations = stmt == body.entry or body.statements[stmt].kind == "block"
    return bool(earlier and not earlier.is_shared and not has_declarations)
