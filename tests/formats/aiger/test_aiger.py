"""Reading circuits, and their witnesses and certificates as files."""

import gzip
import shutil
import subprocess

import pytest

import symgraph
from tests.conftest import MODELS
from tests.oracles.random_circuits import Circuit, random_circuit

RING = MODELS / "token_ring.aag"
TOGGLE = "aag 2 1 1 1 0\n2\n4 5\n4\n"


def verdicts(text, **options):
    return [result.verdict for result in symgraph.check(symgraph.loads(text), **options)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("aag 0 0 0 0 0", []),
        ("aag 0 0 0 2 0\n0\n1", ["holds", "fails"]),
        ("aag 1 0 1 1 0 1\n2 2\n1\n2", ["holds"]),  # beside a bad state, an output is no property
        ("aag 1 0 1 0 0 2\n2 2 1\n2\n3", ["fails", "holds"]),
        ("aag 1 0 1 0 0 2\n2 2 2\n2\n3", ["fails", "fails"]),
        ("aag 2 0 2 0 0 1\n2 2 1\n4 4 3\n4", ["holds"]),
        ("aag 1 0 1 0 0 1 1\n2 1\n2\n3", ["holds"]),  # the bad state breaks the constraint
        ("aag 1 0 1 0 0 1 1\n2 1\n3\n3", ["fails"]),  # only the state after it does
        ("aag 1 1 0 0 0 0 0 1 1\n2\n1\n2\n3", ["fails"]),
        ("aag 1 1 0 0 0 0 1 1\n2\n3\n1\n2", ["holds"]),
        ("aag 0 0 0 0 0 0 0 1\n0", ["fails"]),
        ("aag 900000000000 1 0 1 0\n1800000000000\n1800000000001", ["fails"]),
    ],
)
def test_verdicts(text, expected):
    assert verdicts(text) == expected


@pytest.mark.parametrize("text", ["aag 1 0 1 0 0 1 1\n2 1\n1\n2", "aag 1 0 1 0 0 0 1 1\n2 1\n3\n0"])
def test_constraints_that_rule_out_everything_are_flagged(text):
    report = symgraph.check(symgraph.loads(text))
    assert (report[0].verdict, report[0].vacuous, len(report.warnings)) == ("holds", True, 1)


def test_formulas_use_symbols_positions_and_buses():
    model = symgraph.load(RING)
    invariants = ["token != 0ud3_0", "token[1] = l1", "!two_tokens", "!(go & token[2])"]
    report = symgraph.check(model, invar=invariants, ctl="AG EF token[2]", ltl="G F go -> G F l0")
    assert [r.verdict for r in report] == ["holds", "holds", "holds", "fails", "holds", "holds"]
    assert symgraph.info(model).reachable_states == 3
    assert symgraph.solve(model, safe="!token[2]").winning_states == 2


def test_awkward_symbols():
    text = "aag 3 1 2 0 0\n2\n4 2\n6 4\ni0 X\nl0 top.a<3> alias\nl1 X\n"
    [result] = symgraph.check(symgraph.loads(text), invar='!("top.a<3>" & alias & l1 & "X")')
    assert result.witness.states[-1] == {"top.a<3>": True, "l1": True}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", " \n\n").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(save, tmp_path):
    (tmp_path / "no extension").write_bytes(save(RING.read_text()))
    report = symgraph.check(symgraph.load(tmp_path / "no extension"))
    assert [(r.property.name, r.verdict) for r in report] == [
        ("two_tokens", "holds"),
        ("last_gets_it_often", "fails"),
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"aag 1 1", ":1:1: expected the counts"),
        (b"aag 1 2 0 0 0\n2\n4\n", r":1:1: the header's M is 1, but I \+ L \+ A is 2"),
        (b"aig 999999999999 0 0 0 999999999999\n", ":1:1: the header announces"),
        (b"aig 999999999999 999999999999 0 0 0\n", ":1:1: .* at most 1000000 inputs"),
        (b"aag 0 0 0 0 0 0 0 1\n99999999999\n1\n", ":3:1: the file is cut short"),
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2", ":5:1: expected a gate"),
        (b"aag 1 1 0 0 0\n3\n", ":2:1: literal 3 cannot be defined"),
        (b"aag 2 2 0 0 0\n2\n2\n", ":3:1: literal 2 is defined twice"),
        (b"aag 2 1 0 1 0\n2\n4\n", ":3:1: literal 4 is used, but never defined"),
        (b"aag 1 1 0 1 0\n2\n9\n", ":3:1: literal 9 is beyond"),
        (b"aag 2 0 0 1 2\n2\n2 4 1\n4 3 1\n", ":3:1: a cycle of gates: 2 -> 4 -> 2"),
        (b"aag 2 1 0 0 0\n2\n4 2 2\n", ":3:1: expected a symbol"),
        (b"aag 1 1 0 0 0\n2\ni1 x\n", ":3:1: there is no i1"),
        (b"aig 3 2 0 1 1\n6\n\x02\x82", "byte offset 18: the file is cut short"),
        (b"aig 3 2 0 1 1\n6\n\x09\x00", "byte offset 16: gate 6 has a negative operand"),
        (b"aig 3 2 0 1 1\n6\n\x00\x00", "byte offset 16: a cycle"),
    ],
)
def test_bad_circuits(data, message):
    with pytest.raises(symgraph.InputError, match=message):
        symgraph.loads(data)


def test_every_truncation_of_a_binary_file_is_refused():
    data = random_circuit(1).file(binary=True)
    for length in range(1, len(data)):
        with pytest.raises(symgraph.InputError):
            symgraph.loads(data[:length], "aiger")


@pytest.mark.parametrize("binary", [True, False])
def test_a_deep_chain_needs_no_recursion(binary):
    circuit, top = Circuit(2, []), 2
    for index in range(20_000):
        top = circuit.and_(top ^ 1, 2 + 2 * (index % 2))
    circuit.bad = [top]
    assert verdicts(circuit.file(binary), jobs=1) == ["fails"]


@pytest.mark.parametrize(
    ("wit", "valid"),
    [
        ("1\nb0\n0\n0\n1\n.\n", True),
        ("c by another tool\n1\nb0\nx\nx\nx\n.\n", True),
        ("1\nb0\n0\n0\n.\n", False),
        ("1\nb0\n1\n0\n.\n", False),
    ],
)
def test_replaying_other_tools_witnesses(wit, valid, tmp_path):
    (tmp_path / "w.wit").write_text(wit)
    model = symgraph.loads(TOGGLE)
    assert symgraph.replay(model, symgraph.load_witness(tmp_path / "w.wit", model)).valid == valid


@pytest.mark.parametrize(
    ("wit", "message"),
    [
        ("0\nb0\n.\n", ":1:1: .* no trace"),
        ("1\nb4\n0\n0\n.\n", ":2:1: the circuit has no property b4"),
        ("1\nb0\n0\n01\n.\n", ":4:1: expected 0, 1 or x"),
        ("1\nb0\n0\n0\n", "cut short"),
    ],
)
def test_bad_witness_files(wit, message, tmp_path):
    (tmp_path / "w.wit").write_text(wit)
    with pytest.raises(symgraph.InputError, match=message):
        symgraph.load_witness(tmp_path / "w.wit", symgraph.loads(TOGGLE))


def test_the_command_writes_and_replays_evidence(symgraph_cli, tmp_path):
    run = symgraph_cli("check", RING, "--witness", "w.wit", "--certificate", "proof.aig", "--stats")
    assert run.status == 1
    assert (tmp_path / "w.wit").read_text() == "1\nj0\n100\n1\n1\n0\n.\n"
    assert "state  token  | next:  go" in run.out
    assert any(line.split()[:1] == ["strategy"] for line in run.out.splitlines())
    assert symgraph_cli("replay", RING, "w.wit").status == 0
    assert symgraph_cli("check", "proof.aig").status == 0


@pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")
@pytest.mark.parametrize(("define", "status"), [("BROKEN", 1), ("FIXED", 0)])
def test_from_verilog(define, status, symgraph_cli, tmp_path):
    page = (MODELS.parent / "docs/guides/verilog.md").read_text()
    script = page.partition("```yosys\n")[2].partition("```")[0]
    script = script.replace("-formal", f"-formal -D{define}")
    script += page.rpartition("```yosys\n")[2].partition("```")[0]
    shutil.copytree(MODELS, tmp_path / "models")
    (tmp_path / "fifo.ys").write_text(script)
    subprocess.run(["yosys", "-q", "fifo.ys"], cwd=tmp_path, check=True)
    run = symgraph_cli("check", "fifo.btor2", "--jobs", 1)
    assert run.status == symgraph_cli("check", "fifo.aig", "--map", "fifo.aim").status == status
    assert symgraph_cli("check", "covers.btor2").status == 1
    # Other versions order the assertions differently, and name the registers that they add.
    version = subprocess.run(["yosys", "-V"], capture_output=True, text=True).stdout.split()[1]
    if f"`yosys` {version}" in page:
        assert run.out.strip() in page
