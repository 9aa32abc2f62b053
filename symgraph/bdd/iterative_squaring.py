"""Iterative squaring: the paths of 2, 4, 8 ... edges as relations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.bdd.relation import Part, union

# A square cannot be interrupted, so none is begun that looks like outgrowing its limit this much.
_RISK = 8


def squares(parts: Sequence[Part], sources: Sequence[Node], limit: int) -> Iterator[Part]:
    """For as long as they have at most `limit` nodes. Each edge leaves a state of all `sources`."""
    if not (whole := _in_one_bdd(parts, sources, limit)):
        return
    manager, [edges] = whole.manager, whole.clusters
    # A path of two edges needs a third copy of each variable, which only this manager has.
    scratch = Manager.create(manager.kernel.name, reorder=False)
    middle = {name: f"{name} between" for name in whole.changed}
    names = manager.by_level(manager.support(edges).union(whole.changed, whole.changed.values()))
    scratch.declare([[own] for name in names for own in (name, middle.get(name)) if own])
    ending_between = {whole.changed[name]: copy for name, copy in middle.items()}
    power, growth = manager.kernel.copy(edges, scratch.kernel), 1.0
    while (size := scratch.size(power)) * growth**2 <= _RISK * limit:
        first, second = scratch.let(power, ending_between), scratch.let(power, middle)
        power = scratch.and_exists(first, second, set(middle.values()))
        if scratch.size(power) > limit:
            return
        growth = scratch.size(power) / size
        yield replace(whole, clusters=[manager.noted(scratch.kernel.copy(power, manager.kernel))])


def _in_one_bdd(parts: Sequence[Part], sources: Sequence[Node], limit: int) -> Part | None:
    whole: Part | None = None
    for part in parts:
        manager, edges = part.manager, part.manager.true
        for conjunct in *sources, *part.clusters:
            if manager.size(conjunct) > limit or manager.size(edges := edges & conjunct) > limit:
                return None
        single = Part(manager, [manager.exists(edges, part.inputs)], part.changed, frozenset())
        whole = union(whole, single) if whole else single
        if manager.size(whole.clusters[0]) > limit:
            return None
    return whole
