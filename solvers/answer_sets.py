"""Runs a shipped `.lp` file on clingo."""

from collections.abc import Iterable, Sequence

from factran import rules

Atom = tuple[str, Sequence[int]]

_MOST_CONFLICTS = 20_000
_LARGEST = 2**31 - 1
"""Clingo would wrap a larger number around, and so make a budget negative."""


def best_answer(program: str, facts: Iterable[Atom]) -> list[Atom]:
    """The shown atoms of the best answer set that a search of bounded length finds, if any."""
    import clingo

    control = clingo.Control(["--heuristic=Domain", f"--solve-limit={_MOST_CONFLICTS}"])
    control.add((rules.DIRECTORY / program).read_text(encoding="utf-8"))
    control.add("".join(f"{name}({','.join(map(_number, row))})." for name, row in facts))
    control.ground([("base", [])])
    best: Sequence[clingo.Symbol] = ()
    with control.solve(yield_=True) as models:
        for model in models:
            best = list(model.symbols(shown=True))
    return [(atom.name, [each.number for each in atom.arguments]) for atom in sorted(best)]


def _number(value: int) -> str:
    return str(min(value, _LARGEST))
