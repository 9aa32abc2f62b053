"""IC3, or PDR (Bradley 2011), as a search.

`symgraph/sat/ic3_pdr.py` has the algorithm, on a bare transition system. This module runs it on a
property's `Problem`, a frame at a time, and saves and restores its lemmas. A search is a generator
that yields, now and then, a number of steps that every counterexample exceeds. A race gives its
searches slices of time, called turns, and `problem.checkpoint` carries a search's progress from one
turn to the next.

For liveness, a bad state is one that closes a fair loop.
"""

from __future__ import annotations

from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.model.words import words_among
from symgraph.sat.ic3_frames import Cube
from symgraph.sat.ic3_pdr import Ic3
from symgraph.sat.word_relations import with_word_relations


def search(problem: Problem, blocks_ctgs: bool = False) -> Search:
    """Adds frames until it has a trace or an invariant. Its lemmas last from turn to turn."""
    ic3 = Ic3(problem.system, problem.mapping, problem.spend, blocks_ctgs)
    # A lemma is saved as positions in this list, and not as literals. A latch that was added to the
    # model's own, as for liveness, may get another literal in the next turn.
    system = problem.system
    literals = [each ^ sign for each in system.functions | system.signals for sign in (0, 1)]
    saved = problem.checkpoint.lemmas
    problem.checkpoint.lemmas = []
    ic3.resume([[Cube(literals[place] for place in lemma) for lemma in level] for level in saved])
    try:
        while not (trace := ic3.deepen()):
            if ic3.invariant is not None:
                return Proof(ic3.invariant)
            yield ic3.depth
    finally:
        # This also runs when the generator is closed before it has an answer.
        place_of = {literal: place for place, literal in enumerate(literals)}
        problem.checkpoint.lemmas = [
            [[place_of[literal] for literal in lemma] for lemma in level] for level in ic3.lemmas
        ]
    return trace


def search_with_ctgs(problem: Problem) -> Search:
    """Runs IC3, blocking counterexamples to generalisation (Hassan, Bradley and Somenzi 2013)."""
    return search(problem, blocks_ctgs=True)


def search_with_word_relations(problem: Problem) -> Search:
    """Runs IC3, whose lemmas may compare the model's words."""
    if problem.model:
        words = words_among(problem.model.state_variables)
        problem.simplified = with_word_relations(problem.simplified, words)
    return search(problem)
