"""Who runs next in a race, and what the workers know of one another's wins."""

import pickle
import time
from collections import Counter
from functools import partial

import pytest

from symgraph.runtime import race, worker
from symgraph.runtime.limits import Limits
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor, OutOfBudgetError
from symgraph.runtime.outcome import Attempt
from symgraph.runtime.scoreboard import Scoreboard
from symgraph.runtime.shares import time_per_share, unbroken_turn
from symgraph.runtime.stats import Stats


def seconds_given(members, steps_a_second=None, seconds=60):
    """Hands out the time of one core in slices, and returns what each member got."""
    attempts = {member: Attempt(member.name, []) for member in members}
    given = Counter()
    for _ in range(10 * seconds):
        member = min(members, key=lambda each: time_per_share(each, attempts[each]))
        attempt = attempts[member]
        given[member.name] = member.fruitless_seconds = attempt.seconds = attempt.seconds + 0.1
        steps = int((steps_a_second or {}).get(member.name, 0) * attempt.seconds)
        attempt.pulse = attempt.pulse._replace(stats=Stats("", post_steps=steps))
    return given


def test_time_follows_the_shares():
    given = seconds_given([Member("a", [], None, 3), Member("b", [], None, 1)])
    assert given == pytest.approx({"a": 45, "b": 15}, abs=0.3)


def test_a_search_without_steps_loses_its_share_to_one_with_steps():
    members = [Member(name, [], None, is_paced=True) for name in ("stuck", "quick")]
    given = seconds_given(members, {"quick": 1000})
    assert 0 < given["stuck"] < given["quick"] / 10


def test_the_time_to_encode_is_not_held_against_a_search():
    members = [Member("large", [], None, seconds_to_encode=5, is_paced=True)]
    members.append(Member("small", [], None, seconds_to_encode=5))
    given = seconds_given(members, seconds=8)
    assert given["large"] == pytest.approx(given["small"], abs=0.2)


def test_an_impatient_search_starts_as_an_equal_and_fades():
    def given(seconds):
        members = [Member("brief", [], None, patience=1), Member("steady", [], None)]
        shares = seconds_given(members, seconds=seconds)
        return shares["brief"] / seconds

    assert given(1) >= 0.39
    assert given(60) < 0.15


def test_a_provisional_finding_goes_first():
    member, attempt = Member("a", [], None, may_finish_finding=True), Attempt("a", [])
    before = time_per_share(member, attempt)
    attempt.provisional = 0
    assert time_per_share(member, attempt) < before / 10


def test_a_turn_without_pauses_grows_with_each_restart():
    turns = [unbroken_turn(Member("a", [], None, restarts=count)) for count in range(3)]
    assert turns == [2, 6, 18]


@pytest.mark.parametrize(("extension", "steps"), [(0, 2), (1_000_000, 22)])
def test_steps_extend_a_budget_up_to_a_limit(extension, steps):
    monitor = Monitor(lambda event: None, budget=75_000)
    monitor.extension = extension
    with pytest.raises(OutOfBudgetError):
        while True:
            monitor.step("post", None)
            monitor.spend(49_950)
    assert monitor.steps == steps


def test_a_copy_of_the_scoreboard_for_a_spawned_worker_knows_nothing():
    board = Scoreboard(["won", "open"])
    board.add("won")
    assert ("won" in board, "open" in board, "other" in board) == (True, False, False)
    assert "won" not in pickle.loads(pickle.dumps(board))


def win_first(keys, monitor):
    monitor.publish(0, "first")


def wait_for_first(keys, monitor):
    while 0 not in monitor.won:
        time.sleep(0.001)
    monitor.publish(1, keys)


def test_a_worker_learns_what_another_has_won():
    if not worker.can_fork():
        pytest.skip("only forked workers share the scoreboard")
    members = [
        Member("waiting", [0, 1], lambda keys, *_: partial(wait_for_first, keys)),
        Member("winning", [0], lambda keys, *_: partial(win_first, keys)),
    ]
    outcome = race.race(members, Limits(jobs=2, timeout=100), head_start=False)
    assert (outcome.findings.get(1), len(outcome.attempts)) == ([0, 1], 2)
