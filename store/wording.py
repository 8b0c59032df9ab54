"""Counts in words, and users' text in forms that cannot break a line or drive a terminal."""

import re

# Controls, line separators, the marks that turn the direction of text, and bytes that are no text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def escaped(text: str) -> str:
    """Users' text must not break a line or drive the terminal, so a tab becomes `\\t`."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def printable(text: str, mark: str = " ", kept: str = "") -> str:
    """For lines of source or output, which must keep their columns."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() or each in kept else mark for each in text)
