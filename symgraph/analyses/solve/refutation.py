"""Proves that no path meets an objective, or that every path does, by checking a property."""

from __future__ import annotations

from dataclasses import replace

from symgraph.analyses.check.report import Report
from symgraph.analyses.check.verb import check
from symgraph.analyses.solve.every_path import in_ltl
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
    formula = in_ltl(objective) if every_path else f"!({in_ltl(objective)})"
    return check(model, ltl=formula, certify=True, engine=engine, **options)
