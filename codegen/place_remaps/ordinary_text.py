"""The Fortran assignments that level `full` has taken into slots."""

from collections.abc import Iterator

from factran.codegen.edits import Edit, replace_lines
from factran.codegen.source import Sources
from factran.codegen.statement_text import comments
from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.placement import Assignment, Placement
from factran.solvers.remaps.program import Program


def moved_statements(placement: Placement) -> list[Assignment]:
    """Those that no longer stand where the source has them."""
    present = {each for _, each in placement.assignments()}
    return [each for each in placement.taken.values() if each not in present]


def removals(placement: Placement, sources: Sources) -> Iterator[Edit]:
    """Their comments stay behind."""
    for each in moved_statements(placement):
        assert each.lines
        file, first, last = each.lines.file, each.lines.first, each.lines.last
        yield replace_lines(file, first, last, comments(sources[file], first, last))


def around_statements(program: Program, placement: Placement) -> dict[Point, list[Assignment]]:
    """The contents of the slots, with each statement that stays taken out of them again."""
    contents = {slot: list(listed) for slot, listed in placement.contents.items()}
    for stmt, each in placement.taken.items():
        listed = contents.get(Point(stmt, "after"), [])
        if each in listed:
            at = listed.index(each)
            contents.setdefault(program.bodies.around(stmt).preceding(stmt), []).extend(listed[:at])
            del listed[: at + 1]
    return contents
