"""Tells the user where a choice rests on static estimates, and not on a profile."""

from collections.abc import Collection, Iterable

from factran.solvers.datalog.evaluator import Evaluator

_NAMED = 3


def estimates_advice(evaluator: Evaluator, procedures: Iterable[str] | None = None) -> list[str]:
    """Lines about the `procedures` whose frequencies mattered, which are by default all."""

    def names(relation: str) -> set[str]:
        return {str(row[0]) for row in evaluator.table(relation).rows}

    every, profiled = names("procedure"), names("profiled")
    estimated = (every if procedures is None else every.intersection(procedures)) - profiled
    changed = estimated & names("stale_profile")
    lines = []
    if changed:
        lines.append(
            f"The profile is refused for {_listed(changed)}, changed since it was recorded. "
            "Static estimates stand in until `factran profile` runs again."
        )
    if missing := estimated - changed:
        where = f" for {_listed(missing)}" if profiled or changed else ""
        lines.append(
            f"There is no profile{where}, so static estimates stand in. "
            "`factran profile` records one."
        )
    return lines


def _listed(procedures: Collection[str]) -> str:
    more = f" and {len(procedures) - _NAMED} more" if len(procedures) > _NAMED else ""
    return ", ".join(f"`{name}`" for name in sorted(procedures)[:_NAMED]) + more
