"""Prints the steps, peak nodes and seconds of the four SCC algorithms, with `symgraph compare`.

python -m benchmarks.scc_algorithms [MODEL ...]
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

from .families import random_network

ALGORITHMS = ("forward-backward", "chain", "skeleton", "lockstep")
_COMMAND = sys.executable, "-m", "symgraph"
# A longer time limit fills more cells, later. It is a rough choice that no benchmark has tuned.
_OPTIONS = "--list", "0", "--timeout", "10", "--jobs", "1"


def cycles_in_a_row(cycles: int) -> str:
    """Returns an SMV model whose SCCs are a chain of cycles, each of four states."""
    return f"""MODULE main VAR stage : 1..{cycles}; phase : 0..3;
    ASSIGN init(stage) := 1; next(phase) := (phase + 1) mod 4;
    next(stage) := phase = 0 & stage < {cycles} ? {{stage, stage + 1}} : stage;"""


def main(paths: list[str]) -> None:
    """Prints a table for each figure, and exits if the algorithms' counts differ."""
    generated = {
        "200-cycles-in-a-row.smv": cycles_in_a_row(200),
        "16-variables.bnet": random_network(16, 0, seed=1),
        "12-variables-8-inputs.bnet": random_network(12, 8, seed=1),
    }
    models = [*generated, *(str(Path(path).resolve()) for path in paths)]
    with tempfile.TemporaryDirectory() as folder:
        for name, text in generated.items():
            Path(folder, name).write_text(text)
        for algorithm in ALGORITHMS:
            batch = "batch", "scc", *models, "--algorithm", algorithm, "--out", f"{algorithm}.jsonl"
            subprocess.run([*_COMMAND, *batch, *_OPTIONS], cwd=folder, capture_output=True)
        results = [f"{algorithm}.jsonl" for algorithm in ALGORITHMS]
        for figure in "steps", "peak_nodes", "seconds":
            subprocess.run([*_COMMAND, "compare", *results, "--by", figure], cwd=folder, check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
