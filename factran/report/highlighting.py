"""Source lines as HTML. Each distinct line is lexed once, since most lines of a library recur."""

import re
from functools import cache
from html import escape

from markupsafe import Markup
from pygments.lexers.fortran import FortranLexer
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    String,
    _TokenType,
    is_token_subtype,
)

from factran.codegen.source import SourceFile
from factran.store.wording import printable

_LONGEST_LEXED = 1000
_CLASSES = (
    (Comment.Preproc, "p"),
    (Comment, "c"),
    (Keyword, "k"),
    (Operator.Word, "k"),
    (Name.Builtin, "b"),
    (String, "s"),
    (Number, "n"),
)
_FIXED_COMMENT = re.compile(r"[cC*!]|(?! {5}!) *!")
_FIXED_MARGIN = re.compile(r"[ \d]{0,5}\t[1-9]?|.{0,6}")
_DIRECTIVE = re.compile(r"\s*#|(?:[cC*]|\s*!)(?:\$|(?:hpf|dir|dec|gcc)\$)", re.IGNORECASE)


def marked(text: str) -> str:
    """Control characters, and those that reverse the direction of text, are shown as a mark."""
    return printable(text, "\ufffd", kept="\t\xa0")


class Highlighter:
    def __init__(self) -> None:
        self._lexer = FortranLexer()
        self._code = cache(self._lexed)

    def lines(self, source: SourceFile) -> list[Markup]:
        if source.decoded.is_binary:
            return []
        return [Markup(self._line(marked(each), source)) for each in source.decoded.lines()]

    def _line(self, line: str, source: SourceFile) -> str:
        is_comment = _FIXED_COMMENT.match(line) if source.is_fixed else line.lstrip()[:1] == "!"
        margin = _FIXED_MARGIN.match(line) if source.is_fixed else None
        if is_comment or (line.lstrip()[:1] == "#" and not (margin and line[5:6] == "#")):
            return _span("p" if _DIRECTIVE.match(line) else "c", line)
        start = margin.end() if margin else 0
        end = source.last_column if margin and source.last_column and "\t" not in line else None
        code = line[start:end]
        indent = len(code) - len(code.lstrip())
        return "".join(
            (
                _span("n", line[:start]),
                code[:indent],
                self._code(code[indent:]),
                _span("c", line[start + len(code) :]),
            )
        )

    def _lexed(self, code: str) -> str:
        if len(code) > _LONGEST_LEXED:
            return _span("", code)
        # The lexer takes a backslash for an escape, and can then need exponential time.
        tokens = self._lexer.get_tokens_unprocessed(code.replace("\\", "?") + "\n")
        return "".join(
            _span(_class_of(kind), code[at : at + len(text)]) for at, kind, text in tokens
        )


@cache
def _class_of(kind: _TokenType) -> str:
    return next((name for family, name in _CLASSES if is_token_subtype(kind, family)), "")


def _span(class_: str, text: str) -> str:
    escaped = escape(text, quote=False)
    return f'<i class="{class_}">{escaped}</i>' if class_ and text.strip() else escaped
