"""IC3, first on abstractions that keep one cell of each large memory.

`reductions/symbolic_cell.py` has the abstraction, and says what a guess is. A property holds if IC3
or k-induction proves it under any one guess. It fails if the inputs of an abstract counterexample
take the model itself to a bad state. The other properties go to plain IC3, as do all if a
certificate is wanted: the abstraction's invariant is about an address that the model does not have.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from copy import copy
from functools import partial
from typing import NoReturn

from symgraph.engines.interface import Answer, Fails, Query, Safe
from symgraph.engines.results import RESULT, result_keys
from symgraph.engines.sat import ic3_pdr, k_induction, round_robin
from symgraph.engines.sat.problems import (
    Problem,
    Proof,
    Search,
    bad_state_problem,
    has_initial_state,
)
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import Leaves
from symgraph.model.model import Model
from symgraph.model.variables import bits_of
from symgraph.reductions.pipeline import reduced_models
from symgraph.reductions.symbolic_cell import SymbolicCells, abstractable_memories
from symgraph.sat.solver import Spend
from symgraph.sat.transition_system import system_of

# More guesses suit designs with more read ports, and slow down the search under the right one.
_MOST_GUESSES = 12


def decide(query: Query) -> Iterator[Answer]:
    """Yields an answer for each property of a model that no reduction has changed yet."""
    reduced, settings, monitor = query
    undecided = query.properties()
    if not settings.certify and (memories := abstractable_memories(reduced.model)):
        cells = SymbolicCells(reduced.model, memories)
        guesses = cells.guesses()[:_MOST_GUESSES]
        for index, claim in query.properties().items():
            if claim.is_about_states and RESULT.of(index) not in monitor.won:
                monitor.enter_phase("searching with one cell of each memory", result_keys([index]))
                if answer := _answer_by_abstraction(query, index, cells, guesses):
                    del undecided[index]
                    yield answer
    if undecided:
        for group in reduced.reduced_further(list(undecided), settings.reductions):
            yield from round_robin.decide(query._replace(reduced=group), ic3_pdr.search)


def _answer_by_abstraction(
    query: Query, index: int, cells: SymbolicCells, guesses: list[int]
) -> Answer | None:
    """Returns the answer if a guess proves the property, or gives a trace that the model has."""
    reduced, spend = query.reduced, query.monitor.spend_and_pulse
    violation = query.properties()[index].violation
    abstraction = cells.model(violation, guesses)
    for path in _counterexamples(abstraction, query.settings.reductions, spend):
        if path is None:
            return Safe(reduced, index, has_initial_state(abstraction, spend), _no_invariant)
        start = cells.first_state(path.states[0])
        if real := _run_to(violation, reduced.model, start, path.inputs):
            return Fails(reduced, index, [partial(copy, real)])
    return None


def _counterexamples(
    model: Model, reductions: Container[str], spend: Spend
) -> Iterator[BitPath | None]:
    """Yields a path for each property that fails, and None for one that holds, the easiest first.

    A proof about a memory compares addresses, which plain IC3 would have to list one by one.
    """
    searches: dict[Problem, tuple[int, Search]] = {}
    for group in reduced_models(model, range(len(model.properties)), reductions):
        for index, claim in group.properties.items():
            for search in k_induction.search, ic3_pdr.search_with_word_relations:
                problem = bad_state_problem(group.model, claim.violation, spend)
                searches[problem] = index, search(problem)
    while searches:
        problem = min(searches, key=lambda each: each.spend.spent)
        index, search_so_far = searches[problem]
        try:
            next(search_so_far)
        except StopIteration as ended:
            searches = {other: pair for other, pair in searches.items() if pair[0] != index}
            is_proof = isinstance(ended.value, Proof)
            yield None if is_proof else problem.path(ended.value, with_last_step=True)


def _run_to(
    violation: int, model: Model, start: Leaves, inputs: Sequence[Leaves]
) -> BitPath | None:
    """Simulates the model, and returns the path if it is a run that ends in the `violation`."""
    input_bits = bits_of(model.inputs)
    rows = [{bit: row.get(bit, 0) for bit in input_bits} for row in inputs]
    states = system_of(model, []).states_along(start, rows[:-1])
    evaluate = model.circuit.evaluate
    is_a_run = all(evaluate(model.initial_constraints, states[0])) and all(
        all(evaluate(model.step_constraints, state | row))
        for state, row in zip(states, rows, strict=True)
    )
    is_bad = all(evaluate([violation], states[-1] | rows[-1]))
    return BitPath(states, rows, None) if is_a_run and is_bad else None


def _no_invariant() -> NoReturn:
    raise AssertionError("an abstraction was used although a certificate is wanted")
