"""What makes a SAT search quick must leave its answers as they are."""

import random
from itertools import combinations

import pytest

import symgraph
from symgraph.engines.sat.problems import bad_state_problem, liveness_problem
from symgraph.model.linear_ctl import is_linear
from symgraph.model.tester import Tester as Automaton
from symgraph.sat import unrolling, word_relations
from symgraph.sat.solver import CadicalSolver, Solver
from symgraph.sat.stabilisation import stabilisers
from tests.conftest import seeds
from tests.engines.circuits import assert_circuit_is_decided
from tests.oracles.random_circuits import random_circuit
from tests.oracles.random_smv.models import RandomModel
from tests.oracles.random_smv.oracle import Oracle


def free(work):
    """Books no work."""


@pytest.mark.parametrize("kind", [Solver, CadicalSolver])
def test_a_query_that_gives_up_is_not_unsatisfiable(kind):
    solver = kind(free)
    pigeons = [[solver.new() for _ in range(9)] for _ in range(10)]
    for holes in pigeons:
        solver.add(holes)
    for one, other in combinations(pigeons, 2):
        for a, b in zip(one, other, strict=True):
            solver.add([-a, -b])
    assert solver.attempt([], 10) is None


UP_AND_DOWN = """MODULE main
VAR is_rising : boolean; n : word[16]; i : word[16]; k : word[16];
INIT is_rising & i = 0ud16_0 & k = 0ud16_0
TRANS next(n) = n & (
    is_rising & i < n & next(is_rising) & next(i) = i + 0ud16_1 & next(k) = k + 0ud16_1
  | is_rising & i >= n & !next(is_rising) & next(i) = n & next(k) = k
  | !is_rising & i > 0ud16_0 & !next(is_rising) & next(i) = i - 0ud16_1 & next(k) = k - 0ud16_1)
INVARSPEC !is_rising & i > 0ud16_0 -> k > 0ud16_0"""


def test_a_lemma_that_compares_words_gets_its_certificate(tmp_path):
    model = symgraph.loads(UP_AND_DOWN)
    report = symgraph.check(model, strategies="ic3-words", certify=True)
    symgraph.save_certificate(tmp_path / "proof.aig", model, report)
    assert report.holds and symgraph.certify(model, tmp_path / "proof.aig").valid


def random_program(seed):
    """Returns a model of three small words, which are copied, counted and compared."""
    rng = random.Random(seed)

    def word():
        return rng.choice(["x", "y", "z", f"0ud3_{rng.randrange(8)}"])

    def test():
        return f"{rng.choice('xyz')} {rng.choice(['<', '<=', '=', '!='])} {word()}"

    rules = [f"init({name}) := 0ud3_{rng.randrange(3)};" for name in "xyz" if rng.random() < 0.8]
    rules += (
        f"next({name}) := go & {test()} ? {rng.choice([word(), name + ' + 0ud3_1'])} : {name};"
        for name in "xyz"
    )
    claims = " ".join(f"INVARSPEC {test()} | {test()}" for _ in range(4))
    variables = "IVAR go : boolean; VAR x : word[3]; y : word[3]; z : word[3];"
    return symgraph.loads(f"MODULE main {variables} ASSIGN {' '.join(rules)} {claims}")


@pytest.mark.parametrize("seed", seeds(25))
def test_word_relations_on_random_programs(seed, monkeypatch, tmp_path):
    monkeypatch.setattr(word_relations, "_LEAST_WIDTH", 3)
    model = random_program(seed)
    ours = symgraph.check(model, strategies="ic3-words", certify=True)
    theirs = symgraph.check(model, backend="explicit")
    assert [result.verdict for result in ours] == [result.verdict for result in theirs]
    if any(result.certificate for result in ours):
        symgraph.save_certificate(tmp_path / "proof.aig", model, ours)
        assert symgraph.certify(model, tmp_path / "proof.aig").valid


def test_a_relation_of_cases_is_solved_for_its_next_values():
    model = symgraph.loads(UP_AND_DOWN).extendable()
    problem = bad_state_problem(model, model.properties[0].violation, free)
    circuit = model.circuit

    def guessed(system):
        leaves = (each & ~1 for each in system.functions.values() if not circuit.is_gate(each))
        return set(leaves) - system.functions.keys() - {0}

    assert (len(guessed(problem.original)), len(guessed(problem.simplified))) == (49, 0)


@pytest.mark.parametrize("strategy", ["bmc", "k-induction"])
@pytest.mark.parametrize("seed", seeds(300, 315))
def test_stamped_time_frames_on_random_circuits(seed, strategy, tmp_path, monkeypatch):
    monkeypatch.setattr(unrolling, "_GATES_A_VARIABLE", 10**6)
    depths, liveness = random_circuit(seed).answers()
    failing = [k for k, answer in enumerate(depths + liveness) if answer not in (None, "holds")]
    wanted = failing if strategy == "bmc" else range(3)
    assert_circuit_is_decided(seed, wanted, tmp_path, strategies=strategy)


def test_a_deep_bug_is_found_through_stamped_time_frames(monkeypatch):
    stamps, stamp = [], unrolling._Template.stamp
    monkeypatch.setattr(unrolling._Template, "stamp", lambda *given: stamps.append(stamp(*given)))
    model = symgraph.loads(
        "MODULE main IVAR go : boolean; VAR n : word[5]; ASSIGN init(n) := 0ud5_0;"
        "next(n) := go ? n + 0ud5_1 : n; INVARSPEC n != 0ud5_29"
    )
    [result] = symgraph.check(model, strategies="bmc")
    assert len(result.witness.states) == 30
    assert len(stamps) > 10


# k-liveness alone would count all 2^24 rounds, as each step meets the condition.
RUNS_DOWN = """MODULE main VAR n : word[24];
ASSIGN next(n) := n = 0ud24_0 ? n : n - 0ud24_1; LTLSPEC F G n = 0ud24_0"""


def test_stabilisers_settle_a_counter_from_its_top_bit_down():
    model = symgraph.loads(RUNS_DOWN).extendable()
    is_running = model.circuit.any(model.variables[0].bits)
    problem = liveness_problem(model, Automaton(justice=(is_running,)), free)
    assert len(stabilisers(problem.simplified, free)) >= 23


def test_a_proof_with_stabilisers_gets_its_certificate(tmp_path):
    model = symgraph.loads(RUNS_DOWN)
    report = symgraph.check(model, strategies="k-liveness", certify=True)
    symgraph.save_certificate(tmp_path / "proof.aig", model, report)
    assert report.holds and symgraph.certify(model, tmp_path / "proof.aig").valid


@pytest.mark.parametrize(
    ("formula", "one_path_refutes"),
    [
        ("AG p", True),
        ("AG (p -> AF q)", True),
        ("AG AF p", True),
        ("AX p & AG q", True),
        ("AF AG p", False),
        ("AG p | AG q", False),
        ("AG EF p", False),
        ("EF p", False),
    ],
)
def test_the_linear_part_of_ctl(formula, one_path_refutes):
    model = symgraph.loads(f"MODULE main VAR p : boolean; q : boolean; CTLSPEC {formula}")
    assert is_linear(model.properties[0].formulas[0]) == one_path_refutes


@pytest.mark.parametrize("strategy", ["ic3", "bidirectional"])
@pytest.mark.parametrize("seed", seeds(3000, 3030))
def test_a_helper_that_goes_first_agrees_with_brute_force(seed, strategy):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    source = random_model.over(random_model.states)
    p, q = (random_model.outside_text(source.of("bool", 2)) for _ in range(2))
    asked = {"ctl": [f"AG ({p})", f"AG (({p}) -> AF ({q}))"], "ltl": [f"G ({q})"]}
    ours = symgraph.check(model, **asked, strategies=[strategy, "forward"], jobs=1)
    theirs = symgraph.check(model, **asked, backend="explicit")
    assert [(r.verdict, r.vacuous) for r in ours] == [(r.verdict, r.vacuous) for r in theirs]
    report = symgraph.check(model, strategies=[strategy, "forward"], jobs=1)
    results = {result.property.name: result for result in report}
    for name, keyword, formulas in random_model.properties:
        answer = results[name].verdict if results[name].value is None else results[name].value
        assert answer == oracle.answer(keyword, formulas)


@pytest.mark.parametrize(
    ("bad", "verdict", "winner"),
    [
        ("n = 2", "fails", "bidirectional"),
        ("n = 7", "holds", "bidirectional"),
        ("n = 5", "holds", "forward"),
    ],
)
def test_a_bad_state_before_a_deadlock_refutes_nothing(bad, verdict, winner):
    model = symgraph.loads(
        "MODULE main VAR n : 0..7; INIT n = 0 TRANS n < 3 & next(n) = n + 1"
        "| n = 3 & next(n) = 0 | n = 3 & next(n) = 5 | n = 5 & next(n) = 6"
    )
    [result] = symgraph.check(
        model, ctl=f"AG !({bad})", strategies=["bidirectional", "forward"], jobs=1
    )
    assert (result.verdict, result.strategy) == (verdict, winner)
