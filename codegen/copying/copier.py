"""Writes copies after their originals, and sends calls to them.

A copy stays in its original's file and scope, so the build needs no new file and no new order.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, count

from factran.codegen.copying.guards import guarded
from factran.codegen.copying.indentation import shifted
from factran.codegen.copying.interfaces import interface
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Call, Case, Copy, Route, Use, uses
from factran.codegen.copying.state import shared_state
from factran.codegen.copying.visibility import declaration, exports, imports
from factran.codegen.edits import (
    DeclinedError,
    Edit,
    Outcome,
    edited_lines,
    insert_after,
    replace_lines,
)
from factran.codegen.layout import laid_out
from factran.codegen.relations import Statement
from factran.codegen.statement_text import Change, changed_text, rewrite

_LONGEST_SUFFIX = 10


class Copier:
    """Any method may raise DeclinedError. Names are given in the order that they are asked for."""

    def __init__(self, program: Program, mark: str) -> None:
        """`mark` is the transformation's name, by which a later run knows its copies."""
        self._program, self._mark = program, mark
        self._names: dict[Copy, str] = {}
        self._taken: set[str] = set()
        self._checked: set[Copy] = set()
        self._state = cache(partial(shared_state, program))

    def name(self, copy: Copy) -> str:
        if copy not in self._names:
            stem, suffix = self._program.name(copy.procedure), copy.suffix[:_LONGEST_SUFFIX]
            suffixes = chain([suffix], (f"{suffix}_{number}" for number in count(2)))
            names = (self._program.fresh.name(stem, each) for each in suffixes)
            self._names[copy] = next(each for each in names if each not in self._taken)
            self._taken.add(self._names[copy])
        return self._names[copy]

    def check(self, call: Call, copy: Copy) -> None:
        """Tries whether `copy` can be written and `call` can see it. Its own callees aside."""
        self._program.refuse("copying.refusal", call.site)
        self.check_copy(copy)
        self._introductions([(call, copy)], None)
        list(exports(self._program, [(call, self.name(copy))]))

    def check_copy(self, copy: Copy) -> None:
        if copy not in self._checked:
            self._lines(copy, with_internal=False)
            self._checked.add(copy)

    def check_route(self, call: Call, route: Route) -> None:
        for case in route:
            self.check(call, case.copy)
        self.retarget({call: route})

    def provide(self, wanted: Iterable[Use], outcome: Outcome) -> None:
        """Adds the copies, and all that lets the calls see them. The calls are in the original."""
        program, wanted = self._program, list(wanted)
        reached = reach(wanted)
        for procedure in dict.fromkeys(copy.procedure for _, copy in reached):
            if state := self._state(procedure):
                outcome.edits += [state.home, *state.removal.edits]
                outcome.edits += rewrite(program.sources, state.removal.changes)
                outcome.changed.append(state.remark)
        outer = dict.fromkeys(c for _, c in reached if not program.is_internal(c.procedure))
        outcome.edits += [
            *self._introductions(wanted, None),
            *exports(program, ((call, self.name(copy)) for call, copy in reached)),
            *self._internal_copies(wanted),
            *map(self._placed, outer),
        ]

    def retarget(self, routes: Mapping[Call, Route], others: Sequence[Change] = ()) -> list[Edit]:
        """The new text of the calls, and `others` along with it."""
        program, changes, edits = self._program, list(others), []
        for call, route in routes.items():
            if not route[0].condition:
                changes += self._call_changes(call, route[0])
        rewritten: set[Statement] = set()
        for call, route in routes.items():
            if route[0].condition:
                program.refuse("copying.unguardable", call.site)
                arms = [(case.condition, self._call_changes(call, case)) for case in route]
                arms += [("", [])] if route[-1].condition else []
                edits.append(guarded(program, call.statement, arms, changes, self._mark))
                rewritten |= {call.statement, program.whole(call.statement)}
        return edits + rewrite(
            program.sources, (c for c in changes if c.statement not in rewritten)
        )

    def _call_changes(self, call: Call, case: Case) -> list[Change]:
        node = self._program.expressions[call.site]
        name = re.match(r"[\w$](?:\s*[\w$])*(?=\s*(?:\(|$))", node.text)
        if not name or node.statement is not call.statement:
            raise DeclinedError("it does not name its procedure plainly")
        renamed = Change(call.statement, node.start, node.start + name.end(), self.name(case.copy))
        return [renamed, *case.arguments]

    def _introductions(self, wanted: Iterable[Use], inside: Copy | None) -> list[Edit]:
        """What the callers need, which are in the copy `inside` or else in the original text."""
        others = [(call, copy) for call, copy in wanted if copy is not inside]
        declared: dict[tuple[str, Copy], Edit] = {}
        for call, copy in others:
            first = self._program.text(copy.procedure).heading
            heading = changed_text(first, [*copy.changes, *self._renaming(copy)])
            if new := declaration(self._program, call, copy, self.name(copy), heading):
                # Of two calls in a scope, one may need an interface and the other only a type.
                key = call.statement.scope, copy
                declared[key] = max(declared.get(key, new), new, key=lambda edit: len(edit.text))
        named = ((call, self.name(copy)) for call, copy in others)
        return [*imports(self._program, named), *declared.values()]

    def _internal_copies(self, wanted: Iterable[Use]) -> Iterator[Edit]:
        """Each version of a host gets the copies of internal procedures that it calls."""
        is_internal = self._program.is_internal
        reached = reach(wanted, lambda copy: is_internal(copy.procedure))
        return map(self._placed, dict.fromkeys(c for _, c in reached if is_internal(c.procedure)))

    def _placed(self, copy: Copy) -> Edit:
        end = self._program.text(copy.procedure).end
        return insert_after(end.file, end.end_line, ["", *self._lines(copy, with_internal=True)])

    def _lines(self, copy: Copy, with_internal: bool) -> list[str]:
        text = self._program.text(copy.procedure)
        text.check_copyable()
        mark = text.style.comment(f"factran: {self._mark} of {text.name} {copy.purpose}")
        state = self._state(copy.procedure)
        removal = state.removal if state else Copy(copy.procedure)
        edits = [
            text.after_heading([mark]),
            *removal.edits,
            *self._introductions(uses(copy.routes), copy),
            *self._original_interface(copy),
            *self.retarget(copy.routes, [*copy.changes, *removal.changes, *self._renaming(copy)]),
        ]
        if copy.declarations:
            edits.append(text.declare(laid_out((text.style, each) for each in copy.declarations)))
        edits += copy.edits
        if with_internal and not self._program.is_internal(copy.procedure):
            edits += self._internal_copies(uses(copy.routes))
        for lines, columns in sorted(copy.unindented, key=lambda each: len(each[0])):
            inner = [each for each in edits if each.start.line in lines]
            new = edited_lines(text.source, lines[0], lines[-1], inner)
            new = shifted(new, text.source.is_fixed, -columns)
            edits = [each for each in edits if each.start.line not in lines]
            edits.append(replace_lines(text.source.name, lines[0], lines[-1], new))
        return copy.finish(edited_lines(text.source, text.heading.line, text.end.end_line, edits))

    def _renaming(self, copy: Copy) -> Iterator[Change]:
        """A function's old name lives on as that of its result, so its body needs no change."""
        text = self._program.text(copy.procedure)
        spelled = r"\s*".join(map(re.escape, text.name))
        pattern = re.compile(rf"(?:subroutine|function)(\s*)({spelled})(?![\w$])", re.IGNORECASE)
        if not pattern.search(text.heading.text):
            raise DeclinedError(f"the first statement of `{text.name}` is not written plainly")
        for statement in (text.heading, text.end):
            if found := pattern.search(statement.text):
                yield Change(statement, *found.span(2), " " * (not found[1]) + self.name(copy))
        for result in self._program.relations.values("result", copy.procedure):
            if self._program.relations.variable(result).name == text.name:
                end = len(text.heading.text)
                yield Change(text.heading, end, end, f" result({text.name})")

    def _original_interface(self, copy: Copy) -> Iterator[Edit]:
        """An external procedure knows its own interface, but its copy must be told."""
        program, text = self._program, self._program.text(copy.procedure)
        gone = {call.site for call, route in copy.routes.items() if not route[-1].condition}
        if set(program.relations.values("interfacing.self_reference", copy.procedure)) - gone:
            original = Copy(copy.procedure)
            yield text.declare(interface(program, original, text.heading.text, copy.procedure))


def reach(wanted: Iterable[Use], is_followed: Callable[[Copy], bool] = lambda _: True) -> list[Use]:
    """The uses, then those in their copies, and so on."""
    found, seen = list(wanted), set()
    for _, copy in found:
        if copy not in seen and is_followed(copy):
            seen.add(copy)
            found += uses(copy.routes)
    return found
