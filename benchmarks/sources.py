"""The arguments that name a source tree, and the `factran` commands that read it."""

import argparse
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from factran.store.database import CACHE_FOLDER

FACTRAN = (sys.executable, "-P", "-c", "from factran.cli import main; main()")
"""Without -P, a checkout in the current folder would hide the installed package."""


@dataclass(frozen=True)
class Sources:
    root: Path
    arguments: Sequence[str]
    """Those of `factran analyze`, which runs in `root`."""

    def analyze_command(self, database: Path) -> list[str]:
        return [*FACTRAN, "analyze", *self.arguments, "--db", str(database), "--format", "json"]


def count_command(relations: Sequence[str], database: Path) -> list[str]:
    """Counting derives every row, and leaves out the time to print them."""
    counts = ", ".join(f'(SELECT count(*) FROM "{name}") AS "{name}"' for name in relations)
    options = ["--db", str(database), "--format", "json"]
    return [*FACTRAN, "query", "--sql", f"SELECT {counts}", *options]


def forget_relations(database: Path) -> None:
    shutil.rmtree(database / CACHE_FOLDER, ignore_errors=True)


def command_line(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("root", type=Path, metavar="ROOT", help="where `factran analyze` runs")
    parser.add_argument(
        "arguments",
        nargs=argparse.REMAINDER,
        metavar="...",
        help="its paths and options; by default all of ROOT",
    )
    return parser


def named_sources(parser: argparse.ArgumentParser, options: argparse.Namespace) -> Sources:
    if not options.root.is_dir():
        parser.error(f"{options.root} is not a folder")
    return Sources(options.root.resolve(), options.arguments or ["."])


@contextmanager
def analyzed(sources: Sources) -> Iterator[Path]:
    """A scratch database of the sources."""
    with TemporaryDirectory() as folder:
        database = Path(folder)
        done = subprocess.run(
            sources.analyze_command(database), cwd=sources.root, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        print(summary_line(done.stdout), flush=True)
        yield database


def summary_line(output: str) -> str:
    summary = json.loads(output)
    names = ("files", "procedures", "statements", "unparsed")
    return ", ".join(f"{summary[name]:,} {name}" for name in names)
