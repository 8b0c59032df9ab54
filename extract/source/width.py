"""Tell whether what stands past column 72 of a fixed-form file is code."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from factran.extract.source.directives import without_comment
from factran.extract.source.fixed_form import STANDARD_WIDTH, FixedReading
from factran.extract.source.joiner import BLANKS
from factran.extract.source.records import Directive, Item, Statement

EXTENDED_WIDTH = 132
_CARD_WIDTH = 80
_WIDE_GAP = " " * 4

_Tail = Literal["needed", "code", "unclear", "remark"]
"""What a line's end is: code without which the statement is broken, or code without which it is
another statement, or possibly either code or not, or surely not code."""

_STRING = re.compile(r"""'[^']*+'|"[^"]*+\"""")
_HOLLERITH = re.compile(r"[(,/=*.] *+(?:[0-9]++ *+[xX] *+)?([0-9]{1,4}+) *+[hH]")
_BROKEN = re.compile(
    r"""['"]|[^\w$()\[\]=+\-*/.,:%<>@&]|,[,)]|\(,|[-+,=(%&:]$|\.[a-z]{2,4}\.(?<!\.true\.)$"""
    r"|\*\*\*|---|===|(?<!print)(?<!read)\*$|^(?:else)?if\(.*\)(?:t|th|the)$"
    r"|^(?:call|goto|use|external|intrinsic|implicit|dimension|common|subroutine)$"
    r"|^(?:integer|real|complex|logical|character|doubleprecision)(?:\*[0-9]+)?$",
    re.IGNORECASE,
)
_CONDITION = re.compile(r"(?:else)?if\(", re.IGNORECASE)
_SEQUENCE_FIELD = re.compile(r"[\w .#/*-]*[0-9]{2}")
_TWO_WORDS = re.compile(r"\w +\w")
_KEYWORD = re.compile(r"\b(?:then|call|go *to|stop|return|result|exit|cycle)\b", re.IGNORECASE)
_MAY_GO_ON = re.compile(
    r"\b(?:(?:read|write) *\(.*\)|stop|return|exit|cycle|save|else|do)$", re.IGNORECASE
)
_WORD = re.compile(r"\w+")


@dataclass(frozen=True, slots=True)
class Choice:
    reading: FixedReading
    widened_by: int = 0
    """The first line that needs more than 72 columns, if the file is read wider."""
    doubtful: tuple[int, ...] = ()
    """Lines cut at column 72 whose ends may be code."""


def choose_width(
    lines: Sequence[str], read: Callable[[int], FixedReading], expect_wide: bool
) -> Choice:
    """Read at 72 columns, unless the text past them is code. `read` takes a width."""
    narrow = read(STANDARD_WIDTH)
    if not narrow.cut and not expect_wide:
        return Choice(narrow)
    wide = read(0)
    ends = _code_ends(wide.items, lines)
    tails = dict(_tails(lines, narrow, wide, ends))
    count = Counter(tails.values())
    if count["remark"]:
        widen = bool(count["needed"]) and count["needed"] + count["code"] > count["remark"]
    else:
        widen = bool(count["needed"] or count["code"] or expect_wide)
    if not widen:
        # Where remarks are the rule, an unclear tail is one more of them.
        usual = count["remark"] >= max(count["unclear"], 2)
        harmless = ("remark", "unclear") if usual else ("remark",)
        doubtful = tuple(number for number, tail in tails.items() if tail not in harmless)
        return Choice(narrow, doubtful=doubtful)
    extended = read(EXTENDED_WIDTH)
    fits = all(ends[number] <= extended.cut[number] for number in tails.keys() & extended.cut)
    first = min((number for number, tail in tails.items() if tail != "remark"), default=0)
    return Choice(extended if fits else wide, widened_by=first)


def _tails(
    lines: Sequence[str], narrow: FixedReading, wide: FixedReading, ends: dict[int, int]
) -> Iterator[tuple[int, _Tail]]:
    broken_if_cut, broken_if_whole = _broken_lines(narrow.items), _broken_lines(wide.items)
    texts = (item.text for item in narrow.items if isinstance(item, Statement))
    words = {word for text in texts for word in _WORD.findall(text.lower())}
    for number, cut in sorted(narrow.cut.items()):
        line = lines[number - 1]
        kept, tail = line[:cut], line[cut : ends.get(number, 0)].rstrip(BLANKS)
        if not tail:
            continue
        if number in broken_if_cut and number not in broken_if_whole:
            yield number, "remark" if _is_sequence_field(kept, tail) else "needed"
        elif number in broken_if_whole or _is_sequence_field(kept, tail):
            yield number, "remark"
        else:
            yield number, _judge(kept, tail, words)


def _is_sequence_field(kept: str, tail: str) -> bool:
    """Whether the tail is a card's number: it fills its field, or stands well apart."""
    if len(tail) > _CARD_WIDTH - STANDARD_WIDTH or not _SEQUENCE_FIELD.fullmatch(tail):
        return False
    fills_field = len(tail) == _CARD_WIDTH - STANDARD_WIDTH and tail[-3:].isdigit()
    return fills_field or (kept.endswith(_WIDE_GAP) and tail.replace(" ", "").isalnum())


def _judge(kept: str, tail: str, words: set[str]) -> _Tail:
    """Judge a tail with which, and without which, its statement looks whole."""
    code = kept[6:].strip(BLANKS)
    if not code or re.search(r"""['"]""", _STRING.sub("", code + tail)):
        return "unclear"
    if _WORD.fullmatch(kept[-1] + tail[0]):
        # The cut goes through a name or a number. A name that the file uses elsewhere settles it.
        whole = (_WORD.findall(kept)[-1] + _WORD.findall(tail)[0]).lower()
        if whole[0].isalpha() and whole in words:
            return "code"
    text = _STRING.sub("_", tail).strip(BLANKS)
    two_operands = (code[-1].isalnum() or code[-1] in ")'\"") and text[0].isalnum()
    apart = kept.endswith(_WIDE_GAP)
    if apart and two_operands:
        return "unclear" if _MAY_GO_ON.search(code) else "remark"
    if _WORD.fullmatch(text) or (_TWO_WORDS.search(text) and not _KEYWORD.search(text)):
        return "unclear"
    # A mark such as `*NEW` stands apart, is written tight, and is no name of the program's.
    names = _WORD.findall(text.lower())
    familiar = all(name[0].isdigit() or name in words for name in names)
    spaced = " " in text or "," in text
    return "code" if not apart or (names and (familiar or spaced)) else "unclear"


def _code_ends(items: Sequence[Item], lines: Sequence[str]) -> dict[int, int]:
    """For each line, how many of its characters come before its comment."""
    ends = {}
    for item in items:
        if isinstance(item, Statement):
            offsets = [*(segment.offset for segment in item.segments), len(item.text)]
            for segment, (start, end) in zip(item.segments, pairwise(offsets), strict=True):
                ends[segment.line] = segment.column - 1 + end - start
        elif isinstance(item, Directive):
            for number in range(item.line, item.end_line + 1):
                ends.setdefault(number, 1 + len(without_comment(lines[number - 1][1:])))
    return ends


def _broken_lines(items: Sequence[Item]) -> set[int]:
    broken: set[int] = set()
    for item in items:
        if isinstance(item, Statement) and _is_broken(item.text):
            broken.update(range(item.line, item.segments[-1].line + 1))
        elif isinstance(item, Directive) and item.family != "factran" and _is_broken(item.text):
            broken.update(range(item.line, item.end_line + 1))
    return broken


def _is_broken(text: str) -> bool:
    """Whether a statement has a flaw that shows without parsing it."""
    code = _STRING.sub("_", _without_holleriths(text)).replace(" ", "")
    if code.count("(") != code.count(")") or _BROKEN.search(code):
        return True
    if code[:4].lower() == "data" and "=" not in code:
        return not code.endswith("/") or code.count("/") % 2 == 1
    return bool(_CONDITION.match(code)) and _closes_at_end(code)


def _without_holleriths(text: str) -> str:
    parts = []
    at = 0
    while found := _HOLLERITH.search(text, at):
        parts.append(f"{text[at : found.start(1)]}_")
        at = found.end() + int(found[1])
    return "".join(parts) + text[at:]


def _closes_at_end(code: str) -> bool:
    """Whether the first parenthesis closes with the last character."""
    depth = 0
    for index, character in enumerate(code):
        depth += (character == "(") - (character == ")")
        if character == ")" and not depth:
            return index == len(code) - 1
    return False
