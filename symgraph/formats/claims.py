"""What the witness formats of circuits share: naming properties, and simulating the inputs."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symgraph.errors import UsageError
from symgraph.evidence.simulation import BitPath, Missing, spelled_out
from symgraph.evidence.witness import Witness, Witnesses
from symgraph.logic.aig import Leaves
from symgraph.model.model import Model, Property
from symgraph.source import Source

CLAIM = re.compile(r"([bj])([0-9]{1,18})")
CLAIMS = re.compile(rf"({CLAIM.pattern}[\s,]*+)++")


def claim_of(model: Model, witness: Witness) -> str:
    """Such as `b0`, if the format can hold the witness."""
    claim = witness.claim
    if not isinstance(claim, Property) or claim.kind not in ("bad", "justice"):
        raise UsageError(
            "a .wit file can name only the circuit's own properties; use .json or .vcd"
        )
    if any(latch.name not in witness.states[0] for latch in model.state_variables):
        raise UsageError(
            "this loop leaves out latches, which a .wit file cannot; use .json or .vcd"
        )
    return claim.kind[0] + claim.text[1:]


def claims_in(source: Source, line: int, text: str, model: Model) -> list[Property]:
    if not CLAIMS.fullmatch(text):
        raise source.error_in_line(line, "expected only properties, such as b0 or b0 j1")
    claims = []
    for letter, number in dict.fromkeys(CLAIM.findall(text)):
        of_kind = [p for p in model.properties if p.kind[0] == letter]
        if int(number) >= len(of_kind):
            raise source.error_in_line(line, f"the circuit has no property {letter}{number}")
        claims.append(of_kind[int(number)])
    return claims


def simulated(
    model: Model,
    first: Leaves,
    inputs: list[Leaves],
    claims: Sequence[Property],
    stated: Sequence[Leaves] = (),
) -> list[Witness]:
    """A witness for each claim. What is `stated` of a state stays, for the replay to judge."""
    simulator, states = Missing(model, ()), [first]
    for time, row in enumerate(inputs, 1):
        following = simulator.following(states[-1], row, {})
        own = stated[time] if time < len(stated) else {}
        states.append(following | {bit: own[bit] for bit in own if bit in following})
    last = states.pop() if inputs else None
    path = spelled_out(BitPath(states, inputs, None), model.variables)
    loop_start = states.index(last) if last in states else None
    return [
        Witness(path.states, path.inputs, loop_start if claim.kind == "justice" else None, claim)
        for claim in claims
    ]


def one_or_several(witnesses: Sequence[Witness]) -> Witness:
    first, *others = witnesses
    return Witnesses(**vars(first), others=tuple(others)) if others else first
