"""The commands by which other tools read the same files."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from factran.execution import building
from factran.store.database import Database

_JUDGE_LOOPS = """\
from psyclone.psyir.nodes import Loop

def trans(psyir):
    for loop in psyir.walk(Loop):
        loop.independent_iterations()
"""


def in_module_order(database: Path) -> list[str]:
    """The source files, each after those whose modules it uses."""
    with Database(database) as made:
        files = made.connection.execute("FROM facts.source_file ORDER BY file").fetchall()
        return building.in_module_order([file for file, *_ in files], made)


def _options(arguments: Sequence[str], flags: tuple[str, ...]) -> list[str]:
    """Those of `factran analyze` that a peer takes too."""
    pairs = zip(arguments, [*arguments[1:], ""], strict=True)
    return [word + after * (word in flags) for word, after in pairs if word.startswith(flags)]


def gfortran_commands(
    command: str, files: Sequence[str], arguments: Sequence[str], scratch: Path
) -> list[list[str]]:
    options = ["-fsyntax-only", "-w", "-std=legacy", f"-J{scratch}"]
    options += _options(arguments, ("-I", "-D"))
    return [[*shlex.split(command), *options, file] for file in files]


def psyclone_commands(
    command: str, files: Sequence[str], arguments: Sequence[str], scratch: Path
) -> list[list[str]]:
    """It takes a file at a time. It is asked whether each loop's iterations are independent."""
    script = scratch / "judge_loops.py"
    script.write_text(_JUDGE_LOOPS)
    options = ["-s", str(script), "-o", str(scratch / "written.f90"), *_options(arguments, ("-I",))]
    return [[*shlex.split(command), *options, f"-I{Path(file).parent}", file] for file in files]
