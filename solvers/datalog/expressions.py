"""Terms and constraints as SQL, with Soufflé's 32-bit arithmetic.

Where Soufflé would crash, as on division by zero, the value is NULL. It cannot be an error on the
spot, since a later atom may rule that row out.
"""

import math
import struct
from collections.abc import Mapping

from factran.solvers.datalog.syntax import (
    Constant,
    Constraint,
    Kind,
    Operation,
    Term,
    Variable,
    walk,
)
from factran.store.database import quote_text

SQL_TYPES: dict[Kind, str] = {
    "symbol": "VARCHAR",
    "number": "INTEGER",
    "unsigned": "UINTEGER",
    "float": "FLOAT",
}
_PARTIAL = {"/", "%", "substr", "to_number", "to_unsigned", "to_float"}
_LOGICAL = {"land": "AND", "lor": "OR", "lxor": "<>"}
_INTEGER_PREFIX = r"^(-?0b[01]+|-?0x[0-9a-fA-F]+|[\s\v]*[-+]?[0-9]+)"
_FLOAT_PREFIX = r"(?i)^[\s\v]*[-+]?(0x|([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|nan)"
"""C++ would read on after `0x`. Here that text has no value, and is not taken for 0."""
_LONGEST_REPEATED = 4000
"""Some operators repeat their operands, so the SQL of a nest of them would double at each level."""


def single_precision(value: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def shortest_float(value: float) -> float:
    """The number with the fewest digits that is the same 32-bit float."""
    value = single_precision(value)
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 10))
    return next((each for each in candidates if single_precision(each) == value), value)


def may_be_undefined(term: Term) -> bool:
    return any(isinstance(node, Operation) and node.operator in _PARTIAL for node in walk([term]))


def wrapped(value: str, kind: Kind) -> str:
    """Cut a wider value down to 32 bits. DuckDB's own cast fails where C++ wraps or gives `inf`."""
    if kind == "float":
        return f"coalesce(TRY_CAST({value} AS FLOAT), sign({value}) * 'inf'::FLOAT)"
    if kind == "unsigned":
        return f"(({value}) & 4294967295)::UINTEGER"
    return f"(((({value}) + 2147483648) & 4294967295) - 2147483648)::INTEGER"


def constant(term: Constant) -> str:
    if isinstance(term.value, str):
        return quote_text(term.value)
    return f"'{term.value!r}'::{SQL_TYPES[term.kind]}"


def expression(term: Term, columns: Mapping[str, str]) -> str:
    if isinstance(term, Variable):
        return columns[term.name]
    if isinstance(term, Constant):
        return constant(term)
    assert isinstance(term, Operation)
    operands = [expression(argument, columns) for argument in term.arguments]
    if max(map(len, operands)) <= _LONGEST_REPEATED:
        return _operation(term, operands)
    given = ", ".join(f"o{index} := {operand}" for index, operand in enumerate(operands))
    value = _operation(term, [f"given.o{index}" for index in range(len(operands))])
    return f"list_transform([struct_pack({given})], lambda given: {value})[1]"


def _operation(term: Operation, operands: list[str]) -> str:
    operator = term.operator
    if operator.startswith("to_"):
        return _converted(operands[0], term.arguments[0].kind, term.kind)
    if operator in ("min", "max"):
        extreme = f"{'least' if operator == 'min' else 'greatest'}({', '.join(operands)})"
        # Unlike every other function, these two pass over a NULL.
        return f"CASE WHEN {' AND '.join(f'{o} IS NOT NULL' for o in operands)} THEN {extreme} END"
    if operator == "strlen":
        return f"strlen({operands[0]})::INTEGER"
    if operator == "substr":
        return _substring(*operands)
    if term.kind == "symbol":
        return f"({' || '.join(operands)})"
    if term.kind == "float":
        if operator == "^":
            return wrapped(f"pow({operands[0]}, {operands[1]})", "float")
        return (
            f"(- {operands[0]})" if operator == "negate" else f"({f' {operator} '.join(operands)})"
        )
    return _integer_operation(operator, operands, term.kind)


def condition(constraint: Constraint, columns: Mapping[str, str]) -> str:
    left, right = (expression(argument, columns) for argument in constraint.arguments)
    negation = "NOT " if constraint.operator.startswith("!") else ""
    if constraint.operator.endswith("match"):
        return f"{negation}regexp_full_match({right}, {left})"
    if constraint.operator.endswith("contains"):
        return f"{negation}contains({right}, {left})"
    test = f"{left} {constraint.operator} {right}"
    if constraint.arguments[0].kind != "float" or constraint.operator == "=":
        return test
    # To DuckDB, NaN equals itself and is the greatest of all floats.
    if constraint.operator == "!=":
        return f"({test} OR ({left} = {right} AND isnan({left})))"
    return f"({test} AND NOT isnan({right if constraint.operator.startswith('<') else left}))"


def _integer_operation(operator: str, operands: list[str], kind: Kind) -> str:
    first, second = f"({operands[0]})::BIGINT", f"({operands[-1]})::BIGINT"
    if operator in _LOGICAL:
        return f"(({first} <> 0) {_LOGICAL[operator]} ({second} <> 0))::{SQL_TYPES[kind]}"
    if operator == "^":
        return _truncated(f"pow({first}, {second})", kind)
    bits, shift = f"({first} & 4294967295)", f"({second} & 31)"
    wide = {
        "+": f"{first} + {second}",
        "-": f"{first} - {second}",
        "*": f"{first}::HUGEINT * {second}" if kind == "unsigned" else f"{first} * {second}",
        "/": f"{first} // nullif({second}, 0)",
        "%": f"{first} % nullif({second}, 0)",
        "negate": f"- {first}",
        "bnot": f"~ {first}",
        "lnot": f"({first} = 0)::BIGINT",
        "band": f"{first} & {second}",
        "bor": f"{first} | {second}",
        "bxor": f"xor({first}, {second})",
        "bshl": f"({bits} << {shift}) & 4294967295",
        "bshr": f"{first} >> {shift}",
        "bshru": f"{bits} >> {shift}",
    }
    return wrapped(wide[operator], kind)


def _truncated(real: str, kind: Kind) -> str:
    """A float that does not fit becomes what x86-64's conversion makes of it."""
    sql_type, otherwise = ("INTEGER", -(2**31)) if kind == "number" else ("BIGINT", 0)
    whole = f"coalesce(TRY_CAST(trunc({real}) AS {sql_type}), {otherwise})"
    return wrapped(f"(CASE WHEN {real} IS NOT NULL THEN {whole} END)::BIGINT", kind)


def _substring(text: str, start: str, length: str) -> str:
    """Soufflé counts bytes. A negative length means "the rest", and a negative start "nothing"."""
    first = f"({start})::BIGINT + 1"
    last = f"CASE WHEN {length} < 0 THEN {2**31 - 1} ELSE {first} + {length} - 1 END"
    return f"CASE WHEN {start} < 0 THEN '' ELSE TRY(decode(encode({text})[{first}:{last}])) END"


def _converted(value: str, source: Kind, target: Kind) -> str:
    sql_type = SQL_TYPES[target]
    if source == target:
        return value
    if target == "symbol":
        return f"printf('%f', {value})" if source == "float" else f"({value})::VARCHAR"
    if source == "symbol":
        # Like C++, read as much of the start as makes a number.
        pattern = _FLOAT_PREFIX if target == "float" else _INTEGER_PREFIX
        prefix = f"regexp_extract({value}, {quote_text(pattern)})"
        if target == "float":
            return f"TRY_CAST({prefix} AS FLOAT)"
        sign = f"CASE WHEN contains({prefix}, '-') THEN -1 ELSE 1 END"
        return f"TRY_CAST({sign} * TRY_CAST(replace({prefix}, '-', '') AS BIGINT) AS {sql_type})"
    if target == "float":
        return f"({value})::FLOAT"
    if source == "float":
        return _truncated(value, target)
    return wrapped(f"({value})::BIGINT", target)


def _range_operands(term: Operation, columns: Mapping[str, str]) -> tuple[str, str, str]:
    """Start, stop and a step that is not zero. With step zero, Soufflé yields the start once."""
    start, stop, *given = (f"({expression(each, columns)})::BIGINT" for each in term.arguments)
    if not given:
        return start, stop, f"CASE WHEN {start} <= {stop} THEN 1 ELSE -1 END"
    return (
        start,
        f"CASE WHEN {given[0]} = 0 THEN {start} + ({start} <> {stop})::BIGINT ELSE {stop} END",
        f"CASE WHEN {given[0]} = 0 THEN 1 ELSE {given[0]} END",
    )


def range_values(term: Operation, columns: Mapping[str, str]) -> str:
    return f"unnest(range({', '.join(_range_operands(term, columns))}))::{SQL_TYPES[term.kind]}"


def range_holds(value: str, term: Operation, columns: Mapping[str, str]) -> str:
    start, stop, step = _range_operands(term, columns)
    return (
        f"({value} - {start}) % {step} = 0 AND CASE WHEN {step} > 0 "
        f"THEN {value} >= {start} AND {value} < {stop} "
        f"ELSE {value} <= {start} AND {value} > {stop} END"
    )
