"""From the proved intents to attributes, in each procedure and in its interface bodies."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from factran.codegen.edits import DeclinedError, Edit, Outcome, Remark, insert_after
from factran.codegen.intents.interfaces import InterfaceBody, Interfaces
from factran.codegen.intents.unseen import Unseen
from factran.codegen.layout import Style
from factran.codegen.outline import Outline
from factran.codegen.relations import Relations, Statement
from factran.codegen.selection import selected
from factran.codegen.source import Sources
from factran.codegen.specifications import parse_declaration
from factran.codegen.statement_text import Change, rewrite
from factran.solvers.datalog.evaluator import Evaluator
from factran.store.errors import Location

_RELATIONS = ("intents.family", "intents.open", "intents.proved", "intents.refusal")
_INTENTS = ("in", "inout", "out")


@dataclass(frozen=True, slots=True)
class _Heading:
    file: str
    line: int
    text: str
    procedures: tuple[str, ...]
    """The procedure, and then its ENTRYs."""


def transform(evaluator: Evaluator, sources: Sources, only: Sequence[str] = ()) -> Outcome:
    outline = Outline(Relations(evaluator, _RELATIONS), sources)
    headings = list(_headings(outline))
    if only:
        chosen = selected(evaluator, headings, only, "procedure")
        headings = [each for each in headings if each in chosen]
    writer = _Writer(outline)
    for heading in headings:
        writer.add(heading)
    writer.outcome.edits = [*dict.fromkeys(writer.edits), *rewrite(sources, writer.changes)]
    return writer.outcome


def _headings(outline: Outline) -> Iterator[_Heading]:
    for procedure, kind, file, line in outline.relations.rows("procedure"):
        members = outline.relations.values("intents.family", procedure)
        if members and kind != "program":
            entries = [each for each in members if each != procedure]
            yield _Heading(file, line, outline.statements[procedure][0].text, (procedure, *entries))


class _Writer:
    def __init__(self, outline: Outline) -> None:
        self.outline, self.relations = outline, outline.relations
        self.interfaces, self.unseen = Interfaces(outline), Unseen(outline)
        self.outcome = Outcome()
        self.edits: list[Edit] = []
        """An interface in an include file gets the same one for each user."""
        self.changes: list[Change] = []

    def add(self, heading: _Heading) -> None:
        procedure = heading.procedures[0]
        reasons: dict[str, str] = dict(reversed(self.relations.of("intents.refusal", procedure)))
        proved: dict[str, str] = dict(self.relations.of("intents.proved", procedure))
        formals = (f for each in heading.procedures for _, f in self.relations.of("dummy", each))
        names = dict.fromkeys(formal.rpartition("::")[2] for formal in formals)
        intents = {name: proved[name] for name in names if name in proved and name not in reasons}
        try:
            if intents:
                reasons |= self._settle(heading, intents)
                intents = {name: each for name, each in intents.items() if name not in reasons}
                self._write(heading, intents)
        except DeclinedError as reason:
            reasons |= dict.fromkeys(intents, str(reason))
            intents = {}
        place, title = Location(heading.file, heading.line), f"`{procedure}`"
        if intents:
            listed = (f"{intent} {', '.join(each)}" for intent, each in _grouped(intents).items())
            self.outcome.changed.append(Remark(place, f"{title}: {'; '.join(listed)}"))
        for reason_text in dict.fromkeys(reasons.values()):
            affected = ", ".join(name for name in names if reasons.get(name) == reason_text)
            self.outcome.declined.append(Remark(place, f"{title}: {affected}: {reason_text}"))

    def _settle(self, heading: _Heading, intents: dict[str, str]) -> dict[str, str]:
        """Weaken the intents that text beyond the analysis puts in doubt, or give a refusal."""
        unseen, reasons = self.unseen.within(heading.procedures[0]), {}
        own_names = {self.relations.of("scope", each)[0][1] for each in heading.procedures}
        has_unseen_call = not own_names.isdisjoint(self.unseen.everywhere)
        for name, intent in intents.items():
            if name in unseen and intent == "in":
                reasons[name] = "other cpp definitions, or OpenMP, would turn on code that names it"
            elif has_unseen_call and intent != "in":
                reasons[name] = "it may be called in code that was not analyzed"
            elif unseen and intent == "out":
                intents[name] = "inout"
        for body, names in self._bodies(heading):
            for theirs, written in self.interfaces.intents(body).items():
                if (name := names.get(theirs, "")) in intents and written != intents[name]:
                    if (written, intents[name]) == ("inout", "out"):
                        intents[name] = written
                    else:
                        reasons[name] = f"its interface at {body.heading.place} says {written}"
        return reasons

    def _bodies(self, heading: _Heading) -> Iterator[tuple[InterfaceBody, dict[str, str]]]:
        """Each with the procedure's own names for its dummy arguments."""
        for procedure in heading.procedures:
            own = {
                n: formal.rpartition("::")[2] for n, formal in self.relations.of("dummy", procedure)
            }
            for body in self.interfaces.of(procedure):
                yield body, {name: own.get(n, "") for n, name in enumerate(body.dummies, 1)}

    def _write(self, heading: _Heading, intents: Mapping[str, str]) -> None:
        procedure, outline = heading.procedures[0], self.outline
        line, style = outline.end_of_declarations(procedure)
        statements = outline.statements[procedure]
        own = [each for each in statements if not outline.opening(each)]
        changes, rest = self._attributes(own, intents)
        edits = [_stating(heading.file, self._line_after(own, rest) or line, style, rest)]
        for body, names in self._bodies(heading):
            has = self.interfaces.intents(body)
            missing = {n: intents[m] for n, m in names.items() if m in intents and n not in has}
            edits += [self._in_interface(body, missing)] if missing else []
        self.edits += edits
        self.changes += changes

    def _attributes(
        self, statements: Sequence[Statement], intents: Mapping[str, str]
    ) -> tuple[list[Change], dict[str, str]]:
        """For the free-form declarations whose names all get one intent; and the other names."""
        changes, rest, file = [], dict(intents), statements[0].file
        if self.outline.sources[file].is_fixed:
            return [], rest
        for each in (s for s in statements if s.kind == "declaration" and s.file == file):
            with suppress(DeclinedError):
                tokens = self.outline.tokens(each)
                declaration = parse_declaration(tokens)
                names = [entity[0].word for entity in declaration.entities]
                shared = {rest.get(name) for name in names}
                arms = self.outline.cpp.arms
                is_sure = arms(file, each.line) == arms(file, statements[0].line)
                if is_sure and declaration.type and len(shared) == 1 and None not in shared:
                    last = [declaration.type, *declaration.attributes][-1][-1]
                    colons = "" if any(token.text == "::" for token in tokens) else " ::"
                    end = last.end_in(each.text)
                    if colons and each.text[end:].lstrip().startswith(","):
                        continue
                    change = Change(each, end, end, f", intent({rest[names[0]]}){colons}")
                    rewrite(self.outline.sources, [change])
                    changes.append(change)
                    rest = {name: intent for name, intent in rest.items() if name not in names}
        return changes, rest

    def _line_after(self, statements: Sequence[Statement], names: Mapping[str, str]) -> int:
        """The last line that declares one of the names, if any declaration can follow it."""
        heading, arms = statements[0], self.outline.cpp.arms
        ids = {
            i for n in names for i in self.relations.values("declaration", f"{heading.scope}::{n}")
        }
        declaring = [
            each for each in statements[1:] if each.id in ids and each.kind == "declaration"
        ]
        if not declaring or (last := declaring[-1]).file != heading.file:
            return 0
        is_plain = arms(last.file, last.end_line + 1) == arms(last.file, heading.line)
        return last.end_line if is_plain and not any(self.relations.neighbours(last)) else 0

    def _in_interface(self, body: InterfaceBody, intents: Mapping[str, str]) -> Edit:
        heading, end = body.heading, body.end
        if (
            end.file != heading.file
            or any(self.relations.neighbours(end))
            or self.outline.cpp.has_directive(end.file, heading.line, end.line)
        ):
            raise DeclinedError(f"its interface at {heading.place} has no line for them")
        last = self.outline.statements[end.scope][end.number - 2]
        source = self.outline.sources[end.file]
        is_near = last is not heading and last.file == end.file
        style = Style.at(source, last.line) if is_near else Style.at(source, heading.line).deeper()
        return _stating(end.file, end.line - 1, style, intents)


def _grouped(intents: Mapping[str, str]) -> dict[str, list[str]]:
    names: defaultdict[str, list[str]] = defaultdict(list)
    for name, intent in intents.items():
        names[intent].append(name)
    return {intent: names[intent] for intent in _INTENTS if intent in names}


def _stating(file: str, line: int, style: Style, intents: Mapping[str, str]) -> Edit:
    texts = (f"intent({intent}) :: {', '.join(each)}" for intent, each in _grouped(intents).items())
    return insert_after(file, line, [new for text in texts for new in style.statement(text)])
