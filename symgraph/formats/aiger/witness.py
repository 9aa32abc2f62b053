"""AIGER's witness format: the property, the first state, then a line of inputs a step."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from symgraph.errors import InputError, Location, UsageError
from symgraph.evidence.simulation import BitPath, Missing, spelled_out
from symgraph.evidence.witness import Valuation, Witness, Witnesses
from symgraph.logic.aig import Leaves
from symgraph.model.model import Model, Property, Wiring
from symgraph.model.variables import Variable
from symgraph.source import Source

_CLAIM = re.compile(r"([bj])([0-9]{1,18})")
_CLAIMS = re.compile(rf"({_CLAIM.pattern}[\s,]*+)++")
_OF_A_TRACE = re.compile(rf"[01x]+|{_CLAIMS.pattern}")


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
    """Each claim of each trace, with its states simulated. An `x` is the reset, or 0."""
    first, *others = _Reader(source, model).witnesses()
    return Witnesses(**vars(first), others=tuple(others)) if others else first


class _Reader:
    def __init__(self, source: Source, model: Model) -> None:
        self._source, self._model, self._wiring = source, model, _wiring(model)
        lines = [(number, text.strip()) for number, text in enumerate(source.lines, 1)]
        lines = [(number, text) for number, text in lines if not text.startswith(("c", "u"))]
        # Without inputs, each step is an empty line.
        self._lines = [(number, text) for number, text in lines if text or not self._wiring.inputs]
        self._texts = [text for _, text in self._lines]
        self._simulator = Missing(model, ())

    def _error(self, index: int, message: str) -> InputError:
        number, text = self._lines[min(index, len(self._lines) - 1)] if self._lines else (1, "")
        return InputError(message, Location(self._source.name, number, 1, text))

    def witnesses(self) -> list[Witness]:
        texts, found, index = self._texts, list[Witness](), 0
        while index < len(texts):
            has_claim = bool(_CLAIM.match("".join(texts[index + 1 : index + 2])))
            if texts[index] == "1" and has_claim:
                try:
                    end = texts.index(".", index + 2)
                except ValueError:
                    message = "the witness is cut short: it does not end with '.'"
                    raise self._error(len(texts), message) from None
                found += self._trace(index + 1, end)
                index = end
            elif texts[index] in ("0", "2"):
                index += has_claim  # an answer without a trace
            elif found and _OF_A_TRACE.fullmatch(texts[index]):
                raise self._error(index, "expected a line '1', then a property such as b0")
            index += 1
        if not found:
            message = "expected a line '1', then a property such as b0: there is no trace here"
            raise self._error(0, message)
        return found

    def _claims(self, index: int) -> Iterator[Property]:
        if not _CLAIMS.fullmatch(self._texts[index]):
            raise self._error(index, "expected only properties, such as b0 or b0j1")
        for letter, number in dict.fromkeys(_CLAIM.findall(self._texts[index])):
            of_kind = [p for p in self._model.properties if p.kind[0] == letter]
            if int(number) >= len(of_kind):
                raise self._error(index, f"the circuit has no property {letter}{number}")
            yield of_kind[int(number)]

    def _values(self, index: int, variables: Sequence[Variable], role: str) -> Leaves:
        text = self._texts[index]
        if len(text) != len(variables) or text.strip("01x"):
            raise self._error(index, f"expected 0, 1 or x for each of the {len(variables)} {role}")
        return {v.bits[0]: int(c) for v, c in zip(variables, text, strict=True) if c != "x"}

    def _trace(self, start: int, end: int) -> Iterator[Witness]:
        claims, wiring = list(self._claims(start)), self._wiring
        has_state = bool(wiring.latches or not wiring.inputs)
        first = self._values(start + 1, wiring.latches, "latches") if has_state else {}
        steps = range(start + 1 + has_state, end)
        inputs = [self._values(index, wiring.inputs, "inputs") for index in steps]
        states = [self._simulator.initial({}) | first]
        for row in inputs:
            states.append(self._simulator.following(states[-1], row, {}))
        last = states.pop() if inputs else None
        path = spelled_out(BitPath(states, inputs, None), self._model.variables)
        loop_start = states.index(last) if last in states else None
        for claim in claims:
            loop = loop_start if claim.kind == "justice" else None
            yield Witness(path.states, path.inputs, loop, claim)
