"""Connected components. Importing networkx would take longer than most placements."""

from collections.abc import Iterable


def connected(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """The component of each node."""
    components: dict[str, set[str]] = {}
    for one, other in pairs:
        small, large = sorted((components.setdefault(x, {x}) for x in (one, other)), key=len)
        if small is not large:
            large |= small
            components.update(dict.fromkeys(small, large))
    return components
