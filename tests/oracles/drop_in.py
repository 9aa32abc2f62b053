"""Runs `symgraph-nusmv` beside the NuSMV on the PATH, and compares the lines that scripts read.

python -m tests.oracles.drop_in FIRST_SEED LAST_SEED    # random models and formulas
python -m tests.oracles.drop_in FILE ...

On a random model, each tool also executes the other's traces, and NuSMV checks our flat model.
"""

import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import symgraph
from symgraph.formats.nusmv.program import SmvProgram
from tests.conftest import NUSMV_COMMAND

from .fewest_brackets import LANGUAGES, Formulas
from .random_smv.against_nusmv import beyond_nusmv
from .random_smv.models import RandomModel

THEIRS, OURS = ["NuSMV"], NUSMV_COMMAND
READ = re.compile(
    r"^-- (?:specification|invariant|the result).*?is (?:true|false|\d+|infinity|undefined)$"
    r"|^(?:-- no counter|system diameter|reachable states|The transition|However)[^\n]*",
    re.M | re.S,
)
WRITE_TRACES = "go; check_property; show_traces -p 4 -a -o trace.xml; quit\n"


def output_of(tool, folder, *flags, commands=""):
    """Returns what a tool prints, or None if it fails or takes long."""
    try:
        done = subprocess.run(
            [*tool, "-quiet", *flags],
            input=commands,
            capture_output=True,
            text=True,
            errors="replace",
            cwd=folder,
            timeout=10,
        )
    except subprocess.TimeoutExpired:
        return None
    return None if done.returncode else done.stdout


def lines_in(output):
    return ["".join(line.split()) for line in READ.findall(output)]


def is_verdict(line):
    return "counterexample" not in line


def compare_lines(path, folder, *flags):
    if (theirs := output_of(THEIRS, folder, "-dcx", *flags, path)) is None:
        return "NuSMV has no answer"
    if (ours := output_of(OURS, folder, "-dcx", *flags, path)) is None:
        return "WE HAVE NO ANSWER"
    theirs, ours = lines_in(theirs), lines_in(ours)
    if "-bmc" in flags and [*filter(is_verdict, theirs)] == [*filter(is_verdict, ours)]:
        return "agree" if theirs == ours else "agree but for the bounds"
    if theirs != ours:
        print(*next((pair for pair in zip(theirs, ours, strict=False) if len({*pair}) > 1), ()))
    return "agree" if theirs == ours else "ORDER" if sorted(theirs) == sorted(ours) else "DIFFER"


def compare_file(path, folder):
    """Leaves the count out, and lets NuSMV reorder, if it is too slow otherwise."""
    outcome = compare_lines(path, folder, "-r")
    return compare_lines(path, folder, "-dynamic") if outcome.startswith("NuSMV") else outcome


def traces_of(tool, path, folder):
    for old in Path(folder).glob("*_trace.xml"):
        old.unlink()
    output_of(tool, folder, "-int", path, commands=WRITE_TRACES)
    return list(Path(folder).glob("*_trace.xml"))


def compare_traces(path, folder):
    ours = traces_of(OURS, path, folder)
    executing = "".join(f"read_trace {each}; execute_traces -e bdd\n" for each in ours)
    said = output_of(THEIRS, folder, "-int", path, commands=f"go\n{executing}quit\n")
    if (said or "").count("completed successfully") != len(ours):
        return "NUSMV REJECTS A TRACE"
    model = symgraph.load(path)
    for trace in traces_of(THEIRS, path, folder):
        replay = symgraph.replay(model, symgraph.load_witness(trace, model))
        # Now and then NuSMV leaves a state's variables out.
        if not replay and "has no value" not in replay.reason:
            print(replay.reason)
            return "WE REJECT A TRACE"
    return "agree"


def compare_flat_model(path, folder):
    Path(folder, "flat.smv").write_text(SmvProgram(str(path)).flat_text())
    outputs = (output_of(THEIRS, folder, "-dcx", "-r", each) or "" for each in (path, "flat.smv"))
    whole, flat = (sorted(re.findall(r"is \w+$|^reachable.*", each, re.M)) for each in outputs)
    return "agree" if whole == flat else "DIFFER"


def compare_formula(path, folder):
    """NuSMV lists PSL that it cannot check, too."""
    if not (listed := re.search(r"000 :(.*)\n  \[", output_of(THEIRS, folder, "-lp", path) or "")):
        return "NuSMV has no answer"
    program = SmvProgram(str(path))
    ours = program.text_of(program.model.properties[0])
    if "".join(ours.split()) != "".join(listed[1].split()):
        bare = {re.sub(r"[\s()]", "", text) for text in (ours, listed[1])}
        if program.model.properties[0].kind == "psl" and "!" in ours and len(bare) == 1:
            return "agree but for brackets under a negation"
        print(listed[1], ours, sep="\n")
        return "DIFFER"
    return "agree"


def outcomes_for(seed, folder):
    path = Path(folder, "model.smv")
    for language in LANGUAGES:
        formulas = Formulas(random.Random(f"{language} {seed}"), language)
        path.write_text(formulas.model + formulas.pair()[0])
        yield language, compare_formula(path, folder)
    if beyond_nusmv(model := RandomModel(seed)):
        return
    path.write_text(model.text)
    yield "verdicts", (outcome := compare_lines(path, folder, "-r", "-ctt"))
    if outcome in ("agree", "ORDER"):
        yield "traces", compare_traces(path, folder)
        yield "flat model", compare_flat_model(path, folder)
        if not model.constraints["COMPASSION"]:
            yield "BMC", compare_lines(path, folder, "-bmc", "-bmc_length", "4", "-ii")


def main(*arguments):
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for case in range(*map(int, arguments)) if arguments[0].isdigit() else arguments:
            if isinstance(case, int):
                outcomes = outcomes_for(case, folder)
            else:
                outcomes = [("verdicts", compare_file(Path(case).resolve(), folder))]
            for subject, outcome in outcomes:
                tally[subject, outcome] += 1
                if outcome.isupper():
                    print(f"{case}: {subject}: {outcome}", flush=True)
    print(dict(sorted(tally.items())))
    return int(any(outcome.isupper() for _, outcome in tally))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
