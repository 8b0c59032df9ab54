"""Runs a shipped `.lp` file on clingo."""

from collections.abc import Iterable, Sequence

from factran import rules

Atom = tuple[str, Sequence[int]]

_MOST_CONFLICTS = 20_000


def best_answer(program: str, facts: Iterable[Atom]) -> list[Atom]:
    """The shown atoms of the best answer set that a search of bounded length finds."""
    import clingo

    control = clingo.Control(["--heuristic=Domain", f"--solve-limit={_MOST_CONFLICTS}"])
    control.add((rules.DIRECTORY / program).read_text(encoding="utf-8"))
    control.add("".join(f"{name}({','.join(map(str, row))})." for name, row in facts))
    control.ground([("base", [])])
    best: Sequence[clingo.Symbol] = ()
    with control.solve(yield_=True) as models:
        for model in models:
            best = list(model.symbols(shown=True))
    return [(atom.name, [each.number for each in atom.arguments]) for atom in sorted(best)]
