"""Compiles a state formula, which is an expression or a CTL formula, for a set of states."""

from __future__ import annotations

from dataclasses import replace

from symgraph.driver.validation import rule_out_hazards
from symgraph.expressions.properties import ModelExtension
from symgraph.model.explicit import ExplicitModel
from symgraph.model.explicit_to_symbolic import as_symbolic_model, infer_type
from symgraph.model.formulas import Formula
from symgraph.model.model import Model, Property


def with_formula(model: Model, text: str, label: str) -> Model:
    """Returns the model with a state formula as its one property."""
    extension = ModelExtension(model)
    stated = extension.compile_property(Property("ctl", text), label)
    return replace(extension.model, properties=(stated,))


def formula_on_vertices(
    model: ExplicitModel, text: str, label: str
) -> tuple[Formula, dict[int, int]]:
    """Compiles a state formula. Each atom comes with the mask of its vertices."""
    # Only the names are needed of the symbolic model, so it is spared the edges.
    named = as_symbolic_model(replace(model, successors=[()] * len(model.vertices)))
    named = rule_out_hazards(with_formula(replace(named, initial_constraints=()), text, label))
    [vertex], [formula] = named.variables, named.properties[0].formulas
    codes = [vertex.type.encode(name) or 0 for name in infer_type(model.vertices)[1]]
    masks = named.circuit.evaluate(
        formula.atoms(), dict(vertex.columns(codes)), (1 << len(codes)) - 1
    )
    return formula, dict(zip(formula.atoms(), masks, strict=True))
