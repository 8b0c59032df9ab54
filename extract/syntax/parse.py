"""The text of a statement or expression in, its syntax tree out."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from factran.extract.syntax import (
    actions,
    constructs,
    dec_records,
    declarations,
    definitions,
    input_output,
    units,
)
from factran.extract.syntax.dispatch import RuleIndex, index_rules, read_by_keyword
from factran.extract.syntax.expressions import Expression
from factran.extract.syntax.precedence import Reader
from factran.extract.syntax.statements import Construct, Format, Syntax, Unparsed
from factran.extract.syntax.tokens import NAME, Mismatch

Context = Literal["unit", "body", "interface", "type", "bindings"]
"""Where a statement stands: where a heading may come, directly in an interface block, in a derived
type before or after its CONTAINS, or anywhere else."""

_ANYWHERE = (
    *units.RULES,
    *constructs.OPENING_RULES,
    *constructs.BRANCH_RULES,
    *actions.RULES,
    *declarations.RULES,
    *definitions.RULES,
    *input_output.RULES,
    *dec_records.RULES,
)
_BODY = index_rules(_ANYWHERE, units.HEADING_RULES)
_RULES: dict[Context, RuleIndex] = {
    "unit": index_rules(units.HEADING_RULES, _ANYWHERE),
    "body": _BODY,
    "interface": index_rules(
        definitions.INTERFACE_RULES, units.PROCEDURE_RULES, _ANYWHERE, units.HEADING_RULES
    ),
    "type": index_rules(dec_records.STRUCTURE_RULES, _ANYWHERE, units.HEADING_RULES),
    "bindings": index_rules(definitions.BINDING_RULES, _ANYWHERE, units.HEADING_RULES),
}
_OPENINGS = index_rules(constructs.OPENING_RULES)

_CONSTRUCT_NAME = re.compile(rf"{NAME} *:(?!:)")
_FORMAT = re.compile(r"\s*f\s*o\s*r\s*m\s*a\s*t\s*\(.*\)\s*", re.IGNORECASE | re.DOTALL)


@lru_cache(maxsize=1 << 17)
def parse_statement(text: str, fixed: bool, context: Context) -> Syntax:
    """Parse a statement that has no label or comment. A bad one gives Unparsed.

    With `fixed`, blanks outside strings and Hollerith constants mean nothing.
    """
    try:
        if _is_format(text, fixed):
            return Format()
        return _read_statement(Reader(text, fixed), context)
    except Mismatch as error:
        return Unparsed(str(error))
    except RecursionError:
        return Unparsed("the statement is nested too deeply")


def parse_expression(text: str) -> Expression | None:
    """Parse an expression in free form, or give None if `text` is not one."""
    try:
        reader = Reader(text, fixed=False)
        expression = reader.expression()
        reader.expect_end()
    except (Mismatch, RecursionError):
        return None
    return expression


def _is_format(text: str, fixed: bool) -> bool:
    if not _FORMAT.fullmatch(text):
        return False
    try:
        reader = Reader(text, fixed)
        return not (actions.is_assignment(reader) and actions.read_assignment(reader))
    except Mismatch:  # Edit descriptors follow no rule of tokens: `1x5hdon't`.
        return True


def _read_statement(reader: Reader, context: Context) -> Syntax:
    if actions.is_assignment(reader):
        return actions.read_assignment(reader)
    if reader.sees(_CONSTRUCT_NAME):
        name = reader.advance()
        reader.advance()
        construct = read_by_keyword(reader, _OPENINGS)
        if not isinstance(construct, Construct) or construct.action:
            raise Mismatch("only a construct can have a name")
        return replace(construct, name=name)
    return read_by_keyword(reader, _RULES[context])
