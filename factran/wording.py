"""Counts in words, and users' text in forms that cannot break a line or drive a terminal."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str, mark: str = " ", kept: str = "") -> str:
    """For lines of source or output, which must keep their columns."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() or each in kept else mark for each in text)
