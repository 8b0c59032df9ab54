"""However a file is saved or laid out, it gives the same facts and transformations keep it so.

All spellings are files of one tree, each with a tag of its own in its names.
"""

import re
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import pytest

from factran.codegen import catalog
from factran.codegen.edits import apply_edits
from factran.codegen.source import stored_sources
from factran.solvers.datalog.fact_schema import fact_schema
from factran.store.database import Database
from tests.conftest import Tree
from tests.reliability.spellings import ENCODINGS, FIXED_LAYOUTS, FREE_LAYOUTS

OPTIONS = {
    "parallelize": {"min_work": 0},
    "inline": {"everywhere": True},
    "clone": {"everywhere": True},
    "avoid-copies": {"threshold": 0},
}
MAY_DECLINE = {
    *((name, "blanks in names") for name in ("avoid-copies", "clone", "embed")),
    *((name, "cut by cpp") for name in ("clone", "parallelize")),
}
TAG = re.compile("q[a-z]q[a-z]", re.IGNORECASE)


@dataclass(frozen=True)
class Spelling:
    name: str
    tag: str
    suffix: str
    data: bytes

    @property
    def file(self):
        return f"a folder/{self.tag} 1.{self.suffix}"


def spellings(suffix, layouts, letter):
    clean = (Path(__file__).parent / f"programs/kernel.{suffix}").read_text("utf-8")
    for index, name in enumerate(["clean", *ENCODINGS, *layouts]):
        tag = f"q{letter}q{chr(ord('a') + index)}"
        text = layouts.get(name, str)(clean.replace("xx", tag))
        yield Spelling(name, tag, suffix, ENCODINGS.get(name, str.encode)(text))


FORMS = [list(spellings("f", FIXED_LAYOUTS, "a")), list(spellings("f90", FREE_LAYOUTS, "b"))]
ALL = [each for form in FORMS for each in form]
MAIN = "".join(f"call top{each.tag}\n" for each in ALL) + "end\n"


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    tree = Tree(tmp_path_factory.mktemp("spellings"))
    report = tree.write({each.file: each.data for each in ALL} | {"main.f90": MAIN}).analyze()
    assert [each for each in report.diagnostics if each.severity == "warning"] == []
    yield tree
    tree.close()


def test_the_facts_are_the_same(tree):
    of_places = {"line", "end_line", "column", "end_column", "start", "length"}
    of_text = {"source_file", "diagnostic", "statement_text", "directive"}
    of_text |= {name for name in fact_schema() if name.startswith("hpf_")}
    with_digests = {"fills_slot", "slot_piece"}
    connection = tree.evaluator.session.connection
    run = connection.execute

    def by_tag(rows):
        found = defaultdict(Counter)
        for text in map(repr, rows):
            if (tag := TAG.search(text)) and "main" not in text:
                found[tag[0].lower()][TAG.sub("xx", text)] += 1
        return found

    compared = 0
    for name in fact_schema().keys() - with_digests:
        rows = run(f'FROM facts."{name}"').fetchall()
        kept = [each[0] not in of_places for each in connection.description]
        exact, placeless = by_tag(rows), by_tag(tuple(compress(row, kept)) for row in rows)
        for clean, *others in FORMS:
            for other in others:
                if other.name in ENCODINGS or name not in of_text:
                    found = exact if other.name in ENCODINGS else placeless
                    assert found[other.tag] == found[clean.tag], (name, other.name)
                    compared += len(found[other.tag])
    assert compared > 10_000


def printed(folder, contents):
    """What the files that gfortran can read print, one routine after another."""
    readable = [each for each in ALL if each.name not in ENCODINGS]
    texts = {"main.f90": "".join(f"call top{each.tag}\n" for each in readable).encode() + b"end\n"}
    for each in readable:
        name = "wide.f" if each.name == "132 columns" else f"all.{each.suffix.upper()}"
        texts[name] = texts.get(name, b"") + contents.get(each.file, each.data)
    # gfortran counts bytes as columns.
    Tree(folder).write({name: re.sub(rb"\xc3.", b"?", data) for name, data in texts.items()})
    compiler = ["gfortran", "-w", "-std=legacy", "-fopenmp"]
    subprocess.run([*compiler, "-c", "-ffixed-line-length-132", "wide.f"], cwd=folder, check=True)
    subprocess.run([*compiler, "all.F", "all.F90", "main.f90", "wide.o"], cwd=folder, check=True)
    return subprocess.run("./a.out", cwd=folder, check=True, capture_output=True).stdout


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return printed(tmp_path_factory.mktemp("original"), {})


@pytest.mark.parametrize("name", catalog.NAMES)
def test_a_transformation_keeps_the_spelling(tree, name, expected, tmp_path):
    with Database(tree.database) as database:
        sources = stored_sources(database)
    outcome = catalog.transformation(name)(tree.evaluator, sources, (), **OPTIONS.get(name, {}))
    changed = apply_edits(sources, outcome.edits)

    for clean, *others in FORMS:
        model = changed[clean.file].decode()
        for other in others:
            result = changed.get(other.file, other.data)
            if other.name in ENCODINGS:
                assert result == ENCODINGS[other.name](model.replace(clean.tag, other.tag))
            elif (name, other.name) not in MAY_DECLINE:
                assert result != other.data, other.name
    assert printed(tmp_path, changed) == expected
