"""What a certificate costs: the check without it, the check with it, and `certify`.

python -m benchmarks.certificates MODEL_OR_FOLDER ... [--limit SECONDS]

With `certifaiger` and ABC on PATH, they judge each certificate too.
The status is 1 if a certificate is turned down.
"""

from __future__ import annotations

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from .compare import models_in
from .peers import ABC
from .processes import SYMGRAPH, timed

_WITH_CERTIFICATES = "invariant", "bad", "justice", "ltl"


class Cost(NamedTuple):
    checking: float
    making: float
    certifying: float
    verdict: str
    outside: str = ""


def _by_certifaiger(model: Path, proof: Path, limit: float) -> str:
    if not (ABC and shutil.which("certifaiger")):
        return ""
    obligations = proof.with_name("obligations.aig")
    if timed(["certifaiger", str(model), str(proof), str(obligations)], limit).status != 0:
        return "invalid"
    output = timed([ABC, "-c", f"read_aiger {obligations}; orpos; iprove"], limit).output
    if "SATISFIABLE" not in output:
        return "undecided"
    return "valid" if "UNSATISFIABLE" in output else "invalid"


def cost_of(model: Path, folder: Path, limit: float) -> Cost | None:
    """None if the check does not end, or if nothing holds that a certificate could prove."""
    check, proof = [*SYMGRAPH, "check", str(model), "--json"], folder / "proof.aig"
    if (plain := timed(check, limit)).status not in (0, 1):
        return None
    results = json.loads(plain.output)["properties"]
    count = sum(own["verdict"] == "holds" and own["kind"] in _WITH_CERTIFICATES for own in results)
    if not count:
        return None
    making = timed([*check, "--certificate", str(proof)], 3 * limit)
    if not proof.exists():
        return Cost(plain.seconds, making.seconds, 0, "not made")
    certify, saved = [*SYMGRAPH, "certify", str(model), str(proof), "--json"], folder / "model.aig"
    audit = timed([*certify, "--save-model", str(saved)], 3 * limit)
    times = plain.seconds, making.seconds, audit.seconds
    if audit.status != 0:
        return Cost(*times, "invalid" if audit.status == 1 else "undecided")
    verdict = "valid" if len(json.loads(audit.output)["properties"]) >= count else "partial"
    circuit = model if model.suffix in (".aag", ".aig") and count == len(results) else saved
    return Cost(*times, verdict, _by_certifaiger(circuit, proof, 3 * limit))


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument(
        "--limit", type=float, default=20, help="seconds a check (default 20); thrice for the rest"
    )
    options, costs = parser.parse_args(arguments), []
    print("| Model | Check | With a certificate | Certify | Verdict | Certifaiger |")
    print("|---" * 6 + "|")
    for _, model in models_in(options.models):
        with tempfile.TemporaryDirectory() as scratch:
            if cost := cost_of(model, Path(scratch), options.limit):
                costs.append(cost)
                cells = [model.name, *(f"{own:.2f}" for own in cost[:3]), *cost[3:]]
                print(f"| {' | '.join(cells)} |", flush=True)
    if made := [own for own in costs if own.certifying]:
        making = geometric_mean(own.making / own.checking for own in made)
        certifying = geometric_mean(own.certifying / own.checking for own in made)
        print(f"\n{sum(own.verdict == 'valid' for own in costs)} of {len(costs)} are valid.")
        print(f"Against the check, making takes {making:.2f}× and certifying {certifying:.2f}×.")
    return any("invalid" in (own.verdict, own.outside) for own in costs)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
