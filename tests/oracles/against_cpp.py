"""Compares the preprocessor with the `cpp` on PATH, on random inputs.

python -m tests.oracles.against_cpp FIRST_SEED LAST_SEED
"""

import random
import re
import subprocess
import sys
from collections import Counter

import symgraph
from symgraph.formats.smv.preprocessor import preprocessed
from symgraph.source import Source

from .random_cpp import MacroText, conditional_text, token_soup

# Outputs are compared as NuSMV would split them, so a space counts exactly where it matters.
SMV_TOKEN = re.compile(
    r'"(?:\\.|[^"\\])*"|[A-Za-z_][\w$#-]*|0ud[0-9]_[0-9a-fA-F_]+|[0-9]+'
    r"|--|<->|->|:=|::|\.\.|<<|>>|<=|>=|!=|\S"
)


def tokens_by_cpp(text):
    """Returns the SMV tokens that `cpp` makes of the text, or None if it refuses."""
    run = subprocess.run(["cpp"], input=text, capture_output=True, text=True)
    return None if run.returncode else SMV_TOKEN.findall(re.sub(r"(?m)^# \d.*", "", run.stdout))


def tokens_by_symgraph(text):
    """Returns the SMV tokens that our preprocessor makes of the text, or None if it refuses."""
    try:
        return SMV_TOKEN.findall(preprocessed(Source("text", text), None, None)[0].text)
    except symgraph.InputError:
        return None


def main(first, last):
    tally = Counter()
    for seed in range(first, last + 1):
        rng = random.Random(seed)
        sums = MacroText(rng)
        texts = {
            "#if": conditional_text(rng)[0],
            "sums": f"{sums.head}\n{sums.use}\n",
            "soup": token_soup(rng),
        }
        for kind, text in texts.items():
            theirs, ours = tokens_by_cpp(text), tokens_by_symgraph(text)
            if theirs == ours:
                outcome = "both refuse" if theirs is None else "agree"
            elif theirs is None and kind == "soup":
                outcome = "only cpp refuses"  # a `##` that makes no single token
            else:
                outcome = "DIFFER"
                print(f"seed {seed}:\n{text}cpp:      {theirs}\nsymgraph: {ours}\n")
            tally[kind, outcome] += 1
    print(dict(sorted(tally.items())))
    return int(any(outcome == "DIFFER" for _, outcome in tally))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
