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
from unittest import mock

import symgraph
from benchmarks.prism import storm_entry
from tests.oracles.random_prism import OutOfRangeError, RandomProgram, Term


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


def for_storm(rng):
    """Returns a program in Storm's narrower grammar, which binds `!` otherwise and lacks `<=>`."""
    with mock.patch.object(Term, "within", lambda term, _: f"({term.text})"):
        program = RandomProgram(rng, has_system=False)
    lines = program.text.replace("<=>", "=").splitlines()
    program.text = "\n".join(sorted(lines, key=lambda line: line.startswith("module copy")))
    return program


def agrees_with_storm(_, program, model, path):
    ours = {"info": symgraph.info(model).reachable_states, "mec": symgraph.mec(model).count}
    if program.kind != "mdp":
        del ours["mec"]
    for verb, count in ours.items():
        entry = storm_entry("sparse", path, [verb, "--const", f"K={program.constants['K']}"])
        if not (answer := entry.answer(output_of(*entry.command))):
            return False
        assert answer == str(count), (program.text, verb, answer, count)
    return True


def compare(tool, make_program, agrees, seeds, path):
    agreed = 0
    for seed in seeds:
        program = make_program(rng := random.Random(seed))
        try:
            if program.explore()[0]:
                path.write_text(program.text)
                agreed += agrees(rng, program, symgraph.load(path, const=program.constants), path)
        except OutOfRangeError:
            continue
        except AssertionError as error:
            print(f"{tool} differs on seed {seed}: {error}")
    print(f"{tool} agrees on {agreed} programs")


def main(first, last):
    with tempfile.TemporaryDirectory() as folder:
        cases = range(first, last), Path(folder, "random.prism")
        if shutil.which("prism"):
            compare("PRISM", RandomProgram, agrees_with_prism, *cases)
        if "STORM_PYTHON" in os.environ:
            compare("Storm", for_storm, agrees_with_storm, *cases)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
