"""The Fortran assignments that level `full` moves: those that stand in a remapping's way."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from factran.solvers.remaps.bodies import Point
from factran.solvers.remaps.components import connected
from factran.solvers.remaps.names import UNKNOWN
from factran.solvers.remaps.placement import Assignment, Ordinary, Remap, dist
from factran.solvers.remaps.program import Program
from factran.solvers.remaps.session import Session

_NUMBER = r"(?:\d+(?:\.(?![a-z]+\.)\d*)?|\.\d+)(?:[deq][-+]?\d+)?"
_WORD = re.compile(rf"\.[a-z]+\.|%[\w$]+|{_NUMBER}|([a-z][\w$]*)")
_TOKEN = re.compile(rf"\.[a-z]+\.|{_NUMBER}|[\w$]+|\*\*|[/=<>]=|\S")


def take_assignments(session: Session) -> None:
    """Those that a chain of assignments ties to a remapped array, or to a mapping's variable."""
    program, placement = session.program, session.placement
    movable = [each.pattern for _, each in placement.assignments() if not each.obstacle]
    if not movable:
        return
    targets = {
        stmt: program.names.location(var)
        for stmt, var, *_ in program.facts.rows("remapping.plain_assignment")
        if program.proc(stmt) in program.reached
    }
    reads: defaultdict[str, set[str]] = defaultdict(set)
    for location, accesses in session.effects.accesses.items():
        for stmt in (stmt for stmt, mode in accesses if stmt in targets and mode != "write"):
            reads[stmt].add(location)
    for stmt, _, extent, _ in program.facts.rows("remapping.plain_assignment"):
        if extent == "part" and stmt in targets:
            reads[stmt].add(targets[stmt])
    flows = [(source, targets[stmt]) for stmt in targets for source in reads[stmt]]
    every = (each.pattern for x in (placement, program.original) for _, each in x.assignments())
    feeding = _closure((x for each in every for x in each.operands), [(b, a) for a, b in flows])
    remapped = [program.objects[each.array] for each in movable if isinstance(each, Remap)]
    arrays = {x.id for each in remapped for x in (each, *program.objects.moved_with(each))}
    changing = arrays | {*targets.values()}
    tied = connected((source, target) for source, target in flows if source in changing)
    wanted = {x for each in arrays | feeding for x in tied.get(each, [each])}
    held = set(_held(program))
    for stmt, target in targets.items():
        if (
            target in wanted
            and target not in held
            and _can_assign(program, target, target in feeding)
        ):
            for pattern in _pattern(program, stmt, target, reads[stmt]):
                each = placement.taken[stmt] = Assignment(pattern, program.lines(stmt), stmt=stmt)
                placement.contents.setdefault(Point(stmt, "after"), []).insert(0, each)
    if placement.taken:
        session.changed()


def _closure(start: Iterable[str], edges: list[tuple[str, str]]) -> set[str]:
    found = set(start)
    while fresh := {to for from_, to in edges if from_ in found} - found:
        found |= fresh
    return found


def _held(program: Program) -> Iterator[str]:
    """The indices of loops, and the variables that a directive reads at an unknown time."""
    facts = program.facts
    yield from (program.names.location(var) for _, var in facts.rows("loop_variable"))
    for part in program.directives.parts:
        each = program.objects.get(part.object)
        is_followed = each and not each.pin
        is_deferred = "allocatable" in facts.values("attribute", part.object)
        if not is_followed and (is_deferred or part.is_executable or part.attribute == "malformed"):
            yield from (location for _, location in facts.of("hpf_object", part.directive))


def _can_assign(program: Program, target: str, is_feeding: bool) -> bool:
    """`--runnable` keeps the original program's value of a default integer, and of nothing else."""
    facts, variables = program.facts, program.objects.variables(target)
    for var in variables:
        is_own = facts.of("variable", var)[0][2] in ("local", "module")
        is_counted = facts.of("variable_type", var)[0] == ("integer", 4, 0)
        if not is_own or "protected" in facts.values("attribute", var):
            return False
        if is_feeding and not is_counted:
            return False
    return bool(variables) and program.can_follow(target)


def _pattern(program: Program, stmt: str, target: str, reads: set[str]) -> Iterator[Ordinary]:
    """Its pattern, if its lines can be taken away and written elsewhere."""
    body = program.bodies.around(stmt)
    statement = body.statements[stmt]
    shares_line = stmt in body.joined or stmt in body.joined.values() or body.around_on_line(stmt)
    is_odd = statement.label or statement.is_expanded or statement.is_shared or shares_line
    has_string = re.search(r"""['"]|\d *[hH]""", statement.text)
    if is_odd or has_string or program.slots.obstacle(Point(stmt, "after")):
        return
    text = "".join(statement.text.lower().split())
    names = dict.fromkeys(filter(None, _WORD.findall(text)))
    meanings = tuple((name, program.names.meaning(body.proc, name)) for name in names)
    if any(what == UNKNOWN for _, what in meanings) or not all(map(program.can_follow, reads)):
        return
    arrays = [program.objects[each] for each in (target, *reads) if each in program.objects]
    mappings = {dist(x.id) for each in arrays for x in (each, *program.objects.leaders(each))}
    unit = program.names.unit(body.proc) if "%" in text else ""
    key = " ".join([text, *(what for _, what in meanings), unit])
    # Fixed form allows blanks within a name or a number, and the new place may be in free form.
    is_split = _TOKEN.findall(text) != _TOKEN.findall(statement.text.lower())
    written = text if is_split else statement.text
    yield Ordinary(target, key, frozenset(reads | mappings), meanings, written, unit)
