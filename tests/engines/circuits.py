"""Checking the verdicts and the evidence for a random circuit against brute force."""

import random

import symgraph
from tests.oracles.random_circuits import parsed, random_circuit


def assert_circuit_is_decided(seed, wanted, folder, **options):
    """`wanted` has the indexes of the properties, of which the first three are bad states."""
    circuit = random_circuit(seed)
    depths, liveness = circuit.answers()
    model = symgraph.loads(circuit.file(binary=seed % 2, rng=random.Random(seed)))
    verdicts = ["fails" if depth else "holds" for depth in depths] + liveness
    wanted = [k for k in range(len(verdicts)) if k in wanted]
    if not wanted:
        return
    certify = len(model.state_variables) == len(circuit.latches)
    report = symgraph.check(model, properties=[k + 1 for k in wanted], certify=certify, **options)
    assert [result.verdict for result in report] == [verdicts[k] for k in wanted]
    for k, witness in zip(wanted, (result.witness for result in report), strict=True):
        if verdicts[k] == "fails":
            assert k >= 3 or (len(witness.states), witness.shortest) == (depths[k], True)
            symgraph.save_witness(folder / "w.wit", model, witness)
            assert circuit.accepts((folder / "w.wit").read_text())
            assert symgraph.replay(model, symgraph.load_witness(folder / "w.wit", model))
    if certify and (proved := [circuit.bad[k] for k in wanted if k < 3 and not depths[k]]):
        safe = [result for result in report if result.property.kind == "bad"]
        symgraph.save_certificate(folder / "proof.aag", model, safe)
        proof = parsed((folder / "proof.aag").read_text())
        assert proof.is_inductive()
        for ours, theirs in zip(circuit.frames(), proof.frames(), strict=True):
            assert ours[:2] == theirs[:2]
            assert circuit.is_reset(ours.env) == proof.is_reset(theirs.env)
            assert all(ours.env[a] <= theirs.env[b] for a, b in zip(proved, proof.bad, strict=True))
