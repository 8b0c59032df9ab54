"""What the user is told: the changes, what was declined, the minima, and the table."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from factran.codegen.edits import Remark
from factran.codegen.place_remaps.ordinary_text import moved_statements
from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.costs import Costs
from factran.solvers.remaps.counts import Counted
from factran.solvers.remaps.directives import Lines
from factran.solvers.remaps.explicit import why_implicit
from factran.solvers.remaps.hierarchy import stops
from factran.solvers.remaps.minima import MOST_MINIMA, Minimum
from factran.solvers.remaps.placement import Placement, Remap
from factran.solvers.remaps.program import Program
from factran.solvers.remaps.relations import reason
from factran.solvers.remaps.session import Session
from factran.store.errors import Location

_WHERE = {
    "label": "before this statement",
    "entered": "before this loop, if it has an iteration",
    "finished": "after this loop, if it had an iteration",
    "otherwise": "where this takes no branch",
}
_COLUMNS = ("array", "remaps before", "after", "expected in a run before", "after")


def _remark(lines: Lines, text: str) -> Remark:
    return Remark(Location(lines.file, lines.first), text)


def _place(program: Program, slot: Point, follows: bool) -> tuple[Lines, str]:
    """The statement that tells best where a slot is."""
    body = program.bodies.around(slot.stmt)
    if slot.kind in _WHERE:
        return program.lines(slot.stmt), _WHERE[slot.kind]
    at = body.position[body.last[slot.stmt] if slot.kind == "beyond" else slot.stmt]
    later = body.running[at + 1]
    opens = slot.stmt == body.entry or (slot.kind == "after" and slot.stmt in body.last)
    if body.head(later.id) or not later.text or (follows and not opens):
        return program.lines(slot.stmt), "after this statement"
    return later.lines, "before this statement"


def changes(program: Program, placement: Placement) -> Iterator[Remark]:
    present = {each for _, each in placement.assignments()}
    originals = [each for _, each in program.original.assignments() if each not in present]
    for each in (*originals, *moved_statements(placement)):
        assert each.lines
        yield _remark(each.lines, f"took out `{each.pattern}`")
    for slot, each in placement.assignments():
        if not each.lines:
            lines, where = _place(program, slot, each.follows)
            yield _remark(lines, f"put `{each.pattern}` {where}")
    for passing in placement.settled:
        if program.objects[passing.formal].declared.mode == "prescriptive":
            text = f"the call of `{passing.callee}` no longer remaps `{passing.array}`"
            yield _remark(program.lines(passing.stmt), text)


def declined(session: Session, moves: bool) -> Iterator[Remark]:
    """Without `moves`, only what could not be made explicit."""
    program, placement = session.program, session.placement
    for passing in program.passings:
        is_due = program.declared(passing.formal, placement).mode == "prescriptive"
        lines = program.lines(passing.stmt)
        is_left = is_due and passing not in placement.settled and program.is_selected(lines)
        if is_left and (why := why_implicit(session, passing)):
            yield _remark(lines, f"the remapping for `{passing.formal}` stays implicit: {why}")
    if not moves:
        return
    for _, each in placement.assignments():
        if each.obstacle and each.lines and program.is_selected(each.lines):
            yield _remark(each.lines, f"`{each.pattern}` stays: {each.obstacle}")
    for stop in stops(session):
        text = f"the constraint C does not let `{stop.pattern}` {stop.motion} across this call"
        yield _remark(program.lines(stop.stmt), f"{text}, which is {reason(program, stop)}")


def minima_lines(program: Program, minima: Mapping[Remap, Sequence[Minimum]]) -> Iterator[str]:
    for pattern, listed in minima.items():
        many = f"{len(listed)} incomparable minima" if len(listed) != 1 else "one minimum"
        more = " or more" * (len(listed) == MOST_MINIMA)
        yield f"`{pattern}` has {many}{more}:"
        for number, minimum in enumerate(listed, 1):
            spots = [(x.lines, x.follows, slot) for x, (slot, _) in minimum.kept]
            spots += [(None, False, slot) for slot, _ in minimum.added]
            found = (
                (at, "") if at else _place(program, slot, follows) for at, follows, slot in spots
            )
            places = [
                f"{lines} ({where})" if where else str(lines) for lines, where in sorted(found)
            ]
            yield f"  {number}. {_number(minimum.cost)} in a run: {', '.join(places) or 'nowhere'}"


def table(costs: Costs, before: Sequence[Counted], after: Sequence[Counted]) -> list[str]:
    """Each array's distribution assignments in the text, and how many of them a run executes."""
    sites: Counter[tuple[str, int]] = Counter()
    runs: defaultdict[tuple[str, int], float] = defaultdict(float)
    for side, listed in enumerate((before, after)):
        for each in listed:
            is_call = each.point.kind == "in"
            cost = costs.of_statement(each.point.stmt) if is_call else costs.of_slot(each.point)
            for row in (each.array, "total"):
                sites[row, side] += 1
                runs[row, side] += cost
    arrays = [*sorted({each.array for each in (*before, *after)}), "total"]
    rows = [
        (x, str(sites[x, 0]), str(sites[x, 1]), _number(runs[x, 0]), _number(runs[x, 1]))
        for x in arrays
    ]
    widths = [max(map(len, column)) for column in zip(_COLUMNS, *rows, strict=True)]
    return [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in (_COLUMNS, *rows)
    ]


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0") if value < 1e9 else f"{value:.3g}"
