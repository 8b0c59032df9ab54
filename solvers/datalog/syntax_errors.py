"""Turning the parser's refusal into a cause and a remedy."""

import re

import lark

from factran.solvers.datalog.source import Source
from factran.solvers.datalog.syntax import Place, did_you_mean
from factran.store.errors import RuleError

_DIRECTIVES = (".decl", ".type", ".input", ".output", ".printsize", ".include", ".comp", ".init")
_RARE_DIRECTIVES = (
    *(".once", ".override", ".plan", ".pragma", ".functor", ".lattice", ".limitsize"),
    *(".number_type", ".symbol_type"),
)
_PUNCTUATION = (".", ":-", ",", ")", "(", ":", "}", "{", "=")
_HABITS = (
    (r"(?<=\bnot )\w|not\b|\\\+|~", "Write negation as `!`, as in `!calls(p, _)`."),
    (r"(?<==)=", "Write equality as `=`."),
    (r"(?<=<)>|\\=|(?<=/)=", "Write inequality as `!=`."),
    (r"(?<==)<", "Write `<=`."),
    (r"['\u2018\u2019\u201c\u201d]", 'Put text in straight double quotes: "dgemm".'),
    (r'"[^"\n]*$', 'Close the text with `"`.'),
    (r"(?<=[0-9])[eEdD][-+]?[0-9]", "Write the number without an exponent, as in 0.001."),
    (r"&|and\b", "Join conditions with `,`."),
    (r"\||or\b", "Join alternatives with `;`."),
    (r"%|#", "A comment starts with `//`."),
)


def explain(
    error: lark.UnexpectedInput, source: Source, parser: lark.Lark, *, is_query: bool
) -> RuleError:
    text = source.text
    token = error.token if isinstance(error, lark.UnexpectedToken) else None
    at_end = token is not None and token.type == "$END"
    offset = len(text) if at_end else error.pos_in_stream or 0
    before = text[:offset].rstrip()
    place, place_before = source.place(offset), source.place(len(before))
    found = "end" if at_end else f"`{token or text[offset]}`"
    cause = f"unexpected {found}"

    accepted = error.accepts or () if isinstance(error, lark.UnexpectedToken) else ()
    expected = {parser.get_terminal(name).pattern.value for name in accepted if name != "$END"}
    reserved = {each.pattern.value for each in parser.terminals if each.pattern.value[0].isalpha()}

    if word := re.match(r"\s*(\.\w+)", place.line.text):
        start = Place(place.line, word.start(1) + 1)
        if word[1] not in _DIRECTIVES + _RARE_DIRECTIVES:
            remedy = did_you_mean(word[1], _DIRECTIVES, "") or f"Use {', '.join(_DIRECTIVES)}."
            return start.error(f"`{word[1]}` is not a directive", remedy)
        if word[1] == ".include":
            return start.error("`.include` needs a file", 'Write `.include "other.dl"`.')
    if is_query and token == ":-":
        return place.error(
            "a query is the body of a rule, with no head",
            "Leave out the head and `:-`, or put the rule in a file for `factran run`.",
        )
    if is_query and re.match(r"\s*(select|with|from)\s", text, re.IGNORECASE):
        return place.error(cause, "For SQL, add --sql.")
    for pattern, remedy in _HABITS:
        if re.compile(pattern, re.MULTILINE).match(text, offset):
            return place.error(cause, remedy)
    previous = re.search(r"\w+$", before[-40:])
    if token in reserved and "NAME" in accepted:
        return place.error(f"{found} is a reserved word", "Choose another name.")
    if previous and previous[0] in reserved and token in (",", ")", "=", "!=", "<", ">"):
        start = source.place(len(before) - len(previous[0]))
        return start.error(f"`{previous[0]}` is a reserved word", "Choose another name.")
    if "." in expected and before.endswith(")") and (at_end or place.line != place_before.line):
        return place_before.error("this rule has no end", "Add `.`, or `,` if it goes on.")
    if is_query and not before:
        return place_before.error("the query is empty", "Try 'calls(caller, callee)'.")

    choices = [f"`{mark}`" for mark in _PUNCTUATION if mark in expected]
    if "STRING" in accepted:
        choices = ["an atom or a comparison" if "!" in expected else "a variable or a value"]
    elif "NAME" in accepted:
        choices.insert(0, "a rule or a directive" if "DECL" in accepted else "a name")
    remedy = f"Expected {' or '.join(choices)}." if choices else "Remove it."
    return (place_before if at_end else place).error(cause, remedy)
