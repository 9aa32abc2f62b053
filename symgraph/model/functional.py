"""A model's steps as a function for each state bit, with new inputs for its choices."""

from __future__ import annotations

from symgraph.logic.aig import FALSE, NEXT, Circuit, primed
from symgraph.model.model import Model


def state_conditions(model: Model) -> list[int]:
    return [*model.state_conjuncts(), *(v.valid(model.circuit) for v in model.state_variables)]


def next_values(model: Model) -> tuple[dict[int, int], list[int]]:
    """A function for each state bit, and the conditions that the choices among them must meet."""
    circuit = model.circuit
    values = {bit: bit for variable in model.governed for bit in variable.bits}
    chosen: dict[int, int] = {}
    relations = []
    for code, process in enumerate(model.processes):
        running = model.running(code)
        relations.append(circuit.implies(running, process.guard))
        for variable, value, relation in process.updates:
            if relation is not None:
                relations.append(circuit.implies(running, relation))
                value = tuple(
                    chosen.get(bit) or chosen.setdefault(bit, circuit.new_input())
                    for bit in variable.bits
                )
            for bit, literal in zip(variable.bits, value, strict=True):
                values[bit] = circuit.ite(running, literal, values[bit])
    bits = [bit for variable in model.state_variables for bit in variable.bits]
    waiting = {bit: values[bit] for bit in bits if circuit.reads(values.get(bit, FALSE)) & NEXT}
    functions = {
        b: values[b] if b in values else circuit.new_input() for b in bits if b not in waiting
    }
    memo = {primed(bit) >> 1: function for bit, function in functions.items()}
    while waiting:
        ready = []
        for bit, own in waiting.items():
            if not any(_is_next_bit(circuit, node) for node in circuit.cone([own], memo)):
                memo[primed(bit) >> 1] = functions[bit] = circuit.rewrite(own, memo)
                ready.append(bit)
        # Processes may read each other's next values in a circle, though no single one does.
        for bit in () if ready else waiting:
            functions[bit] = circuit.new_input()
            relations.append(circuit.iff(primed(bit), waiting[bit]))
        waiting = {bit: value for bit, value in waiting.items() if bit not in functions}
    return {bit: functions[bit] for bit in bits}, relations


def _is_next_bit(circuit: Circuit, node: int) -> bool:
    return not circuit.left[node] and circuit.reads(2 * node) == NEXT
