"""For one safe loop, what its directive must say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from factran.codegen.do_loops import DoLoop
from factran.codegen.edits import DeclinedError
from factran.codegen.names import names_in
from factran.codegen.relations import Relations, Variable


class Span(NamedTuple):
    """An empty text stands for the array's own bound."""

    lower: str
    upper: str
    extent: int
    """0 unless it is constant."""


@dataclass(frozen=True, slots=True)
class Copy:
    """A variable that each thread has its own of."""

    variable: Variable
    name: str
    clauses: frozenset[str]
    """`private`, `firstprivate`, `lastprivate`, `induction`, or the operator of a reduction."""
    is_on_heap: bool
    spans: Mapping[int, Span]
    """For the dimensions in which it holds only a part."""
    is_unsized: bool
    """Whether only that part is known to exist. Then each dimension has both bounds."""

    @property
    def operator(self) -> str | None:
        return next((c for c in self.clauses if "private" not in c and c != "induction"), None)


@dataclass(slots=True)
class Plan:
    loop: DoLoop
    copies: Sequence[Copy]
    conditions: list[str] = field(default_factory=list)
    """The loop is parallel if all hold on entry."""
    keeps_original: bool = False
    """Whether the original loop runs otherwise, and not the parallel one on one thread."""
    collapses: bool = False
    inner: DoLoop | None = None
    """The other loop of a wavefront."""
    schedule: str = ""
    gain: float = 0.0

    @property
    def id(self) -> str:
        return self.loop.do.id


def copies_of(relations: Relations, loop: DoLoop) -> Iterator[Copy]:
    clauses: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for variable, name, clause in relations.of("copies.clause", loop.do.id):
        clauses[name, variable].add(clause)
    for (name, variable), wanted in sorted(clauses.items()):
        is_unsized = relations.holds("copies.unsized", variable)
        spans = _spans(relations, loop, variable)
        if is_unsized and not spans:
            raise DeclinedError(
                f"each thread needs a copy of `{name}`, whose size has no name there"
            )
        is_on_heap = variable in relations.values("stack.on_heap", loop.do.id)
        # Its part is filled before it is read, or the rules would have refused it.
        wanted -= {"firstprivate"} if is_unsized else set()
        yield Copy(
            relations.variable(variable), name, frozenset(wanted), is_on_heap, spans, is_unsized
        )


def _spans(relations: Relations, loop: DoLoop, variable: str) -> dict[int, Span]:
    """Each thread evaluates them, perhaps while another has ended the loop."""
    id_ = loop.do.id
    if variable not in relations.values("spans.cut", id_):
        return {}
    rows = relations.of("spans.bounds", id_)
    spans = {n: Span(*rest) for var, n, *rest in rows if var == variable}
    text = " ".join(f"{each.lower} {each.upper}" for each in spans.values())
    constants = {name.lower() for _, name in relations.of("spans.named_constant", id_)}
    changing = {name.lower() for name in relations.values("plan.changing", id_)}
    unusable = set(unusable_names(relations, loop.do.scope, text)) - constants
    return {} if unusable or changing & names_in(text) else spans


def unusable_names(relations: Relations, procedure: str, expression: str) -> list[str]:
    """The names in a solver's expression that may mean something else, or nothing, there."""
    variables = {name.lower() for name in relations.values("reach.visible", procedure)}
    variables -= set(relations.values("plan.ambiguous", procedure))
    intrinsics = {name for (name,) in relations.rows("reach.needed_intrinsic")}
    hidden = set(relations.values("reach.hidden_intrinsic", procedure))
    return sorted(
        name
        for name in names_in(expression)
        if (
            name in hidden
            if name in intrinsics and f"{name}(" in expression
            else name not in variables
        )
    )


def require_intrinsics(relations: Relations, procedure: str, names: Iterable[str]) -> None:
    for name in names:
        if name in relations.values("reach.hidden_intrinsic", procedure):
            raise DeclinedError(
                f"the new code needs the intrinsic `{name}`, and that name is taken"
            )
