"""How `--runnable` checks the mappings that moved Fortran assignments see.

Such an assignment runs at one time in the original program and at another in the new one, if at
all. So its target carries, for each of the two, a digest of the mappings that its value came from.
The digests must agree wherever the value is used.
"""

from collections.abc import Callable, Iterator, Mapping

from factran.codegen.place_remaps.ordinary_text import moved_statements
from factran.solvers.remaps.effects import Effects
from factran.solvers.remaps.placement import Pattern, Placement, dist
from factran.solvers.remaps.program import Program

ORIGINAL, PLACED = 1, 2


def traced_variables(
    program: Program, placement: Placement, effects: Effects, has_room: Callable[[str], bool]
) -> list[str]:
    """`has_room` tells whether a call can go before a statement."""
    patterns = [each.pattern for each in moved_statements(placement)]
    mappings = {dist(each) for each in program.objects}
    traced: set[str] = set()
    while fresh := {x.target for x in patterns if x.operands & (mappings | traced)} - traced:
        traced |= fresh
    return sorted(x for x in traced if all(map(has_room, overwriters(x, placement, effects))))


def overwriters(location: str, placement: Placement, effects: Effects) -> list[str]:
    """The statements that replace its value, and never move."""
    found = {stmt for stmt, how, _ in effects.on_value(location) if how == "overwrites"}
    return sorted(found - placement.taken.keys())


def deriving(pattern: Pattern, world: int, cells: Mapping[str, int]) -> Iterator[str]:
    """The calls that give its target a digest. `cells` numbers all that the run keeps track of."""
    for location, number in cells.items():
        if location in pattern.operands:
            yield f"call factran_source({number}, {world}, 1)"
        elif dist(location) in pattern.operands:
            yield f"call factran_source({number}, {world}, 0)"
    yield f"call factran_derive({cells[pattern.target]}, {world})"
