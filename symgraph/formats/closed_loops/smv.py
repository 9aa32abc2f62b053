"""Writes a closed loop as SMV, in a form that NuSMV checks quickly."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from symgraph.evidence.closed_loop import ClosedLoop
from symgraph.formats.closed_loops.comment import comment_for
from symgraph.formats.smv.writer import model_to_smv
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.acceptance import (
    all_recur,
    colours_of,
    folded,
)
from symgraph.model.formulas import FormulaBuilder
from symgraph.model.game_steps import new_memory, with_memory
from symgraph.model.games import Aim
from symgraph.model.model import Model, Property
from symgraph.model.rewriting import map_literals, restrict_to
from symgraph.model.step_relation import next_value_inputs
from symgraph.model.values import Scalar, value_of_code


def closed_loop_to_smv(loop: ClosedLoop) -> str:
    """Returns the model, with a DEFINE for each of the player's inputs, and one LTLSPEC."""
    model, rewritten = _with_free_variables(loop.model.extendable())
    defines: dict[str, Scalar] = {
        name: rewritten(value)
        if isinstance(value, int)
        else value._replace(bits=tuple(map(rewritten, value.bits)))
        for name, value in loop.signals.items()
    }
    for variable, bits in loop.outputs.items():
        code = tuple(map(rewritten, bits))
        defines[variable.name] = value_of_code(model.circuit, variable.type, code)
    model, aim = _with_monitors(model, loop.aim.rewritten(rewritten), defines)
    text = "the objective is not met" if loop.is_counter_strategy else "the objective is met"
    formulas = FormulaBuilder(model.circuit)
    root = _objective_in_ltl(aim, formulas) ^ loop.is_counter_strategy
    stated = Property("ltl", text, formulas=(formulas.extract(root),))
    return f"-- {comment_for(loop)}\n{model_to_smv(model, [stated], defines)}"


def _with_free_variables(model: Model) -> tuple[Model, Callable[[int], int]]:
    """Has `next(x)` take the place of each input `x'`, and returns that change of literals too.

    NuSMV puts all inputs above the state in its BDDs, which is ruinous for `next(x) := x'`.
    """
    freed = next_value_inputs(model)
    substitution = {
        bit >> 1: next_bit
        for choice, variable in freed.items()
        for bit, next_bit in zip(choice.bits, variable.next_bits, strict=True)
    }

    def rewritten(literal: int) -> int:
        return model.circuit.rewrite(literal, substitution)

    [process] = model.processes
    updates = tuple(each for each in process.updates if each.variable not in freed.values())
    smaller = replace(model, processes=(process._replace(updates=updates),))
    smaller = restrict_to(smaller, set(model.variables).difference(freed))
    return map_literals(smaller, rewritten), rewritten


def _with_monitors(model: Model, aim: Aim, defines: Iterable[str]) -> tuple[Model, Aim]:
    """Gives each condition on steps a variable that has its value in the last step.

    NuSMV expands a DEFINE that reads an input into a tree, which takes exponential time.
    """
    circuit = model.circuit
    conditions = [aim.safe ^ 1, aim.reach, *aim.assumed, *colours_of(aim.liveness)]
    on_steps = [each for each in dict.fromkeys(conditions) if circuit.is_about_steps(each)]
    monitors = dict(zip(on_steps, new_memory(model, "_met", len(on_steps), defines), strict=True))

    def delayed(literal: int) -> int:
        return monitors[literal].bits[0] if literal in monitors else literal

    # A monitor starts false, so that of `safe` notes a violation.
    on_states = aim.rewritten(delayed)._replace(safe=delayed(aim.safe ^ 1) ^ 1)
    return with_memory(model, {each: literal for literal, each in monitors.items()}), on_states


def _objective_in_ltl(aim: Aim, formulas: FormulaBuilder) -> int:
    def atom(kind: str, colour: int) -> int:
        return formulas.apply("G", formulas.apply("F", formulas.atom(colour))) ^ (kind == "Fin")

    def junction(kind: str, operands: list[int]) -> int:
        # Pairs are joined first, which keeps the brackets shallow.
        while operands[1:]:
            pairs = (operands[at : at + 2] for at in range(0, len(operands), 2))
            operands = [formulas.apply(kind, *pair) if pair[1:] else pair[0] for pair in pairs]
        return operands[0] if operands else formulas.atom(TRUE if kind == "&" else FALSE)

    def unless_true(operator: str, literal: int) -> list[int]:
        return [] if literal == TRUE else [formulas.apply(operator, formulas.atom(literal))]

    goals = junction("&", [*unless_true("F", aim.reach), folded(aim.liveness, atom, junction)])
    liveness = formulas.apply("->", folded(all_recur(aim.assumed), atom, junction), goals)
    return junction("&", [*unless_true("G", aim.safe), liveness])
