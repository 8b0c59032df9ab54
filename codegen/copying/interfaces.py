"""Interface blocks for external procedures, cut down from their own declarations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.copying.declarations import TYPE_WORD, Declaration, parse
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.edits import DeclinedError
from factran.codegen.layout import Style
from factran.codegen.names import names_in, split_at_commas
from factran.codegen.relations import Statement
from factran.codegen.statement_text import changed_text, check_plain
from factran.extract.library.intrinsics import intrinsic_function

_USE = re.compile(r"use\s*(?:,\s*\w+)?\s*(?:::)?\s*([\w$]+)\s*(,\s*only\s*:)?(.*)", re.IGNORECASE)
_KEYWORDS = re.compile(r"intent\s*\(.*?\)|\b(?:kind|len)\s*=(?!=)", re.IGNORECASE)
_LETTERS = re.compile(r"\((?:\s*[a-z]\s*(?:-\s*[a-z]\s*)?,?)+\)\s*(?=,|$)", re.IGNORECASE)
_NAMED = re.compile(
    r"(?:subroutine|function|^interface|^type\s*(?:.*::)?|^enumerator\s*(?:::)?)\s*(.*)",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class _Part:
    """A declaration, or a whole type definition or interface block."""

    kind: str
    statements: Sequence[Statement]
    texts: Sequence[str]
    declaration: Declaration | None

    @property
    def declared(self) -> set[str]:
        if self.declaration:
            return {each.name for each in self.declaration.entities}
        if len(self.texts) == 1:
            return names_in(re.sub(r"/.*?/|\([^()]*\)|^common", " ", self.texts[0].lower()))
        texts = self.texts[:1] if self.kind == "type" else self.texts
        lists = (found[1] for text in texts if (found := _NAMED.search(text)))
        return {re.split(r"\W", e.lower())[0] for text in lists for e in split_at_commas(text)}

    def kept(self, needed: set[str]) -> Sequence[str]:
        if self.declaration:
            entities = [each for each in self.declaration.entities if each.name in needed]
            return [self.declaration.with_only(entities)] if entities else []
        return self.texts if self.kind == "implicit" or self.declared & needed else []


def interface(program: Program, copy: Copy, heading: str, user: str) -> list[str]:
    """The lines of an interface block in `user`, for a copy whose first statement is `heading`."""
    text = program.text(copy.procedure)
    parts = list(_parts(program, copy))
    own = names_in(heading) - {"subroutine", "function", "result"}
    needed, others = set(own), _references(re.split(r"(?i)subroutine|function", heading)[0])
    while True:
        needed |= others
        body = [line for part in parts for line in part.kept(needed)]
        others |= {name for line in body for name in _references(line)}
        if others <= needed:
            break
    declared = {name for part in parts if part.kept(needed) for name in part.declared}
    dummies = names_in(heading[heading.lower().rfind(text.name[:48]) :])
    foreign = others - declared - dummies - _inner_names(parts, needed)
    for statement in (s for part in parts if part.kept(needed) for s in part.statements):
        check_plain(statement)
    is_incomplete = "missing-include" in program.relations.values("incomplete_scope", text.scope)
    unseen = (line for line in text.unseen_code if "::" in line or parse(line.strip()))
    if (is_incomplete and foreign) or needed & names_in("\n".join(unseen)):
        raise DeclinedError(f"an interface is needed, and other builds declare `{text.name}` anew")
    body = [*_uses(program, copy.procedure, foreign, user), *body]
    style = program.text(user).style
    return _laid_out(style, heading, body, f"end {program.kind(copy.procedure)}")


def result_type(program: Program, function: str) -> str | None:
    """As it is written, if that names nothing."""
    [result] = program.relations.values("result", function)
    relations = program.relations
    for id_ in sorted(relations.values("declaration", result)):
        statement = relations.statements[id_]
        found = re.match(
            rf"(?!char)(?:{TYPE_WORD})\s*+(?:\*\s*\d+|\((?:kind\s*=)?\s*\d+\s*\))?+(?!\s*[(*])",
            statement.text,
            re.IGNORECASE,
        )
        if found and not statement.is_expanded and "*" not in statement.text[found.end() :]:
            return found[0].strip()
    return None


def _parts(program: Program, copy: Copy) -> Iterator[_Part]:
    relations = program.relations
    groups: list[list[Statement]] = []
    for statement in program.text(copy.procedure).specification:
        is_inner = any(relations.holds(r, statement.id) for r in ("nested_in", "construct_part"))
        is_deleted = any(
            (e.file, e.start.line, e.text) == (statement.file, statement.line, "")
            and e.end > e.start
            for e in copy.edits
        )
        if is_inner:
            groups[-1].append(statement)
        elif not is_deleted:
            groups.append([statement])
    parts = []
    for group in groups:
        kind, texts = group[0].kind, [changed_text(each, copy.changes) for each in group]
        is_idle = re.match(r"save|intrinsic", texts[0], re.IGNORECASE)
        if (
            kind in ("declaration", "common", "implicit", "interface", "type", "enum")
            and not is_idle
        ):
            parts.append(
                _Part(kind, group, texts, parse(texts[0]) if kind == "declaration" else None)
            )
    start = max((n + 1 for n, part in enumerate(parts) if part.kind == "implicit"), default=0)
    parts[start:start] = (_Part("declaration", (), [t], parse(t)) for t in copy.declarations)
    yield from parts


def _references(line: str) -> set[str]:
    """The names that a declaration needs: in its type, bounds and values, or in its COMMON."""
    if re.match(r"common", line, re.IGNORECASE):
        return names_in(re.sub(r"/.*?/", " ", line[len("common") :]))
    if re.match(r"implicit", line, re.IGNORECASE):
        line = _LETTERS.sub("", re.sub(r"(?i)none.*", "", line))
    inner = re.sub(r"^import", "(", _KEYWORDS.sub(" ", line.lower()))
    found, depth, is_value = set(), 0, False
    for token in re.findall(r"""'[^']*'|"[^"]*"|\.[a-z]+\.|%\s*\w+|[\w$]+\s*\(?|.""", inner):
        name = re.sub(r"^\d\w*?_|[\s(]+$", "", token)
        is_intrinsic = token.endswith("(") and intrinsic_function(name)
        if (depth or is_value) and re.match("[a-z]", name) and not is_intrinsic:
            found.add(name)
        depth += token.endswith(("(", "[")) - (token in ")]")
        is_value = token == "=" or (is_value and (token != "," or depth > 0))
    return found


def _inner_names(parts: Sequence[_Part], needed: set[str]) -> set[str]:
    """What the interface blocks among the parts declare for themselves."""
    blocks = (part for part in parts if part.kind == "interface" and part.kept(needed))
    texts = [s.text for part in blocks for s in part.statements if s.kind != "import"]
    imports = [s.text for part in parts for s in part.statements if s.kind == "import"]
    return names_in("\n".join(texts)) - names_in("\n".join(imports))


def _uses(program: Program, procedure: str, foreign: set[str], user: str) -> Iterator[str]:
    """The USE statements that may bring the `foreign` names."""
    top = (each for each in program.text(procedure).top_level if each.kind == "use")
    found = [use for each in top if (use := _USE.fullmatch(each.text))]
    lists = {
        use: [e for e in split_at_commas(use[3]) if e.split("=>")[0].strip().lower() in foreign]
        for use in found
    }
    listed = {each.split("=>")[0].strip().lower() for items in lists.values() for each in items}
    for use, items in lists.items():
        if items or (foreign - listed and not use[2]):
            if not _is_built_first(program, use[1].lower(), user):
                raise DeclinedError(
                    f"an interface is needed, and its module `{use[1].lower()}` may not be "
                    f"compiled before `{program.name(user)}`"
                )
            yield f"{use.string[: use.end(2)]} {', '.join(items)}" if use[2] else use.string


def _is_built_first(program: Program, module: str, user: str) -> bool:
    """Whether every order of compilation that works today has `module` before `user`."""
    relations = program.relations
    if not relations.holds("scope", module):
        return True
    around = list(program.hosts(user))
    file, line = relations.of("scope", user)[0][2:4]
    reached = {
        scope
        for scope, _, _, each, first, _ in relations.rows("scope")
        if each == file and first <= line
    }
    pending = list(reached)
    while pending:
        new = set(relations.values("uses_module", pending.pop())) - reached
        reached |= new
        pending += new
    return module in reached and module not in around


def _laid_out(style: Style, heading: str, body: Sequence[str], end: str) -> list[str]:
    inner = style.deeper()
    return [
        *style.statement("interface"),
        *inner.statement(heading),
        *(line for text in body for line in inner.deeper().statement(text)),
        *inner.statement(end),
        *style.statement("end interface"),
    ]
