"""The race itself, with members that do nothing but wait or answer."""

import os
import time
from functools import partial

import psutil
import pytest

import symgraph
from symgraph.bdd.kernels import kernel_factory
from symgraph.runtime import race, shares, turns, worker
from symgraph.runtime.limits import Limits
from symgraph.runtime.member import Member
from tests.conftest import MODELS


def stall(keys, monitor):
    while True:
        monitor.spend(10_000)
        time.sleep(0.001)


def answer(keys, monitor):
    for key in keys:
        monitor.publish(key, os.getpid())


def answer_one_and_stall(keys, monitor):
    answer(keys[:1], monitor)
    stall(keys, monitor)


def die(keys, monitor):
    os._exit(1)


def hoard(keys, monitor):
    ballast = b"x" * (150 << 20)
    stall(ballast, monitor)


def run(tasks, keys=(0, 1), **limits):
    members = [Member(t.__name__, keys, lambda left, *_, t=t: partial(t, left), 0.1) for t in tasks]
    outcome = race.race(members, Limits(**limits))
    return outcome, {key: attempt.strategy for key, attempt in outcome.winners.items()}


@pytest.mark.parametrize("fork", [True, False])
@pytest.mark.parametrize("jobs", [1, 2])
def test_stalled_strategies_yield_their_places(jobs, fork, monkeypatch):
    if not fork:
        monkeypatch.setattr(worker, "can_fork", lambda: False)
    outcome, winners = run([stall, stall, answer], jobs=jobs, timeout=100)
    assert (winners, outcome.stopped) == ({0: "answer", 1: "answer"}, None)
    assert outcome.findings.get(0) not in [child.pid for child in psutil.Process().children()]


def test_a_quick_leader_runs_alone_and_without_a_process():
    outcome, _ = run([answer, stall], jobs=2)
    assert (len(outcome.attempts), outcome.findings.get(0)) == (1, os.getpid())


def test_findings_of_different_strategies_add_up():
    _, winners = run([answer_one_and_stall, answer], jobs=1)
    assert winners == {0: "answer_one_and_stall", 1: "answer"}


def test_a_dead_worker_costs_only_its_strategy():
    outcome, winners = run([die, answer], jobs=1, timeout=100)
    assert (winners[0], outcome.stopped) == ("answer", None)
    assert "die gave up" in outcome.warnings["die"]


def complain_and_die(words, keys, monitor):
    os.write(2, b"earlier\n" + words + b"\n")
    os._exit(1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (b"out of memory allocating 64 bytes", "the machine ran out of memory"),
        (b"ImportError: no", "the worker process died (status 1): ImportError: no"),
    ],
)
def test_a_death_is_given_its_true_cause(words, cause):
    member = Member("dying", [0], lambda left, *_: partial(complain_and_die, words, left))
    assert race.race([member], Limits(timeout=100)).stopped == cause


def hoard_and_answer(keys, monitor):
    ballast = b"x" * (150 << 20)
    time.sleep(1)
    answer(keys, monitor)
    return len(ballast)


def test_the_memory_limit_covers_all_workers_together():
    def member(name):
        tasks = iter([hoard, answer])
        return Member(name, [0], lambda left, *_: partial(next(tasks), left), 0.1)

    alone = run([hoard_and_answer], timeout=100)[0].peak_memory
    outcome = race.race([member("a"), member("b")], Limits(100, alone * 3 // 2, jobs=2))
    # Each fits, but one had to go; and in the narrower race it still got its second turn.
    assert (len(outcome.attempts), outcome.stopped) == (3, None)


def test_one_job_repeats_exactly(symgraph_cli, monkeypatch):
    def observed(hash_seed):
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        report = symgraph_cli("check", MODELS / "elevator.smv", "--jobs", 1, "--json").json
        return report["properties"], [report["stats"][key] for key in ("pre_steps", "post_steps")]

    assert observed("1") == observed("2")


@pytest.mark.parametrize("jobs", [1, 2])
def test_backward_search_wins_where_the_reachable_states_are_too_deep(jobs, monkeypatch):
    monkeypatch.setattr(shares, "_TURN_SECONDS", 0.05)
    model = symgraph.loads(
        "MODULE main VAR t : word[40]; ASSIGN init(t) := 0ud40_2; "
        "next(t) := t * 0ud40_5 + 0ud40_2; INVARSPEC t mod 0ud40_2 = 0ud40_0"
    )
    report = symgraph.check(model, jobs=jobs, strategies=["forward", "backward"])
    assert (report[0].verdict, report.stats.strategy) == ("holds", "backward")


@pytest.mark.parametrize("helper", ["backward", "localisation"])
def test_a_safety_strategy_proves_ltl_invariants_and_leaves_lassos_to_others(helper):
    model = symgraph.loads(
        "MODULE main VAR n : 0..7; ASSIGN init(n) := 0; next(n) := (n + 2) mod 8;"
    )
    formulas = ["G n != 3", "G n != 4"]
    holding, failing = symgraph.check(model, ltl=formulas, strategies=[helper, "forward"], jobs=1)
    assert (holding.verdict, holding.strategy) == ("holds", helper)
    assert (failing.verdict, failing.strategy) == ("fails", "forward")
    assert symgraph.replay(model, failing.witness)
    with pytest.raises(symgraph.UsageError, match="only a forward strategy"):
        symgraph.check(model, ltl=formulas, strategies=helper)


@pytest.mark.parametrize("timeout", [None, 100])
def test_a_relay_takes_over_after_the_head_start(timeout):
    def members(task):
        return [Member(name, [0], lambda left, *_: partial(task, left)) for name in "ab"]

    limits = Limits(jobs=2, timeout=timeout)
    outcome = race.race(members(stall), limits, relay=lambda: members(answer))
    assert outcome.is_relayed
    assert outcome.findings.get(0) != os.getpid()


def test_one_job_has_no_relay():
    outcome = race.race(
        [Member(name, [0], lambda left, *_: partial(answer, left)) for name in "ab"],
        Limits(jobs=1),
        relay=lambda: pytest.fail("asked for"),
    )
    assert not outcome.is_relayed


@pytest.mark.skipif(
    not (kernel_factory("cudd") and kernel_factory("oxidd")), reason="needs both kernels"
)
@pytest.mark.parametrize(
    ("options", "backend"),
    [({}, "oxidd"), ({"engine": "bdd"}, "cudd"), ({"backend": "cudd"}, "cudd")],
)
def test_a_long_check_moves_to_oxidd_unless_bdds_are_asked_for(options, backend, monkeypatch):
    monkeypatch.setattr(turns, "_HEAD_START_NODES", 0)
    report = symgraph.check(symgraph.load(MODELS / "peterson.smv"), jobs=2, **options)
    assert report.stats.backend == backend
    assert {result.verdict for result in report} == {"holds"}


def test_members_that_fit_only_one_at_a_time_do_not_starve_each_other():
    alone = run([hoard_and_answer], timeout=100)[0].peak_memory
    members = [
        Member(name, [0], lambda left, *_: partial(hoard_and_answer, left)) for name in "abc"
    ]
    assert race.race(members, Limits(100, alone * 3 // 2, jobs=2)).stopped is None
