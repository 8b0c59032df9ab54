"""Free-form lines in, statements and directives out."""

from collections.abc import Sequence

from factran.extract.source.directives import Directives, is_conditional, may_be_directive
from factran.extract.source.joiner import BLANKS, Joiner, is_plain, may_hold_hollerith
from factran.extract.source.records import Item, Segment, Statement


def read_free(lines: Sequence[str], file: str, openmp: bool) -> list[Item]:
    items: list[Item] = []
    joiner = Joiner(file, False, items)
    directives = Directives(file)
    continued_from: tuple[int, int] | None = None
    for number, line in enumerate(lines, 1):
        text = line.lstrip(BLANKS)
        if text.startswith("!") and may_be_directive(text):
            if openmp and is_conditional(text, fixed=False):
                text = text[2:].lstrip(BLANKS)
            else:
                directives.take_free(text, number)
        if not text or text[0] == "!" or line[0] == "#":
            continue
        column = len(line) - len(text) + 1
        if continued_from is None:
            if directives.waiting:
                directives.release(items)
            if text[0].isalpha() and is_plain(text) and not may_hold_hollerith(text):
                segments = (Segment(0, number, column),)
                items.append(Statement(text.rstrip(" "), 0, file, segments, False, False))
                continue
        elif text[0] != "&":
            joiner.separate(text)
        if text[0] == "&":
            text, column = text[1:], column + 1
            if not joiner.in_constant and text.lstrip(BLANKS)[:1] in ("", "!"):
                # gfortran passes over a line that holds only `&`.
                directives.take_trailing(text, number)
                continue
        rest = joiner.feed(text, number, column)
        directives.take_trailing(rest, number)
        if rest and rest[0] != "!":
            continued_from = (number, len(line) - len(rest) + 1)
        else:
            continued_from = None
            joiner.finish()
    if continued_from:
        # The file ends in mid-statement. With its `&`, the stump cannot pass for a whole one.
        joiner.add_code("&", *continued_from)
        joiner.finish()
    directives.release(items)
    return items
