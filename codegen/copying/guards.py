"""A statement written several times over, in the arms of an IF construct."""

from collections.abc import Sequence

from factran.codegen.copying.program import Program
from factran.codegen.edits import DeclinedError, Edit, replace_lines
from factran.codegen.layout import Style, laid_out
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change, changed_text, check_plain, comments


def guarded(
    program: Program,
    statement: Statement,
    arms: Sequence[tuple[str, Sequence[Change]]],
    changes: Sequence[Change],
    mark: str,
) -> Edit:
    """Each arm has a condition, but for the last, and changes beside those that all share."""
    relations, source = program.relations, program.sources[statement.file]
    first = program.whole(statement)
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
    lines = [style.comment(f"factran: {mark} guard")]
    lines += laid_out(texts, label if first is statement else 0)
    if first is not statement:
        test = changed_text(first, changes) or "if (.true.)"
        opening = laid_out([(outer, f"{test} then")], label)
        lines = [*opening, *lines, *outer.statement("end if")]
    lines[:0] = comments(source, first.line, statement.end_line)
    lines += outer.statement("continue", first.label) if ends_loop else ()
    return replace_lines(source.name, first.line, statement.end_line, lines)
