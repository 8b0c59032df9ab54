"""Pieces as isl sets, and back.

Whatever holds no bound symbol is a parameter to isl, be it linear or not. Of what does hold one,
isl is told sums, `min`, `max`, `abs`, choices, and division by a constant.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, reduce
from math import lcm
from typing import NamedTuple

import islpy as isl

from factran.solvers.algebra import logic
from factran.solvers.algebra.rewrite import replacing
from factran.solvers.algebra.values import ONE, ZERO, Value, polynomial, total
from factran.solvers.sections.pieces import Piece, constraints_of, coordinate

STEP_BUDGET = 200_000
"""isl's `max_operations` for one operation on sections."""

_MOST_REMEMBERED = 20_000
_COLUMNS = (isl.dim_type.cst, isl.dim_type.param, isl.dim_type.set, isl.dim_type.div)


class SetText(NamedTuple):
    text: str
    """It numbers its parameters as they turn up, so that like pieces read alike."""
    parameters: tuple[str, ...]
    """Their names in the space."""


class NotAffineError(Exception):
    pass


@cache
def _context() -> isl.Context:
    context = isl.Context()
    context.set_max_operations(STEP_BUDGET)
    return context


@lru_cache(maxsize=_MOST_REMEMBERED)
def _parsed(text: str) -> isl.Set:
    """isl reads text slowly, and the same pieces turn up again and again."""
    _context().reset_operations()
    return isl.Set.read_from_str(_context(), text)


def _named(text: SetText) -> isl.Set:
    found = _parsed(text.text)
    _context().reset_operations()
    for number, name in enumerate(text.parameters):
        found = found.set_dim_name(isl.dim_type.param, number, name)
    return found


class Space:
    """Sets of one rank with common parameters. isl raises `isl.Error` when the budget is spent."""

    def __init__(self, rank: int) -> None:
        self.rank = rank
        self.parameters: dict[Value, str] = {}
        self.is_exact = True
        """False once a constraint or subscript had to be left out."""
        self._dimensions = ", ".join(f"z{n}" for n in range(rank))

    def text(self, piece: Piece, may_grow: bool) -> SetText:
        """Raises NotAffineError if the set would hold too much, and may not."""
        writer, parts = _Writer(piece.bound), []
        equations = [
            (f"z{n} = ", each)
            for n, each in enumerate(piece.subscripts)
            if each and not writer.name_dimension(each, f"z{n}")
        ]
        for prefix, value in [*equations, *(("", each) for each in piece.constraints)]:
            try:
                parts.append(prefix + writer.term(value))
            except NotAffineError:
                if not may_grow:
                    raise
                self.is_exact = False
        self.parameters |= (names := {each: f"p{each.serial}" for each in writer.parameters})
        body = " and ".join([*parts, *writer.definitions]) or "true"
        if writer.variables:
            body = f"exists ({', '.join(writer.variables)} : {body})"
        text = f"[{', '.join(writer.parameters.values())}] -> {{ [{self._dimensions}] : {body} }}"
        return SetText(text, tuple(names.values()))

    def set(self, texts: Iterable[SetText]) -> isl.Set:
        parts = [_named(text) for text in dict.fromkeys(texts)]
        parts = parts or [_parsed(f"{{ [{self._dimensions}] : false }}")]
        _context().reset_operations()
        return reduce(isl.Set.union, parts)

    def pieces(self, found: isl.Set, like: Piece) -> list[Piece]:
        found = found.detect_equalities().compute_divs().coalesce()
        # Coalescing goes pair by pair, and so may miss that many parts fill one box.
        if found.n_basic_set() > 2 and (hull := found.unshifted_simple_hull()).to_set() <= found:
            found = hull.to_set()
        basic = found.get_basic_sets()
        return [self._piece(each.remove_redundancies().lift().flatten(), like) for each in basic]

    def _piece(self, found: isl.BasicSet, like: Piece) -> Piece:
        values = {name: _as_integer(value) for value, name in self.parameters.items()}
        names = (
            found.get_dim_name(isl.dim_type.param, n) for n in range(found.dim(isl.dim_type.param))
        )
        count = found.dim(isl.dim_type.set) + found.dim(isl.dim_type.div)
        variables = [coordinate((None, n)) for n in range(count)]
        columns = [ONE, *(values[name or ""] for name in names), *variables]
        equalities = list(_rows(found.equalities_matrix(*_COLUMNS), columns))
        inequalities = list(_rows(found.inequalities_matrix(*_COLUMNS), columns))
        subscripts = variables[: self.rank]
        conditions: list[Value] = []
        while equalities:
            row = equalities.pop()
            solvable = [each for each in variables if abs(row.terms.get((each,), 0)) == 1]
            if solvable:
                solved = replacing({solvable[0]: solvable[0] - row * row.terms[(solvable[0],)]})
                for values_ in (subscripts, equalities, inequalities, conditions):
                    values_[:] = map(solved, values_)
            else:
                conditions.append(logic.is_zero(row))
        constraints = constraints_of([*conditions, *map(logic.nonnegative, inequalities)])
        piece = replace(like, subscripts=tuple(subscripts), constraints=constraints)
        return replace(
            piece,
            bound=piece.leaves & frozenset(variables),
            is_exact=like.is_exact and self.is_exact,
        )


def _as_integer(parameter: Value) -> Value:
    return logic.choice(parameter, ONE, ZERO) if parameter.sort == "logical" else parameter


def _rows(matrix: isl.Mat, columns: Sequence[Value]) -> Iterator[Value]:
    for row in range(matrix.rows()):
        # If the budget ran out while a number is read, islpy would raise no `isl.Error`.
        _context().reset_operations()
        factors = (matrix.get_element_val(row, n).to_python() for n in range(len(columns)))
        yield total(
            column * factor for column, factor in zip(columns, factors, strict=True) if factor
        )


class _Writer:
    def __init__(self, bound: frozenset[Value]) -> None:
        self.parameters: dict[Value, str] = {}
        self.bound = bound
        self.variables: list[str] = []
        self.definitions: list[str] = []
        self._names: dict[Value, str] = {}

    def name_dimension(self, subscript: Value, name: str) -> bool:
        """A subscript that is just a bound symbol needs no variable but the dimension's."""
        is_new = subscript in self.bound and subscript not in self._names
        if is_new:
            self._names[subscript] = name
        return is_new

    def term(self, value: Value) -> str:
        return self._condition(value) if value.sort == "logical" else self._sum(value)

    def _condition(self, value: Value) -> str:
        match value.op:
            case "constant":
                return "true" if value.data else "false"
            case "nonnegative" | "zero":
                return (
                    f"{self._sum(value.operands[0])} {'>=' if value.op == 'nonnegative' else '='} 0"
                )
            case "and" | "or":
                return "(" + f" {value.op} ".join(map(self._condition, value.operands)) + ")"
        is_negated = value.op == "not"
        atom = value.operands[0] if is_negated else value
        if atom.op == "zero":
            text = self._sum(atom.operands[0])
            return f"({text} > 0 or {text} < 0)"
        if not self.bound.isdisjoint(atom.leaves):
            raise NotAffineError
        return f"{self._parameter(atom)} {'<= 0' if is_negated else '>= 1'}"

    def _sum(self, value: Value) -> str:
        scale = lcm(*(factor.denominator for factor in value.terms.values()))
        text = "0"
        for monomial, factor in value.terms.items():
            number = int(factor * scale)
            text += f" {'-' if number < 0 else '+'} {abs(number)}"
            text += f"*{self._monomial(monomial)}" if monomial else ""
        return text if scale == 1 else self._defined(value, [f"{scale}*{{0}} = {text}"])

    def _monomial(self, monomial: tuple[Value, ...]) -> str:
        if all(self.bound.isdisjoint(atom.leaves) for atom in monomial):
            return self._parameter(polynomial({monomial: 1}))
        [atom, *others] = monomial
        if others:
            raise NotAffineError
        return self._names.get(atom) or self._defined(atom, self._cases(atom))

    def _parameter(self, value: Value) -> str:
        return self.parameters.setdefault(value, f"q{len(self.parameters)}")

    def _defined(self, atom: Value, cases: list[str]) -> str:
        """A variable for `atom`, which is `{0}` in each of the cases that define it."""
        name = self._names[atom] = f"e{len(self.variables)}"
        self.variables.append(name)
        if cases:
            self.definitions.append(
                "(" + " or ".join(f"({case})" for case in cases).format(name) + ")"
            )
        return name

    def _cases(self, atom: Value) -> list[str]:
        op, operands = atom.op, atom.operands
        if op == "leaf":
            return []
        if op == "choice":
            tests = operands[0], logic.negation(operands[0])
            pairs = zip(tests, operands[1:], strict=True)
            return [f"{self._condition(test)} and {{0}} = {self._sum(arm)}" for test, arm in pairs]
        if op in ("min", "max", "abs"):
            arms = [*operands, -operands[0]] if op == "abs" else operands
            order = "<=" if op == "min" else ">="
            limits = " and ".join(f"{{0}} {order} {self._sum(arm)}" for arm in arms)
            return [f"{limits} and {{0}} = {self._sum(arm)}" for arm in arms]
        if (
            op not in ("quotient", "mod", "modulo")
            or not operands[1].is_constant
            or operands[1].data < 1
        ):
            raise NotAffineError
        x, d = self._sum(operands[0]), operands[1].data
        down, up = f"floor(({x})/{d})", f"ceil(({x})/{d})"
        forms = [down, up] if op == "quotient" else [f"{x} - {d}*{down}", f"{x} - {d}*{up}"]
        if op == "modulo":
            return [f"{{0}} = {forms[0]}"]
        return [f"{x} >= 0 and {{0}} = {forms[0]}", f"{x} < 0 and {{0}} = {forms[1]}"]
