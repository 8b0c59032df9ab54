"""The questions that users can put to Z3."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import z3

from factran.solvers.proofs.names import Meaning
from factran.solvers.proofs.sections import Piece, read_piece, require_comparable
from factran.solvers.proofs.terms import Terms, parse
from factran.store.errors import FactranError

Texts = str | Iterable[str]

_STEP_BUDGET = 2_000_000
"""Z3's `rlimit`. It counts steps, so the answer is the same on any machine."""


@dataclass(frozen=True)
class Proof:
    """True only if the claim was proved."""

    holds: bool
    counterexample: Mapping[str, int | bool] | None = field(default=None, hash=False)
    """Values of the scalars for which the claim fails, or None if Z3 found none in its budget."""
    element: str | None = None
    """The element at which a claim about sections fails."""

    def __bool__(self) -> bool:
        return self.holds


@contextmanager
def _refusing_deep_terms() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        remedy = "Give a part of it a name, and define that among the conditions."
        raise FactranError("an expression is too long or too deep", remedy) from None


class Prover:
    """Decides claims that are written with the names of one procedure.

    Each method takes the conditions that it may assume as `given`. A section is the text of one row
    of a relation such as `loop_section`, or several of them.
    """

    def __init__(self, meanings: Mapping[str, Meaning]) -> None:
        self._meanings = meanings

    @_refusing_deep_terms()
    def proves(self, claim: str, given: Texts = ()) -> Proof:
        """Whether a logical expression is always true."""
        terms = Terms(self._meanings)
        return _refuted(terms, _listed(given), z3.Not(terms.condition(parse(claim), {})))

    @_refusing_deep_terms()
    def disjoint(self, one: Texts, other: Texts, given: Texts = ()) -> Proof:
        """Whether two sections of a variable have no element in common."""
        ones, others = _sections(one, other)
        terms = Terms(self._meanings)
        nested = [(a, b) for a in ones for b in others if a.holds_path_of(b) or b.holds_path_of(a)]
        meetings = (
            (max(a, b, key=_detail), z3.And(a.may_hold(terms), b.may_hold(terms)))
            for a, b in nested
        )
        return _all_refuted(terms, _listed(given), meetings)

    @_refusing_deep_terms()
    def covers(self, outer: Texts, inner: Texts, given: Texts = ()) -> Proof:
        """Whether each element of `inner` is in `outer`."""
        outers, inners = _sections(outer, inner)
        terms = Terms(self._meanings)

        def escapes(piece: Piece) -> z3.BoolRef:
            covering = (each.surely_holds(terms) for each in outers if each.holds_path_of(piece))
            return z3.And(piece.may_hold(terms), *map(z3.Not, covering))

        return _all_refuted(terms, _listed(given), ((each, escapes(each)) for each in inners))


def _listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _sections(one: Texts, other: Texts) -> tuple[list[Piece], list[Piece]]:
    ones, others = ([read_piece(text) for text in _listed(each)] for each in (one, other))
    require_comparable([*ones, *others])
    return ones, others


def _detail(piece: Piece) -> tuple[int, int]:
    return len(piece.parts), sum(len(subscripts) for _, subscripts in piece.parts)


def _all_refuted(
    terms: Terms, given: Sequence[str], failures: Iterable[tuple[Piece, z3.BoolRef]]
) -> Proof:
    result = Proof(True)
    for piece, failure in failures:
        if not (proof := _refuted(terms, given, failure, piece)):
            result = proof
            if proof.counterexample is not None:
                break
    return result


def _refuted(
    terms: Terms, given: Sequence[str], failure: z3.BoolRef, piece: Piece | None = None
) -> Proof:
    premises = [terms.condition(parse(each), {}) for each in given]
    # The second solver removes quantifiers first, which decides the linear cases of `covers`.
    eliminating = z3.Then("simplify", "qe", "smt", ctx=terms.context)
    for solver in (z3.Solver(ctx=terms.context), eliminating.solver()):
        # Z3 would take a Ctrl-C for itself, and answer "unknown".
        solver.set(rlimit=_STEP_BUDGET, ctrl_c=False)
        solver.add(failure, *premises)
        if (answer := solver.check()) == z3.unsat:
            return Proof(True)
        if answer == z3.sat:
            return _disproof(terms, solver.model(), piece)
    return Proof(False)


def _disproof(terms: Terms, model: z3.ModelRef, piece: Piece | None) -> Proof:
    def value(term: z3.ExprRef) -> int | bool:
        found = model.eval(term, model_completion=True)
        return bool(z3.is_true(found)) if z3.is_bool(found) else int(found.as_long())

    values = {str(term): value(term) for _, term in sorted(terms.named.items())}
    if piece is None:
        return Proof(False, values)
    parts = (
        f"{name}({', '.join(str(value(each)) for each in subscripts)})" if subscripts else name
        for name, subscripts in zip(piece.path, piece.coordinates(terms), strict=True)
    )
    return Proof(False, values, "%".join(parts))
