"""The names, lists and operands in a piece of Fortran text."""

import re
from collections.abc import Collection

_NO_NAME = re.compile(
    r"""_?(?:'[^']*'|"[^"]*")|\.[a-z]+\._?|%\ *[\w$]+
    |(?<![\w$])\d+\.?\d*(?:[edq][-+]?\d+)?_""",
    re.VERBOSE,
)
"""Strings, dotted words, components, and what ties a literal to its kind."""


def split_at_commas(text: str) -> list[str]:
    """Only at those outside brackets and strings."""
    parts, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|.""", text):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def names_in(expression: str) -> set[str]:
    """Of variables, functions and the kinds of literals, in lower case. Components are left out."""
    return set(re.findall(r"(?<![\w$.])[a-z$][\w$]*", _NO_NAME.sub(" ", expression.lower())))


def as_operand(expression: str) -> str:
    """In parentheses, unless it is a name, a number or one reference."""
    is_primary = re.fullmatch(r"[\w$%]+(\([^()]*\))?", expression)
    return expression if is_primary else f"({expression})"


def conjunction(conditions: Collection[str]) -> str:
    loose = re.compile(r"\.(or|n?eqv)\." if len(conditions) > 1 else "$^")
    return " .and. ".join(f"({each})" if loose.search(each) else each for each in conditions)


def squeezed(text: str) -> str:
    return "".join(text.lower().split())


def tidy_sum(expression: str) -> str:
    """An integer expression, with the literals among its terms added up."""
    terms, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|.""", expression):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token in "+-" and depth == 0 and terms[-1].rstrip()[-1:] not in ("", "*", "/"):
            terms.append("")
        terms[-1] += token
    literals = [each for each in terms if re.fullmatch(r"[-+]?\s*\d+\s*", each)]
    total = sum(int("".join(each.split())) for each in literals)
    rest = "".join(each for each in terms if each not in literals).strip().removeprefix("+").strip()
    if not rest:
        return str(total)
    return f"{rest} {'-' if total < 0 else '+'} {abs(total)}" if total else rest
