"""The callee's executable statements, copied for one site."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from factran.codegen.inline.arrays import Bounds
from factran.codegen.inline.lines import Line, format_text, portable
from factran.codegen.inline.sums import Sum
from factran.codegen.inline.translation import Translation
from factran.codegen.layout import Style
from factran.codegen.relations import Statement
from factran.codegen.statement_text import comments_in
from factran.codegen.tokens import Tokens, closing, split, text_at

_ASSOCIATING = ("associate", "select_type", "select_rank")
_NOT_RUN = ("contains", "format", "data")
_SETTLED = re.compile(r"(\.not\.)?(?:present\(([\w$]+)\)|([\w$]+))")
_RETURN_LABEL = 900


class Body:
    def __init__(self, translation: Translation, may_exit: bool) -> None:
        """With `may_exit`, an early RETURN leaves a named BLOCK, and else it jumps."""
        self.translation, self.caller = translation, translation.caller
        self.program, self.relations = self.caller.program, self.caller.relations
        self.site, self.may_exit = translation.site, may_exit
        self.block_name = ""
        """Of the BLOCK that has to go around the lines."""
        self._end_label = 0
        self._all = self.program.statements[self.site.callee]
        self._first = self.program.first_executed(self.site.callee)
        self._margin = self._indent(self._first)
        rest = self._all[self._first.number - 1 : -1]
        self._shifts: Counter[str] = Counter()
        """By statement, the indentation of the constructs around it that were left out."""
        self._executed = list(self._pruned([s for s in rest if s.kind not in _NOT_RUN]))
        for number, each in enumerate(self._executed, 1):
            is_final = each.kind == "return" and self._is_outermost(each)
            if is_final and not any(later.label for later in self._executed[number:]):
                del self._executed[number:]
                break

    def lines(self) -> list[Line]:
        lines, end = list(self._copied(self._executed)), self._all[-1]
        if end.label:
            lines.append(Line("continue", self.translation.label(end.label)))
        if self._end_label:
            lines.append(Line("continue", self._end_label))
        for each in (s for s in self._all if s.kind == "format"):
            text = format_text(each.text, self.program.sources[each.file].is_fixed)
            lines.append(Line(text, self.translation.label(each.label)))
        return [replace(line, is_copy=True) for line in lines]

    def _indent(self, statement: Statement) -> int:
        style = Style.at(self.program.sources[statement.file], statement.line)
        return len(style.indent.expandtabs())

    def _constructs(
        self, statements: Sequence[Statement]
    ) -> Iterator[tuple[Statement, Sequence[Statement]]]:
        """Each outermost statement, with the rest of the construct that it starts."""
        index = 0
        while index < len(statements):
            last = self._end_of(statements[index])
            end = bisect_right(statements, last.number, key=lambda each: each.number)
            yield statements[index], statements[index + 1 : end]
            index = end

    def _pruned(self, statements: Sequence[Statement]) -> Iterator[Statement]:
        """Without the arms that the arguments rule out."""
        for statement, inside in self._constructs(statements):
            arm = self._arm_taken(statement, inside)
            if arm is None:
                yield statement
            elif arm:
                shift = max(self._indent(arm[0]) - self._indent(statement), 0)
                self._shifts.update({each.id: shift for each in arm})
            yield from self._pruned(inside if arm is None else arm)

    def _is_outermost(self, statement: Statement) -> bool:
        return any(each is statement for each, _ in self._constructs(self._executed))

    def _copied(self, statements: Sequence[Statement]) -> Iterator[Line]:
        for statement, inside in self._constructs(statements):
            if not statement.text:
                continue
            depth = max(self._indent(statement) - self._margin - self._shifts[statement.id], 0)
            before, trailing = self._comments(statement)
            yield from (Line(depth=depth, comment=each) for each in before)
            outer = dict(self.translation.settled), dict(self.translation.limits)
            label = self.translation.label(statement.label)
            texts = self._texts(statement) or ["continue"] * bool(label)
            for number, text in enumerate(texts):
                yield Line(text, 0 if number else label, depth, None if number else trailing)
            if not self.program.action(statement):
                yield from self._copied(inside)
            self._restore(*outer)

    def _end_of(self, statement: Statement) -> Statement:
        """The last statement of the construct that it starts, or else itself."""
        if action := self.program.action(statement):
            return self._end_of(action)
        return (self.program.parts[statement.id] or [statement])[-1]

    def _restore(self, settled: dict[str, str], limits: dict[str, Bounds]) -> None:
        self.translation.settled = settled
        self.translation.limits.clear()
        self.translation.limits.update(limits)

    def _comments(self, statement: Statement) -> tuple[list[str], str | None]:
        """Those that go before it, and the one at its end."""
        source = self.program.sources[statement.file]
        previous = self._all[statement.number - 2]
        first = previous.end_line + 1 if previous.file == statement.file else statement.line
        last = self._end_of(statement) if self.program.action(statement) else statement
        every = comments_in(source, first, last.end_line)
        found = [each for each in every if portable(each.text, source, self.caller.source)]
        trailing = found.pop().text if found and not found[-1].is_alone else None
        is_moved = source.is_fixed and not self.caller.source.is_fixed
        return [re.sub("^ +", " ", c.text) if is_moved else c.text for c in found], trailing

    def _truth(self, statement: Statement) -> bool | None:
        """Of the condition of an IF, where the arguments settle it."""
        tokens = self.program.tokens(statement) if statement.kind == "if" else ()
        if not tokens or tokens[0].role == "construct":
            return None
        condition = tokens[2 : closing(tokens, 1)]
        found = _SETTLED.fullmatch("".join(each.word for each in condition))
        name = found and (found[2] or found[3])
        dummies = self.relations.of("dummy", self.site.callee)
        is_dummy = any(formal == f"{self.site.callee}::{name}" for _, formal in dummies)
        if not found or not is_dummy or name in self.caller.scopes.inner_names[self.site.callee]:
            return None
        value = self.translation.statement(statement, condition[bool(found[1]) :]).lower()
        return (value == ".true.") != bool(found[1]) if value in (".true.", ".false.") else None

    def _arm_taken(
        self, statement: Statement, inside: Sequence[Statement]
    ) -> Sequence[Statement] | None:
        """All that is left of an IF construct whose condition is settled."""
        parts, truth = self.program.parts[statement.id], self._truth(statement)
        if truth is None or not parts or any(each.kind == "else_if" for each in parts):
            return None
        first = [each for each in inside if each.number < parts[0].number]
        second = [each for each in inside if parts[0].number < each.number < parts[-1].number]
        dropped = [statement, *parts, *(second if truth else first)]
        return None if any(each.label for each in dropped) else first if truth else second

    def _texts(self, statement: Statement) -> list[str]:
        translation, tokens = self.translation, self.program.tokens(statement)
        if statement.kind == "return":
            return self._return(statement, tokens[1:])
        if statement.kind in _ASSOCIATING:
            return [self._association(statement, tokens)]
        if action := self.program.action(statement):
            if (truth := self._truth(statement)) is not None:
                return self._texts(action) if truth else []
            head, texts = translation.statement(statement, tokens), self._texts(action)
            if len(texts) == 1:
                return [f"{head} {texts[0]}"]
            return [f"{head} then", *(f"  {each}" for each in texts), "end if"]
        text = translation.statement(statement, tokens)
        if statement.kind == "do":
            self._note_limits(statement, tokens)
        for name, _ in self.relations.of("inlined.block_name", statement.id):
            translation.settled[name] = self._inner_name(name)
        return [text]

    def _inner_name(self, name: str) -> str:
        return self.caller.name(("inner", name), name)

    def _note_limits(self, statement: Statement, tokens: Tokens) -> None:
        equals = [each.text for each in tokens].index("=")
        parts = [tokens[equals - 1 : equals], *split(tokens[equals + 1 :])]
        variable, first, last, *step = (self.translation.statement(statement, p) for p in parts)
        direction = Sum.of(step[0]).constant if step else 1
        if direction:
            low, high = (first, last) if direction > 0 else (last, first)
            self.translation.limits[variable.lower()] = Bounds(Sum.of(low), Sum.of(high))

    def _association(self, statement: Statement, tokens: Tokens) -> str:
        """Each associate name gets a new one, since what stands for a dummy may be no name."""
        opening, translate = [each.text for each in tokens].index("("), self.translation.statement
        listed, names = [], {}
        for association in split(tokens[opening + 1 : -1]):
            name = association[0].word
            names[name] = self._inner_name(name)
            selector = association[2:] if text_at(association, 1) == "=>" else association
            listed.append(f"{names[name]} => {translate(statement, selector)}")
        text = f"{translate(statement, tokens[:opening])} ({', '.join(listed)})"
        self.translation.settled |= names
        return text

    def _return(self, statement: Statement, selector: Tokens) -> list[str]:
        rows = self.relations.of("inline_plan.alternate", self.site.id)
        labels, texts = [label for _, label in rows], []
        if selector and labels:
            choice = self.translation.statement(statement, selector)
            if choice.isdigit() and 0 < int(choice) <= len(labels):
                return [f"goto {labels[int(choice) - 1]}"]
            texts.append(f"goto ({', '.join(labels)}), {choice}")
        if statement is self._executed[-1] and self._is_outermost(statement):
            return texts
        if self.may_exit:
            self.block_name = self.caller.name((self.site.id, "body"), f"{self.site.name}_body")
            return [*texts, f"exit {self.block_name}"]
        self._end_label = self._end_label or self.caller.label(_RETURN_LABEL)
        return [*texts, f"goto {self._end_label}"]
