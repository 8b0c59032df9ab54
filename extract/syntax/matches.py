"""The trees that fparser gave for skeletons, as JSON values that outlast a run.

Loading fparser takes longer than reading a file, and an edited file seldom has a new skeleton.
"""

from collections.abc import Mapping
from typing import Any

Matches = Mapping[str, Any]
"""By grammar rule and skeleton."""

_MOST_KEPT = 1000
LONGEST_SKELETON = 100

recalled: dict[str, Any] = {}
"""What earlier runs found."""
found: dict[str, Any] = {}
"""What this process has found, and not yet handed on."""


def take_found() -> Matches:
    taken = dict(found)
    found.clear()
    return taken


def worth_keeping(matches: Matches) -> Matches:
    """Short skeletons are the ones that recur."""
    return {key: matches[key] for key in sorted(matches, key=lambda k: (len(k), k))[:_MOST_KEPT]}
