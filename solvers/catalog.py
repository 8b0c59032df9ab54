"""The solvers: Python code that reads relations and writes relations.

A rule file declares what a solver writes as an `.input`. Each solver package has a `manifest.py`,
whose `SOLVERS` name the relations that it reads and writes.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from hashlib import blake2b
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from factran.solvers.solver import Solver
from factran.store.database import Database
from factran.store.heap import deep_and_fast

Row = tuple[str | int, ...]
Read = Callable[[str], Iterable[tuple[Any, ...]]]
"""Gives the rows of one of a solver's inputs, in no particular order."""

Work = TypeVar("Work")

_FOLDER = Path(__file__).parent
_IMPORTED = re.compile(rb"^ *(?:from|import) factran\.solvers\.(\w+)", re.MULTILINE)

SOLVERS: tuple[Solver, ...] = tuple(
    solver
    for manifest in sorted(_FOLDER.glob("*/manifest.py"))
    for solver in import_module(f"factran.solvers.{manifest.parent.name}.manifest").SOLVERS
)
SOLVER_OF = {name: solver for solver in SOLVERS for name in solver.outputs if not solver.fed}
FED_SOLVER_OF = {name: solver for solver in SOLVERS for name in solver.outputs if solver.fed}


def by_products(relation: str) -> list[str]:
    """What a solver finds at no further cost: its other relations of the same component."""
    component, dot, _ = relation.partition(".")
    outputs = SOLVER_OF[relation].outputs if dot and relation in SOLVER_OF else ()
    return [name for name in outputs if name.startswith(component + dot) and name != relation]


class Shared:
    """Work that several relations have in common, done once for each database."""

    _last_to_solve = 0

    def __init__(self, read: Read, database: Database | None = None) -> None:
        self.read = read
        self.database = database
        self._done: dict[Callable[..., Any], Any] = {}

    def get(self, make: Callable[["Shared"], Work]) -> Work:
        if make not in self._done:
            self._done[make] = make(self)
        work: Work = self._done[make]
        return work

    def solve(self, relation: str) -> list[Row]:
        # Symbolic values are interned process-wide, and work on another database forgets them.
        if Shared._last_to_solve != id(self):
            self._done.clear()
        Shared._last_to_solve = id(self)
        solver = SOLVER_OF.get(relation) or FED_SOLVER_OF[relation.rpartition(".")[2]]
        with deep_and_fast(keeps_objects=True):
            return list(import_module(solver.module).solve(relation, self))


def code_digest(relation: str) -> str:
    """Of the code behind a solver's relation, so that what other code made is not reused."""
    return _package_digest(SOLVER_OF[relation].module.split(".")[2])


@cache
def _package_digest(package: str) -> str:
    """Of a package, and of those beside it that it imports."""
    state, names = blake2b(digest_size=16), [package]
    for name in names:
        state.update(code := _code(name))
        names += sorted({each.decode() for each in _IMPORTED.findall(code)}.difference(names))
    return state.hexdigest()


@cache
def _code(name: str) -> bytes:
    paths = sorted((_FOLDER / name).rglob("*.py")) or _FOLDER.glob(f"{name}.py")
    return b"".join(path.read_bytes() for path in paths)
