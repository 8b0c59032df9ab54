"""Join pieces of lines into statements, minding strings, Hollerith constants, `!` and `;`."""

import re

from factran.extract.source.records import Item, Segment, Statement

BLANKS = " \t\f\v\xa0\ufeff"
"""What counts as a blank outside character constants."""
TO_SPACES = str.maketrans(BLANKS, " " * len(BLANKS))

is_plain = re.compile(rf"""(?:[^'"!;&{BLANKS[1:]}]++|'[^']*+'|"[^"]*+")*+""").fullmatch
"""Whether a piece can go into a statement as it is, unless it `may_hold_hollerith`."""
may_hold_hollerith = re.compile(r"[0-9] *+[hH]").search

_STOP = re.compile(r"""['"!;]|&(?= *+(?:!|$))|(?<![^0-9 ])[hH]""")
_LABEL = re.compile(r"0*([1-9][0-9]{0,4}) +(?=[^ ])")
_FORMAT = re.compile(r"([0-9]*)format\(", re.IGNORECASE)
_TYPE_AND_STAR = re.compile(r"[0-9]*[a-z]+\*", re.IGNORECASE)
_BEFORE_CONSTANT = frozenset("(),/=*+-.<>[")
_CONTEXT = 100
"""How many characters before an `H` are looked at to tell whether it starts a constant."""


class Joiner:
    """Takes the pieces of one logical line after another, and appends statements to `items`."""

    def __init__(self, file: str, fixed: bool, items: list[Item]) -> None:
        self._file = file
        self._fixed = fixed
        self._items = items
        self._reset()

    def _reset(self) -> None:
        self.label = 0
        self._parts: list[str] = []
        self._segments: list[Segment] = []
        self._size = 0
        self._next_place = (0, 0)
        self._quote = ""
        self._hollerith_left = 0
        self._hollerith_end = 0
        # Both without blanks: how the statement starts, and the latest code after any constant.
        self._head = ""
        self._recent = ""

    @property
    def in_constant(self) -> bool:
        return bool(self._quote or self._hollerith_left)

    def feed(self, piece: str, line: int, column: int) -> str:
        """Take a piece that starts at `column`. Returns its end from a comment or a final `&`."""
        code = piece.translate(TO_SPACES)
        last = len(code.rstrip(" "))
        ends_in_ampersand = not self._fixed and code.endswith("&", 0, last)
        constant_limit = last - 1 if ends_in_ampersand else len(piece)
        at = 0
        while at < len(piece):
            if self.in_constant:
                if at >= constant_limit:
                    return piece[at:]
                end = self._end_of_constant(piece, at, constant_limit)
                self._add_constant(piece[at:end], line, column + at)
                at = end
                continue
            stop = _STOP.search(code, at)
            end, mark = (stop.start(), stop[0]) if stop else (len(code), "")
            run = code[at:end]
            ends_line = mark in ("", "!", "&")
            self.add_code(run.rstrip(" ") if ends_line and self._fixed else run, line, column + at)
            if ends_line:
                return piece[end:]
            self._take_mark(mark, line, column + end)
            at = end + 1
        return ""

    def add_code(self, text: str, line: int, column: int) -> None:
        """Append text that is outside every constant, as it is."""
        if not self._size:
            stripped = text.lstrip(" ")
            column += len(text) - len(stripped)
            text = stripped
        if text:
            self._add(text, line, column)
            packed = text.replace(" ", "")
            self._recent = (self._recent + packed)[-_CONTEXT:]
            self._head = (self._head + packed)[:_CONTEXT]

    def separate(self, following: str) -> None:
        """Keep the `following` piece from running into the last token.

        As in gfortran, two like quotes that meet so are a doubled quote inside one string.
        """
        if not self._parts or self.in_constant:
            return
        last = self._parts[-1][-1:]
        if last != " " and not (last in ("'", '"') and following.startswith(last)):
            self._add(" ", *self._next_place)

    def pad(self, count: int) -> None:
        """Give an open constant the blanks that fill a short fixed-form line."""
        if self._hollerith_left:
            count = min(count, self._hollerith_left)
        if count > 0 and self.in_constant:
            self._add_constant(" " * count, *self._next_place)

    def finish(self, label_in_text: bool = False) -> None:
        """End the statement. `label_in_text` is for a fixed-form line laid out as free form."""
        text = "".join(self._parts)
        text = text[: max(len(text.rstrip(" ")), self._hollerith_end)]
        segments = [segment for segment in self._segments if segment.offset < len(text)]
        label = self.label
        if (label_in_text or not self._fixed) and (found := _LABEL.match(text)):
            label, text = int(found[1]), text[found.end() :]
            segments = _without_start(segments, found.end())
        if text:
            self._items.append(
                Statement(text, label, self._file, tuple(segments), self._fixed, False)
            )
        self._reset()

    def _take_mark(self, mark: str, line: int, column: int) -> None:
        if mark == ";":
            self.finish()
        elif mark in "hH":
            self._hollerith_left = self._hollerith_length()
            self.add_code(mark, line, column)
        else:
            self.add_code(mark, line, column)
            self._quote = mark

    def _end_of_constant(self, piece: str, start: int, limit: int) -> int:
        if self._hollerith_left:
            return min(start + self._hollerith_left, limit)
        closing = piece.find(self._quote, start, limit)
        if closing < 0:
            return limit
        self._quote = ""
        return closing + 1

    def _add_constant(self, text: str, line: int, column: int) -> None:
        self._add(text, line, column)
        self._recent = ""
        if self._hollerith_left:
            self._hollerith_left -= len(text)
            self._hollerith_end = self._size

    def _add(self, text: str, line: int, column: int) -> None:
        if (line, column) != self._next_place:
            self._segments.append(Segment(self._size, line, column))
        self._parts.append(text)
        self._size += len(text)
        self._next_place = (line, column + len(text))

    def _hollerith_length(self) -> int:
        """The length of the constant that an `H` here would start, or 0 if it starts none."""
        before = self._recent.rstrip("0123456789")
        digits = self._recent[len(before) :]
        if not digits:
            return 0
        # Commas are optional in a FORMAT, so anything may come before the count.
        if (found := _FORMAT.match(self._head)) and (self.label or found[1]):
            return int(digits)
        is_type_size = self._head == self._recent and _TYPE_AND_STAR.fullmatch(before)
        return int(digits) if before[-1:] in _BEFORE_CONSTANT and not is_type_size else 0


def _without_start(segments: list[Segment], count: int) -> list[Segment]:
    """The segments of a text once its first `count` characters are gone."""
    first = [segment for segment in segments if segment.offset <= count][-1]
    return [
        Segment(0, first.line, first.column + count - first.offset),
        *(each._replace(offset=each.offset - count) for each in segments if each.offset > count),
    ]
