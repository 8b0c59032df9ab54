"""Other ways to save a source file and to lay out its text. None changes its meaning."""

import codecs
import re

ENCODINGS = {
    "latin-1": lambda text: text.encode("latin-1"),
    "mark and crlf": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "ctrl-z": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
}

_STRING = r"""'[^']*'|"[^"]*\""""
_FIXED_CODE = r"^([ 0-9]{5}[ 0])( *[a-zA-Z].*)"
_FREE_CODE = r"^( *)([a-zA-Z].*)"


def _each(pattern, change):
    return lambda text: re.sub(pattern, lambda found: change(*found.groups()), text, flags=re.M)


def _outside_strings(pattern, change):
    whole = f"({_STRING})|{pattern}"
    return lambda text: re.sub(whole, lambda found: found[1] or change(found[0]), text)


def _cut(code, joint):
    """Inside a word, where there is one to cut."""
    return re.sub(r"^([^'\"!]*\w)(?=\w)", lambda found: found[1] + joint, code, count=1)


_spaced = _outside_strings(r"\b[a-zA-Z]{4,}", lambda word: f"{word[:2]} {word[2:]}")
_upper = _outside_strings(r"[a-z]+", str.upper)

FIXED_LAYOUTS = {
    "upper case": _upper,
    "form feeds": lambda text: re.sub(r"(?m)^(?= +(subroutine|call))", "\f\n", text),
    "sequence numbers": _each(_FIXED_CODE, lambda lead, code: f"{lead + code:72}SEQ00010"),
    "tabs": _each(_FIXED_CODE, lambda lead, code: f"{lead.strip()}\t{code}"),
    "blanks in names": _each(_FIXED_CODE, lambda lead, code: lead + _spaced(code)),
    "zero in column 6": _each(_FIXED_CODE, lambda lead, code: f"{lead[:5]}0{code}"),
    "continued": _each(
        _FIXED_CODE, lambda lead, code: lead + _cut(code, "\nC between\n     1\n\n     2")
    ),
    "132 columns": _each(
        _FIXED_CODE, lambda lead, code: lead + code.replace("(", f"({' ' * 55}", 1)
    ),
}
FREE_LAYOUTS = {
    "upper case": _upper,
    "form feeds": lambda text: re.sub(r"(?m)^(?= *(subroutine|call))", "\f", text),
    "tabs": _each(_FREE_CODE, lambda lead, code: "\t" + code.replace(", ", ",\t")),
    "continued": _each(_FREE_CODE, lambda lead, code: lead + _cut(code, "&\n ! between\n\n &")),
    "cut by cpp": lambda text: text.replace("+ 0.5", "&\n#ifdef OTHER\n - 1 &\n#endif\n + 0.5"),
}
