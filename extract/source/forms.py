"""Tell a file's source form, and whether it needs the preprocessor, by extension and content."""

import posixpath
import re
from collections.abc import Iterable, Iterator

from factran.extract.source.directives import without_comment
from factran.extract.source.fixed_form import STANDARD_WIDTH, is_debug_line, is_include_line
from factran.extract.source.joiner import BLANKS
from factran.extract.source.records import Form

_FORMS: dict[str, Form] = {
    **dict.fromkeys((".f", ".for", ".ftn", ".f77", ".fpp"), "fixed"),
    **dict.fromkeys((".f90", ".f95", ".f03", ".f08", ".f18"), "free"),
}
EXTENSIONS = tuple(_FORMS)
_DECISIVE_LEAD = 20
"""Once the expected form is this many lines ahead, the rest of the file is not looked at."""

_PREPROCESSOR_LINE = re.compile(
    r"^(?! {5}#)[ \t]*+#[ \t]*+(?:if|ifdef|ifndef|include|define|undef|error)\b", re.MULTILINE
)
_STATEMENT_IN_C = re.compile(
    r"c\w*+\s*+(?:=(?!=)|%\s*\w.*=|[(\[].*(?:=|&)|:\s*(?:do|if|select|block|associate)\b|&$)"
    r"|(?:call\s+[\w%]+\s*(?:[(;&]|$)|(?:contains|continue|critical)$|cycle\b|common\s*/|contiguous\b"
    r"|(?:case|class|close)\s*(?:\(|default|is\b)|(?:character|complex)\s*[(*,:]"
    r"|(?:character|complex|common)\s+(?:function\s+)?\w+\s*(?:[,(*;&]|$))",
    re.IGNORECASE,
)
_CODE_IN_MARGIN = re.compile(r" {0,4}[A-Za-z]|(?=[ 0-9]{2,5}[A-Za-z]) *[0-9]+ +[A-Za-z]")
_CONTINUATION = re.compile(r" {5}[^\s0A-Za-z]|\t[1-9](?![0-9]*\s+[A-Za-z])")
_LABELLED_STATEMENT = re.compile(r" *[0-9]+ +[A-Za-z]")
_SEQUENCE_NUMBER = re.compile(r".{70}  [A-Za-z0-9 ]{5}[0-9]{3}")


def form_by_extension(name: str) -> Form | None:
    return _FORMS.get(posixpath.splitext(name)[1].lower())


def preprocessed_by_extension(name: str) -> bool:
    extension = posixpath.splitext(name)[1]
    return extension == ".fpp" or (extension.startswith(".F") and extension.lower() in _FORMS)


def first_preprocessor_line(text: str) -> int:
    """The number of the first line that only a preprocessor understands, or 0."""
    found = _PREPROCESSOR_LINE.search(text) if "#" in text else None
    return text.count("\n", 0, found.start()) + 1 if found else 0


def first_line_against(form: Form, lines: Iterable[str]) -> int:
    """If more lines need the other form than need `form`, the number of the first; else 0."""
    lead = first = 0
    for number, needed in _needs(lines):
        if needed == form:
            lead += 1
            if lead >= _DECISIVE_LEAD:
                break
        else:
            lead -= 1
            first = first or number
    return first if lead < 0 else 0


def _needs(lines: Iterable[str]) -> Iterator[tuple[int, Form]]:
    """The lines that make sense in one form only, each with that form."""
    previous = ""
    after_ampersand = False
    for number, line in enumerate(lines, 1):
        line = line.lstrip("\f").replace("\xa0", " ")
        text = line.strip(BLANKS)
        if not text or text[0] == "!" or line[0] == "#" or is_include_line(line):
            continue
        code = without_comment(text).rstrip(BLANKS)
        if after_ampersand:
            # With a mark in column 6 as well, the line is written for both forms.
            if not _CONTINUATION.match(line):
                yield number, "free"
            # The line may go on with a string, in which a `!` starts no comment.
            code = text if text.endswith("&") else code
        elif line[0] in "*Cc":
            if not _STATEMENT_IN_C.match(code[: 2 * STANDARD_WIDTH]):
                yield number, "fixed"
                continue
        elif is_debug_line(line):
            continue
        elif _CODE_IN_MARGIN.match(line) or (not previous and line[:6].strip().isalpha()):
            yield number, "free"
        elif _continues(line, previous) or _SEQUENCE_NUMBER.fullmatch(line):
            yield number, "fixed"
        previous = code
        after_ampersand = code.endswith("&") and code[-3:].lower() != "1h&"


def _continues(line: str, previous: str) -> bool:
    """A digit or letter in column 6 may as well start a free-form label or statement."""
    if previous.endswith((",", "(", "=", "+", "-")):
        return line.startswith("     ") and line[5] not in " 0"
    return bool(_CONTINUATION.match(line)) and not _LABELLED_STATEMENT.match(line)
