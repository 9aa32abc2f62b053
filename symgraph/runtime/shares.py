"""Divides the time of a race between its members, by their shares and their progress.

A *member* is one search in the race, and an *attempt* is one run of it from its start. The time to
an answer varies over orders of magnitude, and then the best plan gives each search time in
proportion to its chance of winning, which is its *share*. So the members that have had the least
time for their shares run next. One member can use no more than one core.

A BDD search shows early how it fares. Of 21 that finished hard models of the corpus, 18 had taken
ten steps (each a Pre or a Post) in their first second. Of 33 that lost, 15 had taken none. So the
share of such a member shrinks as its steps get slow.

A member that cannot be paused loses its work when it gives way. It gets long turns instead, which
grow with each restart.
"""

from __future__ import annotations

import math

from symgraph.runtime.member import Member
from symgraph.runtime.outcome import Attempt

# Every member counts as having run for this long at the start, so one with a small share starts
# late. More spares the favourites that company for longer, and delays a long shot's quick win.
_HANDICAP_SECONDS = 0.12
# A part of the time for encoding is added, so that on a huge model few members pay for that at
# once.
_HANDICAP_FOR_ENCODING = 0.25
# At this time for a step, a member keeps half of its share, and it never has less than this part.
_SLOW_STEP_SECONDS, _LEAST_PACE = 0.1, 0.08
# The verdict is known while a provisional finding is completed, so the other searches can wait.
_BOOST_WHILE_FINISHING = 20
# The first turn of a member with a share of 1, if it cannot be paused.
_TURN_SECONDS = 2.0
# A member that starts again repeats its work, so its turns grow fast to keep that part small.
_GROWTH_AFTER_A_RESTART = 3


def time_per_share(member: Member, attempt: Attempt | None) -> float:
    """Returns the member's place in the queue, where the lowest runs next.

    `attempt` is the member's running or paused attempt, if it has one.
    """
    share = member.share
    if attempt and member.may_finish_finding and attempt.provisional is not None:
        share *= _BOOST_WHILE_FINISHING
    else:
        share /= 1 + member.fruitless_seconds / member.patience
        if attempt and member.is_paced:
            share *= _pace(attempt, member.seconds_to_encode)
    handicap = _HANDICAP_SECONDS + _HANDICAP_FOR_ENCODING * member.seconds_to_encode
    return (member.fruitless_seconds + handicap) / share


def _pace(attempt: Attempt, seconds_to_encode: float) -> float:
    """Returns a factor that is 1 for quick steps, and falls as the mean step gets slower."""
    steps = attempt.pulse.stats.pre_steps + attempt.pulse.stats.post_steps
    # By the square root, a search that has come far may take longer for its steps.
    seconds_a_step = math.sqrt(max(attempt.seconds - seconds_to_encode, 0)) / (steps + 1)
    return max(_SLOW_STEP_SECONDS / (_SLOW_STEP_SECONDS + seconds_a_step), _LEAST_PACE)


def unbroken_turn(member: Member) -> float:
    """Returns the seconds for which a member may run without a finding, if it cannot be paused."""
    first_turn = member.share * _TURN_SECONDS + member.seconds_to_encode
    return first_turn * math.pow(_GROWTH_AFTER_A_RESTART, member.restarts)
