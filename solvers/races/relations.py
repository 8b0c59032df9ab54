"""The evidence of races as relations."""

from collections.abc import Iterable

from factran.solvers.catalog import Row, Shared
from factran.solvers.races.manifest import QUESTIONS


def solve(relation: str, shared: Shared) -> Iterable[Row]:
    """Without a question, not even the array solver's libraries are loaded."""
    if not any(list(shared.read(each)) for each in QUESTIONS):
        return []
    from factran.solvers.races.evidence import Evidence

    return shared.get(Evidence).rows[relation.partition(".")[2]]
