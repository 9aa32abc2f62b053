"""Picks the pairs of words that a proof may need to compare. A word is the bits of a variable."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, islice

from symgraph.logic.bitvectors import Bits

# A narrower word is compared in few clauses anyway.
_LEAST_WIDTH = 6
# Each pair of words adds its comparators to every query. More finds more invariants, more slowly.
_MOST_PAIRS = 40


def comparable_pairs(words: Iterable[Bits]) -> list[tuple[Bits, Bits]]:
    """Returns the first pairs of words that are equally wide, and wide enough to gain by it."""
    by_width: dict[int, list[Bits]] = {}
    for word in words:
        if len(word) >= _LEAST_WIDTH:
            by_width.setdefault(len(word), []).append(word)
    widest_first = (by_width[width] for width in sorted(by_width, reverse=True))
    pairs = (pair for alike in widest_first for pair in combinations(alike, 2))
    return [*islice(pairs, _MOST_PAIRS)]
