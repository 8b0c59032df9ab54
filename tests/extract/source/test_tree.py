import os
from pathlib import Path

import pytest

from factran.extract.source.tree import find_sources
from factran.store.errors import SourceError

ALL = ["a.f", "my lib/B.F90", "src/OLD/c.f", "src/OLD/deep/d.for", "src/e.f90", "src/older.f"]


@pytest.fixture(autouse=True)
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [*ALL, "src/x.h", "src/._e.f90", ".git/y.f", "docs/notes.txt"]:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()


def test_folders_are_walked_without_hidden_ones():
    assert find_sources(["."], []) == ALL


def test_names_are_normalized_and_distinct(tmp_path, monkeypatch):
    paths = ["./src/OLD/", str(tmp_path / "a.f"), "src/../a.f", "src/OLD/c.f"]
    assert find_sources(paths, []) == ["a.f", "src/OLD/c.f", "src/OLD/deep/d.for"]
    monkeypatch.chdir("src/OLD")
    assert find_sources([".."], []) == ["../e.f90", "../older.f", "c.f", "deep/d.for"]


def test_what_is_named_is_taken():
    assert find_sources(["src/x.h", ".git"], []) == [".git/y.f", "src/x.h"]


def test_links_are_followed_once_and_pipes_never():
    os.symlink("..", "src/OLD/loop")
    os.symlink("src", "alias")
    os.symlink("a.f", "0.f")
    os.symlink("self", "self")
    os.mkfifo("pipe.f")
    assert find_sources(["."], []) == ALL
    assert find_sources(["alias"], ["OLD"]) == ["alias/e.f90", "alias/older.f"]


@pytest.mark.parametrize(
    ("glob", "gone"),
    [
        *[(glob, ALL[2:4]) for glob in ("OLD", "OLD/", "*/OLD/*", "**/OLD/**", "./src/OLD")],
        ("*/src/*", ALL[2:]),
        ("*.f90", ["src/e.f90"]),
        ("deep/d.for", ["src/OLD/deep/d.for"]),
        ("?.f", ["a.f", "src/OLD/c.f"]),
        ("./OLD", []),
        (".*", []),
    ],
)
def test_excludes(glob, gone):
    assert find_sources(["."], [glob]) == [name for name in ALL if name not in gone]


def test_excludes_may_be_absolute_and_apply_to_named_files(tmp_path):
    assert find_sources(["a.f", "src/e.f90"], [str(tmp_path / "src")]) == ["a.f"]


@pytest.mark.parametrize(
    ("paths", "excludes", "message"),
    [
        (["src", "gone"], [], "gone: error: no such file or folder"),
        (["docs"], [], "there are no Fortran files in docs"),
        (["src"], ["*"], "every Fortran file in src is excluded"),
    ],
)
def test_nothing_to_read_is_an_error(paths, excludes, message):
    with pytest.raises(SourceError, match=message) as error:
        find_sources(paths, excludes)
    assert error.value.remedy
