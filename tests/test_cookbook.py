"""Each rule file of the cookbook has a test that passes, and is on the cookbook's page."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "rules", sorted(ROOT.glob("examples/cookbook/*.dl")), ids=lambda path: path.stem
)
def test_a_recipe(tree, rules):
    result = tree.command("test", rules.with_suffix(".expected"))

    assert result.stdout.endswith("\n1 passed\n"), result.stdout + result.stderr
    assert f"(../examples/cookbook/{rules.name})" in (ROOT / "docs/cookbook.md").read_text()
