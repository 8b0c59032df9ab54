"""Values as SMT-LIB text, which Z3 reads much faster than Python can build its terms."""

from math import lcm

from factran.solvers.algebra.values import Value

PRELUDE = "(define-fun tdiv ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))"
"""Z3's `div` leaves no negative remainder, and Fortran's division truncates."""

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

    def _spell(self, value: Value) -> str:
        op = value.op
        if op == "constant":
            return str(value.data).lower() if value.sort == "logical" else _number(value.data)
        if op == "sum":
            return self._sum(value)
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

    def _sum(self, value: Value) -> str:
        scale = lcm(*(factor.denominator for factor in value.terms.values()))
        terms = [
            f"(* {_number(int(factor * scale))} {' '.join(map(self.term, monomial))})"
            if monomial
            else _number(int(factor * scale))
            for monomial, factor in value.terms.items()
        ]
        text = f"(+ {' '.join(terms)})"
        return text if scale == 1 else f"(div {text} {scale})"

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


def _number(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"
