"""The clone selector of Benkner et al., section IV.B."""

from collections.abc import Sequence

MOST_CANDIDATES = 64
_SLACK = 1e-6
"""Probabilities have single precision."""


def candidates(contiguous: Sequence[float], least: float) -> list[tuple[float, tuple[bool, ...]]]:
    """The vectors whose probability is `least` or more, each with it, the likeliest first.

    A vector says of each argument whether it is strided, and `contiguous` has the probability that
    it is not. Arguments are taken to be independent. One more than `MOST_CANDIDATES` are kept.
    """
    vectors: list[tuple[float, tuple[bool, ...]]] = [(1.0, ())]
    for probability in contiguous:
        longer = [
            (before * share, (*vector, is_strided))
            for before, vector in vectors
            for is_strided, share in ((False, probability), (True, 1 - probability))
        ]
        likely = (each for each in longer if each[0] >= least * (1 - _SLACK))
        vectors = sorted(likely, key=lambda each: -each[0])[: MOST_CANDIDATES + 1]
    return vectors
