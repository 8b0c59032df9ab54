"""The loop in the copy: its heading, its DO and END DO, and what becomes of RETURN."""

import re
from collections.abc import Sequence

from factran.codegen.copying.indentation import shifted
from factran.codegen.copying.procedure_text import ProcedureText
from factran.codegen.do_loops import COMPILER_HINT
from factran.codegen.edits import DeclinedError, insert_before
from factran.codegen.embed.signature import Signature
from factran.codegen.layout import Style, laid_out
from factran.codegen.names import split_at_commas
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change

_DECLARING = re.compile(r"threadprivate|declare|routine", re.IGNORECASE)


def new_list(signature: Signature, items: Sequence[tuple[int, str]], is_call: bool) -> str:
    """A list of dummy or actual arguments, each with its position, as the copy needs it.

    The new ones stand where the first that is dropped stood, or else in front.
    """
    dummies: dict[int, str] = dict(signature.program.relations.of("dummy", signature.call.callee))
    dropped = {position for position, formal in dummies.items() if formal in signature.dropped}
    place = min(dropped, default=1)
    before = [text for position, text in items if position < place]
    after = [text for position, text in items if position >= place and position not in dropped]
    added = [*(signature.added.values() if is_call else signature.added)]
    if is_call and (
        len(before) < place - 1 or any(re.match(r"[\w$]+\s*=(?!=)", t) for t in before)
    ):
        added = [f"{name}={actual}" for name, actual in signature.added.items()]
    return ", ".join([*before, *added, *after])


def add_loop(signature: Signature) -> None:
    program, copy, inner = signature.program, signature.copy, signature.inner
    text = program.text(copy.procedure)
    _change_heading(signature, text.heading)
    running = text.statements[len(text.specification) + 1 :]
    body = [each for each in running if each.kind not in ("contains", "end", "format", "data")]
    ending = next(each for each in running if each.kind in ("contains", "end"))
    if not body:
        raise DeclinedError(f"`{text.name}` does nothing")
    is_plain_return = body[-1].kind == "return" and not body[-1].label and len(body) > 1
    if is_plain_return and not program.relations.holds("nested_in", body[-1].id):
        ending = body.pop()
    start = _start(text, body[0], ending)
    name, style = program.fresh.name(inner.index, "loop"), Style.at(text.source, body[0].line)
    copy.changes += [
        Change(each, 0, len(each.text), f"cycle {name}") for each in body if each.kind == "return"
    ]
    limits = ", ".join([inner.lower, inner.upper, *[inner.step] * (inner.step != "1")])
    opening = style.statement(f"{name}: do {inner.index} = {limits}")
    ended = style.statement(f"end do {name}")
    first = laid_out((style, each) for each in signature.opening)
    copy.edits.append(insert_before(text.source.name, start, [*opening, *first]))
    label = text.end.label
    last = style.statement("continue", label) if label else []
    copy.edits.append(insert_before(text.source.name, ending.line, [*last, *ended]))

    def finish(lines: list[str]) -> list[str]:
        if label:
            # A jump to END now ends an iteration, so its label has moved.
            at = max(n for n, line in enumerate(lines) if re.match(rf"\s*0*{label}\b", line))
            lines[at] = re.sub(r"\d+", lambda found: " " * len(found[0]), lines[at], count=1)
        first, end = lines.index(opening[-1]) + 1, lines.index(ended[0])
        return [*lines[:first], *shifted(lines[first:end], style.is_fixed, 2), *lines[end:]]

    copy.finish = finish


def _change_heading(signature: Signature, heading: Statement) -> None:
    text = heading.text
    start = text.find("(")
    if start < 0:
        change = Change(heading, len(text), len(text), f"({new_list(signature, [], False)})")
    else:
        end = text.rindex(")") + 1
        names = filter(None, split_at_commas(text[start + 1 : end - 1]))
        change = Change(
            heading, start, end, f"({new_list(signature, [*enumerate(names, 1)], False)})"
        )
    signature.copy.changes.append(change)


def _start(text: ProcedureText, first: Statement, ending: Statement) -> int:
    """The line before which the DO goes: above the directives of the first statement."""
    source = text.source
    if {first.file, ending.file} != {source.name}:
        raise DeclinedError(f"the statements of `{text.name}` start or end in an include file")
    text.check_starts_line(first)
    text.check_starts_line(ending)
    above = text.own_line(text.statements[len(text.specification)])
    is_plain = text.branch(first.line) == text.branch(ending.line) == text.branch(text.end.line)
    has_return = "return" in text.unseen_names
    outside = text.unseen_between(above, first.line)
    if outside or has_return or not is_plain:
        raise DeclinedError(f"other builds would start or end `{text.name}` elsewhere")
    start, gap = first.line, range(above + 1, first.line)
    for line, words in sorted(text.directive_starts.items(), reverse=True):
        if line in gap and _DECLARING.match(words):
            break
        start = line if line in gap else start
    while start - 1 in gap and COMPILER_HINT.match(source.line(start - 1)):
        start -= 1
    return start
