"""The tokens of a statement's text, each with the part that it plays."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from factran.codegen.edits import DeclinedError


class Token(NamedTuple):
    text: str
    role: str
    """`keyword`, `name`, `member` (a component or an argument's keyword), `construct` (the name
    of one), `label`, `number`, `string` or `mark`. The name of a literal's kind is a token
    of its own, and the literal has the `_`."""
    start: int
    """Its offset in the statement's text."""
    gap: str
    """The blank before it, if there is one."""

    @property
    def word(self) -> str:
        return self.text.lower()

    def end_in(self, text: str) -> int:
        """The offset after it in the statement's text, where it may have other blanks within."""
        offsets = [at for at in range(self.start, len(text)) if not text[at].isspace()]
        return offsets[len("".join(self.text.split())) - 1] + 1


Tokens = Sequence[Token]

STRING = r"""'(?:[^']|'')*'|"(?:[^"]|"")*\""""
_NAME = r"[a-z_$][\w$]*"
_TOKEN = re.compile(
    rf"""(?P<string>[bozx]?(?:{STRING})(?:[bozx](?![\w$]))?)
    |(?P<name>{_NAME})
    |(?P<number>(?:(?:\d+(?:\.(?![a-z]+\.)\d*)?|\.\d+)(?:[edq][+-]?\d+)?|\.(?:true|false)\.)(?:_\d*)?)
    |(?P<mark>\.[a-z]+\.|\*\*|//|[=/<>]=|=>|::|\S)""",
    re.IGNORECASE | re.VERBOSE,
)
HOLLERITH = re.compile(r"(?<=[(,/=])\s*(?:\d+\s*\*\s*)?(\d+)\s*h", re.IGNORECASE)
"""The start of such a constant, with its length."""
_TYPES = r"double\s*precision|double\s*complex|integer|real|complex|logical|character|byte"
_DECLARING = (
    f"{_TYPES}|type|class|procedure|dimension|parameter|save|external|intrinsic|allocatable|"
    "pointer|target|optional|intent|value|volatile|contiguous|bind|public|private|protected"
)
_KEYWORDS = {
    "assignment": "",
    "pointer_assignment": "",
    "statement_function": "",
    "declaration": _DECLARING,
    "write": "write|print|type",
    "read": "read|accept",
    "do_forever": "do",
    "do": "do #",
    "do_while": "do # , while",
    "do_concurrent": "do # , concurrent",
    "goto": r"go\s*to",
    "computed_goto": r"go\s*to",
    "arithmetic_if": "if",
    "else_if": r"else\s*if",
    "elsewhere": r"else\s*where",
    "end_if": r"end\s*if",
    "end_do": r"end\s*do",
    "endfile": r"end\s*file",
    "default": "case|class|rank default",
}
"""By kind of statement, patterns for its first words. `#` and `,` may be a label and a comma."""
_OPENING = re.compile(r"if|where|forall|do.*|select_.*|associate|block|critical|change_team")
_NAMING = re.compile(r"end_.*|exit|cycle|else.*|case|default|type_is|class_is|rank")
_TRANSFERS = frozenset(["read", "write"])
_JUMPING_SPECIFIERS = frozenset(["fmt", "err", "end", "eor"])


@lru_cache(maxsize=1 << 16)
def tokenize(text: str, kind: str = "assignment", is_fixed: bool = False) -> tuple[Token, ...]:
    """`kind` is as in the relation `statement`. The default suits an expression."""
    if has_hollerith(text):
        raise DeclinedError(f"`{text[:30]}` has a Hollerith constant")
    scanner = _Scanner(text, is_fixed)
    if _OPENING.fullmatch(kind) and scanner.take(rf"{_NAME}(?=\s*:(?!:))", "construct"):
        scanner.take(":", "mark")
    for word in _KEYWORDS.get(kind, kind.replace("_", " ")).split():
        if word in ("#", ","):
            scanner.take(*((r"\d+", "label") if word == "#" else (",", "mark")))
        elif not scanner.take(word, "keyword"):
            raise DeclinedError(f"`{text[:30]}` is not standard Fortran")
    if kind == "do_forever":
        scanner.take(r"\d+", "label")
    elif kind == "declaration" and scanner.take(r"\*", "mark"):
        scanner.take(r"\d+", "number")
    scanner.finish(has_then=kind in ("if", "else_if"))
    return tuple(_with_roles(scanner.tokens, kind))


def has_hollerith(text: str) -> bool:
    return bool(HOLLERITH.search(re.sub(STRING, "''", text)))


class _Scanner:
    def __init__(self, text: str, is_fixed: bool) -> None:
        self.text = text
        kept = re.finditer(rf"{STRING}|\S" if is_fixed else r"(?s).+", text)
        self.offsets = [offset for found in kept for offset in range(*found.span())]
        self.code = "".join(text[offset] for offset in self.offsets)
        self.position = 0
        self.tokens: list[Token] = []

    def take(self, pattern: str, role: str) -> bool:
        found = re.compile(rf"\s*({pattern})", re.IGNORECASE).match(self.code, self.position)
        if found:
            self._add(*found.span(1), role)
            spaced = self.text[self.offsets[found.start(1)] : self.offsets[found.end(1) - 1] + 1]
            if re.fullmatch(pattern, spaced, re.IGNORECASE):
                self.tokens[-1] = self.tokens[-1]._replace(text=" ".join(spaced.split()))
        return bool(found)

    def finish(self, has_then: bool) -> None:
        depth = 0
        while found := _TOKEN.search(self.code, self.position):
            self._add(*found.span(), found.lastgroup or "")
            depth += (found[0] == "(") - (found[0] == ")")
            if has_then and depth == 0:
                has_then = False
                self.take("then", "keyword")

    def _add(self, start: int, end: int, role: str) -> None:
        offset, text = self.offsets[start], self.code[start:end]
        before = self.tokens[-1].text if self.tokens else ""
        has_gap = self.text[offset - 1 : offset].isspace() and before + text not in ("(/", "/)")
        if role == "string" and before.endswith("_") and self.tokens[-1].role == "name":
            self.tokens[-1] = self.tokens[-1]._replace(text=before[:-1])
            text, offset = f"_{text}", self.text.rindex("_", 0, offset)
        self.tokens.append(Token(text, role, offset, " " * has_gap))
        self.position = end


def _with_roles(tokens: Tokens, kind: str) -> Iterable[Token]:
    words = ["", *(each.word for each in tokens), ""]
    lists: list[bool] = []
    """For each open bracket, whether it holds arguments."""
    groups = commas = 0
    has_control = words[2:3] == ["("] and tokens[0].role == "keyword"
    attributes = "::" in words and kind == "declaration"
    indexes = kind in ("forall", "do_concurrent", "data") or words[1] == "parameter"
    for index, token in enumerate(tokens):
        before, word, after = words[index : index + 3]
        role, depth = token.role, len(lists)
        if word in ("(", "["):
            opener = tokens[index - 1].role if index else ""
            is_list = opener == "name" or (opener == "keyword" and not indexes) or before == "%"
            lists.append(word == "(" and is_list)
        elif word in (")", "]") and lists:
            lists.pop()
            groups += depth == 1
        elif word == "," and depth == 1 and not groups:
            commas += 1
        elif word == "::" and not depth:
            attributes = False
        elif role == "name":
            if before == "%" or (after == "=" and depth and lists[-1]):
                role = "member"
            elif depth == 0 and _NAMING.fullmatch(kind):
                role = "construct"
            elif (attributes and (depth == 0 or words[index - 1] == "intent")) or (
                depth == 0 and kind == "do_concurrent"
            ):
                role = "keyword"
        elif word.isdigit() and role == "number":
            in_control = has_control and depth == 1 and not groups and after in (",", ")")
            is_format = (in_control and before == "," and commas == 1) or index == 1
            if (
                kind == "goto"
                or (kind == "computed_goto" and in_control)
                or (kind == "arithmetic_if" and not depth)
                or (kind in _TRANSFERS and is_format)
                or (kind == "call" and before in ("*", "&") and words[index - 1] in ("(", ","))
                or (in_control and before == "=" and words[index - 1] in _JUMPING_SPECIFIERS)
            ):
                role = "label"
        yield token._replace(role=role)


def joined(pieces: Iterable[tuple[str, str]]) -> str:
    """Text from pieces, each with the gap before it. Words never run together."""
    text = ""
    for gap, piece in pieces:
        is_kind = re.search(r"(?<![\w$])(\d[\w.]*|true\.|false\.)_$", text[-40:], re.IGNORECASE)
        if is_kind or not text or piece[:2] in ("_'", '_"'):
            text += piece
        else:
            runs_on = re.fullmatch(r"""[\w$][\w$'"]""", text[-1] + piece[:1])
            text += (" " if runs_on else gap) + piece
    return text


def rendered(tokens: Tokens) -> str:
    """Their text, which is good in both source forms."""
    return joined((each.gap, each.text) for each in tokens)


def closing(tokens: Tokens, opening: int) -> int:
    """The index of the bracket that matches the one at `opening`."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += (tokens[index].text in ("(", "[")) - (tokens[index].text in (")", "]"))
        if depth == 0:
            return index
    raise DeclinedError(f"a bracket in `{rendered(tokens)[:30]}` is not closed")


def split(tokens: Tokens, mark: str = ",") -> list[list[Token]]:
    """At that mark outside brackets. To `:`, the mark `::` is two."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        if depth == 0 and (token.text == mark or (mark, token.text) == (":", "::")):
            parts += [[] for _ in range(len(token.text) // len(mark))]
        else:
            parts[-1].append(token)
    return parts


def text_at(tokens: Tokens, index: int) -> str:
    """In lower case, and empty outside the tokens."""
    return tokens[index].word if 0 <= index < len(tokens) else ""
