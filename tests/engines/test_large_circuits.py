"""The shortcuts that keep many properties and long pipelines at a linear cost."""

import copy
import json
import pickle
import random
import sys

import pytest

import symgraph
from benchmarks.circuit_families import long_shift, many_properties
from symgraph.engines.sat import round_robin
from symgraph.evidence import lifting
from symgraph.sat import transition_system
from tests.conftest import seeds
from tests.engines.circuits import assert_circuit_is_decided
from tests.oracles.random_circuits import Circuit
from tests.oracles.random_smv.models import RandomModel


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(lifting, "_MOST_VALUES", 0)
    monkeypatch.setattr(transition_system, "_LONG_PATH", 0)
    monkeypatch.setattr(round_robin, "_DEEP", 1)


@pytest.mark.parametrize("seed", seeds(24))
def test_random_circuits(seed, all_are_large, tmp_path):
    strategy = ["ic3", "k-induction", "forward"][seed % 3]
    assert_circuit_is_decided(seed, range(3), tmp_path, strategies=strategy, jobs=1)


@pytest.mark.parametrize("seed", seeds(12))
def test_random_smv_models(seed, request):
    model = symgraph.loads(RandomModel(seed, risk=0).text)
    kinds = ["invariant"] if seed % 2 else ["invariant", "ctl"]
    wanted = [asked for asked in model.properties if asked.kind in kinds] or model.properties
    expected = symgraph.check(model, properties=wanted, strategies="forward")
    request.getfixturevalue("all_are_large")
    strategies = ["ic3", "forward"] if seed % 2 else "forward"
    report = symgraph.check(model, properties=wanted, strategies=strategies, jobs=1)
    for result, usual in zip(report, expected, strict=True):
        assert result.verdict == usual.verdict
        if usual.witness and usual.witness.loop_start is None:
            assert result.witness.states[0].keys() == usual.witness.states[0].keys()
            assert symgraph.replay(model, result.witness)


@pytest.mark.parametrize("seed", seeds(30))
def test_random_pipelines(seed, all_are_large):
    """Stages may stall, start at any value, and read any stage before them."""
    rng = random.Random(seed)
    circuit = Circuit(2, [[0, 0] for _ in range(6)])
    for k, latch in enumerate(circuit.latches):
        before = circuit.latch(k - 1)
        side = rng.randrange(2, circuit.latch(k))
        stalled = circuit.ite(2, before, circuit.latch(k))
        latch[0] = rng.choice([before, stalled, circuit.and_(before, side)])
        latch[1] = rng.choice([0] * 10 + [1, circuit.latch(k)])
    circuit.bad = [circuit.latch(5)]
    circuit.constraints = [circuit.and_(3, circuit.latch(2)) ^ 1] * (seed % 2)
    [frames], _ = circuit.answers()
    model = symgraph.loads(circuit.file(binary=True))
    [result] = symgraph.check(model, strategies="ic3", jobs=1)
    assert (result.witness and len(result.witness.states)) == frames
    if frames and frames > 1:
        for depth, verdict in (frames - 2, "unknown"), (frames - 1, "fails"):
            assert symgraph.check(model, depth=depth, jobs=1)[0].verdict == verdict


def calls_to_check(text):
    """The calls of functions that a check takes, which are its work in Python."""
    model, calls = symgraph.loads(text), 0

    def count(frame, event, argument):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        report = symgraph.check(model, strategies="ic3", jobs=1)
    finally:
        sys.setprofile(None)
    assert report[-1].verdict == "fails"
    return calls


@pytest.mark.parametrize(
    ("family", "size"),
    [(long_shift, 110), (many_properties, 20), (lambda size: many_properties(size, size), 20)],
    ids=["pipeline", "one input", "separate cones"],
)
def test_ten_times_the_size_is_about_ten_times_the_work(family, size, monkeypatch):
    monkeypatch.setattr(lifting, "_MOST_VALUES", 0)
    calls_to_check(family(size))  # for the imports
    usual, large = calls_to_check(family(size)), calls_to_check(family(10 * size))
    assert 5 * usual < large < 12 * usual


def test_a_large_witness_is_like_any_other(all_are_large, tmp_path):
    model = symgraph.loads(many_properties(4))

    def witness():
        return symgraph.check(model, jobs=1)[3].witness

    clear = dict.fromkeys(["l0", "l1", "l2", "l3"], False)
    assert witness().states == (clear, clear | {"l1": True, "l3": True})
    assert json.dumps(witness().inputs[0]) == '{"i0": true}'
    assert pickle.loads(pickle.dumps(witness())) == copy.deepcopy(witness()) == witness()
    assert not hasattr(witness(), "state")


def test_the_command_shows_the_cone_and_saves_the_whole(symgraph_cli, tmp_path):
    (tmp_path / "m.aag").write_text(many_properties(240))
    run = symgraph_cli("check", "m.aag", "--witness", "w.json", "--timeout", 100)
    assert run.status == 1 and "120 hold, 120 fail" in run.out
    assert run.out.count("state  l239") == 1 and "only what can affect the property" in run.out
    assert len(symgraph.load_witness(tmp_path / "w.json").states[1]) == 240
    assert symgraph_cli("replay", "m.aag", "w.json").status == 0
