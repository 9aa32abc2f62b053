"""Games under assumptions, against an explicit solver; and the closed loops of their winners."""

import random

import networkx
import pytest

import symgraph
from tests.conftest import BACKENDS, seeds
from tests.oracles import step_games as oracle

FORMATS = ".smv", ".aag", ".aig"


def require_good_loop(model, solution, path, **demands):
    """The winner's closed loop is certified, and its own properties hold."""
    assert bool(solution.strategy) != bool(solution.counter_strategy)
    symgraph.save_strategy(path, model, solution.strategy or solution.counter_strategy)
    for answer in symgraph.certify(model, path), symgraph.certify(model, path, **demands):
        assert answer.valid, answer.reason
        assert ("counter-strategy" in answer.reason) != solution.initial_wins
    closed = symgraph.load(path)
    assert {result.verdict for result in symgraph.check(closed, traces=False)} == {"holds"}
    return closed


@pytest.mark.parametrize("seed", seeds(60))
def test_random_games_on_a_model(seed, tmp_path):
    rng = random.Random(seed)
    game = oracle.RandomSmvGame(rng)
    aim, model, is_every = game.random_aim(), symgraph.loads(game.text), rng.random() < 0.3
    winners = oracle.winning_states(game.states, game.moves, aim, oracle.LOST)
    asked = {"control": "c", **aim.options()}
    solution = symgraph.solve(
        model,
        **asked,
        every_initial=is_every,
        synthesize="circuit",
        counter_strategy=True,
        backend=BACKENDS[seed % len(BACKENDS)],
    )
    assert solution.initial_wins == (all if is_every else any)(s in winners for s in game.initial)
    assert solution.winning_states == len(winners & oracle.reachable(game.initial, game.moves))
    require_good_loop(model, solution, tmp_path / f"loop{FORMATS[seed % 3]}", **asked)


@pytest.mark.parametrize("seed", seeds(60))
def test_random_specifications(seed, tmp_path):
    stated = oracle.RandomSpecification(random.Random(seed), is_plain=seed % 5 == 0)
    model = symgraph.loads(stated.text, stated.format if seed % 2 else None)
    backend = BACKENDS[seed % len(BACKENDS)]
    solution = symgraph.solve(model, synthesize=True, counter_strategy=True, backend=backend)
    assert solution.initial_wins == stated.is_realizable()
    initial = [state for replies in stated.starts() for state in replies]
    assert solution.winning_states == len(
        stated.winners() & oracle.reachable(initial, stated.moves)
    )
    if solution.initial_wins:
        assert solution.core is None
    else:
        core = set(solution.core)
        assert not stated.is_realizable(core)
        assert all(stated.is_realizable(core - {line}) for line in core)
    require_good_loop(model, solution, tmp_path / f"loop{FORMATS[seed % 3]}")


@pytest.mark.parametrize("seed", seeds(20))
def test_the_fixpoint_on_any_arena(seed, backend):
    rng = random.Random(seed)
    edges = {v: rng.sample(range(8), rng.randint(1, 2)) for v in range(8)}
    controlled = set(rng.sample(range(8), 4))
    assume, buchi = ([rng.sample(range(8), 3) for _ in range(rng.randint(0, 3))] for _ in "ab")
    named = {"a": assume, "g": buchi}
    colours = {
        v: {(kind, k) for kind in named for k, each in enumerate(named[kind]) if v in each}
        for v in edges
    }

    def accepts(recurring):
        met = {kind: all((kind, k) in recurring for k in range(len(named[kind]))) for kind in named}
        return met["g"] or not met["a"]

    graph = symgraph.from_networkx(networkx.DiGraph(edges), backend=backend)
    game = symgraph.Arena(graph, graph.states(controlled))
    won = symgraph.gr1_winning(
        game, assume=map(graph.states, assume), buchi=map(graph.states, buchi)
    )
    assert set(won) == oracle.mcnaughton(edges, controlled, colours, accepts, set(edges))
