"""Every verb on random PRISM programs, against an explicit oracle."""

import random

import pytest

import symgraph
from symgraph.analyses import mec
from tests.conftest import BACKENDS, BDD_BACKENDS, seeds
from tests.oracles import random_prism as oracle


def explored(rng, kind=None):
    """Returns a random program that has states and no fault, its model, and its choices."""
    while True:
        program = oracle.RandomProgram(rng, kind)
        try:
            choices, deadlocks = program.explore()
        except oracle.OutOfRangeError:
            with pytest.raises(symgraph.InputError, match="outside its range"):
                symgraph.loads(program.text, const=program.constants)
            continue
        if len(choices) > 2:
            return (
                program,
                symgraph.loads(program.text, const=program.constants),
                choices,
                deadlocks,
            )


@pytest.mark.parametrize("seed", seeds(60))
def test_states_edges_and_end_components(seed, monkeypatch):
    _, model, choices, deadlocks = explored(random.Random(seed))
    backend = BACKENDS[seed % len(BACKENDS)]
    summary = symgraph.info(model, backend=backend)
    assert (summary.reachable_states, summary.deadlock_states) == (len(choices), len(deadlocks))
    assert bool(deadlocks) == any("deadlock" in warning for warning in summary.warnings)
    graph = symgraph.encode(model)
    for state in list(choices)[:12]:
        successors = {frozenset(each.items()) for each in graph.post(graph.states(dict(state)))}
        assert successors == {frozenset(target) for each in choices[state] for target in each}
    expected = sorted(map(len, oracle.end_components(choices, set(choices))))
    monkeypatch.setattr(mec, "_BATCHES_BEFORE_A_LOOK", 1)
    named = ("basic", "lockstep", "interleave")[seed % 3]
    monkeypatch.setattr(mec, "_FOR_PROGRAMS", named)
    for options in {"jobs": 1}, {"backend": backend}, {"algorithm": named}:
        found = symgraph.mec(model, listed=None, **options)
        assert sorted(each.size for each in found.components) == expected
        assert (found.count, found.states) == (len(expected), sum(expected))


@pytest.mark.parametrize("seed", seeds(60))
def test_pctl(seed):
    rng = random.Random(seed)
    program, model, choices, _ = explored(rng)
    expected = {}
    for _ in range(4):
        term = oracle.random_property(rng, program, choices)
        expected[term.text] = all(term.value(dict(state)) for state in program.initial)
        true = [state for state in choices if term.value(dict(state))]
        listed = "|".join(
            "&".join(f"{name}={str(value).lower()}" for name, value in state) for state in true
        )
        expected[f"filter(forall, {term.text} <=> {listed or 'false'})"] = True
        expected[f"filter(forall, {term.text})"] = len(true) == len(choices)
    report = symgraph.check(
        model,
        pctl=expected,
        backend=BDD_BACKENDS[seed % len(BDD_BACKENDS)],
        strategies=rng.choice(["forward", "breadth-first"]),
    )
    assert {each.property.text: each.verdict for each in report} == {
        text: "holds" if holds else "fails" for text, holds in expected.items()
    }
    assert all(symgraph.replay(model, each.witness) for each in report if each.verdict == "fails")


@pytest.mark.parametrize("seed", seeds(25))
def test_objectives_schedulers_and_the_underlying_graph(seed, tmp_path):
    rng = random.Random(seed)
    program, model, choices, _ = explored(rng, "mdp")
    goal = program.condition(1)
    good = {state for state in choices if goal.value(dict(state))}
    solution = symgraph.solve(model, buchi=goal.text, synthesize=True, winning=True, jobs=1)
    formula = solution.winning_formula
    same = f"filter(forall, ({formula}) <=> !P<1 [ G F {goal.text} ])"
    assert symgraph.check(model, pctl=same, jobs=1).holds
    assert symgraph.info(model, count=formula, jobs=1).satisfying_states == solution.winning_states
    if solution:
        symgraph.save_strategy(tmp_path / "scheduler.json", model, solution.strategy)
        assert symgraph.certify(model, tmp_path / "scheduler.json").valid
    report = symgraph.check(
        model,
        invar=goal.text,
        ltl=f"G {goal.text}",
        ctl=[f"A [ G {goal.text} ]", f"!(EF !({goal.text}))"],
        strategies=["forward"] if seed % 2 else ["ic3", "forward"],
        jobs=1,
    )
    assert [each.verdict == "holds" for each in report] == [good == set(choices)] * 4
    assert all(symgraph.replay(model, each.witness) for each in report if each.witness)
    every = symgraph.solve(
        model, every_path=True, safe=goal.text, streett=[("b", "b")], certify=True
    )
    assert every.initial_wins == (good == set(choices))
    assert symgraph.replay(model, symgraph.simulate(model, seed=seed).witness)
