import shutil
from contextlib import chdir

import pytest

from factran.extract.analyze import Request, analyze
from factran.progress import TerminalProgress
from factran.solvers.datalog.evaluator import Evaluator
from factran.solvers.datalog.library import fact_schema, load_library
from factran.solvers.datalog.query import answer_query, read_query
from factran.store.database import Database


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
        run = self.evaluator.connection.execute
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
