"""The solvers: Python code that reads relations and writes relations.

A rule file declares what a solver writes as an `.input`. Each solver's module has a function
`solve(relation, shared)` that gives the rows, and is imported only when one is needed.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from hashlib import blake2b
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from factran.store.heap import deep_and_fast

Row = tuple[str | int, ...]
Read = Callable[[str], Iterable[tuple[Any, ...]]]
"""Gives the rows of one of a solver's inputs, in no particular order."""

Work = TypeVar("Work")


@dataclass(frozen=True)
class Solver:
    module: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_PROGRAM = _names(
    """access ambiguous_site argument associated attribute call_site call_target character_length
    construct_part dummy expression_node flow flow_ends has_component host initial_value
    integer_constant loosely_placed lower_bound nested_in procedure procedure_attribute result shape
    site statement storage storage_range unknown_call upper_bound variable variable_type"""
)
_SYMBOLIC = _PROGRAM + _names(
    "first_value permanent_value open_entry shared_input tracked_dmod written_aside"
)
_SECTIONS = _SYMBOLIC + _names(
    """array_live_on_return entangled examined gkill global guse holds_pointer loop_directive
    opaque_argument overlaps place_touches possible_sharing summary_touches update_access
    written_as"""
)
_EVIDENCE = _names(
    """conflicting dependence hindrance independent_if passed_value private_if relied_on tested
    trait unexamined updated_by"""
)

SOLVERS = (
    Solver(
        "factran.solvers.symbolic.relations",
        _SYMBOLIC,
        _names(
            """calling_context constant contexts_merged entry_range induction_variable
            linear_relation path_condition return_value symbolic_value trip_count value_range"""
        ),
    ),
    Solver(
        "factran.solvers.sections.relations",
        _SECTIONS,
        tuple(f"{scope}.{name}" for scope in ("whole", "local") for name in _EVIDENCE)
        + _names("iteration_section loop_section procedure_section"),
    ),
    Solver(
        "factran.solvers.races.directives",
        _names(
            """directed_part directed_spelling directed_statement directive directive_precedes
            lock_call"""
        ),
        tuple(f"parsed.{n}" for n in _names("clause construct covers governs inside spelled")),
    ),
    Solver(
        "factran.solvers.races.relations",
        _SECTIONS
        + _names(
            "asked.blank asked.lanes asked.reduced asked.suspect sharing.own_copy threads.guard"
        ),
        tuple(
            f"races.{name}"
            for name in _names("independent_if race racing_access trait unset_read updated_by")
        ),
    ),
    Solver(
        "factran.solvers.openmp.estimates",
        _SECTIONS,
        tuple(
            f"estimated.{name}" for name in _names("always_entered closed_form cost factor uneven")
        ),
    ),
    Solver(
        "factran.solvers.openmp.written",
        (*_SYMBOLIC, "directive", "statement_text"),
        _names("written.listed_in written.role written.size"),
    ),
)
SOLVER_OF = {relation: solver for solver in SOLVERS for relation in solver.outputs}


def by_products(relation: str) -> list[str]:
    """What a solver finds at no further cost: its other relations of the same component."""
    component, dot, _ = relation.partition(".")
    outputs = SOLVER_OF[relation].outputs if dot else ()
    return [name for name in outputs if name.startswith(component + dot) and name != relation]


class Shared:
    """Work that several relations have in common, done once for each database."""

    def __init__(self, read: Read) -> None:
        self.read = read
        self._done: dict[Callable[..., Any], Any] = {}

    def get(self, make: Callable[["Shared"], Work]) -> Work:
        if make not in self._done:
            self._done[make] = make(self)
        work: Work = self._done[make]
        return work

    def solve(self, relation: str) -> list[Row]:
        with deep_and_fast(keeps_objects=True):
            return list(import_module(SOLVER_OF[relation].module).solve(relation, self))


@cache
def code_digest() -> str:
    """Results that other code made are not reused."""
    paths = sorted(
        path for path in Path(__file__).parent.rglob("*.py") if path.parent.name != "datalog"
    )
    return blake2b(b"".join(path.read_bytes() for path in paths), digest_size=16).hexdigest()
