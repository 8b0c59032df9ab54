import codecs

import pytest

from tests.codegen.copying.judging import program, run, transformed

FLAGS = ("-fopenmp",)
SMALL = "call s(1)\nend\nsubroutine s(k) ! caf\xe9\nif (k > 0) print *, k\nend"


def test_one_transformation_after_another(make_tree):
    files = program("hazards.f90")
    tree = make_tree().write(files)
    expected, counts = run(tree, files, *FLAGS), {}

    for name, options in (("embed", {}), ("avoid-copies", {"threshold": 0}), ("clone", {})):
        outcome, changed = transformed(tree, name, **options)
        counts[name] = len(outcome.changed), len(outcome.declined)

        assert run(tree.write(changed), files, *FLAGS) == expected, name
    assert counts == {"embed": (0, 2), "avoid-copies": (4, 0), "clone": (8, 1)}


@pytest.mark.parametrize(
    ("mark", "encoding"), [(b"", "latin-1"), (codecs.BOM_UTF8, "utf-8"), (b"\xff\xfe", "utf-16-le")]
)
def test_a_copy_at_the_end_of_a_file_keeps_its_encoding(tree, mark, encoding):
    _, changed = transformed(tree.write({"a.f90": mark + SMALL.encode(encoding)}), "clone")

    assert changed["a.f90"] == mark + (
        SMALL.replace("call s", "call s_k1") + "\n\nsubroutine s_k1(k) ! caf\xe9\n"
        "! factran: clone of s for k = 1\nprint *, k\nend"
    ).encode(encoding)
