"""Writes a model as an AIGER circuit for ABC, if all of its properties are invariants.

python export_invariants.py MODEL CIRCUIT

It is a process of its own, since a timed process inherits its parent's peak of memory.
"""

from __future__ import annotations

import sys

import symgraph

if __name__ == "__main__":
    model = symgraph.load(sys.argv[1])
    if {claim.kind for claim in model.properties} == {"invariant"}:
        symgraph.save_model(sys.argv[2], model)
