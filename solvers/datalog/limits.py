"""Limits on a user's rules, so that one that never ends is refused before it fills the machine."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from factran.solvers.datalog.syntax import (
    Atom,
    Constraint,
    Literal,
    Operation,
    Rule,
    variables,
    walk,
)
from factran.store.errors import FactranError, RuleError

LONGEST_SYMBOL = 20_000
EXCEEDED = re.compile(r"limit on (rows|rounds|length)")
"""What DuckDB raises when a recursion passes its `Guard`."""

_MOST_ROWS, _MOST_ROUNDS = 10_000_000, 100_000
_SIZE = re.compile(r"(?i)\s*([0-9]{1,9}(?:\.[0-9]+)?) *([MGT])(i?)B?\s*")
_GROWING = frozenset(["+", "-", "*", "^", "cat", "bshl", "range"])
_ORDERINGS = frozenset(["<", "<=", ">", ">=", "!=", "match"])


@dataclass(frozen=True)
class Limits:
    rows: int | None = None
    """Of each of the user's relations."""
    memory: int | None = None
    """In bytes, of the engine's tables and work together."""


def read_limits(rows: int | None = None, memory: str | None = None) -> Limits:
    """What is not given comes from the environment."""
    text = str(rows or os.environ.get("FACTRAN_MAX_ROWS", ""))
    if not re.fullmatch(r"([1-9][0-9]{0,17})?", text):
        raise FactranError(f"`{text}` is not a number of rows", "Write one such as 1000000.")
    memory = memory or os.environ.get("FACTRAN_MAX_MEMORY")
    return Limits(int(text) if text else None, _bytes(memory) if memory else _share_of_cap())


def _bytes(text: str) -> int:
    if not (found := _SIZE.fullmatch(text)) or not float(found[1]):
        raise FactranError(
            f"`{text}` is not an amount of memory", "Write one such as 500MB or 4GB."
        )
    unit = (1024 if found[3] else 1000) ** (2 + "MGT".index(found[2].upper()))
    return min(int(float(found[1]) * unit), 2**60)


def _share_of_cap() -> int | None:
    """DuckDB does not look at `ulimit -v`, and needs room beside what it counts."""
    if sys.platform == "win32":
        return None
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if cap == resource.RLIM_INFINITY else cap // 3


@dataclass(frozen=True)
class Guard:
    """How far the recursion of `rule` may go."""

    rule: Rule
    rows: int
    rounds: int | None = None
    length: int | None = None

    def refusal(self, name: str, passed: str) -> RuleError:
        how = {
            "rows": f"has more than {self.rows:,} rows",
            "rounds": f"still grows after {self.rounds or 0:,} rounds",
            "length": f"has a symbol of more than {self.length or 0:,} bytes",
        }[passed]
        if self.rounds is None:
            return self.rule.at.error(f"`{name}` {how}", "Narrow the rule, or raise --max-rows.")
        return self.rule.at.error(
            f"this rule seems never to end: `{name}` {how}",
            "Bound the value that it computes, as with `n < 100`. If it does end, lift this limit "
            "with `run --max-rows N` or FACTRAN_MAX_ROWS.",
        )


def guard_of(keys: Sequence[str], rules: Sequence[Rule], limits: Limits) -> Guard | None:
    """With no limit set, only a recursion that computes values and never tests them has one."""
    endless = [rule for rule in rules if _is_unbounded(rule, keys)]
    if limits.rows and rules:
        return Guard((endless or rules)[0], limits.rows)
    return Guard(endless[0], _MOST_ROWS, _MOST_ROUNDS, LONGEST_SYMBOL) if endless else None


def _is_unbounded(rule: Rule, keys: Sequence[str]) -> bool:
    atoms = [each for each in rule.body if isinstance(each, Atom) and not each.negated]
    constraints = [each for each in rule.body if isinstance(each, Constraint)]
    equations = [each for each in constraints if each.operator == "="]
    finite = variables(atom for atom in atoms if atom.relation not in keys).keys()
    fed_back = variables(atom for atom in atoms if atom.relation in keys).keys() - finite
    tested = variables(each for each in constraints if each.operator in _ORDERINGS).keys() | finite
    computing: list[Literal] = [rule.head, *equations]
    for literal in computing:
        for node in walk([literal], aggregates=False):
            if isinstance(node, Operation) and node.operator in _GROWING:
                grown = fed_back & variables([node]).keys()
                results = variables(term for term in literal.arguments if literal in equations)
                if grown and tested.isdisjoint({*grown, *(results.keys() - variables([node]))}):
                    return True
    return False
