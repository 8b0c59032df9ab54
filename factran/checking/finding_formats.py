"""Findings as a compiler would print them, and as records."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from factran.checking.findings import SEVERITIES, Finding
from factran.places import Place, SourceText
from factran.store.wording import counted, printable
from factran.tables import styled

KEYS = ("rule", "severity", "file", "line", "message", "related")

_STYLES = {"error": "1;31", "warning": "1;35", "note": "1;36"}
_MARK_STYLE = "1;32"


def record(finding: Finding) -> Sequence[object]:
    """The values for `KEYS`."""
    related = [
        {"file": note.place.file, "line": note.place.line, "message": note.message}
        for note in finding.related
    ]
    place = finding.place
    return finding.rule, finding.severity, place.file, place.line, finding.message, related


def as_text(findings: Sequence[Finding], silenced: int, text: SourceText) -> str:
    lines: list[str] = []
    for each in findings:
        lines += _entry(each.place, each.severity, f"{each.message} [{each.rule}]", text)
        for note in each.related:
            lines += _entry(note.place, "note", note.message, text)
        lines.append("")
    counts = Counter(each.severity for each in findings)
    parts = [counted(counts[name], name) for name in SEVERITIES if counts[name]]
    count = (", ".join(parts) or "No findings") + f" ({silenced:,} silenced)" * bool(silenced)
    return "\n".join([*lines, count])


def _entry(place: Place, severity: str, message: str, text: SourceText) -> Iterator[str]:
    """The heading, the statement's first line, and the line with the part at fault."""
    where = styled(_shown(f"{place.file}:{place.line}:"))
    yield f"{where} {styled(f'{severity}:', _STYLES[severity])} {_shown(message)}"
    mark = text.mark(place)
    for number in sorted({place.line, mark.line if mark else place.line}):
        if line := text.line(place.file, number):
            yield f"{number:5} | {_shown(line)}".rstrip()
        if mark and mark.line == number:
            start, end = (cell_len(_shown(line[:offset])) for offset in (mark.start, mark.end))
            underline = styled("^".ljust(end - start, "~"), _MARK_STYLE)
            yield f"{'':{max(len(str(number)), 5)}} | {' ' * start}{underline}"


def _shown(text: str) -> str:
    return printable(text.expandtabs())
