"""The pages on loops and symbolic values show what their examples print."""

import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize("page", ["loops.md", "symbolic.md"])
def test_the_examples(tree, page):
    text = (DOCS / page).read_text()
    sources = re.findall(r"```fortran\n(! (\S+)\n.*?)```", text, re.DOTALL)
    tree.write({name: source for source, name in sources})
    shown = "".join(re.findall(r"```console\n(.*?)```", text, re.DOTALL))
    commands = re.findall(r"^\$ factran (.*)", shown, re.MULTILINE)

    results = [(line, tree.command(*shlex.split(line))) for line in commands]

    assert commands
    assert "".join(f"$ factran {line}\n{r.stdout}" for line, r in results) == shown
