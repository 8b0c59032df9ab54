"""From loops that only call to copies that hold the loop."""

import re
from collections.abc import Hashable, Sequence

from factran.codegen.copying.copier import Copier
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.do_loops import DoLoop
from factran.codegen.edits import DeclinedError, Edit, Outcome, replace_lines
from factran.codegen.embed.body import add_loop, new_list
from factran.codegen.embed.signature import Signature
from factran.codegen.layout import laid_out
from factran.codegen.loop_nests import named_loops, source_loops
from factran.codegen.names import as_operand, tidy_sum
from factran.codegen.selection import names_line, procedures_called
from factran.codegen.source import Sources
from factran.codegen.statement_text import check_plain, comments
from factran.solvers.datalog.evaluator import Evaluator

_RELATIONS = """
    embed.needs_copy embed.needs_iteration embed.shadowed embedding.refusal
    lone_call.arrays.reference lone_call.arrays.to_the_end lone_call.body lone_call.lone
    lone_call.position lone_call.crowded varying.form varying.stretches
"""


def transform(evaluator: Evaluator, sources: Sources, only: Sequence[str] = ()) -> Outcome:
    if not (only or any(evaluator.table(f"lone_call.{r}").rows for r in ("lone", "crowded"))):
        return Outcome()
    program, outcome = Program(evaluator, sources, "embed.read", _RELATIONS), Outcome()
    trial, planned = Copier(program, "embed"), []
    shared: dict[Hashable, Copy] = {}
    for loop in _loops(program, only):
        try:
            text, signature = _plan(program, loop)
            copy = shared.get(signature.key, signature.copy)
            trial.check(signature.call, copy)
            _new_call(text, signature, trial.name(copy))
        except DeclinedError as reason:
            outcome.declined.append(program.relations.statements[loop].remark(str(reason)))
            continue
        planned.append((text, signature, shared.setdefault(signature.key, copy)))
    copier = Copier(program, "embed")
    for text, signature, copy in planned:
        name = copier.name(copy)
        outcome.edits.append(_new_call(text, signature, name))
        outcome.changed.append(text.do.remark(f"moved the loop into `{name}`"))
    copier.provide(((signature.call, copy) for _, signature, copy in planned), outcome)
    return outcome


def _loops(program: Program, only: Sequence[str]) -> list[str]:
    """In the order of the text. A procedure stands for the loops in it, and for those around it."""
    relations, evaluator = program.relations, program.evaluator
    rows = (*relations.rows("lone_call.lone"), *relations.rows("lone_call.crowded"))
    loops = [(row[0], row[-1]) for row in rows]
    chosen = {loop for loop, _ in loops}
    if only:
        every, lines = source_loops(evaluator), [each for each in only if names_line(each)]
        chosen &= {copy for each in named_loops(evaluator, every, only) for copy in each.copies}
        chosen |= {copy for each in named_loops(evaluator, every, lines) for copy in each.copies}
        for name in set(only) - set(lines):
            meant = procedures_called(evaluator, name, "--only", "")
            chosen |= {loop for loop, callee in loops if callee in meant}
    statements = relations.statements
    return sorted(chosen, key=lambda loop: (statements[loop].file, statements[loop].line, loop))


def _plan(program: Program, loop: str) -> tuple[DoLoop, Signature]:
    relations = program.relations
    for callee in relations.values("lone_call.crowded", loop):
        name = program.name(callee)
        raise DeclinedError(
            f"it does more than call `{name}`, and only a loop of one CALL can move"
        )
    if not relations.holds("lone_call.lone", loop):
        raise DeclinedError("it calls no subroutine that has source, or has been embedded already")
    call = program.calls[relations.values("lone_call.lone", loop)[0]]
    program.refuse("copying.refusal", call.site)
    program.refuse("embedding.refusal", loop)
    check_plain(call.statement)
    if program.default_kinds(call.callee) != program.default_kinds(call.statement.scope):
        raise DeclinedError(f"`{program.name(call.callee)}` is compiled with other default kinds")
    source = program.sources[call.file]
    if relations.statements[loop].file != call.file:
        raise DeclinedError("it starts in an include file")
    text = DoLoop(relations, source, relations.values("lone_call.body", loop), loop)
    signature = Signature(program, loop, call, text.limits)
    add_loop(signature)
    return text, signature


def _new_call(loop: DoLoop, signature: Signature, name: str) -> Edit:
    program, limits, style = signature.program, signature.limits, loop.style
    relations, caller = program.relations, program.text(loop.do.scope)
    positions = {id_: position for position, id_ in relations.of("lone_call.position", loop.do.id)}
    items = []
    for node in program.expressions[signature.call.site].operands:
        if node.id in positions:
            own = [c for c in signature.arguments if node.start <= c.start and c.end <= node.end]
            keyword = f"{node.role}=" if node.role != "argument" else ""
            items.append((positions[node.id], keyword + node.text_after(own)))
    call = f"call {name}({new_list(signature, items, is_call=True)})"
    texts = [(style, call)]
    if relations.holds("embed.needs_iteration", loop.do.id) and not _is_entered(signature):
        test = f"if ({limits.is_entered})"
        texts = [(style, f"{test} {call}")]
        if len(laid_out(texts)) > 1:
            texts = [(style, f"{test} then"), (style.deeper(), call), (style, "end if")]
    is_unseen = program.is_large or limits.index.lower() in caller.unseen_names
    if is_unseen or relations.holds("embed.index_is_read", loop.do.id):
        if caller.directive_starts:
            raise DeclinedError("its index may be read afterwards, and threads could share it")
        program.require_intrinsics(caller.scope, ["max"])
        texts.insert(0, (style, f"{limits.index} = {_final_index(signature)}"))
    lines = [
        *comments(loop.source, loop.do.line, loop.last.end_line),
        *laid_out(texts, loop.do.label),
        *(style.statement("continue", loop.last.label) if loop.ends_outer_loop else ()),
    ]
    return replace_lines(loop.source.name, loop.do.line, loop.last.end_line, lines)


def _is_entered(signature: Signature) -> bool:
    """Whether literals say so."""
    limits = signature.limits
    if not all(re.fullmatch(r"[-+]?\d+", each) for each in (limits.lower, limits.upper)):
        return False
    return (
        bool(limits.direction) and (int(limits.upper) - int(limits.lower)) * limits.direction >= 0
    )


def _final_index(signature: Signature) -> str:
    """It is set before the call, which may change the limits and cannot see the index."""
    limits = signature.limits
    program = signature.program
    default = program.default_kinds(signature.call.statement.scope)["integer"]
    if any(node.type_kind != default for node in program.expressions.of(signature.loop)):
        raise DeclinedError("its index is read afterwards, and is no default integer")
    if limits.step == "1":
        return f"max({limits.lower}, {tidy_sum(f'{limits.upper} + 1')})"
    lower, step = as_operand(limits.lower), as_operand(limits.step)
    return f"{limits.lower} + max(({limits.upper} - {lower} + {step})/{step}, 0)*{step}"
