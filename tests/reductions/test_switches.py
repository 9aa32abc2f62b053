"""Constraints that a switch turns off, against brute force."""

import random

import pytest

import symgraph
from symgraph.reductions.switches import find_switches
from tests.conftest import seeds
from tests.oracles.random_circuits import Circuit


def circuit_with_switches(seed):
    """Returns a circuit in which each of two stored inputs turns on a constraint of its own."""
    rng = random.Random(seed)
    circuit = Circuit(3, [[2, 0], [4, 0], [0, 0], [0, 0]])
    switches, plain = [circuit.latch(0), circuit.latch(1)], [6, circuit.latch(2), circuit.latch(3)]

    def gate():
        a, b = (literal ^ rng.getrandbits(1) for literal in rng.sample(plain, 2))
        return circuit.and_(a, b) ^ rng.getrandbits(1)

    circuit.latches[2][0], circuit.latches[3][0] = gate(), gate()
    circuit.constraints = [circuit.and_(switch, gate()) ^ 1 for switch in switches]
    circuit.justice = [[switches[0], gate()], [switches[1], gate()], [gate(), gate()]]
    return circuit


@pytest.mark.parametrize("seed", seeds(25))
def test_each_property_keeps_its_verdict_and_its_evidence(seed, tmp_path):
    circuit = circuit_with_switches(seed)
    model = symgraph.loads(circuit.file(binary=True))
    assert len(find_switches(model.extendable())) == 2
    report = symgraph.check(model, strategies="forward", certify=True)
    assert [result.verdict for result in report] == circuit.answers()[1]
    for result in report:
        if result.witness:
            symgraph.save_witness(tmp_path / "w.wit", model, result.witness)
            assert circuit.accepts((tmp_path / "w.wit").read_text())
    if any(result.certificate for result in report):
        symgraph.save_certificate(tmp_path / "proof.aig", model, report)
        assert symgraph.certify(model, tmp_path / "proof.aig").valid


def test_a_latch_that_the_circuit_reads_is_no_switch():
    circuit = circuit_with_switches(0)
    circuit.latches[2][0] = circuit.latch(0)
    assert len(find_switches(symgraph.loads(circuit.file(binary=True)).extendable())) == 1
