"""Compares counts and verdicts on random programs with those of PRISM and of Storm.

Run it as `python -m tests.oracles.against_prism FIRST LAST`. It uses `prism` if that is on the
PATH, and `stormpy` if the Python in `$STORM_PYTHON` has it. Only PRISM gets the properties, whose
temporal operators nest freely here.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import symgraph
from tests.oracles.random_prism import OutOfRangeError, RandomProgram

STORM = """
import sys, stormpy
program = stormpy.parse_prism_program(sys.argv[1], prism_compat=True)
program = stormpy.preprocess_symbolic_input(program, [], sys.argv[2])[0].as_prism_program()
model = stormpy.build_model(program)
print("states", model.nr_states, "mecs", stormpy.get_maximal_end_components(model).size)
"""


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.stdout + done.stderr


def path_formula(rng, program, depth):
    if not depth:
        return f"({program.condition(0).text})"
    a, b = (path_formula(rng, program, rng.randrange(depth)) for _ in "ab")
    forms = f"X {a}", f"F {a}", f"G {a}", f"!{a}", *(f"{a} {each} {b}" for each in "UWR&|")
    return f"({rng.choice(forms)})"


def agrees_with_prism(rng, program, model, path):
    quantifiers = [rng.choice(["P>=1", "P>0", "P<1", "P<=0"]) for _ in range(10)]
    formulas = [
        f"filter({rng.choice(['forall', 'exists'])}, {each}[{path_formula(rng, program, 4)}], "
        f"{rng.choice(['true', program.condition(0).text, 'x=y'])})"
        for each in quantifiers
    ]
    properties = path.with_suffix(".props")
    properties.write_text(";\n".join(formulas) + ";\n")
    engine = "-mtbdd" if "system" in program.text else "-explicit"
    said = output_of("prism", path, properties, engine, "-const", f"K={program.constants['K']}")
    if not (count := re.search(r"States: +(\d+)", said)):
        return False
    assert int(count[1]) == symgraph.info(model).reachable_states, said
    verdicts = re.findall(r"^(?:Result: (true|false)|Error)", said, re.M)
    for verdict, result in zip(verdicts, symgraph.check(model, pctl_file=properties), strict=True):
        expected = {"true": "holds", "false": "fails"}.get(verdict, result.verdict)
        assert result.verdict == expected, (program.text, result)
    return True


def agrees_with_storm(program, model, path):
    python = os.environ["STORM_PYTHON"]
    said = output_of(python, "-c", STORM, path, f"K={program.constants['K']}")
    if counts := re.search(r"states (\d+) mecs (\d+)", said):
        ours = symgraph.info(model).reachable_states, symgraph.mec(model).count
        assert ours == tuple(map(int, counts.groups())), (program.text, said, ours)
    return bool(counts)


def main(first, last):
    by_prism = by_storm = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, last):
            rng, path = random.Random(seed), Path(folder, "random.prism")
            program = RandomProgram(rng)
            try:
                if not program.explore()[0]:
                    continue
            except OutOfRangeError:
                continue
            path.write_text(program.text)
            model = symgraph.load(path, const=program.constants)
            try:
                if shutil.which("prism"):
                    by_prism += agrees_with_prism(rng, program, model, path)
                if "STORM_PYTHON" in os.environ:
                    by_storm += agrees_with_storm(program, model, path)
            except AssertionError as error:
                print(f"seed {seed} differs: {error}")
    print(f"PRISM agrees on {by_prism} programs, and Storm on {by_storm}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
