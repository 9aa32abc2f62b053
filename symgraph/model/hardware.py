"""A hardware model with just what an AIGER file has: inputs, latches, gates and properties.

A latch is known by its literal, which is its key in `functions` and `resets`. A latch whose reset
is the latch itself is uninitialised. The *leaves* are the inputs and the latches.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from symgraph.logic.aig import FALSE, Circuit

# In a closed loop, the name of a constraint that says which states are initial.
INITIAL_CONDITION = "_initial_condition"


@dataclass
class Hardware:
    """The content of an AIGER file, as literals of `circuit`.

    `functions` and `resets` have each latch's next and first value, in the file's order. `symbols`
    has names by position, such as `l3`. The file's comment section holds the lines in `comments`,
    and the `tables` of literals, each under its keyword.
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
    outputs: list[int] = field(default_factory=list)  # only if the bad states are not the outputs
    symbols: dict[str, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    tables: dict[str, list[tuple[int, ...]]] = field(default_factory=dict)

    @property
    def leaves(self) -> list[int]:
        return [*self.inputs, *self.functions]

    def new_input(self, name: str | None = None) -> int:
        """Adds an input, and returns its literal."""
        if name:
            self.symbols[f"i{len(self.inputs)}"] = name
        self.inputs.append(self.circuit.new_input())
        return self.inputs[-1]

    def new_latch(self, name: str | None = None, reset: int = FALSE) -> int:
        """Adds a latch, which keeps its value until it gets a function, and returns its literal."""
        if name:
            self.symbols[f"l{len(self.functions)}"] = name
        latch = self.circuit.new_state_bit()
        self.functions[latch] = latch
        self.resets[latch] = reset
        return latch
