"""An automaton in extended HOA as a game, as in the parity track of SYNTCOMP (Pérez 2019).

In each step the opponent picks its propositions, the controller picks the controllable ones, and
the automaton reads the letter. The controller wins if the word is accepted.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from symgraph.errors import InputError, UsageError
from symgraph.logic.aig import FALSE, Circuit
from symgraph.model.acceptance import Acceptance, colours_of, recoloured
from symgraph.model.explicit import VERTEX, AnyModel, Automaton
from symgraph.model.model import Assignment, Model, Process
from symgraph.model.names import Names, variable_term
from symgraph.model.specification import Promise, Promises, Specification
from symgraph.model.variables import BooleanType, RangeType, Variable

NOT_PLAYED = (
    "'controllable-AP' was ignored: the answer is whether some word is accepted, and not who wins "
    "the game, which `solve --game` tells"
)


def automaton_game(automaton: AnyModel) -> Model:
    """Returns the game of an automaton, or raises an error if the file does not state one."""
    if not isinstance(automaton, Automaton) or automaton.controllable is None:
        raise UsageError(
            f"'game' plays an automaton with the header item 'controllable-AP', and "
            f"{automaton.name} is none; leave the option out"
        )
    if isinstance(automaton.controllable, InputError):
        raise automaton.controllable
    if len(automaton.initial) != 1:
        raise UsageError(f"a game needs one 'Start:', and this has {len(automaton.initial)}")
    circuit, name = automaton.circuit.copy(), VERTEX
    while name in automaton.propositions:
        name = f"_{name}"
    state = Variable.declare(circuit, name, RangeType(0, len(automaton.vertices) - 1))
    inputs = [
        Variable(proposition, BooleanType(), "input", (bit,))
        for proposition, bit in automaton.propositions.items()
    ]
    chosen = tuple(each for index, each in enumerate(inputs) if index in automaton.controllable)
    opposed = tuple(each for each in inputs if each not in chosen)
    edges = _edges(automaton, circuit, state)
    start = Promise(state.has_code(circuit, automaton.initial[0]))
    return Model(
        name=automaton.name,
        circuit=circuit,
        variables=(state, *inputs),
        processes=(Process("main", (Assignment(state, edges.target),)),),
        initial_constraints=(start.literal,),
        step_constraints=(edges.exists,),
        own_order=(*state.bits[::-1], *(each.bits[0] for each in opposed + chosen)),
        names=Names({each.name: variable_term(circuit, each) for each in (state, *inputs)}),
        specification=Specification(
            Promises(inputs=opposed),
            Promises((state,), chosen, (start,), (Promise(edges.exists),)),
            edges.acceptance,
            edges.is_ambiguous,
        ),
        warnings=tuple(warning for warning in automaton.warnings if warning != NOT_PLAYED),
    )


class _Edges(NamedTuple):
    """The transition for a state and a letter, as literals that read both."""

    exists: int
    is_ambiguous: int
    target: tuple[int, ...]
    acceptance: Acceptance


def _edges(automaton: Automaton, circuit: Circuit, state: Variable) -> _Edges:
    marks = colours_of(automaton.acceptance)
    # For each signal, and then each state, the letters with which it is true.
    columns = defaultdict[object, dict[int, int]](dict)

    def add(signal: object, source: int, letters: int) -> None:
        columns[signal][source] = circuit.or_(columns[signal].get(source, FALSE), letters)

    for source, transitions in enumerate(automaton.transitions):
        labels = defaultdict[tuple[int, frozenset[int]], list[int]](list)
        for label, target, sets in transitions:
            labels[target, sets].append(label)
        for (target, sets), alternatives in labels.items():
            letters = circuit.any(alternatives)
            add("twice", source, circuit.and_(columns["once"].get(source, FALSE), letters))
            add("once", source, letters)
            for place in range(target.bit_length()):
                if target >> place & 1:
                    add(("target", place), source, letters)
            # The mark 2k stands for the set k, and 2k + 1 for its complement.
            for mark in marks:
                if (mark >> 1 in sets) != mark & 1:
                    add(mark, source, letters)

    def literal(signal: object) -> int:
        return _by_state(circuit, state, columns[signal])

    target_bits = tuple(literal(("target", place)) for place in range(len(state.bits)))
    acceptance = recoloured(automaton.acceptance, literal)
    return _Edges(literal("once"), literal("twice"), target_bits, acceptance)


def _by_state(circuit: Circuit, state: Variable, column: Mapping[int, int]) -> int:
    """Returns a tree of multiplexers that picks the column's literal for the state, or FALSE."""
    for bit in state.bits:
        column = {
            prefix: circuit.ite(
                bit, column.get(2 * prefix + 1, FALSE), column.get(2 * prefix, FALSE)
            )
            for prefix in sorted({number >> 1 for number in column})
        }
    return column.get(0, FALSE)
