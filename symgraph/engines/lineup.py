"""Which search strategies race for which properties, and what the race says of each property.

A search strategy is an engine with its settings, such as `ic3`. Several strategies race, and the
first answer for a property counts. Each strategy is one member of the race, and a schedule gives
each member its share of the time.

A `claim` is a property. A plain relation is a transition relation that is explicit or one single
BDD, which only some of the BDD strategies can work on.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

from symgraph.engines.interface import is_linear_time, needs_a_lasso
from symgraph.engines.pipeline import publish_results
from symgraph.engines.portfolio import STRATEGIES, SearchStrategy
from symgraph.engines.results import RESULT, Result, result_keys
from symgraph.engines.schedules import BOUNDED_BY_SAT, GENERALIST, Schedule, led_by, schedule_for
from symgraph.errors import UsageError, require_choice
from symgraph.evidence.lifting import whole_on_demand
from symgraph.model.model import Model, Property
from symgraph.runtime.findings import Key
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.outcome import Outcome
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The time that Python needs to encode a model as BDDs, if they stay small. It is at most about this
# on the corpus. A BDD search that has taken no step after that time is in trouble.
_SECONDS_TO_ENCODE_A_GATE = 40e-6
# Unrolling takes memory at a steady rate, whether or not it gets anywhere. More finds deeper bugs,
# and leaves less to the rest of the race.
_MOST_MEMORY_TO_UNROLL = 500 << 20


class Lineup(NamedTuple):
    """The race for a model's properties, as the arguments of `check` choose it.

    `engine` is `auto`, `bdd` or `sat`. Without `strategy_names`, the usual strategies race.
    """

    model: Model
    engine: str
    strategy_names: Sequence[str] = ()
    depth: int | None = None
    certify: bool = False
    traces: bool = True

    @property
    def suits_oxidd(self) -> bool:
        """Whether the BDD searches may use the package OxiDD."""
        return self.engine == "auto"

    def members(self, settings: Settings) -> list[Member]:
        """Returns a member for each strategy that has work. Raises if one cannot do as asked."""
        model = self.model
        allows_bdds = self.engine != "sat"
        is_plain = settings.backend == "explicit" or settings.monolithic
        needs_plain_relation = is_plain and allows_bdds
        settings = replace(
            settings,
            certify=self.certify,
            traces=self.traces,
            depth=self.depth,
            allows_bdds=allows_bdds,
            allows_sat=self.engine != "bdd",
        )
        numbered = enumerate(model.properties)
        claims = {index: claim for index, claim in numbered if not self._obstacle(claim)}
        schedule = self._schedule(
            needs_plain_relation or bool(settings.cluster_size and allows_bdds)
        )
        members = []
        # The properties for which no member so far could give a counterexample.
        unrefutable = set(claims)
        for name, share in schedule.items():
            strategy = STRATEGIES[name]
            has_plain_form = strategy.takes_any_relation or strategy.bdds == "unused"
            if needs_plain_relation and not has_plain_form:
                raise UsageError(
                    f"the strategy '{name}' has no explicit or monolithic form; use 'forward', or "
                    "leave that option out"
                )
            indexes = [index for index, claim in claims.items() if strategy.takes(model, claim)]
            if indexes:
                # A strategy cannot end the race alone if it takes only some of the properties.
                scope = len(indexes) / len(claims)
                members.append(self._member(name, indexes, share * scope, settings))
                unrefutable -= {
                    index for index in indexes if strategy.is_sure_to_refute(model, claims[index])
                }
        if unrefutable:
            claim = claims[min(unrefutable)]
            raise UsageError(
                f"only a forward strategy can decide the {claim.kind} property {claim.text}; add "
                "the strategy 'forward', or name none"
            )
        # With nothing to decide, one task still looks for undefined expressions.
        return members or Task(publish_results, model, [], STRATEGIES[GENERALIST]).as_portfolio(
            settings
        )

    def result(self, index: int, stated: Property, outcome: Outcome) -> Result:
        """Returns what the race found for the property with this index.

        `stated` is the property as the caller gave it. The result and its witness name that
        property, in place of the form that the engines checked.
        """
        key = RESULT.of(index)
        result = outcome.findings.get(key)
        if result is None:
            sought = "run to it" if stated.kind == "cover" else "counterexample"
            reason = (
                self._obstacle(self.model.properties[index])
                or outcome.stopped
                or f"no {sought} was found within the depth of {self.depth}"
            )
            return Result(stated, "unknown", reason=reason, depth=outcome.bounds.get(key))
        if result.witness:
            witness = whole_on_demand(self.model, replace(result.witness, claim=stated))
            result = replace(result, witness=witness)
        winner = outcome.winners[key].strategy if key in outcome.winners else None
        return replace(result, property=stated, strategy=winner)

    def _obstacle(self, claim: Property) -> str | None:
        """Returns why the chosen kind of search cannot take the property, or None if it can."""
        if claim.unsupported:
            return claim.unsupported
        if named := [STRATEGIES[name] for name in self.strategy_names if name in STRATEGIES]:
            has_bdds = any(strategy.needs_bdds for strategy in named)
            has_sat = not all(strategy.needs_bdds for strategy in named)
        else:
            has_bdds, has_sat = self.engine != "sat", self.engine != "bdd"
        is_bounded = self.depth is not None
        if not is_linear_time(self.model, claim):
            if is_bounded:
                return "a depth bounds only the search for a path or a lasso, and this needs more"
            return None if has_bdds else "only BDDs decide this kind of property"
        if is_bounded and not has_sat and needs_a_lasso(self.model, claim):
            return "only SAT looks for a lasso within a depth"
        return None

    def _schedule(self, needs_plain_relation: bool) -> Schedule:
        """Returns the schedule of the named strategies, or else the usual one."""
        for name in self.strategy_names:
            require_choice(name, STRATEGIES, "strategy")
            if self.depth is not None and not STRATEGIES[name].takes_a_depth:
                raise UsageError(f"the strategy '{name}' takes no depth; 'bmc' and 'forward' do")
        if self.strategy_names:
            return led_by(*self.strategy_names)
        if self.depth is not None:
            return led_by(GENERALIST if self.engine == "bdd" else BOUNDED_BY_SAT)
        return led_by(GENERALIST) if needs_plain_relation else schedule_for(self.model, self.engine)

    def _member(self, name: str, indexes: list[int], share: float, settings: Settings) -> Member:
        """Returns the member in which a strategy works on the properties with these indexes."""
        strategy = STRATEGIES[name]
        task = partial(_task_for_a_turn, self.model, strategy, strategy.configure(settings))
        member = Member(
            name,
            result_keys(indexes),
            task,
            share,
            strategy.patience,
            seconds_to_encode=_SECONDS_TO_ENCODE_A_GATE * len(self.model.circuit.left),
            is_paced=strategy.takes_many_steps,
            may_finish_finding=True,
        )
        if strategy.unrolls and not self.strategy_names and self.depth is None:
            member.memory_cap = _MOST_MEMORY_TO_UNROLL
        return member


def _task_for_a_turn(
    model: Model,
    strategy: SearchStrategy,
    settings: Settings,
    open_keys: Sequence[Key[Any]],
    learned_order: Sequence[int],
    is_helper: bool,
) -> Callable[[Monitor], None]:
    """Returns the work of a member's next turn, on the properties that are still undecided.

    Each of the `open_keys` has a property's index as its `detail`. A member that `is_helper`
    takes the properties last first, so that it and the leader start at different ends.
    """
    strategy.load_engine()  # here, so that the workers that are forked need not each import it
    settings = replace(settings, learned_order=tuple(learned_order), last_first=is_helper)
    indexes = [cast(int, key.detail) for key in open_keys]
    return partial(Task(publish_results, model, indexes, strategy).perform, settings)
