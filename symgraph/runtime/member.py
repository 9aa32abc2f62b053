"""One entry in a race: a task, the findings that it can reach, and its claim on the time.

In a race, several members search for the same answer. They run in *turns*, which are slices of
time. A *finding* is one piece of the answer, and has a *key*; the key is *open* until some member
has published a final finding for it. A *provisional* finding may still be replaced.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from symgraph.runtime.findings import Key
from symgraph.runtime.job import TaskFunction


@dataclass(eq=False)
class Member:
    """An entry in a race: a search strategy, with the state that it carries from turn to turn.

    Args:
        name: The name of the search strategy.
        keys: The findings that it can reach. With none, its task simply runs to its end.
        task: Makes its task from the keys that are still open, the variable order to start from,
            and whether it is a helper, which may run beside the first member.
        share: Its claim on the time, in proportion to the other members' shares.
        patience: The fruitless seconds after which it has half of its share. Some searches win
            soon or hardly ever.
        seconds_to_encode: About how long it needs for the model, before it can begin to search.
        is_paced: It is judged by the pace of its symbolic steps.
        may_finish_finding: It has priority between a provisional finding and the final one.
        takes_the_relay: Its task is replaced if the race has a relay, as to another BDD package.
        memory_cap: The bytes above which it is given up, if other members still have work.
        order: The variable order that it had reached when it was last stopped.
        kept: What its last turn left in `Monitor.kept`, such as lemmas.
        restarts: How often it has lost its work, and had to start again.
        fruitless_seconds: How long it has run since it last won a key.
    """

    name: str
    keys: Sequence[Key[Any]]
    task: Callable[[Sequence[Key[Any]], Sequence[int], bool], TaskFunction]
    share: float = 1
    patience: float = math.inf
    seconds_to_encode: float = 0
    is_paced: bool = False
    may_finish_finding: bool = False
    takes_the_relay: bool = True
    memory_cap: float = math.inf
    order: Sequence[int] = ()
    kept: dict[Hashable, Any] | None = None
    restarts: int = 0
    fruitless_seconds: float = 0
