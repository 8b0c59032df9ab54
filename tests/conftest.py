import os
import shutil
import signal
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from unittest.mock import patch

import pytest

from factran import cli
from factran.extract.analyze import Request, analyze
from factran.progress import TerminalProgress
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.fact_schema import fact_schema
from factran.solvers.datalog.library import load_library
from factran.solvers.datalog.query import answer_query, read_query
from factran.store.database import Database

# A shell starts a background job with Ctrl-C ignored, which the tested programs would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Tree:
    """A folder of sources with its database."""

    def __init__(self, folder):
        self.folder = folder
        self.database = folder / ".factran"
        self._evaluator = None

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self

    def copy(self, source):
        if source.is_dir():
            shutil.copytree(source, self.folder, dirs_exist_ok=True)
        else:
            shutil.copy(source, self.folder)
        return self

    def analyze(self, paths=(".",), **options):
        self.close()
        with chdir(self.folder):
            request = Request(paths, **options)
            return analyze(request, self.database, fact_schema(), TerminalProgress(None))

    def command(self, *arguments):
        """Run `factran ARGUMENTS` in the folder, in this process."""
        self.close()
        out, err = StringIO(), StringIO()
        with (
            chdir(self.folder),
            patch.object(sys, "argv", ["factran", *map(os.fspath, arguments)]),
            redirect_stdout(out),
            redirect_stderr(err),
            pytest.raises(SystemExit) as ending,
        ):
            cli.main()
        status = ending.value.code or 0
        return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())

    def start(self, *arguments, prelude="", **options):
        """Start `factran ARGUMENTS` as a process, which first runs the Python code `prelude`."""
        self.close()
        script = f"{prelude}\nfrom factran.cli import main\nmain()"
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(
            [sys.executable, "-c", script, *arguments], cwd=self.folder, **streams | options
        )

    @property
    def evaluator(self):
        if self._evaluator is None:
            self._open = Database(self.database)
            self._evaluator = Evaluator(load_library(), self._open)
        return self._evaluator

    def query(self, body):
        return list(answer_query(read_query(body, self.evaluator.library), self.evaluator).rows)

    def facts(self):
        """The sorted rows of every extracted relation."""
        run = self.evaluator.session.connection.execute
        return {name: run(f'FROM facts."{name}" ORDER BY ALL').fetchall() for name in fact_schema()}

    def close(self):
        if self._evaluator:
            self._open.close()
            self._evaluator = None


@pytest.fixture
def make_tree(tmp_path):
    trees = []

    def make():
        folder = tmp_path / f"tree{len(trees)}"
        folder.mkdir()
        trees.append(Tree(folder))
        return trees[-1]

    yield make
    for tree in trees:
        tree.close()


@pytest.fixture
def tree(make_tree):
    return make_tree()
