"""Every path, every initial state, the winning states, covers and counts, against brute force."""

import operator
from functools import reduce

import pytest

import symgraph
from tests.conftest import MODELS, seeds
from tests.engines.test_random_models import as_text, random_objectives
from tests.oracles.random_smv.expressions import constant, number_of, prefix
from tests.oracles.random_smv.formulas import CTL, formula_text, random_formula
from tests.oracles.random_smv.models import RandomModel
from tests.oracles.random_smv.oracle import Oracle, pathless


def as_ltl(reach=None, safe=None, buchi=(), cobuchi=None, streett=()):
    def nested(operators, condition):
        return reduce(lambda body, each: (each, None, body), reversed(operators), condition)

    single = ("F", reach), ("G", safe), ("FG", cobuchi), *(("GF", each) for each in buchi)
    parts = [nested(operators, condition) for operators, condition in single if condition]
    parts += [("->", None, nested("GF", p), nested("GF", q)) for p, q in streett]
    return parts


def as_the_model_has_them(random_model, oracle, indexes):
    def value(variable, state):
        is_word = isinstance(variable.kind, tuple)
        return number_of(state[variable.name], variable.kind) if is_word else state[variable.name]

    return {
        frozenset(
            (random_model.full_name(each.name), value(each, oracle.states[index]))
            for each in random_model.states
        )
        for index in indexes
    }


@pytest.mark.parametrize("seed", seeds(24))
def test_every_path(seed):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    initial, [*_, objective] = oracle.initial, random_objectives(random_model)
    texts = {kind: as_text(random_model, item) for kind, item in objective.items()}

    def wins(states):
        oracle.initial = states
        return all(oracle.answer("LTLSPEC", [part]) == "holds" for part in as_ltl(**objective))

    for engine in "bdd", "sat":
        solution = symgraph.solve(model, every_path=True, engine=engine, jobs=1, **texts)
        assert solution.initial_wins == wins(initial), texts
        assert (solution.witness is None) == solution.initial_wins, texts
        assert solution.initial_wins or symgraph.replay(model, solution.witness)
        if engine == "bdd" and len(oracle.edges) < 150:
            assert solution.winning_states == sum(wins({state}) for state in oracle.distance)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_winning_states_read_back(seed):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    graph = symgraph.encode(model)
    reachable = symgraph.forward(graph, graph.initial)
    for objective in random_objectives(random_model):
        texts = {kind: as_text(random_model, item) for kind, item in objective.items()}
        solution = symgraph.solve(model, every_initial=True, winning=True, jobs=1, **texts)
        winning = oracle.winning(False, **objective)
        assert solution.initial_wins == (oracle.initial <= winning)
        described = graph.states(solution.winning_formula) & reachable
        assert {frozenset(state.items()) for state in described} == as_the_model_has_them(
            random_model, oracle, winning
        )
        if not solution.initial_wins:
            losing = as_the_model_has_them(random_model, oracle, oracle.initial - winning)
            assert frozenset(solution.losing_state.items()) in losing


@pytest.mark.parametrize(
    ("rules", "safe", "formula"),
    [
        ("next(x) := min(x + 1, 90);", "x != 40", "x >= 41"),
        ("next(x) := x;", "x < y", "x < y"),
        ("next(x) := x;", "x > 9 & x < 20 & s != b", "x >= 10 & x <= 19 & s != b"),
    ],
)
def test_the_winning_formula_is_short(rules, safe, formula):
    model = symgraph.loads(
        f"MODULE main VAR x : 0..90; FROZENVAR y : 0..90; s : {{a, b, c}}; ASSIGN {rules}"
    )
    assert symgraph.solve(model, safe=safe, winning=True).winning_formula == formula


def test_a_winning_formula_that_is_too_long_is_not_given():
    names = [f"b{number}" for number in range(12)]
    model = symgraph.loads("MODULE main FROZENVAR " + " ".join(f"{n} : boolean;" for n in names))
    solution = symgraph.solve(model, safe=" xor ".join(names), winning=True)
    assert solution.winning_formula is None and "2,000 characters" in solution.warnings[0]


@pytest.mark.parametrize("role", ["control", "actions"])
def test_every_initial_state_of_a_game_or_an_mdp(role):
    model = symgraph.loads("""MODULE main IVAR push : boolean; VAR n : 0..3; INIT n < 3
        ASSIGN next(n) := n > 0 & push ? min(n + 1, 3) : n;""")
    question = {"reach": "n = 3", role: "push"}
    solution = symgraph.solve(model, every_initial=True, winning=True, **question)
    assert symgraph.solve(model, **question) and "every initial state" in solution.question
    assert (solution.initial_wins, solution.losing_state) == (False, {"n": 0})
    assert solution.winning_formula == "n >= 1"
    with pytest.raises(symgraph.UsageError, match="leaves nobody a choice"):
        symgraph.solve(model, every_path=True, **question)


def test_every_path_of_a_graph():
    model = symgraph.loads("a b\nb a\nb c\nc c\nd c\n", format="edges", init="vertex in {a, d}")
    solution = symgraph.solve(model, reach="vertex = c", every_path=True, winning=True)
    assert (solution.initial_wins, solution.winning_vertices) == (False, ("c", "d"))
    assert [state["vertex"] for state in solution.witness.states] == ["a", "b"]
    assert solution.winning_formula == "vertex in {c, d}"


def test_that_every_path_wins_has_a_certificate(tmp_path):
    model = symgraph.load(MODELS / "peterson.smv")
    safe = "!(p0.pc = critical & p1.pc = critical)"
    solution = symgraph.solve(model, safe=safe, every_path=True, certify=True)
    symgraph.save_certificate(tmp_path / "proof.aag", model, [solution.refutation])
    assert solution and symgraph.certify(model, tmp_path / "proof.aag").valid


@pytest.mark.parametrize("seed", seeds(24))
def test_covers_and_counts(seed):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    source = random_model.over(random_model.states)
    condition = source.of("bool", 2)
    [result] = symgraph.check(model, cover=random_model.outside_text(condition), engine="bdd")
    nearest = oracle.shortest_violation(prefix("!", condition, operator.not_))
    assert (result.property.kind, result.verdict) == ("cover", "holds" if nearest else "fails")
    assert (result.witness and len(result.witness.states)) == nearest
    assert not nearest or symgraph.replay(model, result.witness)

    for budget in 0, 2:
        formula = random_formula(random_model.rng, CTL, lambda: source.of("bool", 1), budget)
        text = random_model.outside_text(constant(formula_text(formula)))
        without_a_path = oracle.distance.keys() - oracle.fair
        expected = len(oracle.ctl(formula))
        expected += sum(pathless(formula, oracle.states[state]) for state in without_a_path)
        assert symgraph.info(model, count=text).satisfying_states == expected, text


def test_a_circuits_bad_states_as_covers():
    report = symgraph.check(symgraph.loads("aag 1 0 1 0 0 2\n2 3\n2\n0\n"), covers=True)
    assert [(each.property.kind, each.verdict) for each in report] == [
        ("cover", "holds"),
        ("cover", "fails"),
    ]
    assert len(report[0].witness.states) == 2 and report[1].reason == "no run reaches it"
