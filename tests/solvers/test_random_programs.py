"""Seeded random programs must give the same rows on DuckDB as on clingo, and as on Soufflé."""

import os
import random
from dataclasses import dataclass

import clingo
import pytest

from tests.solvers.support import evaluate, needs_souffle

SEEDS = range(int(os.environ.get("FACTRAN_SEEDS", 60)))
VALUES = range(-1, 4)


@dataclass(frozen=True)
class Text:
    """One piece of a program, in both languages."""

    datalog: str
    asp: str


def same(text):
    return Text(text, text)


def joined(parts):
    return Text(", ".join(p.datalog for p in parts), ", ".join(p.asp for p in parts))


class Generator:
    """Relations come in levels. Rules recurse within a level, and negate only lower ones."""

    def __init__(self, seed, *, for_souffle=False):
        # Only Soufflé's aggregates have wildcards as ours do. But it rejects them under `!` there,
        # and can misjudge an aggregate whose injected variables come from a recursive atom.
        self.for_souffle = for_souffle
        self.random = random.Random(seed)
        self.arity = {"e0": 1, "e1": 2, "e2": 2, "e3": 3}
        self.fresh = 0
        self.lines = [
            same(f"{name}({', '.join(str(self.value()) for _ in range(arity))}).")
            for name, arity in self.arity.items()
            for _ in range(self.random.randint(3 * arity, 8 * arity**2 // 2))
        ]
        for level in range(3):
            lower = list(self.arity)
            own = [f"r{level}_{index}" for index in range(self.random.randint(1, 3))]
            self.arity |= {name: self.random.choice([0, 1, 1, 2, 2, 2, 3]) for name in own}
            for name in own:
                self.lines.append(self.rule(name, lower, lower))
                for _ in range(self.random.randint(0, 2)):
                    self.lines.append(self.rule(name, lower + own * len(lower), lower))

    def value(self):
        return self.random.choice(VALUES)

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self):
        self.fresh += 1
        return f"V{self.fresh}"

    def term(self, bound):
        return self.random.choice(bound) if bound and self.chance(0.9) else str(self.value())

    def arithmetic(self, bound):
        left, right = self.term(bound), self.term(bound)
        operator = self.random.choice("+-*/%")
        if operator in "/%":
            right = self.random.choice(["2", "3", "-2"])
        text = f"(({left}) {operator} ({right}))"
        return Text(text, text.replace("%", "\\"))

    def atom(self, names, bound, wildcards=True):
        """A positive atom, whose new variables are added to `bound`."""
        name, known, arguments = self.random.choice(names), list(bound), []
        for _ in range(self.arity[name]):
            if not bound or self.chance(0.5):
                bound.append(self.variable())
                arguments.append(same(bound[-1]))
            elif wildcards and self.chance(0.25):
                arguments.append(same("_"))
            elif known and self.chance(0.1):
                arguments.append(self.arithmetic(known))
            else:
                arguments.append(same(self.term(bound)))
        text = joined(arguments)
        return Text(f"{name}({text.datalog})", f"{name}({text.asp})")

    def test(self, bound, lower, wildcards=0.2):
        if self.chance(0.5):
            name = self.random.choice(lower)
            terms = (
                "_" if self.chance(wildcards) else self.term(bound) for _ in range(self.arity[name])
            )
            atom = f"{name}({', '.join(terms)})"
            return Text(f"!{atom}", f"not {atom}")
        operator = self.random.choice(["<", "<=", ">", ">=", "!=", "!=", "="])
        left = self.arithmetic(bound) if self.chance(0.4) else same(self.term(bound))
        right = self.term(bound)
        return Text(f"{left.datalog} {operator} {right}", f"{left.asp} {operator} {right}")

    def aggregate(self, outer, lower):
        inner = list(outer)
        atoms = range(self.random.randint(1, 2))
        body = [self.atom(lower, inner, self.for_souffle) for _ in atoms]
        body += [self.test(inner, lower, 0) for _ in range(self.random.randint(0, 1))]
        local, text, result = inner[len(outer) :], joined(body), self.variable()
        function = self.random.choice(["count", "sum", "min", "max"]) if local else "count"
        target = "" if function == "count" else self.random.choice(local)
        outer.append(result)
        elements = ", ".join([target or "1", *local])
        return Text(
            f"{result} = {function} {target} : {{ {text.datalog} }}",
            f"{result} = #{function} {{ {elements} : {text.asp} }}, #inf < {result} < #sup",
        )

    def rule(self, head, readable, lower):
        bound = []
        body = [self.atom(readable, bound) for _ in range(self.random.randint(1, 3))]
        if self.chance(0.4) and (readable is lower or not self.for_souffle):
            body.append(self.aggregate(bound, lower))
        if self.chance(0.3):
            # The remainder keeps recursion through arithmetic finite.
            value = self.arithmetic(bound)
            bound.append(name := self.variable())
            body.append(Text(f"{name} = {value.datalog} % 6", f"{name} = {value.asp} \\ 6"))
        body += [self.test(bound, lower) for _ in range(self.random.choice([0, 0, 0, 1, 1, 2]))]
        self.random.shuffle(body)
        atom = f"{head}({', '.join(self.term(bound) for _ in range(self.arity[head]))})"
        text = joined(body)
        return Text(f"{atom} :- {text.datalog}.", f"{atom} :- {text.asp}.")

    def datalog(self):
        declarations = [
            f".decl {name}({', '.join(f'c{i}: number' for i in range(arity))})\n.output {name}"
            for name, arity in self.arity.items()
        ]
        return "\n".join([*declarations, *(line.datalog for line in self.lines)])

    def answer_of_clingo(self):
        control = clingo.Control(["--warn=none"])
        control.add("\n".join(line.asp for line in self.lines))
        control.ground()
        rows = {name: [] for name in self.arity}
        with control.solve(yield_=True) as models:
            for atom in next(iter(models)).symbols(atoms=True):
                rows[atom.name].append(tuple(argument.number for argument in atom.arguments))
        return {name: sorted(found) for name, found in rows.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_duckdb_agrees_with_clingo(tmp_path, seed):
    program = Generator(seed)
    assert evaluate(tmp_path, program.datalog()) == program.answer_of_clingo(), program.datalog()


@needs_souffle
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_duckdb_agrees_with_souffle(tmp_path, seed):
    program = Generator(seed, for_souffle=True).datalog()
    assert evaluate(tmp_path, program) == evaluate(tmp_path, program, "souffle"), program


def test_most_random_relations_have_rows():
    answers = [Generator(seed).answer_of_clingo() for seed in range(30)]
    derived = [rows for answer in answers for name, rows in answer.items() if name[0] == "r"]
    assert sum(map(bool, derived)) > len(derived) / 2


EDGES = {
    "number": ["0", "1", "-1", "2", "7", "-7", "31", "33", "65536", "2147483647", "-2147483647"],
    "unsigned": ["0", "1", "2", "7", "31", "33", "65536", "2147483648", "4294967295"],
    "float": ["0.5", "1.0", "-2.25", "0.1", "3.0", "16777216.0", "-1000.125"],
}
INTEGRAL = ["^", "%", "band", "bor", "bxor", "bshl", "bshr", "bshru", "land", "lor", "lxor"]


@needs_souffle
@pytest.mark.parametrize("kind", EDGES)
def test_every_operator_agrees_with_souffle_on_edge_values(tmp_path, kind):
    operators = ["+", "-", "*", "/", *(INTEGRAL if kind != "float" else [])]
    terms = [f"a {operator} b" for operator in operators] + ["min(a, b)", "max(a, b, 2)"]
    terms += {"number": ["-a", "bnot a", "lnot a"], "unsigned": ["bnot a"], "float": ["-a"]}[kind]
    lines = [f".decl v(a: {kind})", *(f"v({value})." for value in EDGES[kind])]
    for index, term in enumerate(terms):
        guard = ", b != 0" if "/" in term or "%" in term else ""
        lines += [
            f".decl r{index}(a: {kind}, b: {kind}, result: {kind}) .output r{index}",
            f"r{index}(a, b, {term}) :- v(a), v(b){guard}.",
        ]
    lines += [
        ".decl converted(text: symbol, n: number, f: float) .output converted",
        "converted(to_string(a), to_number(a), to_float(a)) :- v(a).",
    ]
    program = "\n".join(lines)
    assert evaluate(tmp_path, program) == evaluate(tmp_path, program, "souffle")
