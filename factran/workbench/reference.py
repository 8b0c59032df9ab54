"""The relation reference, made from the doc comments of the rule files."""

import re
import shutil
import textwrap
from pathlib import Path

from factran.solvers.catalog import SOLVER_OF
from factran.solvers.datalog.library import Chapter, Library
from factran.solvers.datalog.program import Relation
from factran.tables import styled

_PREAMBLE = """\
# Relations

Every relation that queries and [rule files](rules.md) can use. A *fact* is read from the sources;
the other relations are derived by rules. `factran schema --format markdown` writes this page from
the comments in `rules/`."""


def _chapter_of(relation: Relation, library: Library) -> Chapter:
    return next(chapter for chapter in library.chapters if relation.name in chapter.relations)


def _wrapped(text: str, indent: str) -> str:
    width = min(shutil.get_terminal_size().columns, 100)
    return "\n\n".join(
        textwrap.fill(paragraph, max(width, 40), initial_indent=indent, subsequent_indent=indent)
        for paragraph in text.split("\n\n")
    )


def record(relation: Relation, library: Library) -> dict[str, object]:
    return {
        "name": relation.name,
        "columns": [
            {"name": each.name, "type": each.type.name, "primitive": each.type.kind}
            for each in relation.fields
        ],
        "meaning": re.sub(r"(?<!\n)\n(?!\n)", " ", relation.documentation),
        "derived": not _is_fact(relation),
        "file": _chapter_of(relation, library).file,
    }


def overview(
    library: Library, hint: str = "`factran schema RELATION` describes one in full."
) -> str:
    """Each relation with the first sentence of its meaning."""
    lines = []
    for chapter in library.chapters:
        if chapter.relations:
            lines.append(styled(chapter.title))
            for relation in map(library.public.__getitem__, chapter.relations):
                columns = ", ".join(each.name for each in relation.fields)
                sentence = _first_sentence(relation.documentation)
                lines += [f"  {styled(relation.name)}({columns})", _wrapped(sentence, " " * 6)]
            lines.append("")
    if library.components:
        lines.append(styled("Components, for `.init`"))
        for name, component in library.components.items():
            lines += [
                f"  {styled(name)}",
                _wrapped(_first_sentence(component.documentation), " " * 6),
            ]
        lines.append("")
    return "\n".join([*lines, hint])


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=\.)\s", text)[0]


def describe(name: str, library: Library) -> str:
    """A relation or a component in full."""
    if not (component := library.components.get(name)):
        return description(library.find(name), library)
    file = Path(component.file).relative_to(library.directory).as_posix()
    [introduction] = [each.introduction for each in library.chapters if each.file == file]
    texts = (_wrapped(text, "  ") for text in (component.documentation, introduction) if text)
    return "\n\n".join([styled(f".comp {name}"), *texts, f"  Defined in rules/{file}"])


def description(relation: Relation, library: Library) -> str:
    parts = [styled(relation.signature), _wrapped(relation.documentation, "  ")]
    types = {each.type.name: each.type.documentation for each in relation.fields}
    notes = [_wrapped(f"{name}: {text}", "  ") for name, text in types.items() if text]
    origin = "A fact, declared" if _is_fact(relation) else "Derived"
    place = f"{_chapter_of(relation, library).file}:{relation.at.line.number}"
    return "\n\n".join(filter(None, [*parts, "\n".join(notes), f"  {origin} in rules/{place}"]))


def markdown_entry(relation: Relation) -> str:
    origin = " (fact)" if _is_fact(relation) else ""
    return f"### {relation.name}\n\n`{relation.signature}`{origin}\n\n{relation.documentation}"


def markdown(library: Library) -> str:
    chapters = [chapter for chapter in library.chapters if chapter.relations]
    contents = ["| Topic | Relations |", "|---|---|"]
    for chapter in chapters:
        links = (f"[{name}](#{name.replace('.', '').lower()})" for name in chapter.relations)
        contents.append(f"| {_cell(chapter.title)} | {', '.join(links)} |")
    parts = [_PREAMBLE, "\n".join(contents)]
    if documented := [each for each in library.types.values() if each.documentation]:
        rows = (f"| `{t.name}` | {t.kind} | {_cell(t.documentation)} |" for t in documented)
        parts += ["## Column types", "\n".join(["| Type | Is a | Holds |", "|---|---|---|", *rows])]
    for chapter in chapters:
        parts += [f"## {chapter.title}", chapter.introduction]
        parts += [markdown_entry(library.public[name]) for name in chapter.relations]
    if components := library.components.items():
        rows = (f"| `{name}` | {_cell(each.documentation)} |" for name, each in components)
        parts += ["## Components", "A rule file can `.init` these with no include."]
        parts.append("\n".join(["| Component | Meaning |", "|---|---|", *rows]))
    return "\n\n".join(filter(None, parts))


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _is_fact(relation: Relation) -> bool:
    return relation.is_input and relation.name not in SOLVER_OF
