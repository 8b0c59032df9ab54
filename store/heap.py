"""Setting Python up for work that builds deep trees out of millions of small objects."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_RECURSION_LIMIT = 200_000


@contextmanager
def deep_and_fast(*, keeps_objects: bool) -> Iterator[None]:
    """Allow deep recursion, and spare the collector its walks over young objects.

    If the work `keeps_objects`, they are aged at once, and not searched for garbage at its end.
    """
    limit, was_collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if was_collecting:
            if keeps_objects:
                gc.freeze()
                gc.unfreeze()
            else:
                gc.collect(0)
            gc.enable()
