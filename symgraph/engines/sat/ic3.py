"""IC3, and for liveness IC3 on the states that close a loop."""

from __future__ import annotations

from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.sat.frames import Cube
from symgraph.sat.ic3 import Ic3


def search(problem: Problem, ctg: bool = False) -> Search:
    frames = Ic3(problem.system, problem.cells, problem.spend, ctg)
    # A latch that the system has added may get another literal in the next turn.
    literals = [bit ^ sign for bit in problem.system.functions for sign in (0, 1)]
    kept = problem.kept.pop("lemmas", [])
    frames.resume([[Cube(literals[k] for k in cube) for cube in own] for own in kept])
    try:
        while not (trace := frames.deepen()):
            if frames.invariant is not None:
                return Proof(frames.invariant)
            yield frames.depth
    finally:
        places = {literal: k for k, literal in enumerate(literals)}
        problem.kept["lemmas"] = [
            [[places[p] for p in cube] for cube in own] for own in frames.lemmas
        ]
    return trace


def search_with_ctgs(problem: Problem) -> Search:
    return search(problem, ctg=True)
