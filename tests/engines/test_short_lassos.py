"""Lassos are short, whichever search found them."""

import random
from itertools import pairwise

import networkx
import pytest

import symgraph
from symgraph.evidence.lasso_cuts import without_detours
from symgraph.evidence.simulation import BitPath
from tests.conftest import command_without, seeds

# The nearest cycle is long, and a short one lies two steps further.
DETOUR = """MODULE main VAR n : 0..31; INIT n = 0
    ASSIGN next(n) := case n = 0 : {1, 29}; n = 28 : 0; n = 31 : 30; TRUE : n + 1; esac;"""


def fewest_states(digraph, recurring):
    """The length of a shortest lasso from 0, by a search on vertices with the sets visited."""

    def met(vertex, before=frozenset()):
        return before | {k for k, each in enumerate(recurring) if vertex in each}

    lengths = []
    for junction, stem in networkx.single_source_shortest_path_length(digraph, 0).items():
        layer = {(junction, frozenset())}
        for steps in range(1, 3 * len(digraph)):
            layer = {(v, met(v, before)) for u, before in layer for v in digraph[u]}
            if (junction, frozenset(range(len(recurring)))) in layer:
                lengths.append(stem + steps)
                break
    return min(lengths)


@pytest.mark.parametrize("seed", seeds(15))
def test_a_small_graph_gets_a_shortest_lasso(seed, backend):
    rng = random.Random(seed)
    digraph = networkx.cycle_graph(16, networkx.DiGraph)
    digraph.add_edges_from((rng.randrange(16), rng.randrange(16)) for _ in range(8))
    recurring = [set(rng.sample(range(16), 2)) for _ in range(seed % 3)]
    model = symgraph.loads(
        "\n".join(f"{u} {v}" for u, v in digraph.edges), format="edges", init="vertex = 0"
    )
    buchi = [f"vertex in {each}" for each in recurring]
    lasso = symgraph.solve(model, safe="TRUE", buchi=buchi, backend=backend, jobs=1).witness
    path = [int(state["vertex"]) for state in lasso.states]
    assert all(digraph.has_edge(*edge) for edge in pairwise([*path, path[lasso.loop_start]]))
    assert all(each & set(path[lasso.loop_start :]) for each in recurring)
    assert (path[0], len(path)) == (0, fewest_states(digraph, recurring))


@pytest.mark.parametrize(
    "formula",
    [
        {"ltl": "F n > 40"},
        {"ltl": "G n > 0"},
        {"ltl": "G (n < 30 -> F n > 40)"},
        {"ctl": "AF n > 40"},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "search",
    [{"engine": "bdd"}, *({"strategies": name} for name in ("forward", "ic3", "k-liveness"))],
    ids=str,
)
def test_every_search_avoids_the_long_cycle(formula, search):
    model = symgraph.loads(DETOUR)
    if formula == {"ltl": "G n > 0"} and search == {"strategies": "k-liveness"}:
        search = {"strategies": "k-induction"}
    [result] = symgraph.check(model, jobs=1, **formula, **search)
    assert [state["n"] for state in result.witness.states] == [0, 29, 30, 31]
    assert symgraph.replay(model, result.witness)


@pytest.mark.parametrize(
    "formula", [{"ctl": "AG (n > 0 -> AF n > 40)"}, {"ltl": "G (n > 0 -> F n > 40)"}]
)
def test_a_later_violation_may_have_a_shorter_loop(formula):
    model = symgraph.loads("""MODULE main VAR n : -2..31; INIT n = 0 ASSIGN next(n) :=
        case n = 0 : {1, -1}; n = -1 : -2; n = -2 | n = 31 : 31; n = 30 : 1; TRUE : n + 1; esac;""")
    [result] = symgraph.check(model, engine="bdd", jobs=1, **formula)
    assert [state["n"] for state in result.witness.states] == [0, -1, -2, 31]


def test_solve_shortens_its_lasso():
    assert len(symgraph.solve(symgraph.loads(DETOUR), buchi="n < 31").witness.states) == 4


def test_bdds_alone_shorten_without_sat(symgraph_cli):
    arguments = "check", "-", "--ltl", "F n > 40", "--engine", "bdd", "--json"
    run = symgraph_cli(*arguments, stdin=DETOUR.encode(), program=command_without("pysat"))
    assert len(run.json["properties"][0]["witness"]["states"]) == 4


def test_the_variables_outside_the_cone_count_too():
    model = symgraph.loads("""MODULE main IVAR hold : boolean; VAR x : boolean; clock : 0..15;
        ASSIGN init(clock) := 0; next(clock) := hold ? clock : (clock + 1) mod 16; LTLSPEC F x""")
    assert len(symgraph.check(model, strategies="forward")[0].witness.states) == 1


@pytest.mark.parametrize(
    ("values", "loop_start", "formula", "expected"),
    [
        ([0, 1, 0, 1, 2], 4, "G n != 2", ([0, 1, 2], 2)),
        ([0, 1, 2, 1, 2], 3, "G n != 2", ([0, 1, 2], 1)),
        ([0, 1, 0, 2, 0, 3], 0, "F G n != 2", ([0, 2], 0)),
        ([0, 1, 0, 2], 0, "F G n != 2 | F G n != 1", ([0, 1, 0, 2], 0)),
        ([0, 0, 1], 2, "X n = 1 | G n = 0", ([0, 0, 1], 2)),
    ],
)
def test_a_cut_keeps_the_violation(values, loop_start, formula, expected):
    model = symgraph.loads(f"MODULE main VAR n : 0..3; LTLSPEC {formula}").extendable()
    [variable] = model.variables
    states = [{bit: value >> k & 1 for k, bit in enumerate(variable.bits)} for value in values]
    cut = without_detours(
        model, model.properties[0], BitPath(states, [{}] * len(states), loop_start)
    )
    assert ([variable.value_in(state) for state in cut.states], cut.loop_start) == expected
