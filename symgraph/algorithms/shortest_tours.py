"""The shortest *tour*: a path from a set back into it that meets every fairness condition.

This is a breadth-first search on pairs of a vertex and its *progress*, which is the set of the
conditions that the path to it has met. Progress is an integer with a bit for each marked graph, and
above those a bit for each recurring set.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import reduce
from operator import or_

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.paths_and_lassos import Path
from symgraph.graph.protocols import Graph, S

# A layer keeps only so many kinds of progress, those with the most conditions. More finds the very
# shortest tour more often, and makes each step dearer. Up to two conditions, nothing is lost.
_MOST_KINDS = 4


def shortest_tour(
    graph: Graph[S], ends: S, fairness: Fairness[S], most_steps: int
) -> Generator[None, None, Path[S] | None]:
    """Returns a tour of 1 to `most_steps` steps, or None. It yields after each layer.

    The fairness must have no pairs.
    """
    complete = (1 << len(fairness.marked) + len(fairness.recurring)) - 1
    layers, seen = [{0: ends}], {0: ends}
    while len(layers) <= most_steps and any(layers[-1].values()):
        layer = _successors(graph, layers[-1], fairness)
        if complete in layer and (arrived := layer[complete] & ends):
            return _walk_back(graph, layers, fairness, graph.pick(arrived), complete)
        for progress in layer:
            if progress in seen:
                layer[progress] -= seen[progress]
            _add(seen, progress, layer[progress])
        layers.append({progress: vertices for progress, vertices in layer.items() if vertices})
        yield
    return None


def _add(layer: dict[int, S], progress: int, vertices: S) -> None:
    if vertices:
        layer[progress] = layer[progress] | vertices if progress in layer else vertices


def _successors(graph: Graph[S], layer: dict[int, S], fairness: Fairness[S]) -> dict[int, S]:
    """Returns the next layer. A recurring set counts as met by the step that enters it."""
    following: dict[int, S] = {}
    for progress, vertices in layer.items():
        _add(following, progress, graph.post(vertices))
        for bit, marked in enumerate(fairness.marked):
            if not progress >> bit & 1:
                _add(following, progress | 1 << bit, marked.post(vertices) & graph.vertices)
    for bit, recurring in enumerate(fairness.recurring, len(fairness.marked)):
        split: dict[int, S] = {}
        for progress, vertices in _furthest(following, 2 * _MOST_KINDS).items():
            _add(split, progress | 1 << bit, vertices & recurring)
            _add(split, progress, vertices - recurring)
        following = split
    return _furthest(following, _MOST_KINDS)


def _furthest(layer: dict[int, S], kinds: int) -> dict[int, S]:
    """Keeps the kinds of progress with the most conditions."""
    kept = sorted(layer, key=int.bit_count, reverse=True)[:kinds]
    return {progress: layer[progress] for progress in kept}


def _walk_back(
    graph: Graph[S], layers: Sequence[dict[int, S]], fairness: Fairness[S], last: S, progress: int
) -> Path[S]:
    """Returns a path through the layers to the vertex `last`, which meets the `progress`."""
    path, marks = [last], {}
    for position in reversed(range(len(layers))):
        for bit, recurring in enumerate(fairness.recurring, len(fairness.marked)):
            if path[-1] & recurring:
                progress &= ~(1 << bit)
        for mark, edges in (None, graph), *enumerate(fairness.marked):
            needed = progress if mark is None else progress & ~(1 << mark)
            fitting = [each for kind, each in layers[position].items() if not needed & ~kind]
            if fitting and (sources := edges.pre(path[-1]) & reduce(or_, fitting)):
                break
        path.append(graph.pick(sources))
        progress = needed
        if mark is not None:
            marks[position] = mark
    return Path(path[::-1], None, marks)
