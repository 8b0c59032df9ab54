"""Recognize directive comments, and join their continuation lines."""

import re
from dataclasses import dataclass

from factran.extract.source.joiner import BLANKS, TO_SPACES
from factran.extract.source.records import Directive, Item

may_be_directive = re.compile(rf".(?:\$|hpf\$|[{BLANKS}]*+factran:)", re.IGNORECASE).match
"""A quick test of a comment, from its first character."""

_OURS = re.compile(rf".(?:\$factran\b|[{BLANKS}]*+factran:)", re.IGNORECASE)
_SENTINEL = re.compile(r".(?:\$(omp|acc)|(hpf)\$)", re.IGNORECASE | re.ASCII)
_FIXED_CONDITIONAL = re.compile(r".\$(?:[ 0-9]{3}|[ 0-9]{0,2}\t)")
_FREE_CONDITIONAL = re.compile(rf"!\$[{BLANKS}&]")
_BEFORE_COMMENT = re.compile(r"""(?:[^'"!]++|'[^']*+'?|"[^"]*+"?)*+""")


def is_conditional(comment: str, fixed: bool) -> bool:
    """Whether a comment is a `!$` line, which is code to an OpenMP compiler."""
    return bool((_FIXED_CONDITIONAL if fixed else _FREE_CONDITIONAL).match(comment))


def without_comment(text: str) -> str:
    found = _BEFORE_COMMENT.match(text)
    return found[0] if found else text


@dataclass(slots=True)
class _Draft:
    family: str
    parts: list[str]
    line: int
    end_line: int
    expects_more: bool = False


class Directives:
    """Holds directives back until the statement that they follow or interrupt is complete."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._latest: dict[str, _Draft] = {}
        self.waiting: list[_Draft] = []

    def take_ours(self, comment: str, line: int) -> bool:
        """Take a `factran` comment, the only family that may start in any column."""
        found = _OURS.match(comment)
        if found:
            self._add("factran", comment[found.end() :], line)
        return bool(found)

    def take_trailing(self, rest: str, line: int) -> None:
        """Take what follows the code on a line."""
        if "!" in rest:
            self.take_ours(rest[rest.index("!") :], line)

    def take_free(self, comment: str, line: int) -> None:
        """Take a free-form comment line, from its `!`."""
        if self.take_ours(comment, line):
            return
        if found := _SENTINEL.match(comment):
            if found[2] or comment[5:6] in BLANKS + "&":
                self._add((found[1] or found[2]).lower(), without_comment(comment[5:]), line)
        elif is_conditional(comment, fixed=False):
            self._add("conditional", without_comment(comment[2:]), line)

    def take_fixed(self, comment: str, line: int, fills_line: bool) -> bool:
        """Take a comment that starts in column 1. Returns whether it is for a compiler."""
        if found := _SENTINEL.match(comment):
            family, label, rest = (found[1] or found[2]).lower(), "", comment[5:]
        elif conditional := _FIXED_CONDITIONAL.match(comment):
            family, label, rest = "conditional", conditional[0][2:], comment[conditional.end() :]
            if label.endswith("\t") and not rest[:1].isdigit():
                rest = f" {rest}"
        else:
            return False
        marked = rest[:1] not in BLANKS + "0"
        continues = marked and family in self._latest
        if continues or not rest[:1].isalpha():
            rest = rest[1:]
        text = without_comment(rest if continues else f"{label} {rest}")
        ends_open = text.rstrip(BLANKS).endswith("&")
        # A short line is padded with blanks, so only a full one can end inside a word.
        self._add(family, text if fills_line or ends_open else f"{text} ", line, continues)
        return True

    def release(self, items: list[Item]) -> None:
        """Append the waiting directives to `items`."""
        for draft in sorted(self.waiting, key=lambda draft: draft.line):
            if text := "".join(draft.parts).strip(" "):
                items.append(Directive(draft.family, text, self._file, draft.line, draft.end_line))
        self.waiting.clear()
        self._latest.clear()

    def _add(self, family: str, text: str, line: int, marked: bool = False) -> None:
        text = text.translate(TO_SPACES)
        draft = self._latest.get(family)
        leading = text.lstrip(" ").startswith("&")
        if draft is None or not (marked or leading or draft.expects_more):
            draft = self._latest[family] = _Draft(family, [], line, line)
            self.waiting.append(draft)
        if leading:
            text = text.lstrip(" ")[1:]
        draft.expects_more = text.rstrip(" ").endswith("&")
        if draft.expects_more:
            text = text.rstrip(" ")[:-1]
        # However the lines are indented, one blank stands where they meet.
        if draft.parts and (draft.parts[-1].endswith(" ") or text.startswith(" ")):
            draft.parts[-1] = draft.parts[-1].rstrip(" ")
            text = f" {text.lstrip(' ')}"
        draft.parts.append(text)
        draft.end_line = line
