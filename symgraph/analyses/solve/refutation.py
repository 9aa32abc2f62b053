"""Proves that no path meets an objective, or that every path does, by checking a property."""

from __future__ import annotations

from dataclasses import replace

from symgraph.analyses.check.report import Report
from symgraph.analyses.check.verb import check
from symgraph.driver.options import Options
from symgraph.evidence.witness import Objective
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model


def prove(
    model: AnyModel, objective: Objective, every_path: bool, engine: str, options: Options
) -> Report:
    """Checks, with a certificate, that no path meets the objective, or that `every_path` does."""
    if isinstance(model, Model):
        # The search that this follows has ruled out undefined expressions.
        model = replace(model, faults=model.faults.without_hazards())
    if not (every_path or objective.needs_infinite_path):
        return check(model, invar=f"!({objective.reach})", certify=True, engine=engine, **options)
    formula = _as_ltl(objective) if every_path else f"!({_as_ltl(objective)})"
    return check(model, ltl=formula, certify=True, engine=engine, **options)


def _as_ltl(objective: Objective) -> str:
    """Returns the LTL formula that holds on just the paths that meet the objective."""
    operands = {"F": objective.reach, "G": objective.safe, "F G": objective.cobuchi}
    conjuncts = [f"{operator} ({operand})" for operator, operand in operands.items() if operand]
    conjuncts += (f"G F ({recurring})" for recurring in objective.buchi)
    for request, response in objective.streett:
        conjuncts.append(f"(G F ({request}) -> G F ({response}))")
    return " & ".join(conjuncts)
