"""Whether *every* path meets an objective: the ways in which one path can fail it.

An objective is a conjunction, so a path fails it just if the path meets the opposite of one of its
parts. Each such opposite is an objective again, which the search for some path can take.
"""

from __future__ import annotations

from dataclasses import replace

from symgraph.evidence.explanation import Explanation
from symgraph.evidence.witness import Objective, Witness
from symgraph.explaining.counterexamples import explain
from symgraph.expressions.properties import ModelExtension
from symgraph.model.model import Model, Property


def ways_to_fail(objective: Objective) -> dict[Objective, str]:
    """Returns the opposite of each part of the objective, with that part as an LTL formula."""
    ways = {}
    if objective.safe is not None:
        # `safe="TRUE"` asks the path to go on for ever, as `reach` alone does not.
        ways[Objective(reach=f"!({objective.safe})", safe="TRUE")] = f"G ({objective.safe})"
    if objective.reach is not None:
        ways[Objective(safe=f"!({objective.reach})")] = f"F ({objective.reach})"
    if objective.cobuchi is not None:
        ways[Objective(buchi=(f"!({objective.cobuchi})",))] = f"F G ({objective.cobuchi})"
    for recurring in objective.buchi:
        ways[Objective(cobuchi=f"!({recurring})")] = f"G F ({recurring})"
    for request, response in objective.streett:
        starving = Objective(buchi=(request,), cobuchi=f"!({response})")
        ways[starving] = f"(G F ({request})) -> G F ({response})"
    return ways


def in_ltl(objective: Objective) -> str:
    """Returns the formula that holds on just the paths that meet the objective.

    It has all the brackets that PRISM's syntax needs, in which `F a & b` is `F (a & b)`.
    """
    parts = [*ways_to_fail(objective).values()]
    return " & ".join(f"({part})" for part in parts) if parts[1:] else parts[0]


def as_counterexample(
    model: Model, objective: Objective, witness: Witness
) -> tuple[Witness, Explanation]:
    """Restates a path that meets one of the `ways_to_fail` as violating a property, and says why.

    A finite path has left the safe states, in a model whose every path can go on fairly.
    """
    assert isinstance(witness.claim, Objective)
    heading = Property("invariant", objective.safe or "")
    if witness.loop_start is not None:
        # SAT refutes the whole objective, and does not tell which part.
        parts = ways_to_fail(objective)
        heading = Property("ltl", parts.get(witness.claim) or in_ltl(objective))
    extension = ModelExtension(model)
    claim = extension.compile_property(heading)
    return replace(witness, claim=claim), explain(extension.model, claim, witness)
