import subprocess

import pytest

from factran.codegen.diff import unified_diff
from factran.codegen.edits import Edit, Position, apply_edits, insert_after, insert_before
from factran.codegen.source import SourceFile
from factran.codegen.writing import write_in_place, write_tree
from factran.store.errors import FactranError

EDITED = {
    "plain": (b"a\nb\n", b"a\nnew\nb\nend\n"),
    "crlf": (b"a\r\nb\r\n", b"a\r\nnew\r\nb\r\nend\r\n"),
    "no final newline": (b"a\nb", b"a\nnew\nb\nend"),
    "ctrl-z": (b"a\nb\n\x1a", b"a\nnew\nb\nend\n\x1a"),
    "latin-1 and a form feed": (b"\xe9\x0c\nb\n", b"\xe9\x0c\nnew\nb\nend\n"),
    'a "mark"': (b"\xef\xbb\xbfa\nb\n", b"\xef\xbb\xbfa\nnew\nb\nend\n"),
}
SOURCES = {name: SourceFile(name, old) for name, (old, _) in EDITED.items()}
CHANGED = {name: new for name, (_, new) in EDITED.items()}


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


@pytest.fixture
def root(tree):
    return tree.write({name: source.data for name, source in SOURCES.items()}).folder


def test_untouched_bytes_stay():
    edits = [
        e for n in SOURCES for e in (insert_after(n, 2, ["end"]), insert_before(n, 2, ["new"]))
    ]

    assert apply_edits(SOURCES, edits) == CHANGED


def test_the_encoding_stays():
    source = SourceFile("wide", "a\n".encode("utf-16"))

    changed = apply_edits({"wide": source}, [insert_after("wide", 1, ["b"])])

    assert changed == {"wide": "a\nb\n".encode("utf-16")}


def test_overlapping_edits_are_an_error():
    edits = [Edit("plain", Position(1), Position(2, 2), ""), insert_before("plain", 2, ["x"])]

    with pytest.raises(FactranError, match="overlap"):
        apply_edits(SOURCES, edits)


@pytest.mark.parametrize("tool", [["git", "apply"], ["patch", "-p1", "--binary"]])
def test_the_diff_applies(root, tool):
    subprocess.run(tool, cwd=root, input=unified_diff(SOURCES, CHANGED), check=True)

    assert files(root) == CHANGED


def test_in_place_writes_nothing_if_any_source_has_changed(root, tmp_path):
    (root / "crlf").write_bytes(b"edited since")
    before = files(root)

    with pytest.raises(FactranError, match="has changed"):
        write_in_place(root, SOURCES, {"plain": b"new"}, tmp_path)

    assert files(root) == before


def test_in_place_keeps_modes_and_links(root, tmp_path):
    (root / "plain").rename(root / "real")
    (root / "plain").symlink_to("real")
    (root / "real").chmod(0o750)

    write_in_place(root, SOURCES, CHANGED, tmp_path)

    assert files(root) == CHANGED | {"real": CHANGED["plain"]}
    assert (root / "plain").is_symlink()
    assert (root / "real").stat().st_mode & 0o777 == 0o750


def test_a_link_in_the_output_folder_does_not_lead_out_of_it(tree, root, make_tree):
    tree.write({"sub/Makefile": "all:", "stale.o": "", ".git/HEAD": ""})
    out, elsewhere = make_tree().folder, make_tree().write({"victim": "safe"}).folder
    (out / "sub").symlink_to(elsewhere)
    (out / "plain").symlink_to(elsewhere / "victim")

    write_tree(root, SOURCES, CHANGED, out, skipped=[])

    assert files(elsewhere) == {"victim": b"safe"}
    assert files(out) == CHANGED | {"sub/Makefile": b"all:"}
