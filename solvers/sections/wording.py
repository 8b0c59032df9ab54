"""The evidence on a loop in plain words."""

from collections.abc import Sequence
from itertools import islice

from factran.solvers.model.records import Site, Statement
from factran.solvers.sections.iterations import Conflict
from factran.solvers.sections.pieces import ALIASED, Origin, Piece
from factran.solvers.symbolic.state import ALLOCATION

_VERBS = {"true": ("write", "read"), "anti": ("read", "write"), "output": ("write", "write")}
_EFFECTS = {
    "io": "input or output",
    "stop": "a STOP",
    "exit": "a jump out of the loop",
    "saved_state": "a change of hidden state",
    "volatile": "an access to a VOLATILE variable",
    "synchronization": "an image control statement",
    "unknown": "a statement that is not understood",
}


def _place(statement: Statement) -> str:
    return f"{statement.file}:{statement.line}"


def _callee(site: Site) -> str:
    return " or ".join(f"`{target}`" for target in site.targets[:3]) or "an unknown procedure"


def _route(origin: Origin) -> str:
    """Where it is, and the calls that lead there."""
    calls = [site for site in origin.calls if site.statement is not origin.statement]
    chain = ", ".join(f"{_callee(site)} called at {_place(site.statement)}" for site in calls)
    own = f" in the call of {_callee(origin.calls[-1])}" if len(calls) < len(origin.calls) else ""
    return f"{own} at {_place(origin.statement)}" + (f" (through {chain})" if chain else "")


def effect(kind: str, origin: Origin) -> str:
    is_call = bool(origin.calls) and origin.calls[-1].statement is origin.statement
    what = "code without source" if kind == "unknown" and is_call else _EFFECTS[kind]
    return what + _route(origin)


def _access(verb: str, piece: Piece, name: str) -> str:
    variable = piece.origin.variable
    is_renamed = variable and (variable.name != name or piece.role == ALIASED)
    of_whom = f" of `{variable.name}`" if variable and is_renamed else ""
    return f"the {verb}{of_whom}{_route(piece.origin)}"


def conflict(kind: str, found: Conflict, name: str, ranks: Sequence[int]) -> str:
    """`ranks` are those of the variable, and of the components on the way to the element."""
    first, second = _VERBS[kind]
    earlier, later = _access(first, found.earlier, name), _access(second, found.later, name)
    accesses = f"{earlier} and {'itself' if earlier == later else later}"
    if found.iterations is None:
        return f"{accesses} may meet; the step budget ran out before that was decided"
    one, other = found.iterations
    element = _element(found, name, ranks)
    if found.is_shown:
        return (
            f"{accesses} meet: iteration {one} {first}s {element}, iteration {other} {second}s it"
        )
    witness = f"iteration {one} might {first} {element}, and iteration {other} {second} it"
    return f"{accesses} may meet: {witness}"


def _element(found: Conflict, name: str, ranks: Sequence[int]) -> str:
    key = found.earlier.key
    path = min(key.path, found.later.key.path, key=len).partition("%(")[0]
    numbers, parts = iter(found.element), []
    for part, rank in zip([name, *path.split("%")[1:]], [*ranks, *[0] * len(path)], strict=False):
        subscripts = [":" if each is None else str(each) for each in islice(numbers, max(rank, 0))]
        parts.append(f"{part}({', '.join(subscripts)})" if subscripts else part)
    return ("the allocation of " if key.space == ALLOCATION else "") + "%".join(parts)
