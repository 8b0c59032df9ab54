"""Bad sources cost a warning and worst-case facts. Bad usage costs one message and status 2."""

import os
import resource
import shutil

import duckdb
import pytest

GOOD = {"good.f90": "subroutine good(a, b)\n  a = b\nend\n"}
FAULTS = {
    "unparsed": ("subroutine bad(x)\n  x = = 1\nend\n", "bad.f90:2"),
    "missing-end": ("subroutine bad(x)\n  x = 1\n", "bad.f90:1"),
    "unmatched": ("subroutine bad(x)\n  end if\n  x = 1\nend\n", "bad.f90:2"),
    "unreadable": (bytes(range(256)), "bad.f90"),
}
CALLER = {"caller.f90": "subroutine caller(y)\n  call bad(y)\nend\n"}


def refusal(tree, *arguments):
    result = tree.command(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.lower().count("error:") == 1
    assert "Traceback" not in result.stderr
    return result.stderr


@pytest.mark.parametrize("code", FAULTS)
def test_a_fault_is_a_warning_with_its_place_and_the_rest_is_analyzed(tree, code):
    text, place = FAULTS[code]

    result = tree.write(GOOD | CALLER | {"bad.f90": text}).command("analyze", ".")

    [warning] = result.stderr.splitlines()
    assert result.returncode == 0
    assert warning.startswith(f"{place}:") and warning.endswith(f"[{code}]")
    assert tree.query('gmod(p, v), p != "bad"') == [("caller", "caller::y"), ("good", "good::a")]


@pytest.mark.parametrize("code", FAULTS)
def test_strict_makes_it_an_error_and_keeps_the_database(tree, code):
    text, place = FAULTS[code]
    assert tree.write(GOOD).command("analyze", ".", "--strict").returncode == 0

    message = refusal(tree.write({"bad.f90": text}), "analyze", ".", "--strict")

    assert message.startswith(f"{place}:")
    assert tree.query("source_file(f, _, _, _)") == [("good.f90",)]


def test_strict_sees_a_fault_in_a_file_that_has_not_changed(tree):
    tree.write({"bad.f90": FAULTS["unparsed"][0]}).analyze()

    assert refusal(tree, "analyze", ".", "--strict").startswith("bad.f90:2:")


def test_a_file_that_cannot_be_opened_is_read_once_it_can_be(tree):
    (tree.write(GOOD).folder / "link.f90").symlink_to("later.txt")

    assert tree.command("analyze", ".").stderr.startswith("link.f90: warning: this file cannot be")
    report = tree.write({"later.txt": "subroutine later\nend\n"}).analyze()
    assert (report.read, report.procedures, report.diagnostics) == (1, 2, [])


def test_a_fault_of_ours_costs_one_file(tree, monkeypatch):
    from factran.extract import extractor

    def file_facts(program, real=extractor.file_facts):
        return real(program) if program.parsed.source.name != "bad.f90" else 1 / 0

    monkeypatch.setattr(extractor, "file_facts", file_facts)
    tree.write(GOOD | CALLER | {"bad.f90": "subroutine bad(x)\nend\n"})

    assert tree.command("analyze", ".").stderr.startswith("bad.f90: warning: Factran failed")
    assert tree.query("gmod(_, v)") == [("caller::y",), ("good::a",)]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("nowhere", "nowhere: error: no such file or folder"),
        ("empty", "there are no Fortran files in empty"),
        (". --exclude *.f90", "is excluded"),
        (". -D =1", "defines no macro"),
        (". --models none.models", "none.models: error: cannot read this model file"),
        (". --models bad.models", "bad.models:2:"),
        (". --compile-commands none.json", "none.json: error: cannot read"),
        (". --compile-commands bad.models", "this is not JSON"),
        (". --form loose", "'fixed', 'free'"),
        (". -j 0", "--jobs"),
        (". --db caf\udce9", "caf\\udce9: error: a database cannot lie in a folder whose"),
        (". --db good.f90", "good.f90: error: this is a file, and a database is a folder"),
        (". --db good.f90/db", "good.f90: error: this is a file"),
        (f". --db {'x' * 300}", "cannot write the database: File name too long"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_bad_usage(tree, arguments, expected):
    tree.write(GOOD | {"empty/notes.txt": "", "bad.models": "fine(x)\nwrong(sideways x)\n"})

    assert expected in refusal(tree, "analyze", *arguments.split())
    assert not tree.database.exists()
    assert (tree.folder / "good.f90").read_text() == GOOD["good.f90"]


@pytest.mark.skipif(os.geteuid() == 0, reason="root can write to any folder")
def test_a_folder_without_write_permission(tree):
    (tree.write(GOOD).folder / "locked").mkdir(mode=0o500)

    assert "Permission denied" in refusal(tree, "analyze", "good.f90", "--db", "locked")


@pytest.mark.parametrize("room", [20, 20_000])
def test_no_room_to_write_loses_nothing(tree, room):
    tree.write(GOOD).analyze()
    tree.write(CALLER)
    elsewhere = ["--db", "new"]

    for options in ([], elsewhere):
        process = tree.start(
            "analyze",
            ".",
            *options,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        )
        message = process.communicate()[1]
        assert (process.returncode, len(message.splitlines())) == (2, 2), message
        assert "cannot write the database" in message

    assert tree.query("procedure(p, _, _, _)") == [("good",)]
    assert tree.analyze().procedures == 2


@pytest.mark.parametrize("where", ["nowhere", "good.f90"])
def test_a_missing_database(tree, where):
    message = refusal(tree.write(GOOD), "query", "gmod(p, v)", "--db", where)

    assert message.startswith(f"{where}: error: there is no database here")
    assert "factran analyze" in message


DAMAGE = {
    "emptied": lambda data: b"",
    "text": lambda data: b"not a database\n" * 1000,
    "cut short": lambda data: data[: len(data) // 2],
    "bits flipped": lambda data: (
        data[:20_000] + bytes(b ^ (i % 4096 == 0) for i, b in enumerate(data[20_000:]))
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_database_is_refused_and_analyze_makes_it_again(tree, damage):
    tree.write(GOOD).analyze()
    file = tree.database / "facts.duckdb"
    file.write_bytes(DAMAGE[damage](file.read_bytes()))

    assert "this database is damaged" in refusal(tree, "query", "gmod(p, v)")
    assert tree.analyze().read == 1
    assert tree.query("gmod(_, v)") == [("good::a",)]


def test_all_but_the_facts_file_can_be_lost(tree):
    tree.write(GOOD).analyze()
    assert tree.query("gmod(_, v)") == [("good::a",)]
    tree.close()
    for path in set(tree.database.iterdir()) - {tree.database / "facts.duckdb"}:
        shutil.rmtree(path) if path.is_dir() else path.unlink()

    assert tree.query("gmod(_, v)") == [("good::a",)]
    assert tree.analyze().procedures == 1


@pytest.mark.parametrize("command", [("query", "gmod(p, v)"), ("analyze", ".")])
def test_a_newer_format_is_neither_read_nor_replaced(tree, command):
    tree.write(GOOD).analyze()
    file = tree.database / "facts.duckdb"
    with duckdb.connect(file) as connection:
        connection.execute("UPDATE stored.meta SET value = '2' WHERE key = 'format'")
    before = file.read_bytes()

    assert "has format 2, and this Factran reads 1" in refusal(tree.write(CALLER), *command)
    assert file.read_bytes() == before


def test_a_database_in_a_folder_with_a_backslash_is_refused(tree):
    done = tree.write({"p.f90": "end\n"}).command("analyze", ".", "--db", "a\\b")

    assert done.returncode == 2
    assert "a database cannot lie in a folder whose path has a backslash" in done.stderr
    assert [each.name for each in tree.folder.iterdir()] == ["p.f90"]


def test_a_message_shows_no_control_character_of_the_users(tree):
    done = tree.write({"p.f90": "end\n"}).command("analyze", ".", "-D", "\x1b[2J\u202e")

    assert "`\\x1b[2J\\u202e` defines no macro" in done.stderr
