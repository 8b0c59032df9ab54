"""Format 1, read here with DuckDB alone, as docs/architecture.md describes it."""

import json
import lzma
import shutil
import zlib
from contextlib import chdir
from pathlib import Path

import duckdb

from factran.extract import analyze
from factran.opening import open_database
from factran.store.database import checksum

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


def test_the_facts_file_alone_makes_its_facts_again(make_tree, monkeypatch):
    current, moved = analyzed(make_tree()), make_tree()
    with monkeypatch.context() as patch:
        patch.setattr(analyze, "extractor_version", lambda schema: "an earlier release")
        old = analyzed(make_tree())
    old.close()
    moved.write({".factran/facts.duckdb": (old.database / "facts.duckdb").read_bytes()})
    moved.write({"src/t.f": "      end\n"})
    shutil.rmtree(old.folder)
    with duckdb.connect(moved.database / "facts.duckdb") as connection:
        connection.execute("DROP VIEW access; DROP TABLE stored.fact_access")

    with chdir(moved.folder), open_database(Path(".factran")) as database:
        assert database.meta["root"] == str(old.folder)
    stamp = (moved.database / "facts.duckdb").stat().st_mtime_ns
    open_database(moved.database).close()

    assert moved.facts() == current.facts()
    assert (moved.database / "facts.duckdb").stat().st_mtime_ns == stamp
    texts = rows(moved, "SELECT name, deflated FROM stored.file JOIN stored.source USING (digest)")
    files = {name: zlib.decompress(deflated) for name, deflated in texts}
    assert all(files[name] == FILES[name] for name in FILES.keys() - {"commands.json"})


def test_a_database_of_format_1_opens_with_its_profile(tree):
    """Never make these two files again: they stand for those that users have."""
    kept = Path(__file__).with_name("format1")
    facts = lzma.decompress((kept / "facts.duckdb.xz").read_bytes())
    profile = (kept / "profile.json").read_bytes()
    tree.write({".factran/facts.duckdb": facts, ".factran/profile.json": profile})

    open_database(tree.database).close()

    assert tree.query('gmod("tally::note", v)') == [("tally::seen",)]
    assert tree.query("profiled(p)") == [("count",), ("halve",), ("tally::note",)]
    assert tree.query("invocations(p, n)") == [("count", 1), ("halve", 20), ("tally::note", 5)]
    assert tree.query('two_edge_count("count#1", _, _, _, n)') == [(2,)]
    assert tree.query('executions(s, n), statement_text(s, "N = N / 2")') == [("halve#4", 10)]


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
    monkeypatch.setattr(analyze, "extractor_version", lambda schema: "a later release")

    assert tree.query('gmod("t", v)') == [("t::r",)]
    assert tree.analyze(["src"]).read == 2


def test_analyze_needs_no_table_that_a_later_release_may_drop(tree):
    analyzed(tree)
    tree.close()
    facts = tree.database / "facts.duckdb"
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{facts}' AS later; DROP TABLE later.stored.state")
    (tree.database / "facts.checksum").write_text(checksum(facts))

    assert tree.analyze(["src"]).read == 2
