"""Users' text stays text in every output."""

import re

import pytest
from vcd.reader import TokenKind, tokenize

import symgraph

ODD = "\x1b]0;t\x07\x08\x9b\u202e"
FILES = {
    "m.aag": f"aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 in{ODD}\nl0 on{ODD}\nb0 bad{ODD}\n",
    "m.smv": f'MODULE main VAR "s{ODD}" : {{"a{ODD}", b}}; INIT "s{ODD}" != b TRANS FALSE '
    f'INVARSPEC "s{ODD}" = b SPEC AG TRUE',
    "bad.smv": f'MODULE main SPEC "x{ODD}"',
    "g.csv": f'"a{ODD}",b\nb,"a{ODD}"\nb,"A{ODD}"\n',
}


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "m.aag"],
        ["scc", "m.aag", "--dot", "out.dot"],
        ["check", "m.smv"],
        ["check", "bad.smv"],
        ["check", "m.smv", "--property", ODD],
        ["check", f"absent{ODD}.smv"],
        ["check", "m.smv", f"extra{ODD}"],
        ["scc", "g.csv", "--dot", "out.dot"],
        ["diameter", "g.csv"],
        ["batch", "check", "bad.smv", "--out", "out.jsonl"],
    ],
    ids=lambda arguments: ascii(" ".join(arguments)),
)
def test_they_are_escaped(arguments, symgraph_cli, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")
    run = symgraph_cli(*arguments)
    shown = run.out + run.err + "".join(path.read_text("utf-8") for path in tmp_path.glob("out.*"))
    assert r"\x1b]0;t\x07" in shown and not re.search("[\0-\t\x0b-\x1f\x9b\u202e]", shown)


@pytest.mark.parametrize("name", ["$end", "a.$scope.$var", "x$end", f"x{ODD}", "[3]"])
def test_a_waveform_survives_any_name(name, tmp_path):
    model = symgraph.loads(f"aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 go\nl0 {name}\n")
    symgraph.save_witness(tmp_path / "w.vcd", model, symgraph.check(model)[0].witness)
    with open(tmp_path / "w.vcd", "rb") as file:
        assert sum(token.kind is TokenKind.VAR for token in tokenize(file)) == 2
