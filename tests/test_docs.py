"""The README, the manual and the examples do what they show.

Each page's fenced blocks are followed in order, in a fresh folder that holds `examples/`. A block
is written to a file if its first line is a comment that names one, or if its fence has `file=NAME`.
`console` blocks are run and their output compared, and `pycon` blocks are doctests.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest
import typer

from factran import FactranError
from factran.application import application
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.rule_file import read_rule_file

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EVERY_PAGE = [*PAGES, *sorted(ROOT.glob("docs/*/*.md"))]
# Threads that spin would hold up the tests beside this one.
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "OMP_WAIT_POLICY": "passive",
}

BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_COMMENT = re.compile(r"(?:!|C|//|%|#) +([\w./-]+\.\w+)\n")
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
QUOTED = re.compile(r"""'[^']*'|"[^"$`\\]*\"""")


@pytest.fixture
def checkout(tree):
    """A folder that has the examples where the checkout has them."""
    files = (path for path in (ROOT / "examples").rglob("*") if path.is_file())
    names = (path.relative_to(ROOT) for path in files)
    tree.write({name: (ROOT / name).read_bytes() for name in names if ".factran" not in name.parts})
    return tree


def is_shown(shown, printed):
    """A line `...` stands for any lines, and `...` within a line for any text."""
    lines = (
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in map(str.rstrip, shown.splitlines())
    )
    return bool(re.fullmatch("".join(lines), re.sub(r" +$", "", printed, flags=re.MULTILINE)))


class Reader:
    """Does what a page's blocks show, in order."""

    def __init__(self, tree):
        self.tree = tree
        self.variables = {}

    def follow(self, text):
        for language, name, body in BLOCK.findall(text):
            comment = FILE_COMMENT.match(body)
            if name or (comment and language not in ("sh", "console", "pycon")):
                self.tree.write({name or comment[1]: body})
            elif language in ("console", "pycon", "python", "prolog", "sh"):
                with chdir(self.tree.folder):
                    getattr(self, language)(body)

    def console(self, body):
        assert body.startswith("$ ")
        for command, shown in COMMAND.findall(body):
            if command.startswith("cd "):
                self.tree = type(self.tree)((self.tree.folder / command[3:]).resolve(strict=True))
                continue
            done = self.execute(command.replace("\\\n", ""))
            printed = done.stderr + done.stdout
            assert is_shown(shown, printed), f"it prints:\n$ {command}\n{printed}"
            assert done.returncode in (0, 1) or "error" in shown, done.stderr

    def execute(self, command):
        if command.startswith("factran ") and not re.search(r"[|&;<>*$`]", QUOTED.sub("", command)):
            return self.tree.command(*shlex.split(command, comments=True)[1:])
        options = {"cwd": self.tree.folder, "env": ENVIRONMENT, "stdin": subprocess.DEVNULL}
        return subprocess.run(["bash", "-c", command], capture_output=True, text=True, **options)

    def pycon(self, body):
        test = doctest.DocTestParser().get_doctest(body, self.variables, "page", None, 0)
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        runner.run(test, out=report.append, clear_globs=False)
        self.variables = test.globs
        assert test.examples
        assert not report, "".join(report)

    def python(self, body):
        exec(body, self.variables)

    def prolog(self, body):
        """A whole program must load. An excerpt has no output."""
        if re.search(r"^\.output", body, re.MULTILINE):
            self.tree.write({"unnamed.dl": body})
            assert read_rule_file(Path("unnamed.dl"), load_library()).program

    def sh(self, body):
        """These name the user's own files, so only their commands and options are checked."""
        for line in re.findall(r"^factran ((?:.*\\\n)*.*)", body, re.MULTILINE):
            words = re.split(r"[|&;<>#]", QUOTED.sub("x", line))[0].split()
            command = typer.main.get_command(application(words[0]))
            while words and hasattr(command, "commands") and not words[0].startswith("-"):
                command = command.commands[words.pop(0)]
            known = {"--help", *(flag for each in command.params for flag in each.opts)}
            flags = re.findall(r"(?<!\S)(--[\w-]+|-[A-Za-z])", " ".join(words))
            assert set(flags) <= known, line


@pytest.mark.parametrize(
    "page", [each for each in EVERY_PAGE if "```" in each.read_text()], ids=lambda page: page.stem
)
def test_the_examples(checkout, page):
    Reader(checkout).follow(page.read_text())


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ factran analyze examples/basin\n9 files, ...",
        "console\n$ echo one; echo two\none",
        "console\n$ factran query\n...",
        "pycon\n>>> 1 + 1\n3",
        "prolog\n.output missing",
        "sh\nfactran loops src/ --no-such-option",
        "sh\nfactran transform no-such-transformation",
    ],
)
def test_a_wrong_example_is_noticed(checkout, block):
    with pytest.raises((AssertionError, KeyError, FactranError)):
        Reader(checkout).follow(f"```{block}\n```\n")


def test_links_lead_somewhere():
    def exists(page, target):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        if not anchor or not path.exists():
            return path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
        return anchor in {re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings}

    links = [
        (p, to) for p in EVERY_PAGE for to in re.findall(r"\]\((?!http)([^) ]+)\)", p.read_text())
    ]

    assert links
    assert [(page.name, to) for page, to in links if not exists(page, to)] == []


def test_every_page_command_and_option_of_analyze_is_listed():
    readme, manual = PAGES[0].read_text(), (ROOT / "docs/commands.md").read_text()
    commands = typer.main.get_command(application()).commands
    flags = [flag for each in commands["analyze"].params for flag in each.opts if flag[0] == "-"]

    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    assert [name for name in (*commands, *flags) if f"`{name}" not in manual] == []


def test_the_demo(checkout):
    demo = ["bash", checkout.folder / "examples/demo"]

    done = subprocess.run(demo, env=ENVIRONMENT, capture_output=True, text=True)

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
