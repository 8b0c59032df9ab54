"""The caller's new text: statements with their calls taken out, and the declarations gained."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from factran.codegen.do_loops import COMPILER_HINT
from factran.codegen.edits import DeclinedError
from factran.codegen.inline.caller import Caller, module_name
from factran.codegen.inline.expansion import Expansion, declaring, expand
from factran.codegen.inline.lines import Line, written
from factran.codegen.inline.program import Site
from factran.codegen.inline.versions import Origin, Replacement
from factran.codegen.layout import Style
from factran.codegen.names import names_in
from factran.codegen.relations import Statement
from factran.codegen.statement_text import comments_in
from factran.codegen.tokens import Token, rendered

_LARGEST_CALLER = 10_000
_UNMOVED = ("end", "contains", "format", "data")


class Rewriting:
    def __init__(self, caller: Caller) -> None:
        self.caller, self.program, self.relations = caller, caller.program, caller.relations
        self.source, self.statements = caller.source, caller.program.statements[caller.id]
        self._expansions: defaultdict[str, list[Expansion]] = defaultdict(list)
        self._groups: dict[int, list[Statement]] = {}
        """By first line, the statements that share lines with one that changes."""
        self._new_ends: dict[int, int] = {}
        """By the label that ended DO loops, the one that does now."""
        self._extra_ends: Counter[str] = Counter()
        """By END IF, the IF constructs that now end just before it."""

    def add(self, site: Site, at_any_cost: bool, room: float) -> int:
        """Inline a call, and give the number of statements that this adds, at most `room`."""
        statement, siblings = site.statement, self._expansions[site.statement.id]
        if any(each.site.start < site.end and site.start < each.site.end for each in siblings):
            raise DeclinedError("another call of its statement must be inlined first")
        whole = self.program.whole(statement)
        groups = [self._group(statement)]
        self.program.end_of_declarations(self.caller.id)
        with self.caller.attempt():
            earlier = len(self.caller.gains.declarations)
            expansion = expand(self.caller, site, len(siblings), at_any_cost)
            gained = list(self.caller.gains.declarations.values())[earlier:]
            style = self.program.style(whole)
            for each in (*expansion.before, *declaring(gained, self.source.is_fixed)):
                written(each, style)
            if expansion.size > max(room, 0):
                raise DeclinedError("the budget for growth is spent")
            if self.caller.size + expansion.size > _LARGEST_CALLER:
                raise DeclinedError(f"the caller would have over {_LARGEST_CALLER:,} statements")
            if expansion.before:
                groups += self._make_room(expansion, whole)
        self._groups |= {group[0].line: group for group in groups}
        siblings.append(expansion)
        self.caller.size += expansion.size
        return expansion.size

    def _make_room(self, expansion: Expansion, whole: Statement) -> list[list[Statement]]:
        """Get ready for statements before `whole`, and give the other groups that then change."""
        if (
            expansion.after
            and whole.kind != "do_while"
            and (self.program.parts[whole.id] or whole.kind == "else_if")
        ):
            raise DeclinedError("its result needs a BLOCK, which cannot end inside a construct")
        if whole.kind.startswith("do") and COMPILER_HINT.match(self.source.line(whole.line - 1)):
            raise DeclinedError("a compiler directive must stay just before its loop")
        if whole.kind == "else_if":
            [construct] = self.relations.values("construct_part", whole.id)
            *arms, end = self.program.parts[construct]
            later = (self.program.tokens(each) for each in arms if each.number >= whole.number)
            if any(tokens[-1].role == "construct" for tokens in later):
                raise DeclinedError("its ELSE IF, or a later ELSE, names their construct")
            arms_at = self.program.cpp.arms
            if arms_at(end.file, end.line) != arms_at(whole.file, whole.line):
                raise DeclinedError("other cpp definitions would leave out its ELSE IF")
            group = self._group(end)
            if not any(each.before for each in self._expansions[whole.id]):
                self._extra_ends[end.id] += 1
            return [group]
        loops = self._loops_ended(whole)
        if loops and self.relations.holds("trait.jumped_to", whole.id):
            groups = [self._group(loop) for loop in loops]
            if whole.label not in self._new_ends:
                self._new_ends[whole.label] = self.caller.label(whole.label)
            return groups
        return []

    def _loops_ended(self, statement: Statement) -> list[Statement]:
        """The DO statements that name its label."""
        loops, outer = [], self.program.opening(statement)
        while statement.label and outer and outer.kind.startswith("do"):
            labels = [int(each.text) for each in self.program.tokens(outer) if each.role == "label"]
            if labels != [statement.label]:
                break
            loops.append(outer)
            outer = self.program.opening(outer)
        return loops

    def _group(self, statement: Statement) -> list[Statement]:
        """The statements that share lines with one, directly or not. All can be written again."""
        if statement.file != self.source.name:
            raise DeclinedError(f"it is in the include file {statement.file}")
        group, whole = [statement], self.program.whole

        def touch(one: Statement, next_: Statement) -> bool:
            is_near = one.file == next_.file and one.end_line >= next_.line
            return is_near or whole(one) is whole(next_)

        earlier = (s for s in reversed(self.statements[: statement.number - 1]) if s.text)
        while (other := next(earlier, None)) and touch(other, group[0]):
            group.insert(0, other)
        later = (s for s in self.statements[statement.number :] if s.text)
        while (other := next(later, None)) and touch(group[-1], other):
            group.append(other)
        first, last = group[0].line, group[-1].end_line
        cpp, executed = self.program.cpp, self.program.first_executed(self.caller.id)
        if cpp.has_directive(statement.file, first, last) or not all(
            cpp.is_steady(each, self.caller.file) for each in group
        ):
            raise DeclinedError("other cpp definitions would change its statement")
        if group[0].number < executed.number or any(s.kind in _UNMOVED for s in group):
            raise DeclinedError("its statement shares a line with a declaration or an END")
        if any(re.match(r"\w*\$", each.text) for each in comments_in(self.source, first, last)):
            raise DeclinedError("its statement has a directive among its lines")
        for each in group:
            written(Line(rendered(self.program.tokens(each))), self.program.style(each))
        return group

    def changes(self) -> Iterator[Replacement]:
        changes = [self._changed(group) for group in self._groups.values()]
        if not changes:
            return
        used = {name for each in changes for line in each.lines for name in names_in(line)}
        heading, declarations = self.caller.heading, self._declarations(used)
        line, style = self.program.end_of_declarations(self.caller.id)
        if imports := list(self._imports(used)):
            first = heading.end_line + 1 if heading.text else heading.line
            yield self._insertion(first, imports, style)
        yield self._insertion(line + 1, declarations, style)
        yield from changes

    def _insertion(self, line: int, lines: Sequence[Line], style: Style) -> Replacement:
        texts = [text for each in lines for text in written(each, style)]
        return Replacement(
            self.source.name, line, line - 1, texts, [Origin(line, "copied")] * len(texts)
        )

    def _declarations(self, used: set[str]) -> list[Line]:
        """Those that the `used` words need, to which theirs are added."""
        kept = []
        for name, declaration in reversed(self.caller.gains.declarations.items()):
            if name in used or name.startswith("/"):
                kept.append(declaration)
                used |= names_in(" ".join(map(" ".join, declaration)))
        return list(declaring(reversed(kept), self.source.is_fixed))

    def _imports(self, used: set[str]) -> Iterator[Line]:
        lists: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for name, entities in self.caller.gains.imports.items():
            for entity in entities if name in used or "(" in name else ():
                item = name if name == entity.name else f"{name} => {entity.name}"
                lists[module_name(entity.home)][item] = None
        for module, items in sorted(lists.items()):
            yield Line(f"use {module}, only: {', '.join(items)}")

    def _changed(self, group: Sequence[Statement]) -> Replacement:
        first, last = group[0].line, group[-1].end_line
        found = list(comments_in(self.source, first, last))
        lines = [
            line
            for statement in group
            if self.program.whole(statement) is statement
            for line in self._statement(statement)
        ]
        if found and not found[-1].is_alone and len(lines) == 1:
            lines = [(first, replace(lines[0][1], comment=found.pop().text))]
        plain = (each.text if each.is_alone else f" {each.text.lstrip()}" for each in found)
        lines[:0] = [(first, Line(comment=text)) for text in plain]
        style, texts, origins = self.program.style(group[0]), [], []
        for number, line in lines:
            texts += (new := written(line, style))
            origins += [Origin(number, "copied" if line.is_copy else "rewritten")] * len(new)
        return Replacement(self.source.name, first, last, texts, origins)

    def _statement(self, statement: Statement) -> list[tuple[int, Line]]:
        """Its lines, each with the line of the statement or action that it comes from."""
        before, text, after = self._parts(statement)
        kind, depth = statement.kind, 2 * len(after)
        lines = [*before, *([Line(text, depth=depth)] if text else []), *after]
        if kind == "else_if" and before:
            inner = [*before, Line(re.sub(r"(?i)^else *", "", text))]
            lines = [Line("else"), *inner]
        elif kind == "do_while" and before:
            head, condition = re.split(r"(?i) *,? *\bwhile *(?=\()", text, maxsplit=1)
            test = [*before, Line(f"if (.not. {condition}) exit", depth=depth), *after]
            lines = [Line(head), *(each.deeper() for each in test)]
        numbered = [(statement.line, each) for each in lines]
        if action := self.program.action(statement):
            inner_lines = self._statement(action)
            if len(inner_lines) == 1 and inner_lines[0][1].text:
                middle = [(statement.line, Line(f"{text} {inner_lines[0][1].text}"))]
            else:
                middle = [(statement.line, Line(f"{text} then"))]
                middle += [(number, each.deeper()) for number, each in inner_lines]
                middle.append((statement.line, Line("end if")))
            numbered[len(before) : len(before) + 1] = [
                (n, each.deeper(depth)) for n, each in middle
            ]
        ends = [(statement.line, Line("end if"))] * self._extra_ends[statement.id]
        return ends + self._labelled(statement, numbered)

    def _parts(self, statement: Statement) -> tuple[list[Line], str, list[Line]]:
        """What goes before it, its own text if any is left, and what goes after it."""
        tokens, expansions = list(self.program.tokens(statement)), self._expansions[statement.id]
        for expansion in expansions:
            if not expansion.value:
                return list(expansion.before), "", []
            site = expansion.site
            taken = [n for n, each in enumerate(tokens) if site.start <= each.start < site.end]
            first = tokens[taken[0]]
            tokens[taken[0] : taken[-1] + 1] = [Token(expansion.value, "name", -1, first.gap)]
        if statement.kind.startswith("do"):
            tokens = [self._retargeted(each) for each in tokens]
        before: list[Line] = []
        after: list[Line] = []
        for expansion in expansions:
            before += [line.deeper(2 * len(after)) for line in expansion.before]
            after[:0] = [line.deeper(2 * len(after)) for line in expansion.after]
        return before, rendered(tokens), after

    def _retargeted(self, token: Token) -> Token:
        new = self._new_ends.get(int(token.text)) if token.role == "label" else None
        return token._replace(text=str(new)) if new else token

    def _labelled(
        self, statement: Statement, lines: list[tuple[int, Line]]
    ) -> list[tuple[int, Line]]:
        """Jumps go to the start of the new lines, and DO loops end at their end."""
        label, (number, first) = statement.label, lines[0]
        if not label:
            return lines
        if len(lines) == 1 or statement.kind in ("else_if", "do_while"):
            return [(number, replace(first, label=label)), *lines[1:]]
        start, end = (number, Line("continue", label)), self._new_ends.get(label)
        if end:
            return [start, *lines, (number, Line("continue", end))]
        return [*lines, start] if self._loops_ended(statement) else [start, *lines]
