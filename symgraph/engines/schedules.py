"""Which search strategies race by default, and with which shares of the time.

The choice goes by what the model is like, and never by the format of its file. A share roughly
follows how often the strategy wins on such models in the corpus, and the comments say when it
does. While the race runs, a BDD search loses most of its share if its steps are slow. The first
strategy starts first, and with one job a share of 1 is a first turn of about two seconds.
"""

from __future__ import annotations

from dataclasses import replace

from symgraph.engines.interface import is_always_without_fairness, is_safety
from symgraph.engines.portfolio import STRATEGIES
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.model import Model
from symgraph.model.words import words_among
from symgraph.tasks import LEADERS_SHARE

# The share of each strategy, by its name.
Schedule = dict[str, float]

# These two run alone. The generalist does so where the relation must be explicit or monolithic, and
# for a search within a depth by BDDs. BMC does so for any other search within a depth.
GENERALIST = "forward"
BOUNDED_BY_SAT = "bmc"
# A model is wide if its properties depend on more state bits than this, or if most of those bits
# are in words of this width or more. BDDs then seldom beat SAT on safety.
_MOST_NARROW_BITS, _WIDE_WORD = 300, 24

_NARROW_SAFETY = {
    "forward": 2,  # where components interact locally, and for long runs such as a counter's
    "ic3": 1.2,  # where a few clauses make the property inductive
    "k-induction": 0.5,  # where it is nearly inductive, once equal signals are merged
    "bmc": 0.5,  # for shallow bugs
    "bidirectional": 0.3,  # for puzzles and arithmetic, which no variable order helps
    "forward-depth-first": 0.25,  # a second variable order, which suits circuits
    "ic3-localisation": 0.1,  # where a small part matters, but has long runs
    "backward": 0.1,  # for nearly inductive properties that are hard for SAT
    "forward-declared": 0.07,  # a third variable order: the author's
    "bmc-leaps": 0.06,  # for deep bugs
    "simulation": 0.06,  # finds a bug that is not rare at once, or not at all
}
# A narrow model gets these shares instead, if most of its bits are in words of this width or more.
# Sums are hard for SAT, and one preimage in the interleaved order often settles them.
_ARITHMETIC, _NUMBER = {"bidirectional": 1.0}, 7
_WIDE_SAFETY = {
    "ic3": 2,  # looks only at the latches that matter
    "k-induction": 0.7,
    "bmc-leaps": 0.6,
    "forward": 0.4,
    "ic3-localisation": 0.35,
    "backward": 0.35,
    "simulation": 0.3,
    "forward-depth-first": 0.08,
    "forward-merged": 0.08,  # for designs with copies of their registers
}
_LIVENESS_AND_CTL = {
    "forward": 3,  # decides every kind of property
    "k-liveness": 0.5,  # where the property holds for a local reason
    "forward-depth-first": 0.4,
    "bmc": 0.3,  # for short lassos
    "ic3": 0.2,  # where a few clauses show that no fair loop closes
    "forward-declared": 0.2,
    "k-induction": 0.1,
    "bidirectional": 0.1,
}
# A model is like a program if it has nearly all of its bits in a few numbers. `ic3-words` then
# joins with this part of the share of `ic3`. On 27 circuits of HWMCC 2020 it won nothing.
_PROGRAM_PART, _PROGRAM_NUMBERS, _PART_FOR_WORDS = 0.85, 12, 0.4
# These two won nothing on the corpus beside SAT, so they race only without it.
_IN_PLACE_OF_SAT = {
    "localisation": 0.2,  # where few variables matter
    "per-image": 0.1,  # for small frontiers in a large relation
}
# An MDP's clocks make chaining slow, and its independent processes do the same to whole steps.
_PROBABILISTIC = {"breadth-first": 2.0, "forward": 2.0}
_SAFETY_BY_SAT = {"ic3": 1, "k-induction": 1, "bmc-leaps": 0.5, "ic3-ctg": 0.3, "simulation": 0.1}
_LIVENESS_BY_SAT = {"ic3": 1.0, "bmc": 1, "k-liveness": 1}


def led_by(leader: str, *helpers: str) -> Schedule:
    """Returns the schedule with a large share for the leader, and an equal one for each helper."""
    return dict.fromkeys([leader, *helpers], 1.0) | {leader: LEADERS_SHARE}


def schedule_for(model: Model, engine: str) -> Schedule:
    """Returns the usual schedule for this model and the engine `auto`, `bdd` or `sat`."""
    if model.roles and engine != "sat":
        is_all_pctl = all(claim.kind == "pctl" for claim in model.properties)
        others = {} if is_all_pctl else schedule_for(replace(model, roles=None), engine)
        return _PROBABILISTIC | others
    if engine == "sat":
        is_all_safety = all(is_safety(model, claim) for claim in model.properties)
        return _SAFETY_BY_SAT if is_all_safety else _LIVENESS_BY_SAT
    has_only_bad_states = all(
        is_always_without_fairness(model, claim) for claim in model.properties
    )
    if engine == "bdd":
        schedule = _NARROW_SAFETY if has_only_bad_states else _LIVENESS_AND_CTL
        on_bdds = {name: share for name, share in schedule.items() if not STRATEGIES[name].uses_sat}
        return on_bdds | _IN_PLACE_OF_SAT
    return _safety_schedule(model) if has_only_bad_states else _LIVENESS_AND_CTL


def _safety_schedule(model: Model) -> Schedule:
    """Returns the schedule for a model whose properties all forbid bad states."""
    cone = ConeOfInfluence(model).cone(model.property_literals())
    words = words_among(variable for variable in model.state_variables if variable in cone)
    bits = sum(map(len, words))

    def part_in_words_of(least_width: int) -> float:
        return sum(len(word) for word in words if len(word) >= least_width) / max(bits, 1)

    schedule = _NARROW_SAFETY
    if bits > _MOST_NARROW_BITS or part_in_words_of(_WIDE_WORD) > 1 / 2:
        schedule = _WIDE_SAFETY
    elif part_in_words_of(_NUMBER) > 1 / 2:
        schedule = schedule | _ARITHMETIC
    numbers = sum(len(word) >= _NUMBER for word in words)
    if part_in_words_of(_NUMBER) > _PROGRAM_PART and 2 <= numbers <= _PROGRAM_NUMBERS:
        schedule = schedule | {"ic3-words": _PART_FOR_WORDS * schedule["ic3"]}
    if model.memories.large():
        schedule = {"ic3-memories": max(schedule.values())} | schedule
    return schedule
