"""A circuit with just what an AIGER file has."""

from __future__ import annotations

from dataclasses import dataclass, field

from symgraph.logic.aig import FALSE, Circuit


@dataclass
class Hardware:
    """`functions` and `resets` go by latch, in the file's order. `symbols` go by position.

    The comments have lines of text, and `tables` of literals, each under its keyword.
    """

    circuit: Circuit
    inputs: list[int] = field(default_factory=list)
    functions: dict[int, int] = field(default_factory=dict)
    resets: dict[int, int] = field(default_factory=dict)
    constraints: list[int] = field(default_factory=list)
    bad: list[int] = field(default_factory=list)
    justice: list[list[int]] = field(default_factory=list)
    fairness: list[int] = field(default_factory=list)
    bad_are_outputs: bool = False
    symbols: dict[str, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    tables: dict[str, list[tuple[int, ...]]] = field(default_factory=dict)

    @property
    def leaves(self) -> list[int]:
        return [*self.inputs, *self.functions]

    def new_input(self, name: str | None = None) -> int:
        self.symbols |= {f"i{len(self.inputs)}": name} if name else {}
        self.inputs.append(self.circuit.new_input())
        return self.inputs[-1]

    def new_latch(self, name: str | None = None, reset: int = FALSE) -> int:
        """It keeps its value until it is given a function."""
        self.symbols |= {f"l{len(self.functions)}": name} if name else {}
        latch = self.circuit.new_state_bit()
        self.functions[latch], self.resets[latch] = latch, reset
        return latch
