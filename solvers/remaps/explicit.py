"""Makes the assignments that calls imply explicit, and hands remappings to callers."""

from collections import defaultdict
from dataclasses import replace

from factran.solvers.remaps.analysis import Questions
from factran.solvers.remaps.bodies import LOOPS
from factran.solvers.remaps.objects import Declared
from factran.solvers.remaps.placement import Assignment, Ordinary, Passing, Remap, dist
from factran.solvers.remaps.session import Session


def write_out(session: Session) -> None:
    """Level `none`. A dummy becomes descriptive only if all of its calls can be written out."""
    program = session.program
    by_formal: defaultdict[str, list[Passing]] = defaultdict(list)
    for each in program.passings:
        if program.objects[each.formal].declared.mode == "prescriptive":
            by_formal[each.formal].append(each)
    able = (x for x in by_formal.values() if not any(why_implicit(session, each) for each in x))
    opened = [each for passings in able for each in passings]
    session.placement.gained.update(dist(each.array) for each in opened)
    _open(session, opened)


def make_explicit(session: Session) -> bool:
    """Whether anything changed. A global's remapping is handed on only if it ends up explicit."""
    while True:
        placement, lifted = session.placement.copy(), set(session.lifted)
        steps = 0
        while _dissolve(session) or _lift(session, True) or _open_all(session) or _lift(session):
            steps += 1
        if not (failed := {each.array for each in session.placement.handed}):
            return steps > 0
        session.lifted = lifted | {each for each in session.lifted if each[1].array in failed}
        session.changed(placement)


def why_implicit(session: Session, passing: Passing) -> str:
    """Why directives around the call cannot stand for its remapping, as a clause."""
    program, body = session.program, session.program.bodies.around(passing.stmt)
    if passing not in session.brackets:
        formal = program.objects[passing.formal]
        return formal.pin or "the dummy argument's mapping depends on what the caller cannot name"
    if reason := session.obstacle(passing):
        return reason
    for slot in (body.before(passing.stmt), body.following(passing.stmt)):
        if reason := program.slots.obstacle(slot):
            return reason
    if (former := session.reaching(passing)) is None:
        return "the mapping to restore depends on the path to the call"
    for mapping in (session.brackets[passing], former):
        if not program.is_writable(body.proc, program.remap(passing.array, mapping)):
            return f"`{body.proc}` has no way to write the mapping {mapping}"
    if not session.returns_unchanged(passing):
        return f"`{passing.callee}` may return with its dummy argument remapped"
    return ""


def _dissolve(session: Session) -> bool:
    """Settle the calls whose actual has the mapping anyway."""
    program, placement = session.program, session.placement
    same = [
        each
        for each, wanted in session.brackets.items()
        if not session.fixed_dummy(each) and session.reaching(each) == wanted
    ]
    for each in same:
        if not each.formal or program.declared(each.formal, placement).mode == "prescriptive":
            placement.gained.add(dist(each.array))
        placement.settle(each)
    if same:
        session.changed()
    return bool(same)


def _open_all(session: Session) -> bool:
    return _open(session, [each for each in session.brackets if not why_implicit(session, each)])


def _open(session: Session, passings: list[Passing]) -> bool:
    program, placement = session.program, session.placement
    pairs = [(each, session.brackets[each], session.reaching(each)) for each in passings]
    for each, wanted, former in pairs:
        assert former
        body = program.bodies.around(each.stmt)
        before, after = body.before(each.stmt), body.following(each.stmt)
        restore = Assignment(program.remap(each.array, former), follows=True)
        placement.contents.setdefault(before, []).append(
            Assignment(program.remap(each.array, wanted))
        )
        placement.contents.setdefault(after, []).insert(0, restore)
        placement.settle(each)
    if passings:
        session.changed()
    return bool(passings)


def _lift(session: Session, of_dummies: bool = False) -> bool:
    """A global's remapping is lifted only where its restore cannot be written."""
    program, placement = session.program, session.placement
    if not any(program.objects[x.array].is_dummy == of_dummies for _, x in session.candidates):
        return False
    analysis, chosen = session.analysis, {}
    for proc, key in analysis.rows("liftable"):
        pattern = analysis.patterns[key]
        assert isinstance(pattern, Remap)
        inner = [
            each
            for each, wanted in session.brackets.items()
            if (program.proc(each.stmt), each.array, wanted)
            == (proc, pattern.array, pattern.mapping)
            and not session.obstacle(each)
        ]
        if program.objects[pattern.array].is_dummy == of_dummies and (inner or of_dummies):
            chosen[proc, pattern.array] = pattern, inner
    for (proc, _), (pattern, inner) in chosen.items():
        _take_out(session, pattern, inner)
        session.lifted.add((proc, pattern))
    for (proc, array), (pattern, _) in chosen.items():
        if of_dummies:
            placement.declared[array] = Declared("descriptive", pattern.mapping)
            placement.settled -= {each for each in program.passings if each.formal == array}
        else:
            calls = (Passing(site, stmt, proc, "", array) for site, stmt in program.calls_of[proc])
            placement.handed.update(dict.fromkeys(calls, pattern.mapping))
    if chosen:
        session.changed()
    return bool(chosen)


def _take_out(session: Session, pattern: Remap, brackets: list[Passing]) -> None:
    program, placement = session.program, session.placement
    each = program.objects[pattern.array]
    own = {x: slot for slot, x in placement.assignments() if x.pattern.target == pattern.target}
    own = own if each.is_dummy else {}
    statements = [*(slot.stmt for slot in own.values()), *(passing.stmt for passing in brackets)]
    kinds = (
        body.statements[around].kind
        for stmt in statements
        for body in [program.bodies.around(stmt)]
        for around in (stmt, *body.enclosing(stmt))
    )
    had_its_own = each.is_dummy and program.declared(each.id, placement).mode == "prescriptive"
    if had_its_own or len(own) + 2 * len(brackets) > 2 or any(kind in LOOPS for kind in kinds):
        placement.gained.add(pattern.target)
    placement.edit(set(own), {})
    for passing in brackets:
        placement.settle(passing)


def fold_constants(session: Session) -> None:
    """The half of decoupling that gives a mapping the values of its variables, where it can."""
    program, placement = session.program, session.placement
    patterns = [each.pattern for _, each in placement.assignments() if not each.obstacle]
    operands = {x for each in patterns if isinstance(each, Remap) for x in each.mapping.operands}
    constants = {
        stmt: Ordinary(location, f"{location} is {value}", text=_as_operand(value))
        for stmt, var, value in (
            program.facts.rows("remapping.constant_assignment") if operands else ()
        )
        if (location := program.names.location(var)) in operands
        and program.proc(stmt) in program.reached
    }
    if not constants:
        return
    folded = {}
    for each, values in session.analyze(Questions(constants=constants)).constants():
        if values and not each.obstacle and isinstance(each.pattern, Remap):
            mapping = each.pattern.mapping.substituted(values.get)
            pattern = program.remap(each.pattern.array, mapping)
            folded[each] = replace(each, pattern=pattern, lines=None, part=None)
    for listed in placement.contents.values():
        listed[:] = [folded.get(each, each) for each in listed]
    session.changed()


def _as_operand(number: str) -> str:
    return f"({number})" if number.startswith("-") else number
