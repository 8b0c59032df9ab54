"""Which predicates an answer set program defines, and which it only uses."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from clingo import SymbolType, ast

from factran.solvers.asp.text import as_error, place_of
from factran.solvers.datalog.source import Source
from factran.solvers.datalog.syntax import Place

Signature = tuple[str, int]
"""A name, with `-` in front for classical negation, and a number of arguments."""

_Node = ast.ASTType


@dataclass
class Mentions:
    defined: dict[Signature, tuple[str, ...]] = field(default_factory=dict)
    """With names for the columns, if a head has distinct variables."""
    used: dict[Signature, Place] = field(default_factory=dict)
    bare_words: list[tuple[Signature, str, Place]] = field(default_factory=list)
    """Arguments that are a word without quotes."""
    constants: set[str] = field(default_factory=set)
    chooses_shown: bool = False


def find_mentions(source: Source) -> Mentions:
    statements: list[ast.AST] = []
    messages: list[str] = []
    try:
        ast.parse_string(source.text, statements.append, logger=lambda _, m: messages.append(m))
    except RuntimeError as error:
        raise as_error(messages[0] if messages else str(error), source) from None
    found = Mentions()
    for statement in statements:
        if statement.ast_type in (_Node.ShowSignature, _Node.Defined):
            signature = "-" * (not statement.positive) + statement.name, statement.arity
            found.chooses_shown |= statement.ast_type == _Node.ShowSignature
            if statement.ast_type == _Node.Defined:
                found.defined.setdefault(signature, ())
            elif statement.name:
                found.used.setdefault(signature, _place(statement, source))
        elif statement.ast_type == _Node.Definition:
            found.constants.add(statement.name)
        else:
            for term, is_head in _atoms(statement):
                _add(found, term, is_head, source)
    return found


def _place(node: ast.AST, source: Source) -> Place:
    return place_of(source, node.location.begin.line, node.location.begin.column)


def _atoms(statement: ast.AST) -> Iterator[tuple[ast.AST, bool]]:
    """Each atom's term, and whether the statement can make it true."""
    stack = [(statement, False)]
    while stack:
        node, is_head = stack.pop()
        if node.ast_type == _Node.SymbolicAtom:
            yield node.symbol, is_head
            continue
        for key in reversed(node.child_keys):
            if node.ast_type == _Node.Literal:
                defines = is_head and node.sign == ast.Sign.NoSign
            elif node.ast_type == _Node.ConditionalLiteral:
                defines = is_head and key == "literal"
            else:
                defines = (
                    is_head or key == "head" or (node.ast_type, key) == (_Node.External, "atom")
                )
                defines &= node.ast_type != _Node.TheoryAtom
            children = getattr(node, key)
            listed = [children] if isinstance(children, ast.AST) else list(children or ())
            stack += ((child, defines) for child in reversed(listed))


def _add(found: Mentions, term: ast.AST, is_head: bool, source: Source, sign: str = "") -> None:
    if term.ast_type == _Node.UnaryOperation:
        _add(found, term.argument, is_head, source, "" if sign else "-")
    elif term.ast_type == _Node.Pool:
        for each in term.arguments:
            _add(found, each, is_head, source, sign)
    elif term.ast_type == _Node.Function:
        arguments = list(term.arguments)
        signature = sign + term.name, len(arguments)
        if not is_head:
            found.used.setdefault(signature, _place(term, source))
            found.bare_words += (
                (signature, each.symbol.name, _place(each, source))
                for each in arguments
                if each.ast_type == _Node.SymbolicTerm and each.symbol.type == SymbolType.Function
            )
        elif not found.defined.get(signature):
            names = tuple(a.name.lower() for a in arguments if a.ast_type == _Node.Variable)
            found.defined[signature] = names if len(set(names)) == len(arguments) else ()
