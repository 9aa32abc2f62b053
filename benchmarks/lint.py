"""What `lint` costs beside `check`, each with no flags.

python -m benchmarks.lint MODEL_OR_FOLDER ... [--limit SECONDS]
"""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from .compare import models_in
from .processes import SYMGRAPH, timed
from .scores import SLOW_SECONDS

# `lint` gets so many times the limit of `check`, and is charged that if it does not finish.
_LIMIT_FACTOR = 3


def main(arguments: Sequence[str]) -> int:
    """Prints a row for each model that `check` finishes, and the means of the ratios."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=20, help="seconds a check (default 20)")
    options = parser.parse_args(arguments)
    limit, times = _LIMIT_FACTOR * options.limit, []
    print("| Model | Check | Lint | Findings | Not checked |\n" + "|---" * 5 + "|")
    for _, model in models_in(options.models):
        check = timed([*SYMGRAPH, "check", str(model), "--json"], options.limit)
        if check.status not in (0, 1):
            continue
        lint = timed([*SYMGRAPH, "lint", str(model), "--json", "--timeout", str(limit)])
        report = json.loads(lint.output)
        kinds = Counter(finding["kind"] for finding in report["findings"])
        found = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items()))
        cells = model.name, f"{check.seconds:.2f}", f"{lint.seconds:.2f}", found
        print(f"| {' | '.join(cells)} | {len(report['unchecked']) or ''} |", flush=True)
        times.append((check.seconds, lint.seconds))
    slow = [pair for pair in times if max(pair) >= SLOW_SECONDS]
    for title, pairs in ("All", times), (f"Either takes {SLOW_SECONDS} s", slow):
        if pairs:
            ratio = geometric_mean(linting / checking for checking, linting in pairs)
            print(f"\n{title}: {ratio:.2f}× on {len(pairs)} models")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
