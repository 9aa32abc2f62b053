"""Safety by searching backward from the bad states."""

from __future__ import annotations

from functools import partial

from symgraph.bdd.composition import Composer
from symgraph.bdd.sets import BddSet
from symgraph.checking.evidence import ending_in
from symgraph.checking.spaces import new_encoding, variable_order
from symgraph.checking.strategies import bad_state_literal
from symgraph.checking.verdicts import Verdicts
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.partition import moves


def search_backward(verdicts: Verdicts) -> None:
    """The states that one property proved unreachable are no longer searched for the next."""
    model, settings, monitor = verdicts.reduced.model, verdicts.settings, verdicts.monitor
    steps = moves(model)
    encoding = new_encoding(model, variable_order(model, steps, settings), settings, monitor)
    composer = Composer(model, steps, encoding, monitor)
    monitor.show(composer.part_sizes)
    unreachable = composer.satisfying(FALSE)
    for index, asked in list(verdicts.pending.items()):
        monitor.enter(f"searching backward from {asked.text}", [index])
        bad = bad_state_literal(model, asked)
        assert bad is not None
        # Ring k has the states within k steps of a bad one, and some that are unreachable.
        found, known = composer.satisfying(bad), unreachable
        rings = [known | found]
        while rings[-1] != known and not rings[-1] & composer.initial:
            monitor.reached(rings[-1])
            found, known = composer.pre(composer.between(found, known)), rings[-1]
            rings.append(known | found)
        if rings[-1] & composer.initial:
            verdicts.fails(index, partial(_trace, composer, rings, bad))
        else:
            unreachable = known
            invariant = partial(composer.diagram, composer.satisfying(TRUE) - known)
            verdicts.is_safe(index, bool(composer.initial), invariant)


def _trace(composer: Composer, rings: list[BddSet], bad: int) -> BitPath:
    path = BitPath([composer.leaves(composer.initial & rings[-1])], [], None)
    for ring in reversed(rings[:-1]):
        inputs, state = composer.successor(path.states[-1], ring)
        path.inputs.append(inputs)
        path.states.append(state)
    return ending_in(composer, path, bad)
