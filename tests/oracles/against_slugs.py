"""Compares verdicts on random specifications with slugs's, and has NuSMV check the closed loops.

Run it as `python -m tests.oracles.against_slugs [SEEDS]`. It needs `slugs` and `NuSMV` on the PATH,
and slugs's translator of the structured format there as `structuredslugs`.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

import symgraph
from tests.oracles import step_games


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    return done.stdout, done.stderr


def slugs_says(stated, folder):
    path = folder / "specification"
    path.write_text(stated.text)
    if stated.format == "structuredslugs":
        translated, errors = output_of("structuredslugs", path)
        assert "Traceback" not in errors, errors
        path.write_text(translated)
    verdict = "".join(output_of("slugs", path))
    assert "RESULT" in verdict, verdict
    return "is realizable" in verdict


def require_confirmed(model, solution, folder):
    """NuSMV finds the objective true, and a controller that was not warned of has a run."""
    path = folder / "loop.smv"
    symgraph.save_strategy(path, model, solution.strategy or solution.counter_strategy)
    path.write_text(path.read_text() + "LTLSPEC FALSE\n")
    out, errors = output_of("NuSMV", "-dcx", path)
    verdicts = [line for line in out.splitlines() if line.startswith("-- spec")]
    failures = [line for line in verdicts if not line.endswith("is true")]
    assert len(verdicts) == 2, out + errors
    assert failures in ([], ["-- specification FALSE  is false"]), out
    return bool(failures)


def main(count):
    won = 0
    with tempfile.TemporaryDirectory() as name:
        for seed in range(count):
            rng, folder = random.Random(seed), Path(name)
            stated = step_games.RandomSpecification(rng, is_plain=seed % 5 == 0)
            model = symgraph.loads(stated.text, stated.format)
            solution = symgraph.solve(model, synthesize=True, counter_strategy=True)
            assert solution.initial_wins == slugs_says(stated, folder), seed
            has_a_run = require_confirmed(model, solution, folder)
            assert has_a_run or solution.warnings or not solution, seed
            won += bool(solution)

            game = step_games.RandomSmvGame(rng)
            model, aim = symgraph.loads(game.text), game.random_aim()
            asked = {"synthesize": "circuit", "counter_strategy": True, **aim.options()}
            solution = symgraph.solve(model, control="c", **asked)
            has_a_run = require_confirmed(model, solution, folder)
            assert has_a_run or aim.is_finite or not solution, seed
    print(f"{count} specifications ({won} realizable) and {count} games agree")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
