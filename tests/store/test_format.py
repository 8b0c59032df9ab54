"""Format 1, read here with DuckDB alone, as docs/architecture.md describes it."""

import json
import zlib
from contextlib import chdir
from pathlib import Path

import duckdb

from factran.extract import analyze
from factran.extract.source.records import ReadOptions

FILES = {
    "src/s.F90": b"! caf\xe9\r\nsubroutine NAME(a)\r\n#include <c.h>\r\ncall lib(x, a)\r\nend",
    "src/t.f": b"      subroutine t(r)\n      include 'omp_lib.h'\n!$    r = 1\n      end\n",
    "headers/c.h": b"common /c/ x\n",
    "z.models": b"lib(x, out y)\n",
    "a.models": b"lib(out x, y)\n",
    "commands.json": b'[{"file": "src/t.f", "command": "gfortran -fopenmp -fdefault-real-8"}]',
}


def analyzed(tree):
    options = ["-Iheaders", "-DNAME=s", "--models=z.models", "--models=a.models"]
    tree.write(FILES).command("analyze", "src", *options, "--compile-commands=commands.json")
    assert tree.query('gmod(p, v), p != "lib"') == [("s", "/c/x"), ("t", "t::r")]
    return tree


def rows(tree, query):
    tree.close()
    with duckdb.connect(tree.database / "facts.duckdb", read_only=True) as connection:
        return connection.execute(query).fetchall()


def test_the_facts_file_alone_can_make_its_facts_again(make_tree, monkeypatch):
    old, new = analyzed(make_tree()), make_tree()
    texts = rows(old, "SELECT name, deflated FROM stored.file JOIN stored.source USING (digest)")
    inputs = rows(old, "SELECT name, role, options FROM stored.input ORDER BY position")
    files = {name: zlib.decompress(deflated) for name, deflated in texts}
    options = {
        name: ReadOptions(
            **{k: tuple(v) if isinstance(v, list) else v for k, v in json.loads(text).items()}
        )
        for name, role, text in inputs
        if role == "source"
    }
    monkeypatch.setattr(analyze, "options_for", lambda name, *_: options[name])

    with chdir(new.folder):
        new.write({name: text for name, text in files.items() if not name.startswith("<factran>")})
        new.analyze(list(options), models=[Path(n) for n, role, _ in inputs if role == "models"])

    assert all(files[name] == FILES[name] for name in FILES.keys() - {"commands.json"})
    assert new.facts() == old.facts()


def test_the_folder_holds_a_version_and_only_plain_data(tree):
    analyzed(tree)

    meta = {key: json.loads(value) for key, value in rows(tree, "FROM stored.meta")}
    [(state,)] = rows(tree, "FROM stored.state")
    blobs = "SELECT table_name FROM information_schema.columns WHERE data_type = 'BLOB'"
    files = [path for path in tree.database.rglob("*") if path.is_file()]

    assert (meta["format"], meta["root"]) == (1, str(tree.folder))
    assert json.loads(state)["records"]
    assert rows(tree, blobs) == [("source",)]
    assert {path.suffix or path.name for path in files} - {".lock", ".parquet"} == {
        ".duckdb",
        ".checksum",
        ".json",
        ".gitignore",
    }


def test_a_database_that_other_code_made_is_read_and_then_made_afresh(tree, monkeypatch):
    analyzed(tree)
    monkeypatch.setattr(analyze, "_extractor_version", lambda schema: "a later release")

    assert tree.query('gmod("t", v)') == [("t::r",)]
    assert tree.analyze(["src"]).read == 2
