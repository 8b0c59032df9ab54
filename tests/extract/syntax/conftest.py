"""A short notation for syntax trees, which leaves out only offsets and default values."""

from dataclasses import fields, is_dataclass

import pytest

from factran.extract.syntax import expressions as e

OFFSETS = ("start", "end", "action_start")


def listed(nodes):
    return ", ".join(map(notation, nodes))


def notation(node):
    match node:
        case e.Name(name=name):
            return name
        case e.Literal(type="integer" | "real" | "logical", value=value, kind=""):
            return value
        case e.Literal(type="character", value=value, kind=""):
            return f"'{value}'"
        case e.Literal(type=category, value=value, kind=kind):
            return f"{category}{kind and '_'}{kind}<{value}>"
        case e.Operation(operator=operator, operands=(operand,)):
            return f"{{{operator} {notation(operand)}}}"
        case e.Operation(operator=operator, operands=(left, right)):
            return f"{{{notation(left)} {operator} {notation(right)}}}"
        case e.Apply(base=base, arguments=arguments):
            return f"{notation(base)}({listed(arguments)})"
        case e.Component(base=base, name=name):
            return f"{notation(base)}%{name}"
        case e.Keyword(name=name, value=value):
            return f"{name}={notation(value)}"
        case e.Star(label=label):
            return f"*{label or ''}"
        case e.Range(lower=lower, upper=upper, stride=stride):
            parts = (lower, upper, stride) if stride else (lower, upper)
            return ":".join(notation(part) if part else "" for part in parts)
        case tuple():
            return f"[{listed(node)}]"
        case frozenset():
            return f"<{' '.join(sorted(node))}>"
        case str():
            return f'"{node}"'
        case _ if is_dataclass(node):
            return f"{type(node).__name__}({', '.join(shown_fields(node))})"
    return str(node)


def shown_fields(node):
    """Each field is named unless all those before it are shown."""
    skipped = False
    for field in fields(node):
        value = getattr(node, field.name)
        if field.name in OFFSETS:
            continue
        if value == field.default:
            skipped = True
        else:
            yield f"{field.name}={notation(value)}" if skipped else notation(value)


@pytest.fixture(scope="session")
def show():
    return notation
