"""Macro definitions, and the text that one use of a macro stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from factran.extract.source.lines import COMMENT
from factran.extract.source.splicing import STRING

NAME = r"[A-Za-z_][A-Za-z0-9_]*+"

PREDEFINED = {
    "__GFORTRAN__": "1",
    "_LANGUAGE_FORTRAN": "1",
    "__GNUC__": "12",
    "__GNUC_MINOR__": "2",
    "__GNUC_PATCHLEVEL__": "0",
    "__VERSION__": '"12.2.0"',
    "__STDC_HOSTED__": "0",
    "_LP64": "1",
    "__LP64__": "1",
    "__CHAR_BIT__": "8",
    "__SIZEOF_SHORT__": "2",
    "__SIZEOF_INT__": "4",
    "__SIZEOF_LONG__": "8",
    "__SIZEOF_LONG_LONG__": "8",
    "__SIZEOF_POINTER__": "8",
    "__SIZEOF_SIZE_T__": "8",
    "__SIZEOF_FLOAT__": "4",
    "__SIZEOF_DOUBLE__": "8",
    "__SIZEOF_LONG_DOUBLE__": "16",
    "__ORDER_LITTLE_ENDIAN__": "1234",
    "__ORDER_BIG_ENDIAN__": "4321",
    "__ORDER_PDP_ENDIAN__": "3412",
    "__BYTE_ORDER__": "__ORDER_LITTLE_ENDIAN__",
    "__FLOAT_WORD_ORDER__": "__ORDER_LITTLE_ENDIAN__",
    **{f"__GFC_INT_{kind}__": "1" for kind in (1, 2, 8, 16)},
    **{f"__GFC_REAL_{kind}__": "1" for kind in (10, 16)},
    # Constant, so that the same input always gives the same facts.
    "__DATE__": '"Jan  1 1970"',
    "__TIME__": '"00:00:00"',
    "__TIMESTAMP__": '"Thu Jan  1 00:00:00 1970"',
    # These two get their values where they are used.
    "__LINE__": "",
    "__FILE__": "",
}
"""What gfortran 12 defines on a 64-bit little-endian machine, less its code generation flags."""
OPENMP_VERSION = "201511"
OPENACC_VERSION = "201711"

_DEFINITION = re.compile(rf"[\s{COMMENT}]*+({NAME})(?:\(([^()]*+)\)|(?!\())(.*)", re.DOTALL)
_PARAMETER = re.compile(rf"{NAME}|(?:{NAME} *)?\.\.\.")
_NAME = re.compile(NAME)
_BODY_TOKEN = re.compile(rf"({STRING})|(, *+## *+__VA_ARGS__)|(##)|(# *+)?({NAME})")
_OPTIONAL = re.compile(r"__VA_OPT__ *\(((?:[^()]++|\([^()]*+\))*+)\)")
_STRING_OR_PASTE = re.compile(rf"({STRING})|(?<![ \t])[ \t]*+##[ \t]*+")


@dataclass(frozen=True, slots=True)
class Macro:
    name: str
    body: str
    parameters: tuple[str, ...] | None = None
    """None for a macro that is used without parentheses."""
    variadic: bool = False
    names_itself: bool = False

    def accepts(self, arguments: Sequence[str]) -> bool:
        count = len(self.parameters or ())
        if self.variadic:
            return len(arguments) >= count - 1
        return len(arguments) == count or (not count and not ",".join(arguments).strip())

    def substitute(self, arguments: Sequence[str]) -> str:
        """The body with the arguments in place, inside strings too, as traditional cpp has it."""
        parameters = self.parameters or ()
        values = dict(zip(parameters, arguments, strict=False))
        body, rest = self.body, ""
        if self.variadic:
            rest = values[parameters[-1]] = ",".join(arguments[len(parameters) - 1 :])
            body = _OPTIONAL.sub(lambda found: found[1] if rest.strip() else "", body)

        def replace(token: re.Match[str]) -> str:
            string, comma_and_rest, paste, stringify, name = token.groups()
            if string:
                return _NAME.sub(lambda found: values.get(found[0], found[0]), string)
            if comma_and_rest:
                return f",{rest}" if rest.strip() else ""
            if paste or name not in values:
                return "" if paste else token[0]
            if stringify:
                return '"' + values[name].strip().replace('"', '""') + '"'
            pasted = body.endswith("##", 0, token.start()) or body.startswith("##", token.end())
            return values[name].strip() if pasted else values[name]

        return _BODY_TOKEN.sub(replace, body).replace(COMMENT, "")


def parse_definition(text: str) -> Macro | None:
    """The macro that `#define text` defines, or None if it is malformed."""
    found = _DEFINITION.match(text)
    if not found:
        return None
    name, listed = found[1], found[2]
    body = found[3].strip(f" \t{COMMENT}")
    if "##" in body:
        paste = "" if listed is None else "##"
        body = _STRING_OR_PASTE.sub(lambda token: token[1] or paste, body)
    if listed is None:
        return Macro(name, body.replace(COMMENT, ""))
    listed = listed.replace(COMMENT, " ").strip()
    parameters = [each.strip() for each in listed.split(",")] if listed else []
    if not all(_PARAMETER.fullmatch(each) for each in parameters):
        return None
    variadic = listed.endswith("...")
    if variadic:
        parameters[-1] = parameters[-1].rstrip(". ") or "__VA_ARGS__"
    return Macro(name, body, tuple(parameters), variadic, name in _NAME.findall(body))
