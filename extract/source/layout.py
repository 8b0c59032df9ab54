"""Lines in, items out: settle the form and the line length, read, and remark on what was odd."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from factran.extract.source.fixed_form import STANDARD_WIDTH, FixedReading, Measures, read_fixed
from factran.extract.source.forms import first_line_against
from factran.extract.source.free_form import read_free
from factran.extract.source.records import Form, Item
from factran.extract.source.width import Choice, choose_width
from factran.store.errors import Diagnostic, Location


@dataclass(frozen=True, slots=True)
class Expectation:
    """What is known of a file's layout before its text is seen."""

    form: Form | None
    form_is_certain: bool
    line_length: int | None
    openmp: bool
    probably_wide: bool = False


@dataclass(frozen=True, slots=True)
class Reading:
    form: Form
    line_length: int
    items: Sequence[Item]
    diagnostics: Sequence[Diagnostic]


def read_lines(
    lines: Sequence[str],
    file: str,
    expected: Expectation,
    measures: Measures,
    locate: Callable[[int], Location],
) -> Reading:
    """By a line's number, `locate` says where the user wrote it."""
    form = expected.form or "free"
    diagnostics = []
    if not expected.form_is_certain and (line := first_line_against(form, lines)):
        form = "free" if form == "fixed" else "fixed"
        if expected.form:
            message = (
                f"this line is not {expected.form} form, so the file is read as {form} form. "
                "Use --form to choose."
            )
            diagnostics.append(Diagnostic(locate(line), "note", "source-form", message))
    if form == "free":
        return Reading(form, 0, read_free(lines, file, expected.openmp), diagnostics)

    def read(width: int) -> FixedReading:
        return read_fixed(lines, file, width, expected.openmp, measures)

    if expected.line_length is None:
        choice = choose_width(lines, read, expected.probably_wide)
    else:
        choice = Choice(read(expected.line_length))
    diagnostics += _remarks(choice, locate)
    return Reading(form, choice.reading.width, choice.reading.items, diagnostics)


def _remarks(choice: Choice, locate: Callable[[int], Location]) -> list[Diagnostic]:
    """One diagnostic for each kind of oddity, at its first line."""
    reading = choice.reading
    extent = f"to column {reading.width}" if reading.width else "with no line limit"
    remarks: list[tuple[Sequence[int], Literal["warning", "note"], str, str, str]] = [
        (
            [choice.widened_by] if choice.widened_by else [],
            "note",
            "line-length",
            f"code runs past column {STANDARD_WIDTH}, so the file is read {extent}",
            "Use --line-length to choose.",
        ),
        (
            choice.doubtful,
            "warning",
            "truncated-line",
            f"the text past column {STANDARD_WIDTH} is ignored, but may be code",
            f"Use --line-length 132 if it is, and --line-length {STANDARD_WIDTH} if it is not.",
        ),
        (
            reading.stretched,
            "note",
            "line-length",
            f"the preprocessor pushes code past column {reading.width}; all of it is read",
            "gfortran needs -ffixed-line-length-none to do the same.",
        ),
        (
            reading.debug,
            "note",
            "debug-line",
            "a line with D in column 1 is read as a comment",
            "Replace the D with a blank to have it analyzed.",
        ),
        (
            reading.irregular,
            "warning",
            "bad-line",
            "columns 1 to 6 hold neither a label nor the mark of a statement's continuation, so "
            "the line is read as a new statement",
            "Start statements in column 7, or use --form free.",
        ),
    ]
    diagnostics = []
    for lines, severity, code, cause, remedy in remarks:
        if lines:
            # A header's line counts once, however often it is included.
            others = _others(len(set(map(locate, lines))) - 1)
            message = f"{cause}{others}. {remedy}"
            diagnostics.append(Diagnostic(locate(lines[0]), severity, code, message))
    return diagnostics


def _others(count: int) -> str:
    return f" (and so for {count} more line{'s' if count > 1 else ''})" if count else ""
