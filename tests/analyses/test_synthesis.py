"""Games under assumptions, against an explicit solver; and the closed loops of their winners."""

import random
from itertools import product

import networkx
import pytest

import symgraph
from tests.conftest import BACKENDS, MODELS, seeds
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
    require_good_loop(
        model, solution, tmp_path / f"loop{FORMATS[seed % 3]}", **asked, every_initial=is_every
    )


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


@pytest.mark.parametrize("seed", seeds(15))
def test_the_arena_of_a_specification(seed, backend):
    stated = oracle.RandomSpecification(random.Random(seed), is_plain=True)
    game = symgraph.encode_arena(symgraph.loads(stated.text), backend=backend, all_states=True)
    aim = oracle.Aim(
        [oracle.Formula("a", lambda step: step["a"])], [oracle.Formula("p", lambda step: step["p"])]
    )
    states = oracle.valuations(stated.inputs | stated.outputs)
    won = symgraph.gr1_winning(game, assume=[game.states("a")], buchi=[game.states("p")])
    expected = oracle.winning_states(states, stated.moves, aim, oracle.WON)
    assert {frozenset(vertex.state) for vertex in won & game.at_rest} == {*map(frozenset, expected)}


def test_the_models_fairness_as_an_assumption():
    model = symgraph.loads((MODELS / "arbiter.smv").read_text() + "JUSTICE done")
    asked = {"control": "grant", "buchi": ["!a_waits", "!b_waits"]}
    assert not symgraph.solve(model, **asked)
    assert symgraph.solve(model, **asked, fair_opponent=True)


@pytest.mark.parametrize(
    ("sections", "warning"),
    [
        ("[ENV_INIT]\n0", "allow no start"),
        ("[ENV_LIVENESS]\n& a p\n[SYS_LIVENESS]\n0", "keep the opponent from meeting"),
        ("[ENV_LIVENESS]\n& a p\n[SYS_LIVENESS]\na", None),
    ],
)
def test_a_hollow_win_is_warned_of_and_still_has_a_controller(sections, warning):
    model = symgraph.loads(f"[INPUT]\na\n[OUTPUT]\np\n{sections}")
    solution = symgraph.solve(model, synthesize=True)
    assert solution and solution.strategy
    assert [warning in each for each in solution.warnings] == ([True] if warning else [])


def test_an_assumption_that_is_the_controllers_own_is_warned_of():
    model = symgraph.load(MODELS / "arbiter.smv")
    [warning] = symgraph.solve(
        model, control="grant", buchi="!b_waits", assume="grant = a"
    ).warnings
    assert "no say in the assumption 'grant = a'" in warning


def test_a_game_without_an_initial_state_has_no_evidence():
    model = symgraph.load(MODELS / "arbiter.smv", init="FALSE")
    solution = symgraph.solve(model, control="grant", safe="!b_waits", counter_strategy=True)
    assert not solution.counter_strategy and "no initial state" in solution.warnings[0]


def test_assumptions_in_an_explicit_game():
    model = symgraph.loads("0 0 1 0,1;\n1 0 0 2;\n2 0 0 0;", "pgsolver")
    assert not symgraph.solve(model, buchi="vertex = 2")
    assert symgraph.solve(model, buchi="vertex = 2", assume="vertex = 1")


@pytest.mark.parametrize("seed", seeds(25))
def test_random_automata_as_games(seed, tmp_path):
    """The opponent picks the first proposition. The least mark that recurs must be even."""
    rng, letters = random.Random(seed), list(product((0, 1), repeat=2))
    graph, colours, body = {oracle.LOST: [oracle.LOST]}, {oracle.LOST: {-1}}, ""
    for state in range(4):
        body += f"State: {state}\n"
        graph |= {state: [(state, 0), (state, 1)], (state, 0): [], (state, 1): []}
        for first, second in letters:
            target, mark = rng.randrange(4), rng.randrange(3)
            if rng.random() < 0.1:  # a missing transition rejects
                target = oracle.LOST
            else:
                body += f"[{'!' * (1 - first)}0 & {'!' * (1 - second)}1] {target} {{{mark}}}\n"
            graph[state, first].append(edge := (state, first, second))
            graph[edge], colours[edge] = [target], {mark}
    colours = {vertex: colours.get(vertex, set()) for vertex in graph}
    controlled = set(product(range(4), (0, 1)))
    won = oracle.mcnaughton(
        graph, controlled, colours, lambda seen: min(seen, default=1) % 2 == 0, set(graph)
    )
    model = symgraph.loads(
        'HOA: v1 States: 4 Start: 0 AP: 2 "i" "o" controllable-AP: 1 '
        f"Acceptance: 3 Inf(0) | (Fin(1) & Inf(2)) --BODY--\n{body}--END--"
    )
    solution = symgraph.solve(model, game=True, synthesize=True, counter_strategy=True)
    assert solution.initial_wins == (0 in won)
    require_good_loop(model, solution, tmp_path / f"loop{FORMATS[seed % 3]}", game=True)


def test_an_automaton_that_may_guess_is_not_played():
    text = (MODELS / "grants.ehoa").read_text().replace("[!1] 1", "[t] 1")
    with pytest.raises(symgraph.UsageError, match=r"state 1 .* two transitions for one letter"):
        symgraph.solve(symgraph.loads(text), game=True)
