"""Factran: a declarative whole-program analyzer and optimizer for Fortran.

`analyze` reads sources into a `Database`, and `open` opens one that is already there. Only the
names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from factran.api.database import Database, analyze, open
    from factran.api.results import Answers, Row, Table
    from factran.api.transforming import Transformation
    from factran.solvers.proofs.prover import Proof, Prover
    from factran.store.errors import FactranError
    from factran.workbench.derivations import Explanation

__all__ = [
    "Answers",
    "Database",
    "Explanation",
    "FactranError",
    "Proof",
    "Prover",
    "Row",
    "Table",
    "Transformation",
    "analyze",
    "open",
]

# Every command imports this file, so each name is imported only when it is first used.
_HOMES = {
    "Answers": "api.results",
    "Database": "api.database",
    "Explanation": "workbench.derivations",
    "FactranError": "store.errors",
    "Proof": "solvers.proofs.prover",
    "Prover": "solvers.proofs.prover",
    "Row": "api.results",
    "Table": "api.results",
    "Transformation": "api.transforming",
    "analyze": "api.database",
    "open": "api.database",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'factran' has no attribute '{name}'")
        return getattr(import_module(f"factran.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
