import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).parent / "programs"
SOURCES = (".f", ".f90", ".F90")
# A dummy argument with this name reports the mapping that it is given.
TRACE = "        if (cells(current(id))%name == 'probe') print '(a)', trim(found)\n"


@dataclass(frozen=True)
class Run:
    output: str
    status: int
    remaps: int | None
    errors: str


class Hpf:
    """A tree of HPF sources, to be transformed, built with plain gfortran and run."""

    def __init__(self, make_tree, tree):
        self._make_tree, self.tree = make_tree, tree
        self.account = ""

    def placed(self, *options):
        out = self._make_tree()
        paths = [] if self.tree.database.exists() else ["."]
        done = self.tree.command("transform", "place-remaps", *paths, "--out", out.folder, *options)
        assert done.returncode == 0, done.stderr
        result = Hpf(self._make_tree, out)
        result.account = done.stdout
        return result

    def runnable(self, level, *options):
        return self.placed("--level", level, "--runnable", *options)

    @property
    def texts(self):
        files = (path for path in self.tree.folder.iterdir() if path.suffix in (*SOURCES, ".h"))
        return {path.name: path.read_bytes().decode() for path in sorted(files)}

    def run(self, *arguments):
        """Files are compiled in the order of their names."""
        folder = self.tree.folder
        binary = folder.with_suffix(".out")
        if not binary.exists():
            mark = "        if (found == due) return\n"
            names = [name for name in self.texts if name.endswith(SOURCES)]
            for name in names:
                (folder / name).write_bytes(self.texts[name].replace(mark, TRACE + mark).encode())
            build = ["gfortran", "-w", *names, "-o", binary]
            built = subprocess.run(build, cwd=folder, capture_output=True)
            assert built.returncode == 0, built.stderr.decode()
        command = [binary, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        count = re.search(r"^remaps executed: (\d+)$", done.stderr, re.MULTILINE)
        return Run(done.stdout, done.returncode, count and int(count[1]), done.stderr)


@pytest.fixture
def hpf(make_tree):
    """Takes the files' texts, or the path from programs/ of a file or folder."""

    def make(files):
        tree = make_tree()
        filled = tree.write(files) if isinstance(files, dict) else tree.copy(PROGRAMS / files)
        return Hpf(make_tree, filled)

    return make
