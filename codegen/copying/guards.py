"""A statement written several times over, in the arms of an IF construct."""

from collections.abc import Iterable, Sequence

from factran.codegen.copying.program import Program
from factran.codegen.edits import DeclinedError, Edit, replace_lines
from factran.codegen.layout import Style
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change, changed_text, check_plain, comments


def one_line_if(program: Program, statement: Statement) -> Statement | None:
    """The IF that governs this statement alone."""
    relations = program.relations
    for opening in map(
        relations.statements.__getitem__, relations.values("nested_in", statement.id)
    ):
        if opening.kind == "if" and opening.text.endswith(")"):
            return opening
    return None


def guarded(
    program: Program,
    statement: Statement,
    arms: Sequence[tuple[str, Sequence[Change]]],
    changes: Sequence[Change],
    mark: str,
) -> Edit:
    """Each arm has a condition, but for the last, and changes beside those that all share."""
    relations, source = program.relations, program.sources[statement.file]
    first = one_line_if(program, statement) or statement
    for each in (first, statement):
        check_plain(each)
        if set(relations.neighbours(each)) - {first, statement}:
            raise DeclinedError("it needs a guard, and shares its line with another statement")
    outer = Style.at(source, first.line)
    style = outer if first is statement else outer.deeper()
    texts = []
    for number, (condition, own) in enumerate(arms):
        test = f"{'else ' * bool(number)}if ({condition}) then" if condition else "else"
        texts += [(style, test), (style.deeper(), changed_text(statement, [*changes, *own]))]
    texts.append((style, "end if"))
    ends_loop = relations.holds("copying.ends_loop", first.id)
    label = 0 if ends_loop else first.label
    lines = [style.comment(f"factran: {mark} guard"), *written(texts, label * (first is statement))]
    if first is not statement:
        test = changed_text(first, changes) or "if (.true.)"
        opening = written([(outer, f"{test} then")], label)
        lines = [*opening, *lines, *outer.statement("end if")]
    lines[:0] = comments(source, first.line, statement.end_line)
    lines += outer.statement("continue", first.label) if ends_loop else ()
    return replace_lines(source.name, first.line, statement.end_line, lines)


def written(texts: Iterable[tuple[Style, str]], label: int = 0) -> list[str]:
    """The lines of statements, of which the first gets the label."""
    lines: list[str] = []
    for style, text in texts:
        lines += style.statement(text, 0 if lines else label)
    return lines
