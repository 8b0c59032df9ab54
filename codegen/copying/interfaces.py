"""Interface blocks for external procedures, cut down from their own declarations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from factran.codegen.copying.declarations import NameList, name_list
from factran.codegen.copying.program import Program
from factran.codegen.copying.records import Copy
from factran.codegen.edits import DeclinedError
from factran.codegen.layout import laid_out
from factran.codegen.names import names_in, split_at_commas, squeezed
from factran.codegen.relations import Statement
from factran.codegen.statement_text import changed_text, check_plain
from factran.codegen.tokens import rendered, tokenize
from factran.extract.library.intrinsics import intrinsic_function

_USE = re.compile(r"use\s*(?:,\s*\w+)?\s*(?:::)?\s*([\w$]+)\s*(,\s*only\s*:)?(.*)", re.IGNORECASE)
_KIND_WORD = re.compile(r"(subroutine|function)(?=[\w$\s*]+(?:\(|$))", re.IGNORECASE)
"""That of a heading, and not a part of the name of its type."""
_PART_KINDS = ("declaration", "common", "implicit", "interface", "type", "enum")
_DECLARING = re.compile(r"\s*(?:use|implicit|common)\b|.*::", re.IGNORECASE)
_STATES_PROCEDURE = re.compile(r"external|procedure|.*,external.*::")
_KEYWORDS = re.compile(r"intent\s*\(.*?\)|\b(?:kind|len)\s*=(?!=)", re.IGNORECASE)
_LETTERS = re.compile(r"\((?:\s*[a-z]\s*(?:-\s*[a-z]\s*)?,?)+\)\s*(?=,|$)", re.IGNORECASE)
_PLAIN_TYPE = re.compile(
    r"(?:double\s*(?:precision|complex)|integer|real|complex|logical|byte)"
    r"\s*+(?:\*\s*\d+|\((?:kind\s*=)?\s*\d+\s*\))?+(?!\s*[(*])",
    re.IGNORECASE,
)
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
    declaration: NameList | None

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


@dataclass(frozen=True, slots=True)
class Excerpt:
    """The part of a procedure's declarations that some of its names rest on."""

    texts: Sequence[str]
    statements: Sequence[Statement]
    """Those that the texts come from, USE aside."""
    declared: set[str]
    needed: set[str]
    has_use: bool


def interface(program: Program, copy: Copy, heading: str, user: str) -> list[str]:
    """The lines of an interface block in `user`, for a copy whose first statement is `heading`."""
    prefix, word, rest = _KIND_WORD.split(heading, maxsplit=1)
    # In fixed form, blanks may be missing between words, or stand within them.
    spaced = re.sub(r"(?i)(recursive|pure|elemental)(?=\w)", r"\1 ", prefix).strip()
    rest = rendered(tokenize(rest, is_fixed=True))
    heading = f"{spaced} {word} {rest}".lstrip()
    try:
        body = excerpt(program, copy, names_in(rest), _references(prefix), user).texts
    except DeclinedError as reason:
        raise DeclinedError(f"the copy needs an interface, and {reason}") from None
    body = [*body, *(f"external {name}" for name in _only_called(program, copy.procedure))]
    outer = program.text(user).style
    inner = outer.deeper()
    return laid_out(
        [
            (outer, "interface"),
            (inner, heading),
            *((inner.deeper(), text) for text in body),
            (inner, f"end {program.kind(copy.procedure)}"),
            (outer, "end interface"),
        ]
    )


def _only_called(program: Program, procedure: str) -> Iterator[str]:
    """The dummy arguments that only a call shows to be procedures."""
    relations = program.relations
    for _, id_ in sorted(relations.of("dummy", procedure)):
        statements = [relations.statements[each] for each in relations.values("declaration", id_)]
        is_stated = any(
            relations.holds("nested_in", each.id) or _STATES_PROCEDURE.match(squeezed(each.text))
            for each in statements
        )
        if "procedure" in relations.values("attribute", id_) and not is_stated:
            yield relations.variable(id_).name


def excerpt(program: Program, copy: Copy, own: set[str], others: set[str], user: str) -> Excerpt:
    """For the copy's `own` names and for `others`, which a module may give, in scope `user`."""
    text, parts = program.text(copy.procedure), _parts(program, copy)
    needed: set[str] = set()
    while not own | others <= needed:
        needed = own | others
        body = [line for part in parts for line in part.kept(needed)]
        others = others | {name for line in body for name in _references(line)}
    kept = [part for part in parts if part.kept(needed)]
    declared = {name for part in kept if part.kind != "implicit" for name in part.declared} & needed
    foreign = others - declared - own - _inner_names(kept)
    statements = [statement for part in kept for statement in part.statements]
    for statement in statements:
        check_plain(statement)
    if foreign and "missing-include" in program.relations.values("incomplete_scope", text.scope):
        raise DeclinedError(f"`{min(foreign)}` may be declared in an include file that is missing")
    unseen = (line for line in text.unseen_code if _DECLARING.match(line) or name_list(line))
    if changing := (needed | {"implicit"}) & names_in("\n".join(unseen)):
        raise DeclinedError(f"other builds declare `{min(changing)}` in another way")
    uses = list(_uses(program, copy.procedure, foreign, user))
    return Excerpt([*uses, *body], statements, declared, needed, bool(uses))


def result_type(program: Program, function: str) -> str | None:
    """As it is written, if that names nothing."""
    [result] = program.relations.values("result", function)
    relations = program.relations
    for id_ in sorted(relations.values("declaration", result)):
        statement = relations.statements[id_]
        found = _PLAIN_TYPE.match(statement.text)
        is_steady = program.text(function).is_certain(statement) and not statement.is_expanded
        if found and is_steady and "*" not in statement.text[found.end() :]:
            return found[0].strip()
    return None


def _parts(program: Program, copy: Copy) -> list[_Part]:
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
        if kind in _PART_KINDS and not re.match(r"save|intrinsic", texts[0], re.IGNORECASE):
            declaration = name_list(texts[0]) if kind == "declaration" else None
            parts.append(_Part(kind, group, texts, declaration))
    start = max((n + 1 for n, part in enumerate(parts) if part.kind == "implicit"), default=0)
    parts[start:start] = (_Part("declaration", (), [t], name_list(t)) for t in copy.declarations)
    return parts


def _references(line: str) -> set[str]:
    """The names that a declaration needs: in its type, bounds and values, or in its COMMON."""
    if re.match(r"common", line, re.IGNORECASE):
        return names_in(re.sub(r"/.*?/", " ", line[len("common") :]))
    if re.match(r"implicit", line, re.IGNORECASE):
        line = _LETTERS.sub("", re.sub(r"(?i)none.*", "", line))
    inner = re.sub(r"^import", "(", _KEYWORDS.sub(" ", line.lower()))
    found, depth, is_value = set(), 0, False
    for token in re.findall(r"""'[^']*'|"[^"]*"|\.[a-z]+\.|%\s*\w+|[\w$]+\s*\(?|.""", inner):
        name = re.sub(r"^(?:\d\w*?)?_|[\s(]+$", "", token)
        is_intrinsic = token.endswith("(") and intrinsic_function(name)
        if (depth or is_value) and re.match("[a-z]", name) and not is_intrinsic:
            found.add(name)
        depth += token.endswith(("(", "[")) - (token in ")]")
        is_value = token == "=" or (is_value and (token != "," or depth > 0))
    return found


def _inner_names(parts: Sequence[_Part]) -> set[str]:
    """What the interface blocks among the parts declare for themselves."""
    inner = [s for part in parts if part.kind == "interface" for s in part.statements]
    imported = names_in("\n".join(each.text for each in inner if each.kind == "import"))
    return names_in("\n".join(each.text for each in inner)) - imported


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
                name = program.name(user)
                raise DeclinedError(f"module `{use[1].lower()}` may be compiled after `{name}`")
            yield f"{use.string[: use.end(2)]} {', '.join(items)}" if use[2] else use.string


def _is_built_first(program: Program, module: str, user: str) -> bool:
    """Whether every order of compilation that works today has `module` before `user`."""
    relations = program.relations
    if not relations.holds("scope", module):
        return True
    around = list(program.relations.hosts(user))
    file, line = relations.of("scope", user)[0][2:4]
    reached = {
        scope
        for scope, _, _, each, first, _ in relations.rows("scope")
        if each == file and first <= line
    }
    return module in program.with_used_modules(reached) and module not in around
