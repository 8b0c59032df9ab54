"""The hierarchy of placement algorithms. Knoop and Mehofer, 4.2."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from factran.solvers.remaps.components import connected
from factran.solvers.remaps.explicit import fold_constants, make_explicit, write_out
from factran.solvers.remaps.graphs import Spot
from factran.solvers.remaps.ordinary import take_assignments
from factran.solvers.remaps.placement import Assignment, Pattern, Placement, Remap, dist
from factran.solvers.remaps.session import Session


@dataclass(frozen=True, order=True)
class Stop:
    """The constraint C keeps `pattern` from moving across a call."""

    stmt: str
    motion: str
    pattern: str
    callee: str
    other: str
    """A call of `callee` that does not have the pattern; empty if its calls are not all known."""


def place(
    session: Session,
    level: str,
    iterations: int,
    choose: Callable[[Session], None] = lambda _: None,
) -> bool:
    """Whether it came to rest. `choose` sees the explicit assignments before they move."""
    if level == "none":
        write_out(session)
        choose(session)
        return True
    make_explicit(session)
    fold_constants(session)
    choose(session)
    if level.startswith("full"):
        take_assignments(session)
    if level.endswith("1step") or not session.is_constrained:
        _move(session, "sinking")
        _move(session, "hoisting")
        return True
    for _ in range(iterations):
        steps = [_repeat(session, motion, iterations) for motion in ("sinking", "hoisting")]
        if not (make_explicit(session) or any(steps)):
            return True
    return False


def _repeat(session: Session, motion: str, iterations: int) -> bool:
    steps = 0
    while steps < iterations and _move(session, motion):
        steps += 1
    return steps > 0


def _move(session: Session, motion: str) -> bool:
    """One motion of every pattern, with the elimination that it makes possible."""
    placement = session.placement
    if all(each.obstacle for _, each in placement.assignments()):
        return False
    analysis = session.analysis
    removed = {analysis.graphs.assignments[x][0] for x, _ in analysis.rows(f"{motion}.removed")}
    if not removed:
        return False
    added: defaultdict[Spot, list[Assignment]] = defaultdict(list)
    for point, key in analysis.rows(f"{motion}.inserted"):
        assignment = Assignment(analysis.patterns[key], follows=motion == "sinking")
        added[analysis.graphs.spots[point]].append(assignment)
    placement.gained.update(x.pattern.target for x in removed if isinstance(x.pattern, Remap))
    placement.edit(removed, added)
    session.changed()
    return True


def stops(session: Session) -> list[Stop]:
    """Each with the first of the other calls that are to blame."""
    if all(each.obstacle for _, each in session.placement.assignments()):
        return []
    analysis = session.analysis
    found: dict[tuple[str, str, str], Stop] = {}
    at = analysis.graphs.statement_at
    for call, key, motion, callee, other in analysis.rows("stopped"):
        stop = Stop(at[call], motion, str(analysis.patterns[key]), callee, at.get(other, ""))
        found[call, key, motion] = min(stop, found.get((call, key, motion), stop))
    return sorted(found.values())


def worthwhile(session: Session) -> Placement:
    """The placement without the changes to arrays that gain nothing, and bear on none that does."""
    original, placement = session.program.original, session.placement
    clusters = connected(_ties(session))
    kept = {each for location in placement.gained for each in clusters.get(location, [location])}
    result = Placement(
        {},
        {id_: each for id_, each in placement.declared.items() if dist(id_) in kept},
        {each for each in placement.settled if dist(each.formal) in kept},
        {each for each in placement.displaced if dist(each.formal) in kept},
        taken={stmt: x for stmt, x in placement.taken.items() if x.pattern.target in kept},
        gained=placement.gained,
    )
    for slot in {**placement.contents, **original.contents}:
        listed = [x for x in placement.contents.get(slot, ()) if x.pattern.target in kept]
        for each in original.contents.get(slot, ()):
            if each.pattern.target not in kept:
                later = (n for n, x in enumerate(listed) if _is_written_after(x, each))
                listed.insert(next(later, len(listed)), each)
        if listed:
            result.contents[slot] = listed
    return result


def _is_written_after(one: Assignment, other: Assignment) -> bool:
    return bool(one.lines and other.lines and one.lines > other.lines)


def _ties(session: Session) -> Iterator[tuple[str, str]]:
    """Pairs of locations whose assignments cannot be put back apart."""
    program, placement = session.program, session.placement
    yield from ((dist(x.array), dist(x.formal)) for x in program.passings if x.array)
    yield from ((dist(a), dist(b)) for a, b in program.facts.rows("remapping.aligned"))
    for parts in program.directives.at.values():
        yield from ((dist(parts[0].object), dist(x.object)) for x in parts if x.is_executable)
    patterns: list[Pattern] = [each.pattern for each in placement.taken.values()]
    patterns += [x.pattern for each in (placement, program.original) for _, x in each.assignments()]
    for passing in placement.displaced:
        if mapping := program.wanted(passing, program.original):
            patterns.append(program.remap(passing.array, mapping))
    assigned = {each.target for each in patterns}
    yield from ((each.target, x) for each in patterns for x in each.operands & assigned)
