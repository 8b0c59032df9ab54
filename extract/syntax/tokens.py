"""A cursor over the tokens of one statement.

Tokens are cut on demand, because in fixed form only the grammar knows where a keyword ends:
`do10e1=1,2` holds neither the name `do10e1` nor the number `10e1`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

STRING = "''"
HOLLERITH = '""'
NAME = r"(?:[a-z_]|\$[a-z])[a-z0-9_$]*"

# The commonest tokens come first, for speed. A `word` is a keyword that touches a string.
_TOKEN = re.compile(
    rf"""\ *(?:
      (?P<common>[(),+\-%])
    | (?P<name>{NAME}+(?!'))
    | (?P<boz>[bozx]''|''[bozx](?![\w$]))
    | (?P<string>(?:[\w$]+_)?'')
    | (?P<word>{NAME})
    | (?P<number>(?:\d+(?:\.(?![a-z]+\.)\d*)?|\.\d+)(?:[edq][+-]?\d+)?(?:_[\w$]+)?)
    | (?P<logical>\.(?:true|false)\.(?:_[\w$]+)?)
    | (?P<dotted>\.[a-z]+\.)
    | (?P<mark>\*\*|//|[=/<>]=|=>|::|\.\.|<<<|>>>|""|.|$)
    )""",
    re.VERBOSE | re.DOTALL,
)
_CONSTANT_START = {
    False: re.compile(r"""['"]|(?<=[(),=/*.+\-:<>\[])\s*(\d{1,5})[hH]"""),
    True: re.compile(r"""['"]|(?<=[(),=/*.+\-:<>\[])\s*((?:\d\s*){1,5})[hH]"""),
}
_QUOTED = re.compile(r"""'[^']*+(?:''[^']*+)*+'|"[^"]*+(?:""[^"]*+)*+\"""")
_TYPE_AND_STAR = re.compile(r"[a-zA-Z\s]+\*")
_BLANKS = str.maketrans("\t\n\v\f\r", "     ")
_STRUCTURE = re.compile(r"[()\[\],]|::|[=/<>]=|=>|=")
_LONGEST_LINE = 132


class Mismatch(Exception):
    """The text is not what was being read. The message is the reason that users see."""


class Cursor:
    """`code` is the text in lower case, with each string and Hollerith constant cut down to a mark
    of two characters, and in fixed form without blanks. Positions are indices into `code`."""

    def __init__(self, text: str, fixed: bool) -> None:
        self.text = text
        self.fixed = fixed
        self.code, self.offsets, self.constants = _mask(text, fixed)
        self.kind = ""
        self.token = ""
        """The current token; "" at the end."""
        self.start = 0
        self.end = 0
        self.previous_end = 0
        self.advance()

    def advance(self) -> str:
        """Move to the next token, and give the one passed."""
        passed = self.token
        self.previous_end = self.end
        found = _TOKEN.match(self.code, self.end)
        assert found is not None and found.lastgroup is not None
        self.kind = kind = found.lastgroup
        self.token = found[kind]
        self.start, self.end = found.span(kind)
        return passed

    def seek(self, position: int) -> None:
        self.end = position
        self.advance()

    def here(self) -> int:
        """The offset in the text at which the current token starts."""
        return self.offsets[self.start]

    def behind(self) -> int:
        """The offset in the text at which the previous token ends."""
        return self.offsets[self.previous_end - 1] + 1

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.advance()
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.mismatch(f"`{token}`")

    def expect_end(self) -> None:
        if self.token:
            raise self.mismatch("the end of the statement")

    def mismatch(self, wanted: str) -> Mismatch:
        if not self.token:
            return Mismatch(f"expected {wanted} at the end")
        found = self.text[self.here() : self.offsets[self.end - 1] + 1]
        return Mismatch(f"expected {wanted} before `{found[:20]}`")

    def sees(self, pattern: re.Pattern[str]) -> bool:
        return pattern.match(self.code, self.start) is not None

    def take(self, pattern: re.Pattern[str]) -> str:
        """Pass what matches here, wherever tokens would end, and give it; "" if nothing does."""
        found = pattern.match(self.code, self.start)
        if found is None:
            return ""
        self.seek(found.end())
        return found[0]

    def keyword(self, words: str, before: str = "") -> bool:
        """Pass a keyword, whose inner blanks are optional, if the pattern `before` follows it."""
        return bool(self.take(_keyword_pattern(words, before, self.fixed)))

    def any_keyword(self, choices: Sequence[str], before: str = "") -> str:
        return next((words for words in choices if self.keyword(words, before)), "")

    def outer_marks(self, position: int) -> Iterator[tuple[str, int]]:
        """Each `,`, `::`, `=` and the like outside brackets, with its end, from `position` up to
        and including the bracket that closes the group that `position` is in."""
        depth = 0
        for found in _STRUCTURE.finditer(self.code, position):
            mark = found[0]
            if mark in "([":
                depth += 1
            elif depth == 0:
                yield mark, found.end()
                if mark in ")]":
                    return
            elif mark in ")]":
                depth -= 1

    def group_end(self, opening: int) -> int:
        """The position after the bracket that matches the one at `opening`."""
        for mark, end in self.outer_marks(opening + 1):
            if mark in ")]":
                return end
        raise Mismatch(f"`{self.code[opening]}` is not closed")


@cache
def _keyword_pattern(words: str, before: str, fixed: bool) -> re.Pattern[str]:
    boundary = "" if fixed else "(?![a-z_$])"
    return re.compile(f"{words.replace(' ', ' *')}{boundary}(?= *(?:{before}))")


def _mask(text: str, fixed: bool) -> tuple[str, list[int], dict[int, str]]:
    """The code, the offset in `text` of each of its characters, and the constants by position."""
    pieces: list[str] = []
    offsets: list[int] = []
    constants: dict[int, str] = {}

    def copy(start: int, end: int) -> None:
        piece = text[start:end]
        if not (piece.isascii() and piece.isprintable()):
            piece = piece.translate(_BLANKS)
            for character in piece:
                if not " " <= character <= "~":
                    raise Mismatch(f"the character {character!a} is outside a string")
        if fixed:
            offsets.extend([index for index, found in enumerate(piece, start) if found != " "])
            piece = piece.replace(" ", "")
        else:
            offsets.extend(range(start, end))
        pieces.append(piece.lower())

    copied = 0
    for start, end, mark, value in _constants(text, fixed):
        copy(copied, start)
        constants[len(offsets)] = value
        pieces.append(mark)
        offsets += (start, end - 1)
        copied = end
    copy(copied, len(text))
    offsets.append(len(text))
    return "".join(pieces), offsets, constants


def _constants(text: str, fixed: bool) -> Iterator[tuple[int, int, str, str]]:
    """The start, end, mark and characters of each string and Hollerith constant."""
    position = 0
    while found := _CONSTANT_START[fixed].search(text, position):
        if found[1] is None:
            quoted = _QUOTED.match(text, found.start())
            if quoted is None:
                raise Mismatch("a string is not closed")
            quote, position = found[0], quoted.end()
            yield found.start(), position, STRING, quoted[0][1:-1].replace(quote * 2, quote)
        elif _TYPE_AND_STAR.fullmatch(text, 0, found.start()):  # real*8 height
            position = found.end()
        else:
            length = int("".join(found[1].split()))
            position = found.end() + length
            # The blanks that end a line of fixed form may belong to the constant.
            if length == 0 or position > len(text) + (_LONGEST_LINE if fixed else 0):
                raise Mismatch("a Hollerith constant has the wrong length")
            value = text[found.end() : position].ljust(length)
            yield found.start(1), min(position, len(text)), HOLLERITH, value
