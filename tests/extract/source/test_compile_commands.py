import json
import os
from pathlib import Path

import pytest

from factran.extract.source.compile_commands import (
    merge_options,
    options_for,
    read_compile_commands,
)
from factran.extract.source.records import ReadOptions
from factran.store.errors import SourceError

DATABASE = Path("build/compile_commands.json")


@pytest.fixture(autouse=True)
def build_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATABASE.parent.mkdir()


def table(*entries):
    DATABASE.write_text(json.dumps(entries))
    return read_compile_commands(DATABASE)


def test_fortran_entries_by_relative_name(tmp_path):
    build = str(tmp_path / "build")
    assert table(
        {
            "directory": build,
            "file": "../src/a.F90",
            "command": "gfortran '-I../my inc' -DS=\\\"x\\\"",
        },
        {"directory": build, "file": str(tmp_path / "b.f"), "arguments": ["ifx", "-I", "."]},
        {"directory": build, "file": "../b.f", "command": "ifx -DSECOND"},
        {"directory": ".", "file": "c.src", "command": "/opt/bin/mpif90 -ffree-form"},
        {"directory": build, "file": "d.c", "command": "cc -DC"},
    ) == {
        "src/a.F90": ReadOptions(("my inc",), ('S="x"',)),
        "b.f": ReadOptions(("build",)),
        "build/c.src": ReadOptions(form="free"),
    }


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-O2 -c -o -Dno -Jmod -module -Ino", {}),
        ("-isystem s -Ia -I b -Ia", {"include_folders": ("a", "b", "s")}),
        ("-DA -D B=2 -UA -UC -Wp,-DC=3", {"defines": ("B=2", "C=3"), "undefines": ("A",)}),
        ("-nocpp -cpp -ffixed-form", {"preprocess": True, "form": "fixed"}),
        ("-nofpp -free", {"preprocess": False, "form": "free"}),
        ("-x f95-cpp-input", {"preprocess": True}),
        (
            "-Mpreprocess -Mfixed -Mextend",
            {"preprocess": True, "form": "fixed", "line_length": 132},
        ),
        ("-ffixed-line-length-80 -ffree-line-length-none", {"line_length": 80}),
        ("-ffixed-line-length-none", {"line_length": 0}),
        ("-ffixed-line-length=100", {"line_length": 100}),
        ("-extend-source 80", {"line_length": 80}),
        ("-extend-source -qopenmp", {"line_length": 132, "openmp": True}),
        ("-mp=multicore", {"openmp": True}),
        ("-fopenmp -fno-openmp -fopenacc -fno-openacc", {}),
        ("-fopenmp-simd", {"openmp": True, "undefines": ("_OPENMP", "_REENTRANT")}),
        ("-fopenmp-simd -fopenmp", {"openmp": True}),
        ("-fopenacc", {"defines": ("_OPENACC=201711", "_REENTRANT")}),
        ("-fno-automatic", {"saves_locals": True}),
        ("-save -auto", {}),
        ("-fdefault-real-8", {"real_kind": 8, "double_kind": 16}),
        ("-fdefault-double-8 -fdefault-real-8", {"real_kind": 8}),
        ("-fdefault-integer-8", {"integer_kind": 8}),
        ("-r8 -i8", {"real_kind": 8, "integer_kind": 8}),
        ("-real-size 64 -double-size 128", {"real_kind": 8, "double_kind": 16}),
    ],
)
def test_flags(flags, expected):
    found = table({"directory": "..", "file": "a.f", "command": f"fc {flags} a.f"})
    assert found == {"a.f": ReadOptions(**expected)}


def test_response_files():
    entry = {"directory": ".", "file": "../a.f", "command": "gfortran @flags.rsp"}
    with pytest.raises(SourceError, match="cannot read this response file"):
        table(entry)
    Path("build/flags.rsp").write_text("-DA\n-I../inc\n")
    assert table(entry) == {"a.f": ReadOptions(("inc",), ("A",))}
    Path("build/flags.rsp").write_text("@flags.rsp")
    with pytest.raises(SourceError, match="names itself"):
        table(entry)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[\n{"file" 1}]', r"json:2:9: error: this is not JSON"),
        ("{}", "a JSON list of objects"),
        ("[" * 5000, "a JSON list of objects"),
        ('[{"command": "fc"}]', 'entry 1 cannot be used: it has no string "file"'),
        ('[{"file": "a.f"}]', 'it has no string "command"'),
        ('[{"file": "a.f", "arguments": [1]}]', "not a list of strings"),
        ('[{"file": "a.f", "command": "fc \'x"}]', "No closing quotation"),
    ],
    ids=range(7),
)
def test_a_bad_database_is_one_clear_error(text, message):
    DATABASE.write_text(text)
    with pytest.raises(SourceError, match=message):
        read_compile_commands(DATABASE)


def test_a_missing_database_or_a_folder():
    with pytest.raises(SourceError, match="cannot read this compilation database"):
        read_compile_commands(DATABASE)
    with pytest.raises(SourceError, match="this is a folder"):
        read_compile_commands(DATABASE.parent)


def test_the_users_flags_win_or_add():
    build = ReadOptions(("b", "u"), ("A=1", "B"), "fixed", 132, True, True, 8, 8, 16, ("C", "D"))
    assert merge_options(build, ReadOptions()) == build
    user = ReadOptions(("u",), ("A=2", "C"), "free", 0, False, real_kind=16)
    assert merge_options(build, user) == ReadOptions(
        ("u", "b"), ("B", "A=2", "C"), "free", 0, False, True, 8, 16, 16, ("D",)
    )


def test_an_entry_is_found_through_links():
    os.mkdir("real")
    os.symlink("real", "theirs")
    os.symlink("real", "mine")
    found = table({"directory": "..", "file": "theirs/a.f", "command": "fc -DA"})
    flags = ReadOptions(defines=("B",))
    assert options_for("mine/a.f", found, flags).defines == ("A", "B")
    assert options_for("mine/other.f", found, flags) == flags
