"""`measure`, in this process and in workers of both kinds; and counts that agree and repeat."""

import os
import subprocess
from dataclasses import dataclass

import networkx
import pytest

import symgraph
from symgraph.runtime import worker
from tests.conftest import BDD_BACKENDS, COMMAND, MODELS, with_time_enough

ELEVATOR = symgraph.load(MODELS / "elevator.smv")
DEEP = "MODULE main VAR n : 0..299; ASSIGN init(n) := 0; next(n) := (n + 1) mod 300;"
SOME_MODELS = [
    *map(symgraph.load, (MODELS / name for name in ("bus.smv", "cell_fate.sbml", "retry.tra"))),
    symgraph.loads(DEEP),
]


@pytest.fixture(params=["here", "forked", "spawned"])
def limits(request, monkeypatch):
    if request.param == "spawned":
        monkeypatch.setattr(worker, "can_fork", lambda: False)
    return {} if request.param == "here" else {"timeout": 100}


def steps_of(stats):
    return stats.pre_steps, stats.post_steps


def test_a_closure_returns_sets_and_local_classes(limits, capsys):
    condition = "floor = 1"

    @dataclass
    class Found:
        count: int

    def function(graph):
        print("at work")
        states = graph.pre(graph.states(condition))
        return {"sets": [states, graph.vertices], "found": Found(states.count())}

    run = symgraph.measure(function, ELEVATOR, **limits)
    assert capsys.readouterr().out == "at work\n"
    graph = symgraph.encode(ELEVATOR)
    expected, (states, vertices) = function(graph), run.value["sets"]
    assert run.value["sets"] == expected["sets"] and states <= vertices and states != vertices
    assert run.value["found"].count == expected["found"].count
    assert graph.states(states) == expected["sets"][0]
    assert all(state in states for state in expected["sets"][0])
    assert (steps_of(run.stats), run.order) == (steps_of(graph.stats), graph.order)
    assert run.stats.function_steps == 1 and 0 < run.stats.live_nodes <= run.stats.peak_nodes


def test_a_graphs_own_vertices_come_back(limits):
    start, end = object(), object()
    model = symgraph.load_networkx(networkx.DiGraph([(start, end)]))
    run = symgraph.measure(lambda graph: (yield graph.post(graph.vertices)), model, **limits)
    assert [list(states) for states in run.value] == [[end]]


def test_an_exception_is_the_callers_own(limits):
    class OddError(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} {second}")

    def dividing(graph):
        return 1 / 0

    def odd(graph):
        raise OddError("no", "pickle")

    with pytest.raises(ZeroDivisionError) as caught:
        symgraph.measure(dividing, ELEVATOR, **limits)
    assert not limits or "in dividing" in caught.value.__notes__[0]
    with pytest.raises((OddError, symgraph.SymgraphError), match="no pickle"):
        symgraph.measure(odd, ELEVATOR, **limits)


def test_what_cannot_leave_a_worker_is_a_usage_error():
    with pytest.raises(symgraph.UsageError, match="the function's value cannot be sent"):
        symgraph.measure(lambda graph: graph.initial.node, ELEVATOR, timeout=100)


def test_an_endless_loop_keeps_its_counts():
    def endless(graph):
        for _ in range(7):
            graph.pre(graph.vertices)
        while True:
            pass

    run = with_time_enough(
        lambda seconds: symgraph.measure(endless, ELEVATOR, timeout=seconds / 2),
        lambda run: run.stats.pre_steps == 7,
    )
    assert (run.value, run.stopped) == (None, "the time limit was reached")
    assert run.stats.function_steps == 7 and run.stats.live_nodes > 0


def test_sets_held(backend):
    def holding(count):
        def function(graph):
            held = [graph.vertices - graph.initial for _ in range(count)]
            graph.pre(held[0])

        return symgraph.measure(function, ELEVATOR, backend=backend).stats.sets_held

    assert holding(21) - holding(1) == 20 and holding(1) <= 3


def test_a_function_of_a_game():
    model = symgraph.load(MODELS / "cat_and_mouse.smv")

    def winning(game):
        return (symgraph.sure_winning(game, safe=game.states("!caught")) & game.at_rest).count()

    expected = symgraph.solve(model, control="flee", safe="!caught").winning_states
    assert symgraph.measure(winning, model, control="flee").value == expected


@pytest.mark.parametrize("model", SOME_MODELS)
@pytest.mark.parametrize("algorithm", ["chain", "skeleton", "lockstep", "forward-backward"])
def test_scc_takes_the_librarys_steps(algorithm, model, backend):
    graph = symgraph.encode(model, backend=backend)
    count = sum(1 for _ in symgraph.strongly_connected_components(graph, algorithm=algorithm))
    answer = symgraph.scc(model, algorithm=algorithm, backend=backend)
    assert (answer.count + answer.singletons, steps_of(answer.stats)) == (
        count,
        steps_of(graph.stats),
    )


def steps_in_phase(phase, verb, model, **options):
    profile = symgraph.Profile()
    verb(model, observer=profile, **options)
    return profile.phase_steps[phase]


@pytest.mark.parametrize("algorithm", ["hybrid", "emerson-lei", "skeleton"])
@pytest.mark.parametrize(("option", "name"), [("buchi",) * 2, ("cobuchi",) * 2, ("safe", "safety")])
def test_solve_takes_the_librarys_steps(algorithm, option, name):
    for model, condition in (ELEVATOR, "floor != 1"), (symgraph.loads(DEEP), "n != 7"):
        graph = symgraph.encode(model)
        objective = getattr(symgraph, name)
        objective(graph, graph.states(condition), algorithm=algorithm, fairness=graph.fairness)
        options = {option: condition, "algorithm": algorithm}
        assert steps_in_phase("solving", symgraph.solve, model, **options) == graph.steps.total


@pytest.mark.parametrize("algorithm", ["basic", "lockstep"])
def test_mec_takes_the_librarys_steps(algorithm):
    model = symgraph.load(MODELS / "cat_and_mouse.smv")
    run = symgraph.measure(
        lambda mdp: symgraph.maximal_end_components(mdp, algorithm=algorithm), model, actions="flee"
    )
    phase, options = "searching for end components", {"actions": "flee", "algorithm": algorithm}
    assert steps_in_phase(phase, symgraph.mec, model, **options) == run.stats.function_steps


@pytest.mark.parametrize("backend", BDD_BACKENDS)
@pytest.mark.parametrize("verb", ["check", f"{MODELS / 'my_scc.py'}:chain"], ids=["check", "mine"])
def test_counts_repeat_with_a_fixed_order_and_a_named_back_end(verb, backend):
    def counts(hash_seed):
        command = [
            *COMMAND,
            "profile",
            verb,
            MODELS / "bus.smv",
            "--no-reorder",
            "--backend",
            backend,
        ]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        lines = subprocess.run(command, env=environment, capture_output=True).stdout.splitlines()
        # CUDD's cache goes by addresses, so a hit, and with it the peak, depends on the run.
        lines = [line for line in lines if not (backend == "cudd" and line.startswith(b"peak"))]
        return [line for line in lines if b" nodes " in line or b" steps " in line]

    assert counts("1") == counts("2") != []


def test_the_size_of_clusters_sets_the_partition(bdd_backend):
    choices = {"cluster_size": 1}, {"cluster_size": 30}, {"monolithic": True}
    summaries = [symgraph.info(ELEVATOR, backend=bdd_backend, **choice) for choice in choices]
    assert summaries[0].relation_parts > summaries[1].relation_parts > summaries[2].relation_parts
    assert len({summary.reachable_states for summary in summaries}) == 1
    verdicts = [result.verdict for result in symgraph.check(ELEVATOR, cluster_size=1)]
    assert verdicts == [result.verdict for result in symgraph.check(ELEVATOR)]


def test_sets_leave_a_worker_from_dataclasses_and_keys(limits):
    @dataclass(frozen=True)
    class Found:
        sizes: dict

    run = symgraph.measure(lambda graph: Found({graph.initial: 1}), ELEVATOR, **limits)
    assert [*run.value.sizes] == [symgraph.encode(ELEVATOR).initial]
