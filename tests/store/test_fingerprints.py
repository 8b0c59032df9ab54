"""An update keeps each fingerprint at what a fresh database has."""

import pytest

from factran.store import tables
from factran.store.database import Database


def fingerprints(tree):
    tree.analyze()
    with Database(tree.database) as database:
        return database.fingerprints


@pytest.mark.parametrize("few", [0, 10**6], ids=["many parts", "few parts"])
def test_rows_that_come_and_go(make_tree, monkeypatch, few):
    monkeypatch.setattr(tables, "_FEW_PARTS", few)
    kept = {"s.f90": "subroutine s(a)\ncall t(a)\nend\n"}
    old = {"t.f90": "subroutine t(x)\ncommon /c/ y\nend\n"}
    new = {"t.f90": "subroutine t(x)\ndo i = 1, 2\nx = i\nend do\nend\n"}
    tree = make_tree()

    before, after = fingerprints(tree.write(kept | old)), fingerprints(tree.write(new))

    assert after == fingerprints(make_tree().write(kept | new))
    assert after["loop"] != before["loop"] == after["common_piece"] == "0-0"
    assert after["site"] == before["site"]
