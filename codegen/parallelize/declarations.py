"""Edits among the declarations: `threadprivate`, split COMMON blocks, and SAVE for large locals."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from factran.codegen.edits import (
    DeclinedError,
    Edit,
    Outcome,
    Remark,
    insert_after,
    replace_lines,
)
from factran.codegen.fresh import FreshNames
from factran.codegen.layout import Style
from factran.codegen.names import split_at_commas, squeezed
from factran.codegen.relations import Relations, Statement
from factran.codegen.source import Sources
from factran.store.errors import Location

_COMMON = re.compile(r"common\s*(?:/\s*([\w$]*)\s*/)?([^/]*)", re.IGNORECASE)
RISKY_KILOBYTES = 2048


class Declarations:
    def __init__(self, relations: Relations, sources: Sources, fresh: FreshNames) -> None:
        self.relations, self.sources, self.fresh = relations, sources, fresh

    def threadprivate(self, units: Collection[str]) -> Iterator[tuple[Edit, Remark]]:
        pieces: defaultdict[str, set[str]] = defaultdict(set)
        for piece, block in self.relations.rows("common_piece"):
            pieces[block].add(piece)
        for block, own in sorted(pieces.items()):
            if (block in units or not own.isdisjoint(units)) and self._is_named(block, "bind"):
                raise DeclinedError(f"`{block}` must be threadprivate, and C may use it")
            if block in units or (block != "//" and own.issubset(units)):
                for statement in self._common_statements(block):
                    yield self._directive_after(statement, block)
            elif moved := own.intersection(units):
                for statement in self._common_statements(block):
                    yield from self._split(statement, block, moved)
        for unit in sorted(unit for unit in units if not unit.startswith("/")):
            name = self.relations.variable(unit).name
            yield self._directive_after(self._last_declaration(unit), name)

    def _common_statements(self, block: str) -> Iterator[Statement]:
        """One for each place, although an include file has many users."""
        rows = self.relations.rows("per_thread.statement_of")
        found = (self.relations.statements[id_] for id_, _, each in rows if each == block)
        yield from {(each.file, each.line): each for each in found}.values()

    def _last_declaration(self, variable: str) -> Statement:
        scope = self.relations.variable(variable).scope
        found = (
            self.relations.statements[s] for s in self.relations.values("declaration", variable)
        )
        own = [each for each in found if each.scope == scope]
        if not own:
            raise DeclinedError(f"`{variable}` has no declaration to follow")
        return max(own, key=lambda each: each.number)

    def _style(self, statement: Statement) -> Style:
        if any(self.relations.neighbours(statement)):
            raise DeclinedError(
                f"the declaration at {statement.place} shares its line with another statement"
            )
        return Style.at(self.sources[statement.file], statement.line)

    def _directive(self, statement: Statement, name: str) -> list[str]:
        style = self._style(statement)
        # In column 1 it suits files of both forms that include this one.
        is_included = not self.sources[statement.file].is_compiled
        return (Style(True, style.is_upper) if is_included else style).directive(
            f"threadprivate({name})"
        )

    def _directive_after(self, statement: Statement, name: str) -> tuple[Edit, Remark]:
        users = {s.scope for s in self._at_place(statement)}
        if not name.startswith("/") and len(users) > 1:
            raise DeclinedError(f"the declaration of `{name}` serves several scopes")
        edit = insert_after(statement.file, statement.end_line, self._directive(statement, name))
        return edit, statement.remark(f"made `{name}` threadprivate")

    def _at_place(self, statement: Statement) -> Iterator[Statement]:
        place = statement.file, statement.line
        return (s for s in self.relations.statements.values() if (s.file, s.line) == place)

    def _split(
        self, statement: Statement, block: str, pieces: Collection[str]
    ) -> Iterator[tuple[Edit, Remark]]:
        relations, source = self.relations, self.sources[statement.file]
        names = {
            relations.variable(variable).name
            for variable, id_ in relations.rows("declaration")
            if id_ == statement.id and set(relations.values("storage", variable)) & set(pieces)
        }
        found = _COMMON.fullmatch(statement.text)
        lines = [source.line(n) for n in range(statement.line, statement.end_line + 1)]
        has_comment = any("!" in each or re.match(r"\s*#", each) for each in lines) or (
            source.is_fixed and any(each[:1] in ("c", "C", "*") for each in lines)
        )
        if names and (not found or statement.is_expanded or statement.label or has_comment):
            raise DeclinedError(
                f"`{block}` must be split, and its text at {statement.place} is not plain"
            )
        if not names or not found:
            return
        members = split_at_commas(found[2])
        moved = [each for each in members if each.lower().replace(" ", "").split("(")[0] in names]
        kept = [each for each in members if each not in moved]
        style, new = self._style(statement), self.fresh.name(block.strip("/") or "blank", "private")
        lines = style.statement(f"common /{found[1] or ''}/ {', '.join(kept)}") if kept else []
        lines += style.statement(f"common /{new}/ {', '.join(moved)}")
        if not kept and self._is_named(block, "save"):
            raise DeclinedError(f"`{block}` must be split, and a SAVE statement names it")
        lines += self._directive(statement, f"/{new}/")
        yield (
            replace_lines(statement.file, statement.line, statement.end_line, lines),
            statement.remark(f"moved {_listed(names)} from `{block}` to threadprivate `/{new}/`"),
        )

    def _is_named(self, block: str, keyword: str) -> bool:
        """Whether an attribute statement with this keyword lists it."""
        statements = self.relations.statements.values()
        texts = (squeezed(each.text) for each in statements if each.kind == "declaration")
        return any(text.startswith(keyword) and block in text for text in texts)

    def keep_static(self, threaded: Collection[str], outcome: Outcome) -> None:
        """Keep large locals off the stack, but for those of procedures that threads run."""
        by_place: defaultdict[tuple[str, int, Style], set[str]] = defaultdict(set)
        for procedure, id_, kilobytes in self.relations.rows("stack.bulky"):
            if procedure in threaded:
                continue
            name = self.relations.variable(id_).name
            try:
                by_place[self._place_for_save(procedure, id_, threaded)].add(name)
            except DeclinedError:
                if kilobytes > RISKY_KILOBYTES:
                    outcome.advice.append(
                        f"With OpenMP, `{name}` of `{procedure}` takes {kilobytes} kB of stack. "
                        "Make it allocatable, or raise the limit with `ulimit -s`."
                    )
        for (file, line, style), names in by_place.items():
            lines = style.statement(f"save {', '.join(sorted(names))}")
            outcome.edits.append(insert_after(file, line, lines))
            text = f"saved {_listed(names)}, which OpenMP would put on the stack"
            outcome.changed.append(Remark(Location(file, line), text))

    def _place_for_save(
        self, procedure: str, variable: str, threaded: Collection[str]
    ) -> tuple[str, int, Style]:
        """The line to follow, in the procedure's own file."""
        relations = self.relations
        owner = next(iter(relations.values("entry_of", procedure)), procedure)
        entries = (entry for entry, other in relations.rows("entry_of") if other == owner)
        if not relations.holds("stack.saveable", variable) or {owner, *entries} & set(threaded):
            raise DeclinedError("it cannot be saved")
        statement = self._last_declaration(variable)
        style, (_, file, first) = self._style(statement), relations.of("procedure", owner)[0]
        if statement.file == file:
            return file, statement.end_line, style
        last = relations.of("scope", owner)[0][-1]
        for line, included in relations.of("includes", file):
            if first < line < last and included == statement.file:
                return file, line, Style(self.sources[file].is_fixed, style.is_upper, style.indent)
        raise DeclinedError("it is declared in a nested include file")


def _listed(names: Collection[str]) -> str:
    return ", ".join(f"`{name}`" for name in sorted(names))
