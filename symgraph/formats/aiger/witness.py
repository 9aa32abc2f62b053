"""AIGER's witness format: the property, the first state, then a line of inputs a step."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symgraph.errors import InputError, Location, UsageError
from symgraph.evidence.simulation import BitPath, Missing, spelled_out
from symgraph.evidence.witness import Valuation, Witness
from symgraph.logic.aig import Leaves
from symgraph.model.model import Model, Property, Wiring
from symgraph.model.variables import Variable
from symgraph.source import Source

_CLAIM = re.compile(r"([bj])([0-9]{1,18})")


def looks_like_wit(text: str) -> bool:
    return text.lstrip()[:1] in ("0", "1", "2", "c", "u")


def _wiring(model: Model) -> Wiring:
    if model.wiring is None:
        raise UsageError("AIGER's witness format is for circuits; use .json or .vcd")
    return model.wiring


def witness_to_wit(model: Model, witness: Witness) -> str:
    wiring, claim = _wiring(model), witness.claim
    if not isinstance(claim, Property) or claim.kind not in ("bad", "justice"):
        raise UsageError(
            "a .wit file can name only the circuit's own properties; use .json or .vcd"
        )
    if any(latch.name not in witness.states[0] for latch in wiring.latches):
        raise UsageError(
            "this loop leaves out latches, which a .wit file cannot; use .json or .vcd"
        )

    def line(row: Valuation, variables: Sequence[Variable]) -> str:
        return "".join("01"[bool(row[variable.name])] for variable in variables)

    lines = ["1", claim.kind[0] + claim.text[1:], line(witness.states[0], wiring.latches)]
    lines += (line(row, wiring.inputs) for row in witness.inputs)
    return "\n".join([*lines, ".\n"])


def witness_from_wit(source: Source, model: Model) -> Witness:
    """The first witness of the file, with its states simulated. An `x` is the reset, or 0."""
    wiring = _wiring(model)
    lines = [(number, text.strip()) for number, text in enumerate(source.lines, 1)]
    lines = [(number, text) for number, text in lines if not text.startswith(("c", "u"))]
    # Without inputs, each step is an empty line.
    lines = [(number, text) for number, text in lines if text or not wiring.inputs]

    def error(index: int, message: str) -> InputError:
        number, text = lines[min(index, len(lines) - 1)] if lines else (1, "")
        return InputError(message, Location(source.name, number, 1, text))

    def values(index: int, variables: Sequence[Variable], role: str) -> Leaves:
        text = lines[index][1]
        if len(text) != len(variables) or text.strip("01x"):
            raise error(index, f"expected 0, 1 or x for each of the {len(variables)} {role}")
        return {v.bits[0]: int(c) for v, c in zip(variables, text, strict=True) if c != "x"}

    texts = [text for _, text in lines]
    # A status of 0 or 2 starts a block without a trace.
    start = next(
        (i for i, t in enumerate(texts[:-1]) if t == "1" and _CLAIM.match(texts[i + 1])), None
    )
    if start is None:
        raise error(0, "expected a line '1', then a property such as b0: there is no trace here")
    if wiring.inputs and not wiring.latches:
        lines.insert(start + 2, (lines[start + 1][0], ""))
        texts.insert(start + 2, "")
    if "." not in texts[start + 3 :]:
        raise error(len(lines), "the witness is cut short: it does not end with '.'")
    letter, number = _CLAIM.findall(texts[start + 1])[0]
    of_kind = [p for p in model.properties if p.kind[0] == letter]
    if int(number) >= len(of_kind):
        raise error(start + 1, f"the circuit has no property {letter}{number}")
    first = values(start + 2, wiring.latches, "latches")
    inputs = [
        values(i, wiring.inputs, "inputs") for i in range(start + 3, texts.index(".", start + 3))
    ]
    simulator = Missing(model, ())
    states = [simulator.initial({}) | first]
    for row in inputs:
        states.append(simulator.following(states[-1], row, {}))
    last = states.pop() if inputs else None
    loop_start = states.index(last) if letter == "j" and last in states else None
    path = spelled_out(BitPath(states, inputs, loop_start), model.variables)
    return Witness(path.states, path.inputs, loop_start, of_kind[int(number)])
