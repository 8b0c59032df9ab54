"""The distribution assignments of a placement, those that calls and returns imply included."""

from collections.abc import Iterator
from dataclasses import dataclass

from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.directives import Lines
from factran.solvers.remaps.mappings import Mapping
from factran.solvers.remaps.objects import Declared
from factran.solvers.remaps.placement import Placement, Remap
from factran.solvers.remaps.program import Program
from factran.solvers.remaps.session import Session


@dataclass(frozen=True)
class Counted:
    array: str
    mapping: Mapping | None
    """None for a restore of what only the run can tell."""
    cause: str
    """`directive`, `alignment`, `call` or `restore`."""
    point: Point
    lines: Lines


def as_written(program: Program, formal: str, placement: Placement) -> Declared:
    """A dummy argument is described once one of its calls has been relieved of remapping it."""
    declared = program.declared(formal, placement)
    is_relieved = declared.mode == "prescriptive" and any(
        x.formal == formal for x in placement.settled
    )
    return Declared("descriptive", declared.mapping) if is_relieved else declared


def distribution_assignments(session: Session) -> Iterator[Counted]:
    program, placement = session.program, session.placement
    for slot, each in placement.assignments():
        if isinstance(pattern := each.pattern, Remap):
            lines, moved = each.lines or program.lines(slot.stmt), program.objects[pattern.array]
            is_named = not each.part or each.part.object == moved.id
            if not moved.is_template:
                cause = "directive" if is_named else "alignment"
                yield Counted(moved.id, pattern.mapping, cause, slot, lines)
            for other in program.objects.aligned_with(moved) if not pattern.mapping.target else ():
                if not (other.is_decoupled or other.is_template):
                    yield Counted(other.id, other.declared.mapping, "alignment", slot, lines)
    for passing in program.passings:
        formal = program.objects[passing.formal]
        declared, wanted = program.declared(formal.id, placement), session.brackets.get(passing)
        place = Point(passing.stmt, "in"), program.lines(passing.stmt)
        former, is_remapped = None, False
        if declared.mapping and passing not in placement.settled:
            former = session.reaching(passing) if wanted else None
            # The program's own description is believed unless it is known to be false.
            is_believed = declared is formal.declared and declared.mode == "descriptive"
            is_remapped = former not in (None, wanted) or not is_believed
        if is_remapped:
            yield Counted(passing.array or formal.id, wanted or declared.mapping, "call", *place)
        if is_remapped or not session.returns_unchanged(passing):
            yield Counted(passing.array or formal.id, former, "restore", *place)
