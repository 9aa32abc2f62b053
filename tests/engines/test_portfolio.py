"""Each strategy and each reduction, alone, against brute force."""

import re
from dataclasses import replace
from typing import get_args

import pytest

import symgraph
from symgraph.bdd.relations import clustering, cut_points, partitioned_relation
from symgraph.driver import racing
from symgraph.engines.portfolio import STRATEGIES, Scope
from symgraph.graph import iterative_squaring
from symgraph.reductions.pipeline import REDUCTIONS, reduced_models
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import partition_and_order
from tests.conftest import BACKENDS, BDD_BACKENDS, ROOT, seeds
from tests.engines.circuits import assert_circuit_is_decided
from tests.oracles.random_circuits import random_circuit
from tests.oracles.random_smv.models import RandomModel
from tests.oracles.random_smv.oracle import Oracle

SAFETY_ONLY = [name for name, strategy in STRATEGIES.items() if strategy.scope == "Safety"]
ON_BDDS = [name for name, strategy in STRATEGIES.items() if strategy.needs_bdds]


@pytest.fixture(autouse=True)
def tiny_limits(monkeypatch):
    """So that small models are cut, partitioned and squared as large ones are."""
    monkeypatch.setattr(iterative_squaring, "PATIENCE", 1)
    monkeypatch.setattr(cut_points, "CUT_NODES", 3)
    monkeypatch.setattr(cut_points, "FEW_VARIABLES", 0)
    monkeypatch.setattr(clustering, "_CLUSTER_NODES", 12)
    monkeypatch.setattr(clustering, "_PER_IMAGE_CLUSTER_NODES", 1)
    monkeypatch.setattr(partitioned_relation, "UNION_NODES", 1)


def assert_agrees_with_brute_force(seed, strategy, backend, folder):
    wanted = range(3 if strategy in SAFETY_ONLY else 9)
    assert_circuit_is_decided(seed, wanted, folder, strategies=strategy, backend=backend)


@pytest.mark.parametrize("strategy", ON_BDDS)
@pytest.mark.parametrize("seed", seeds(15))
def test_each_strategy_on_random_circuits(seed, strategy, tmp_path):
    backends = BACKENDS if STRATEGIES[strategy].takes_any_relation else BDD_BACKENDS
    assert_agrees_with_brute_force(seed, strategy, backends[seed // 2 % len(backends)], tmp_path)


@pytest.mark.parametrize("reduction", ["none", *sorted(REDUCTIONS)])
@pytest.mark.parametrize("seed", seeds(100, 140))
def test_each_reduction_on_random_circuits(seed, reduction, tmp_path, monkeypatch):
    split_options = racing.split_options

    def with_one_reduction(*arguments):
        limits, settings = split_options(*arguments)
        return limits, replace(settings, reductions=frozenset([reduction]))

    monkeypatch.setattr(racing, "split_options", with_one_reduction)
    assert_agrees_with_brute_force(seed, "forward", "auto", tmp_path)


def test_the_random_circuits_exercise_every_reduction():
    models = [symgraph.loads(random_circuit(seed).file(binary=True)) for seed in range(100, 160)]
    groups = [
        g
        for m in models
        for g in reduced_models(m.extendable(), range(len(m.properties)), REDUCTIONS)
    ]
    groups = [group.with_free_latches() for group in groups]
    for effect in "equalities", "dead_ends", "stored_inputs":
        assert sum(bool(getattr(group, effect)) for group in groups) >= 5, effect
    assert (
        sum(
            bool(partition_and_order(group.model, Settings(), cut=True).model.cut_points)
            for group in groups
        )
        >= 5
    )


@pytest.mark.parametrize("strategy", ON_BDDS)
@pytest.mark.parametrize("seed", seeds(1000, 1010))
def test_each_strategy_on_random_smv_models(seed, strategy):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    source = random_model.over(random_model.states)
    invariants = [source.of("bool", 2) for _ in range(4)]
    texts = [random_model.outside_text(invariant) for invariant in invariants]
    report = symgraph.check(model, invar=texts, strategies=strategy)
    lengths = [oracle.shortest_violation(invariant) for invariant in invariants]
    assert [r.witness and len(r.witness.states) for r in report] == lengths
    assert [r.verdict for r in report] == ["fails" if length else "holds" for length in lengths]
    if strategy not in SAFETY_ONLY:
        results = {r.property.name: r for r in symgraph.check(model, strategies=strategy)}
        for name, keyword, formulas in random_model.properties:
            answer = results[name].verdict if results[name].value is None else results[name].value
            assert answer == oracle.answer(keyword, formulas)


def test_the_manual_shows_the_table():
    rows = re.findall(r"^(\|.*\|).*\|$", (ROOT / "docs/internals/strategies.md").read_text(), re.M)
    shown = [row for row in rows if row.endswith(tuple(f"| {s} |" for s in get_args(Scope)))]
    assert shown == [
        f"| `{name}` | {row.summary} | {row.scope} |" for name, row in STRATEGIES.items()
    ]
