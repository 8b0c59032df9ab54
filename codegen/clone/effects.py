"""What constant arguments change in one procedure: branches, strides and verdicts."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from factran.codegen.clone.constants import Value, holds, is_comparison, spelled, value_of
from factran.codegen.clone.pruning import Pruning
from factran.codegen.copying.program import Program
from factran.codegen.expressions import Expression
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change

Constants = Mapping[str, Value]
"""By dummy argument."""


@dataclass(frozen=True, slots=True)
class Effect:
    """Two are equal if one clone serves for both."""

    kind: str
    """`branch`, `stride` or `verdict`; or `term`, which is worth no clone by itself."""
    place: str
    outcome: Hashable
    statement: Statement = field(compare=False)
    change: Change | None = field(compare=False)


@dataclass(frozen=True, slots=True)
class _Case:
    statement: str
    """Empty for the default."""


def effects(
    program: Program, procedure: str, constants: Constants
) -> tuple[frozenset[Effect], Pruning]:
    """Those in statements that can run, and how the others go."""
    found = _all_effects(program, procedure, constants)
    pruning = Pruning(program, dict(arm for each in found for arm in _arms(program, each)))
    pruning.prune(procedure)
    found = [each for each in found if each.statement not in pruning.dead]
    settled = {each.place for each in found if each.kind == "verdict"}

    def is_rewritten(statement: Statement) -> bool:
        """A test that a loop's verdict rests on keeps the name that the analysis follows."""
        loops = program.relations.values("clone.steers", statement.id)
        return statement not in pruning.gone and settled.isdisjoint(loops)

    found = [each if is_rewritten(each.statement) else replace(each, change=None) for each in found]
    return frozenset(found if any(each.kind != "term" for each in found) else ()), pruning


def _arms(program: Program, effect: Effect) -> Iterator[tuple[str, bool]]:
    """The arms that it settles, each with whether it is taken."""
    statement = effect.statement
    if effect.kind != "branch" or program.expressions[effect.place].parent:
        return
    if statement.kind in ("if", "else_if"):
        yield statement.id, effect.outcome == spelled(True)
    elif isinstance(effect.outcome, _Case):
        for part in program.relations.values("branches.part", statement.id):
            is_default = program.relations.statements[part].kind == "default"
            yield part, part == effect.outcome.statement if effect.outcome.statement else is_default


def _all_effects(program: Program, procedure: str, constants: Constants) -> list[Effect]:
    relations, nodes = program.relations, program.expressions
    found: list[Effect] = []
    for id_ in {id_ for id_, each in relations.of("clone.decides", procedure) if each in constants}:
        found += _branches(program, nodes[id_], constants)
    steps = {
        id_: each for id_, each in relations.of("clone.stride", procedure) if each in constants
    }
    terms = {
        id_: each for id_, each in relations.of("clone.term", procedure) if each in steps.values()
    }
    for id_, formal in (terms | steps).items():
        # A step of 0 is an error to a compiler, even where it is never reached.
        # Without its kind, a literal could make a product overflow.
        if (constants[formal] or id_ in terms) and nodes[id_].type_kind:
            found.append(
                _literal("stride" if id_ in steps else "term", nodes[id_], constants[formal])
            )
    return [*found, *_verdicts(program, procedure, constants)]


def _literal(kind: str, node: Expression, value: Value, outcome: Hashable = None) -> Effect:
    text = spelled(value, node.type_kind)
    change = node.replaced(f"({text})" if text.startswith("-") and node.parent else text)
    return Effect(kind, node.id, text if outcome is None else outcome, node.statement, change)


def _branches(program: Program, root: Expression, constants: Constants) -> Iterator[Effect]:
    """Named constants stay in the text, so that a clone is right whatever their values."""

    def decided(part: Expression) -> Value | None:
        has_dummy = any(n.kind == "variable" and n.value in constants for n in part.nodes())
        return value_of(part, lookup) if has_dummy else None

    def lookup(part: Expression) -> Value | None:
        return constants.get(part.value) if part.kind == "variable" else None

    pending = [root]
    for node in pending:
        if (value := decided(node)) is not None:
            case = _case_of(program, node, value) if node.statement.kind == "select_case" else None
            yield _literal("branch", node, value, case)
        elif is_comparison(node):
            for part, other in (node.operands, node.operands[::-1]):
                is_named = program.relations.holds("clone.compared", other.id)
                if is_named and (value := decided(part)) is not None:
                    yield _literal("branch", part, value)
        elif node.type == "logical" and node.kind in ("operator", "parentheses"):
            pending += node.operands


def _case_of(program: Program, selector: Expression, value: Value) -> _Case | None:
    """The CASE that a value chooses, or None unless all are lists of literals."""
    relations, chosen = program.relations, ""
    parts = relations.values("clone.case", selector.statement.id)
    for node in (node for part in parts for node in program.expressions.of(part)):
        ends = (
            [node.operand("lower"), node.operand("upper")] if node.kind == "range" else [node] * 2
        )
        low, high = (value_of(each, lambda _: None) if each else value for each in ends)
        if isinstance(low, int) and isinstance(high, int) and isinstance(value, int):
            is_chosen = low <= value <= high
        elif isinstance(low, str) and isinstance(value, str) and node.kind != "range":
            is_chosen = low.rstrip() == value.rstrip()
        else:
            return None
        chosen = node.statement.id if is_chosen else chosen
    return _Case(chosen)


def _verdicts(program: Program, procedure: str, constants: Constants) -> Iterator[Effect]:
    """These need no new text: the clone's calls tell the analysis all that it needs."""
    if program.is_large:
        return
    relations = program.relations
    loops = {loop for loop, each in relations.of("clone.offset", procedure) if each in constants}
    by_name = {relations.variable(formal).name: value for formal, value in constants.items()}
    for loop in loops:
        conditions = relations.values("loop_condition", loop)
        if conditions and all(holds(each, by_name) for each in conditions):
            yield Effect("verdict", loop, "parallel", relations.statements[loop], None)
