"""Each SAT search, alone, against brute force and against the BDDs."""

import random

import pytest

import symgraph
from symgraph.bdd.manager import Manager
from symgraph.engines.portfolio import STRATEGIES
from symgraph.engines.sat import bmc, ic3_localisation, k_induction, round_robin
from symgraph.engines.vacuity import by_sat
from symgraph.sat import ic3_frames
from symgraph.sat.budget import Budget
from tests.conftest import MODELS, seeds, with_time_enough
from tests.engines.circuits import assert_circuit_is_decided
from tests.oracles.random_circuits import random_circuit
from tests.oracles.random_psl import Lasso
from tests.oracles.random_smv.models import RandomModel
from tests.oracles.random_smv.oracle import Oracle

PROVERS = [name for name, row in STRATEGIES.items() if row.scope == "Safety, liveness"]
COUNTER = """MODULE main IVAR go : boolean; VAR n : 0..40;
    ASSIGN init(n) := 0; next(n) := go & n < 40 ? n + 1 : n;"""


@pytest.fixture(autouse=True)
def tiny_limits(monkeypatch):
    """So that small models have their solvers renewed, and their signals merged."""
    monkeypatch.setattr(ic3_frames, "_MOST_TEMPORARY_CLAUSES", 5)
    monkeypatch.setattr(ic3_localisation, "_FIRST_WORK", 0)
    monkeypatch.setattr(k_induction, "_WORK_BEFORE_MERGING", 500)


def failing(seed):
    depths, liveness = random_circuit(seed).answers()
    return [k for k, answer in enumerate(depths + liveness) if answer not in (None, "holds")]


@pytest.mark.parametrize("strategy", [*PROVERS, "bmc", "bmc-leaps", "simulation"])
@pytest.mark.parametrize("seed", seeds(20))
def test_on_random_circuits(seed, strategy, tmp_path):
    wanted = range(9) if strategy in PROVERS else failing(seed)
    # These two would take long over liveness: k-liveness may never meet a loop.
    if strategy in ("simulation", "k-induction"):
        wanted = [k for k in wanted if k < 3]
    assert_circuit_is_decided(seed, wanted, tmp_path, strategies=strategy)


@pytest.mark.parametrize("seed", seeds(200, 230))
def test_searches_that_yield_often_go_on_from_what_they_kept(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("symgraph.runtime.turns._NODES_A_SECOND", 300)
    assert_circuit_is_decided(seed, range(9), tmp_path, engine="sat", jobs=1)


@pytest.mark.parametrize("strategy", ["ic3-localisation", "ic3-ctg", "k-liveness"])
@pytest.mark.parametrize("seed", seeds(2000, 2016))
def test_on_random_smv_models(seed, strategy):
    random_model = RandomModel(seed, risk=0)
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    source = random_model.over(random_model.states)
    invariants = [source.of("bool", 2) for _ in range(4)]
    texts = [random_model.outside_text(invariant) for invariant in invariants]
    report = symgraph.check(model, invar=texts, strategies=strategy)
    lengths = [oracle.shortest_violation(invariant) for invariant in invariants]
    assert [r.witness and len(r.witness.states) for r in report] == lengths
    on_bdds = symgraph.check(model, engine="bdd", jobs=1)
    for ours, theirs in zip(symgraph.check(model, strategies=strategy), on_bdds, strict=True):
        if ours.verdict != "unknown" or ours.property.kind in ("ltl", "invariant"):
            assert (ours.verdict, ours.vacuous) == (theirs.verdict, theirs.vacuous)
        if ours.witness and ours.witness.shortest:
            assert len(ours.witness.states) <= len(theirs.witness.states)


@pytest.mark.parametrize("seed", seeds(8))
def test_on_sequences(seed):
    lasso = Lasso(random.Random(seed))
    formulas = [lasso.formula(1) for _ in range(4)]
    report = symgraph.check(
        symgraph.loads(lasso.text), psl=[f for f, _ in formulas], engine="sat", jobs=1
    )
    assert [r.verdict == "holds" for r in report] == [0 in holding for _, holding in formulas]


@pytest.mark.parametrize("seed", seeds(3000, 3030))
def test_objectives(seed):
    random_model, rng = RandomModel(seed, risk=0), random.Random(seed)
    model, source = symgraph.loads(random_model.text), random_model.over(random_model.states)
    a, b, c, d, e, f = (random_model.outside_text(source.of("bool", 1)) for _ in range(6))
    parts = {"reach": a, "safe": b, "buchi": c, "cobuchi": d, "streett": [(e, f)]}
    objective = dict(rng.sample(sorted(parts.items()), rng.choice([1, 1, 2, 3])))
    result = symgraph.solve(model, engine="sat", jobs=1, **objective)
    assert result.initial_wins == symgraph.solve(model, **objective).initial_wins
    assert not result or symgraph.replay(model, result.witness)


@pytest.mark.parametrize("engine", ["auto", "bdd", "sat"])
@pytest.mark.parametrize(("text", "steps"), [("n < 7", 7), ("next(n) < 7", 7), ("n > 0", 0)])
def test_a_depth(engine, text, steps):
    model = symgraph.loads(COUNTER)
    [result] = symgraph.check(model, invar=text, depth=steps, engine=engine)
    assert (result.verdict, len(result.witness.states), result.depth) == ("fails", steps + 1, None)
    if steps:
        [result] = symgraph.check(model, invar=text, depth=steps - 1, engine=engine)
        assert (result.verdict, result.depth) == ("unknown", steps - 1)


def test_a_depth_proves_nothing_and_counts_a_loops_last_step():
    model = symgraph.loads(COUNTER + "INIT n < 9")
    report = symgraph.check(
        model, invar="n <= 40", ltl=["F n = 1", "F G n < 3"], ctl="EF n = 3", depth=3
    )
    assert [(r.verdict, r.depth) for r in report] == [
        ("unknown", 3),
        ("unknown", None),
        ("fails", None),
        ("unknown", 3),
    ]
    assert symgraph.check(model, ltl="F G n < 3", depth=4)[0].verdict == "fails"


def test_a_trace_says_if_it_may_not_be_shortest(monkeypatch):
    model = symgraph.loads(COUNTER)
    [result] = symgraph.check(model, invar="n < 30", strategies="bmc-leaps")
    assert (len(result.witness.states), result.witness.shortest) == (31, True)
    monkeypatch.setattr(round_robin, "_SHORTENING_WORK", -1e9)
    monkeypatch.setattr(bmc, "_SWEEP_START", -1e9)
    [result] = symgraph.check(model, invar="n < 30", strategies="bmc-leaps")
    assert len(result.witness.states) > 31 and not result.witness.shortest


def test_only_bdds_decide_ctl():
    report = symgraph.check(
        symgraph.loads(COUNTER), ctl=["AG n < 50", "AG EF n = 40"], engine="sat"
    )
    assert [(r.verdict, r.reason) for r in report] == [
        ("holds", None),
        ("unknown", "only BDDs decide this kind of property"),
    ]


# A product of two primes, which no BDD finds and any SAT solver does.
FACTORS = b"""MODULE main FROZENVAR a : word[28]; b : word[28];
    INVARSPEC a * b != 0ud28_99400891 | a = 0ud28_1"""


@pytest.mark.parametrize(
    ("flags", "uses_sat"),
    [([], True), (["--no-reorder"], False), (["--backend", "python", "--engine", "auto"], True)],
)
def test_an_option_about_bdds_keeps_sat_out(flags, uses_sat, symgraph_cli):
    limits = ["--timeout", 60 if uses_sat else 2, "--jobs", 2]
    [result] = symgraph_cli("check", "-", "--json", *limits, *flags, stdin=FACTORS).json[
        "properties"
    ]
    assert result["verdict"] == ("fails" if uses_sat else "unknown")


def test_a_timeout_says_how_deep_it_came(symgraph_cli):
    def depth(run):
        return max(result["depth"] or 0 for result in run.json["properties"])

    command = "check", MODELS / "peterson.smv", "--strategy", "bmc", "--json", "--timeout"
    run = with_time_enough(lambda limit: symgraph_cli(*command, limit), lambda run: depth(run) > 2)
    assert run.status == 3 and depth(run) > 2


def test_a_state_within_the_depth_refutes_an_ltl_invariant():
    model = symgraph.loads(COUNTER.replace("go & ", ""))
    assert symgraph.check(model, ltl="G n < 2", depth=2)[0].verdict == "fails"
    assert symgraph.check(model, ltl="G n < 2", depth=1)[0].depth == 1
    network = symgraph.load(MODELS / "repressilator.bnet")
    assert (
        symgraph.check(network, ltl="G !lacI", strategies="bmc")[0].witness.loop_start is not None
    )


@pytest.mark.parametrize("steps", [0, 5, 12, 15, 31])
def test_leaps_miss_no_bug_that_lasts_for_one_state(steps):
    model = symgraph.loads(COUNTER.replace("go & ", ""))
    [result] = symgraph.check(model, invar=f"n != {steps}", strategies="bmc-leaps", timeout=60)
    assert len(result.witness.states) == steps + 1


@pytest.mark.parametrize(
    ("ending", "vacuous"), [("TRANS n != 40", True), ("FAIRNESS n = 40", False)]
)
def test_bdds_tell_of_a_fair_path_where_sat_gives_up(ending, vacuous, monkeypatch):
    model = symgraph.loads(COUNTER.replace("go & ", "") + ending)
    monkeypatch.setattr(by_sat, "Budget", lambda spend, work: Budget(spend, 0))
    [result] = symgraph.check(model, ltl="G n <= 40", engine="sat", jobs=1)
    assert (result.verdict, result.vacuous) == ("holds", vacuous)


def test_vacuity_that_was_not_found_out_is_not_denied(monkeypatch):
    model = symgraph.loads(COUNTER.replace("go & ", "") + "TRANS n != 40")
    monkeypatch.setattr(round_robin, "_FAIR_PATH_WORK", -1e9)
    [result] = report = symgraph.check(model, ltl="G n <= 40", engine="sat", jobs=1)
    assert (result.verdict, result.vacuous) == ("holds", None)
    assert "not known whether the model has a fair path" in report.warnings[0]


WRAPPING = """MODULE main VAR n : 0..63; m : 0..63; ASSIGN init(n) := 0; init(m) := 0;
    next(n) := (n + 1) mod 60; next(m) := (m + 1) mod 60; INVARSPEC n = 59 -> m = 59"""


def test_ic3_localisation_obeys_the_options_of_bdds(bdd_backend, monkeypatch):
    model, created, create = symgraph.loads(WRAPPING), set(), Manager.create

    def record(backend, reorder=True, *rest):
        created.add((backend, reorder))
        return create(backend, reorder, *rest)

    monkeypatch.setattr(Manager, "create", record)
    report = symgraph.check(
        model, strategies="ic3-localisation", backend=bdd_backend, reorder=False
    )
    assert report.holds and report.stats.post_steps and report.stats.peak_nodes
    assert created == {(bdd_backend, False)}


def test_the_sat_engine_searches_without_bdds():
    model = symgraph.loads(WRAPPING)
    report = symgraph.check(model, strategies="ic3-localisation", engine="sat")
    assert report.holds and not report.stats.peak_nodes and "plain IC3" in report.warnings[0]
    with pytest.raises(symgraph.UsageError, match="'forward-merged', which needs BDDs"):
        symgraph.check(model, strategies="forward-merged", engine="sat")
