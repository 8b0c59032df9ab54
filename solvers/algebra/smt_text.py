"""Values as SMT-LIB text, which Z3 reads much faster than Python can build its terms."""

from collections import Counter
from math import lcm

from factran.solvers.algebra.values import Monomial, Number, Terms, Value, remembered

PRELUDE = "(define-fun tdiv ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))"
"""Z3's `div` leaves no negative remainder, and Fortran's division truncates."""

_MOST_FACTORS = 2
_LINEAR = frozenset(["constant", "sum", "nonnegative", "zero", "not", "and", "or"])
_INTERPRETED = frozenset(["quotient", "mod", "modulo", "max", "min", "abs", "choice"])


def is_interpreted(value: Value) -> bool:
    return value.op in _LINEAR or (value.op in _INTERPRETED and value.sort == "integer")


class Script:
    """SMT-LIB text. Atoms are numbered as they turn up, so that like questions read alike."""

    def __init__(self) -> None:
        self.declarations = ""
        self.atoms: dict[str, Value] = {}
        self.terms: dict[Value, str] = {}

    def term(self, value: Value) -> str:
        if value not in self.terms:
            self.terms[value] = self._spell(value)
        return self.terms[value]

    def claim(self, condition: Value) -> str:
        """Its term, and what follows from it that Z3 would not find."""
        text = self.term(condition)
        if condition.op == "zero" and (bounds := _product_bounds(condition.operands[0])):
            return f"(and {text} {self._filled(bounds, condition.operands[0])})"
        return text

    def _filled(self, template: str, value: Value) -> str:
        return template.format(*map(self.term, value.operands))

    def _spell(self, value: Value) -> str:
        op = value.op
        if op == "constant":
            return str(value.data).lower() if value.sort == "logical" else _number(value.data)
        if op == "sum":
            return self._filled(_sum(value), value)
        if op in ("nonnegative", "zero"):
            return f"({'>=' if op == 'nonnegative' else '='} {self.term(value.operands[0])} 0)"
        if op in ("not", "and", "or"):
            return f"({op} {' '.join(map(self.term, value.operands))})"
        if op in _INTERPRETED and value.sort == "integer":
            return self._operation(op, [self.term(each) for each in value.operands])
        name = f"x{len(self.atoms)}"
        self.atoms[name] = value
        self.declarations += (
            f"(declare-const {name} {'Bool' if value.sort == 'logical' else 'Int'})"
        )
        return name

    def _operation(self, op: str, terms: list[str]) -> str:
        a, b = terms[0], terms[-1]
        match op:
            case "quotient":
                return f"(tdiv {a} {b})"
            case "mod":
                return f"(- {a} (* {b} (tdiv {a} {b})))"
            case "modulo":
                return f"(ite (> {b} 0) (mod {a} {b}) (- (mod (- {a}) {b})))"
            case "abs":
                return f"(abs {a})"
            case "choice":
                return f"(ite {' '.join(terms)})"
        for other in terms[1:]:
            a = f"(let ((a {a}) (b {other})) (ite ({'>' if op == 'max' else '<'} a b) a b))"
        return a


@remembered
def _sum(value: Value) -> str:
    """A template, with a field for each operand."""
    scale = lcm(*(factor.denominator for factor in value.terms.values()))
    text = _terms({monomial: c * scale for monomial, c in value.terms.items()}, value)
    return text if scale == 1 else f"(div {text} {scale})"


def _terms(terms: Terms, whole: Value) -> str:
    fields = {atom: f"{{{n}}}" for n, atom in enumerate(whole.operands)}
    products = (
        f"(* {_number(int(factor))} {' '.join(map(fields.__getitem__, monomial))})"
        if monomial
        else _number(int(factor))
        for monomial, factor in terms.items()
    )
    return f"(+ {' '.join(products) or 0})"


@remembered
def _product_bounds(value: Value) -> str:
    """A template for what `value` = 0 implies, where it is `w*q + r` and `w` is not negative.

    Either `q` and `r` are 0, or `r` is at least `w` away from 0. With `w` as the length of a
    column, that tells columns apart. Z3 does not factor sums, and without this runs out of steps.
    """
    if value.op != "sum" or any(factor.denominator != 1 for factor in value.terms.values()):
        return ""
    products = (monomial for monomial in value.terms if len(monomial) > 1)
    factors = Counter(atom for monomial in products for atom in dict.fromkeys(monomial))
    found = []
    for atom, _ in factors.most_common(_MOST_FACTORS):
        quotient: dict[Monomial, Number] = {}
        rest = dict(value.terms)
        for monomial in filter(lambda each: atom in each, value.terms):
            at = monomial.index(atom)
            quotient[monomial[:at] + monomial[at + 1 :]] = rest.pop(monomial)
        w, q, r = (_terms(each, value) for each in (atom.terms, quotient, rest))
        found.append(
            f"(let ((w {w}) (q {q}) (r {r})) (and (or (> q 0) (< q 0) (= r 0)) "
            "(or (< w 0) (<= q 0) (<= (+ r w) 0)) (or (< w 0) (>= q 0) (>= r w))))"
        )
    return " ".join(found)


def _number(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"
