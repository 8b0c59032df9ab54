"""The integer and logical expressions of the generated programs, as Python code.

A designator `a(i, 1:n)` becomes `frame["a", frame["i",], 1:frame["n",]]`. The value of a section
is its `Elements`.
"""

import ast
import re
from functools import cache
from operator import add, gt, mul


class InvalidRunError(Exception):
    """With this input the program breaks a rule of Fortran, so the run shows nothing."""


def elementwise(operation):
    def apply(self, other):
        others = other if isinstance(other, Elements) else [other] * len(self)
        return Elements(operation(a, b) for a, b in zip(self, others, strict=True))

    return apply


class Elements(list):
    __add__, __mul__, __gt__ = map(elementwise, (add, mul, gt))


class Keys:
    def __getitem__(self, key):
        return key


def remainder(a, b):
    if b == 0:
        raise InvalidRunError("division by zero")
    return abs(a) % abs(b) * (-1 if a < 0 else 1)


def quotient(a, b):
    return (a - remainder(a, b)) // b


INTRINSICS = {
    "quotient": quotient,
    "mod": remainder,
    "modulo": lambda a, b: remainder(remainder(a, b) + b, b),
    "min": min,
    "max": max,
    "abs": abs,
    "int": lambda a, kind=4: a,
    "merge": lambda a, b, mask: a if mask else b,
    "sign": lambda a, b: -abs(a) if b < 0 else abs(a),
    "iand": lambda a, b: a & b,
    "ior": lambda a, b: a | b,
    "ieor": lambda a, b: a ^ b,
    "sum": sum,
}
SPELLINGS = {".and.": " and ", ".or.": " or ", ".not.": " not ", "/=": "!="}
SPELLINGS |= {".true.": "True", ".false.": "False"}
TOKEN = re.compile(r"(size|lbound|ubound)\((\w+)|([a-z]\w*)(\(?)|\.\w+\.|/=|\d+|_\d|.")


class Divisions(ast.NodeTransformer):
    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.Div):
            return node
        return ast.Call(ast.Name("quotient", ast.Load()), [node.left, node.right], [])


def tree_of(text):
    pieces, closers = [], []
    for token in TOKEN.finditer(text):
        inquiry, inquired, name, opens = token.groups()
        if inquiry:
            pieces.append(f"frame.views[{inquired!r}].inquire({inquiry!r}")
            closers.append(")")
        elif token[0] == "(" or (opens and name in INTRINSICS):
            pieces.append(token[0])
            closers.append(")")
        elif name:
            pieces.append(f"frame[{name!r}," + "]" * (not opens))
            closers += "]" * len(opens)
        elif not token[0].startswith("_"):
            pieces.append(closers.pop() if token[0] == ")" else SPELLINGS.get(token[0], token[0]))
    return ast.parse("".join(pieces).strip(), mode="eval").body


def function_of(tree):
    function = ast.parse("lambda frame: 0", mode="eval")
    function.body.body = Divisions().visit(tree)
    code = compile(ast.fix_missing_locations(function), "<fortran>", "eval")
    return eval(code, {**INTRINSICS, "key": Keys()})


@cache
def value_of(text):
    """A function from a frame to the value of `text`."""
    return function_of(tree_of(text))


@cache
def key_of(text):
    """A function from a frame to the name and subscripts in `text`, if that is a designator."""
    tree = tree_of(text)
    if not isinstance(tree, ast.Subscript) or text.startswith("("):
        return None
    tree.value.id = "key"
    return function_of(tree)


@cache
def split(text):
    """At the commas outside parentheses."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return tuple(part.strip() for part in parts if part.strip())


def terms(tree, operator):
    """The operands that `operator` combines in `tree`, without those that are subtracted."""
    match tree, operator:
        case (ast.BinOp(op=ast.Add()), "+") | (ast.BinOp(op=ast.Mult()), "*"):
            operands = [tree.left, tree.right]
        case ast.BinOp(op=ast.Sub()), "+":
            operands = [tree.left]
        case (ast.BoolOp(op=ast.And()), ".and.") | (ast.BoolOp(op=ast.Or()), ".or."):
            operands = tree.values
        case ast.Call(func=ast.Name(id=name)), _ if name == operator:
            operands = tree.args
        case _:
            return [ast.dump(tree)]
    return [term for operand in operands for term in terms(operand, operator)]


@cache
def update_operator(target, value, condition=None):
    """The operator with which `if (condition) target = value` updates its target, or None."""
    if condition:
        larger = (f"{value} > {target}", f"{target} <= {value}")
        smaller = (f"{value} < {target}", f"{target} >= {value}")
        return "max" if condition in larger else "min" if condition in smaller else None
    wanted, tree = ast.dump(tree_of(target)), tree_of(value)
    for operator in ("+", "*", "min", "max", "iand", "ior", "ieor", ".and.", ".or."):
        found = terms(tree, operator)
        if wanted in found and found != [ast.dump(tree)]:
            return operator
    return None
