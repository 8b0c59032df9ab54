"""Working out each term's primitive type, and checking a rule against the declared types."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from factran.solvers.datalog.program import Relation, Type
from factran.solvers.datalog.scoping import check_bound, uncast
from factran.solvers.datalog.syntax import (
    KINDS,
    Aggregate,
    Atom,
    Cast,
    Constant,
    Constraint,
    Kind,
    Literal,
    Operation,
    Rewrite,
    Rule,
    Term,
    Variable,
    walk,
)
from factran.solvers.datalog.types import intersection, is_subtype, unknown_type
from factran.store.wording import counted

Kinds = tuple[Kind, ...]
NUMERIC: Kinds = ("number", "unsigned", "float")
INTEGRAL: Kinds = ("number", "unsigned")
SYMBOL: Kinds = ("symbol",)
NUMBER: Kinds = ("number",)
RANGES = {"number": range(-(2**31), 2**31), "unsigned": range(2**32)}
_LARGEST_FLOAT = 3.4028235e38

# Operators whose operands and result all have one type, with the types that it may be.
_UNIFORM: dict[str, Kinds] = {
    **dict.fromkeys(("+", "min", "max"), KINDS),
    **dict.fromkeys(("-", "*", "/", "^", "range"), NUMERIC),
    **dict.fromkeys(("%", "band", "bor", "bxor", "bnot", "bshl", "bshr", "bshru"), INTEGRAL),
    **dict.fromkeys(("land", "lor", "lxor", "lnot"), INTEGRAL),
    "negate": ("number", "float"),
    "cat": SYMBOL,
}
_FIXED: dict[str, tuple[tuple[Kinds, ...], Kind]] = {
    "strlen": ((SYMBOL,), "number"),
    "substr": ((SYMBOL, NUMBER, NUMBER), "symbol"),
    "to_string": ((KINDS,), "symbol"),
    "to_number": ((KINDS,), "number"),
    "to_unsigned": ((KINDS,), "unsigned"),
    "to_float": ((KINDS,), "float"),
}
_USAGE = {
    "strlen": ("strlen(text)", {1}),
    "substr": ("substr(text, start, length)", {3}),
    "range": ("range(start, stop) or range(start, stop, step)", {2, 3}),
    "cat": ("cat(text, text, ...)", range(1, 2**31)),
    **{name: (f"{name}(value)", {1}) for name in _FIXED if name.startswith("to_")},
}


@dataclass
class _Unknown:
    """The types still possible for a set of terms that must agree, as a union-find node."""

    kinds: Kinds
    parent: "_Unknown | None" = None

    def root(self) -> "_Unknown":
        node = self
        while node.parent:
            node = node.parent
        return node


class _Inference:
    def __init__(self, relations: Mapping[str, Relation], types: Mapping[str, Type]) -> None:
        self._relations = relations
        self._types = types
        self.variables: dict[str, _Unknown] = {}
        self._terms: dict[int, _Unknown] = {}
        self.casts: list[tuple[Term, Kind]] = []

    def body(self, body: Iterable[Literal]) -> None:
        # Atoms first: a mistake is then reported where a declared type is misused.
        for literal in sorted(body, key=lambda literal: isinstance(literal, Constraint)):
            if isinstance(literal, Atom):
                self.atom(literal)
            else:
                on_text = literal.operator.endswith(("match", "contains"))
                shared = _Unknown(SYMBOL if on_text else KINDS)
                for argument in literal.arguments:
                    self._require(
                        argument,
                        shared,
                        f"`{literal.operator.lstrip('!')}`"
                        if on_text
                        else f"the other side of `{literal.operator}`",
                    )

    def atom(self, atom: Atom) -> None:
        relation = self._relations[atom.relation]
        for argument, field in zip(atom.arguments, relation.fields, strict=True):
            context = f"column `{field.name}` of `{relation.name}`"
            hint = f"The columns are {relation.signature}. "
            self._require(argument, _Unknown((field.type.kind,)), context, hint)

    def _require(self, term: Term, wanted: _Unknown, context: str, hint: str = "") -> None:
        actual, wanted = self._infer(term).root(), wanted.root()
        common = tuple(kind for kind in actual.kinds if kind in wanted.kinds)
        if not common:
            subject = f"`{term.written}`" if isinstance(term, Variable) and term.written else "this"
            have, want = actual.kinds[0], wanted.kinds[0]
            remedy = f"Convert it with `to_{'string' if want == 'symbol' else want}(...)`."
            if isinstance(term, Constant) and "symbol" in (have, want):
                remedy = "Put it in double quotes." if want == "symbol" else "Write a number."
            raise term.at.error(
                f"{subject} has type {have}, but {context} needs {want}", hint + remedy
            )
        wanted.kinds = common
        if actual is not wanted:
            actual.parent = wanted

    def _infer(self, term: Term) -> _Unknown:
        unknown = _Unknown(KINDS)
        match term:
            case Variable():
                unknown = self.variables.setdefault(term.name, unknown)
            case Constant():
                unknown.kinds = NUMERIC if term.kind == "number" else (term.kind,)
            case Cast():
                if term.type.text not in self._types:
                    raise unknown_type(term.type, self._types)
                unknown.kinds = (self._types[term.type.text].kind,)
                self._infer(term.arguments[0])
                self.casts.append((term.arguments[0], unknown.kinds[0]))
            case Aggregate():
                self.body(term.body)
                unknown.kinds = ("float",) if term.function == "mean" else NUMERIC
                if term.target:
                    self._require(term.target, unknown, f"`{term.function}`")
                else:
                    unknown.kinds = NUMBER
            case Operation():
                self._operation(term, unknown)
        self._terms[id(term)] = unknown
        return unknown

    def _operation(self, term: Operation, result: _Unknown) -> None:
        name = term.operator
        context = "`-`" if name == "negate" else f"`{name}`"
        if name in _USAGE and len(term.arguments) not in _USAGE[name][1]:
            given = counted(len(term.arguments), "argument")
            raise term.at.error(f"{context} cannot take {given}", f"Write {_USAGE[name][0]}.")
        if name in _UNIFORM:
            result.kinds = _UNIFORM[name]
            for argument in term.arguments:
                self._require(argument, result, context)
        elif name in _FIXED:
            operands, kind = _FIXED[name]
            result.kinds = (kind,)
            for argument, kinds in zip(term.arguments, operands, strict=True):
                self._require(argument, _Unknown(kinds), context)
        else:
            for argument in term.arguments:
                self._infer(argument)

    def typed(self, rule: Rule) -> Rule:
        for operand, kind in self.casts:
            if kind in (unknown := self._terms[id(operand)].root()).kinds:
                unknown.kinds = (kind,)
        return Rewrite(self._with_kind).rule(rule)

    def _with_kind(self, original: Term, term: Term) -> Term:
        kind = self._terms[id(original)].root().kinds[0]
        if isinstance(term, Constant) and kind in RANGES and term.value not in RANGES[kind]:
            raise term.at.error(
                f"{term.value} does not fit type {kind}",
                f"Its values go from {RANGES[kind][0]} to {RANGES[kind][-1]}.",
            )
        if (
            isinstance(term, Constant)
            and kind == "float"
            and abs(float(term.value)) > _LARGEST_FLOAT
        ):
            raise term.at.error(
                f"{term.value:g} does not fit type float", f"Its largest value is {_LARGEST_FLOAT}."
            )
        if isinstance(term, Cast) and term.arguments[0].kind != kind:
            if not {term.arguments[0].kind, kind} <= set(INTEGRAL):
                raise term.at.needs_souffle(
                    f"`as` from {term.arguments[0].kind} to {kind}, which reuses the value's bits "
                    "(`to_number`, `to_float` and `to_string` convert)"
                )
            return Operation(term.at, f"to_{kind}", term.arguments, kind)
        if isinstance(term, Operation) and term.operator == "range" and kind == "float":
            raise term.at.needs_souffle("`range` over floats")
        return replace(term, kind=kind)


def variable_kinds(
    body: Iterable[Literal], relations: Mapping[str, Relation], types: Mapping[str, Type]
) -> dict[str, Kind]:
    inference = _Inference(relations, types)
    inference.body(body)
    return {name: each.root().kinds[0] for name, each in inference.variables.items()}


def infer(rule: Rule, relations: Mapping[str, Relation], types: Mapping[str, Type]) -> Rule:
    """The rule with a `kind` on every term, and no casts."""
    inference = _Inference(relations, types)
    inference.body(rule.body)
    inference.atom(rule.head)
    typed = inference.typed(rule)
    _check_subtypes(rule, relations, types)
    if not inference.casts:
        return typed
    typed = Rewrite(lambda _, term: uncast(term)).rule(typed)
    # A cast between `number` and `unsigned` has become a conversion, which binds no variable.
    check_bound(typed)
    return typed


def _check_subtypes(
    rule: Rule, relations: Mapping[str, Relation], types: Mapping[str, Type]
) -> None:
    """A variable has the intersection of its columns' types, which must lie in the head's."""
    known: dict[str, Type] = {}

    def narrow(variable: Variable, to: Type) -> None:
        before = known.get(variable.name, to)
        if (both := intersection(before, to)) is None:
            raise variable.at.error(
                f"`{variable.written}` cannot have both type {before.name} and type {to.name}",
                f"Use two variables, or write `as({variable.written}, {to.name})`.",
            )
        known[variable.name] = both

    nodes = list(walk(rule.body))
    for atom in nodes:
        if isinstance(atom, Atom) and not atom.negated:
            for term, field in zip(atom.arguments, relations[atom.relation].fields, strict=True):
                if isinstance(term, Variable):
                    narrow(term, field.type)
    for equation in nodes:
        if isinstance(equation, Constraint) and equation.operator == "=":
            for left, right in (equation.arguments, equation.arguments[::-1]):
                if (
                    isinstance(left, Variable)
                    and isinstance(right, Variable)
                    and right.name in known
                ):
                    narrow(left, known[right.name])
    head = relations[rule.head.relation]
    for term, field in zip(rule.head.arguments, head.fields, strict=True):
        actual = known.get(term.name) if isinstance(term, Variable) else None
        if isinstance(term, Cast):
            actual = types[term.type.text]
        if actual and not is_subtype(actual, field.type):
            raise term.at.error(
                f"this has type {actual.name}, but column `{field.name}` of `{head.name}` needs "
                f"{field.type.name}",
                f"Write `as(..., {field.type.name})`, or declare the type with `=`, not `<:`.",
            )
