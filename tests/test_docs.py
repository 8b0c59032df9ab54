"""The README, the manual and the examples do what they show."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from factran import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def checkout(tree):
    """A folder that has the examples where the checkout has them."""
    files = (path for path in (ROOT / "examples").rglob("*") if path.is_file())
    tree.write({path.relative_to(ROOT): path.read_bytes() for path in files})
    return tree


@pytest.mark.parametrize("page", ["README.md", "docs/commands.md"])
def test_the_console_examples(checkout, page):
    shown = "".join(re.findall(r"```console\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    commands = re.findall(r"^\$ factran (.*)", shown, re.MULTILINE)

    results = [(line, checkout.command(*shlex.split(line))) for line in commands]

    assert commands
    assert "".join(f"$ factran {line}\n{r.stderr}{r.stdout}" for line, r in results) == shown


def test_links_lead_somewhere():
    def exists(page, target):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        if not anchor or not path.exists():
            return path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
        return anchor in {re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings}

    links = [(p, to) for p in PAGES for to in re.findall(r"\]\((?!http)([^) ]+)\)", p.read_text())]

    assert links
    assert [(page.name, to) for page, to in links if not exists(page, to)] == []


def test_every_page_command_and_option_of_analyze_is_listed():
    readme, manual = PAGES[0].read_text(), (ROOT / "docs/commands.md").read_text()
    commands = typer.main.get_command(cli.app).commands
    flags = [flag for each in commands["analyze"].params for flag in each.opts if flag[0] == "-"]

    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    assert [name for name in (*commands, *flags) if f"`{name}" not in manual] == []


def test_the_demo(checkout):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    demo = ["bash", checkout.folder / "examples/demo"]
    # Threads that spin would hold up the tests beside this one.
    env = os.environ | {"PATH": path, "OMP_WAIT_POLICY": "passive"}

    done = subprocess.run(demo, env=env, capture_output=True, text=True)

    assert (done.returncode, done.stderr) == (0, "")
    assert "surfaces::column\nsurfaces::mound\n" in done.stdout
    assert "(0 rows)" not in done.stdout
    assert re.search(r"\nSame: .*\nSpeed-up: ", done.stdout)


def test_the_relation_reference_is_current(tree):
    generated = tree.command("schema", "--format", "markdown").stdout

    assert generated == (ROOT / "docs/relations.md").read_text()


def test_the_example_program_passes_its_own_checks(checkout):
    make = ["make", "-C", checkout.folder / "examples/basin", "run"]

    done = subprocess.run(make, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert done.stdout.count(": yes") == 3
