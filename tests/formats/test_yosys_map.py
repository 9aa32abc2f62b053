"""The design's names and start values, from the maps that Yosys writes."""

import json

import pytest

import symgraph
from tests.oracles.random_circuits import parsed

# As after -zinit: `held` keeps any first value, and `ready` starts at 1 and then follows `go`.
# The second input is held's first value, and the third latch marks the steps after the first.
CIRCUIT = """aag 10 2 3 0 5 2\n2\n4\n6 17\n8 3\n10 1\n18\n20
12 6 10\n14 4 11\n16 13 15\n18 17 8\n20 8 11\n"""
PLAIN = "input 0 0 go\ninit 1 0 top.held\nlatch 0 0 top.held\ninvlatch 1 0 ready\n"
INITS = [{"input": 1, "offset": 0, "path": ["\\top", "\\held"]}]
INPUTS = [{"input": 0, "offset": 0, "path": ["\\go"]}]
WITNESS_MAP = json.dumps({"input_count": 2, "latch_count": 3, "inputs": INPUTS, "inits": INITS})


@pytest.fixture
def mapped(tmp_path):
    def load(text, symbols=""):
        (tmp_path / "map").write_text(text)
        return symgraph.loads(CIRCUIT + symbols, map=tmp_path / "map")

    return load


@pytest.mark.parametrize("engine", ["bdd", "sat"])
@pytest.mark.parametrize(("text", "symbols"), [(PLAIN, ""), (WITNESS_MAP, "l1 !ready")])
def test_traces_are_the_designs_and_files_are_the_circuits(text, symbols, engine, mapped, tmp_path):
    model, raw = mapped(text, symbols), symgraph.loads(CIRCUIT)
    report = symgraph.check(model, engine=engine, certify=True)
    witness = report[0].witness
    assert [(state["top.held"], state["ready"]) for state in witness.states] == [(1, 1), (1, 0)]
    assert witness.inputs[0] == {"go": False}
    symgraph.save_witness(tmp_path / "w.wit", model, witness)
    assert symgraph.replay(raw, symgraph.load_witness(tmp_path / "w.wit", raw))
    assert symgraph.load_witness(tmp_path / "w.wit", model).states == witness.states
    symgraph.save_certificate(tmp_path / "proof.aag", model, report)
    proof = parsed((tmp_path / "proof.aag").read_text())
    assert proof.is_inductive() and (proof.inputs, len(proof.latches)) == (2, 3)


def test_bits_form_words_from_any_offset(mapped):
    assert mapped("latch 0 4 hi\nlatch 1 5 hi").buses == {"hi": ["hi[4]", "hi[5]"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("latch 3 0 x", "has no latch 3"),
        ("init 0 0 x", "gives no latch its first value"),
        ("1 2", "expected a line of Yosys's map"),
        (WITNESS_MAP.replace('count": 3', 'count": 4'), "another circuit"),
        ("", "empty"),
        ("{}", "not a map"),
    ],
)
def test_the_wrong_map_is_refused(text, cause, mapped):
    with pytest.raises(symgraph.InputError, match=cause):
        mapped(text)
