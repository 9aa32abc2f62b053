"""Certifies a closed loop: a game's model with a controller or a counter-strategy built in.

`ClosedLoopAudit` says what must hold of the file, and the searches of `check` decide that. Neither
has any code of the game solver.
"""

from __future__ import annotations

from collections.abc import Collection

from symgraph.analyses.check.verb import check
from symgraph.audit.closed_loop import ClosedLoopAudit
from symgraph.audit.closed_loop_file import ClosedLoopFile
from symgraph.audit.prover import RefutedError, UnsupportedError
from symgraph.bdd.encoding import Encoding, bdd_variable_of
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.early_quantification import product_on_the_fly
from symgraph.bdd.states import diagram_of
from symgraph.driver.games import compile_game, players_in
from symgraph.driver.validation import validate_by_sat
from symgraph.evidence.closed_loop import Terms
from symgraph.expressions.text import Texts
from symgraph.logic.aig import Circuit
from symgraph.model.games import ModelGame
from symgraph.model.model import Model
from symgraph.stack import with_stack_enough


@with_stack_enough
def require_closed_loop(
    model: Model, closed: Model, terms: Terms, control: Texts | None, is_counter: bool | None
) -> tuple[ModelGame, bool, bool]:
    """Raises `RefutedError` unless a closed loop wins the game on `model`.

    Returns the game, whether the strategy is the opponent's, and whether it wins from every start.
    If `is_counter` is None, the inputs that the file has tell whose the strategy is.
    """
    validate_by_sat(closed)
    file = ClosedLoopFile(closed.extendable())
    kept = [variable for variable in model.inputs if variable.bits and file.bits_of(variable)]
    if roles := players_in(model, control, None):
        chosen = roles.chosen
        if is_counter is None:
            is_counter = bool(kept) and set(chosen).issuperset(kept)
    else:
        chosen = tuple(each for each in model.inputs if (each in kept) == bool(is_counter))
    game = compile_game(model, chosen, terms)
    validate_by_sat(game.model)
    audit = ClosedLoopAudit(game, file, bool(is_counter), _exists)
    for result in check(audit.model.frozen(), traces=False) if audit.properties else ():
        if result.verdict == "fails":
            raise RefutedError(result.property.text)
        if result.verdict != "holds":
            raise UnsupportedError(f"no search could tell whether {result.property.text}")
    return game, bool(is_counter), audit.is_from_all


def _exists(circuit: Circuit, literal: int, leaves: Collection[int]) -> int:
    """Quantifies some leaves by BDDs, which only the conjuncts that read one are made into."""
    if (hidden := set(leaves)).isdisjoint(circuit.support([literal])):
        return literal
    reading, others = list[int](), list[int]()
    for conjunct in circuit.conjuncts([literal]):
        (others if hidden.isdisjoint(circuit.support([conjunct])) else reading).append(conjunct)
    # Leaves that one conjunct reads start out as neighbours.
    order = dict.fromkeys(leaf for conjunct in reading for leaf in circuit.support([conjunct]))
    manager = Manager.create()
    conjuncts = Encoding(manager, circuit, [*order], uncopied=order).functions(reading)
    projected = product_on_the_fly(manager, conjuncts, {*map(bdd_variable_of, hidden)})
    return circuit.all([*others, diagram_of(manager.kernel, projected).literal(circuit)])
