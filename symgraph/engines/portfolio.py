"""The search strategies that `check` can race: each is an engine with its settings.

An engine is the code that decides properties in one way, such as IC3. In a race, several strategies
work on the same properties, and the first answer counts. `STRATEGIES` has all of them, under the
names that `--strategy` takes.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Literal, NamedTuple

from symgraph.bdd.ordering.static_order import Heuristic
from symgraph.engines.interface import (
    Engine,
    is_always_without_fairness,
    is_linear_time,
    is_safety,
    needs_a_lasso,
)
from symgraph.model.model import Model, Property
from symgraph.spaces.settings import Settings

# What a strategy decides, in the manual's words. The last two refute, and prove nothing.
Scope = Literal["Everything", "Safety", "Safety, liveness", "Counterexamples", "Bad states"]


class SearchStrategy(NamedTuple):
    """A row of the portfolio: where its engine is, how it is set, and what it can do."""

    # The engine's module in this package, which is imported on first use.
    module: str
    summary: str
    scope: Scope
    # The module's search on one SAT `Problem`. Without one, the module's `decide` is the engine.
    sat_search: str | None = None
    # How the first order of the BDD variables is chosen.
    heuristic: Heuristic = "wavefront"
    # Whether the relation's conjuncts are simplified and scheduled anew in each image.
    per_image: bool = False
    sifts_late: bool = False
    # Whether a search may apply the parts of the relation in turn.
    chains: bool = True
    uses_sat: bool = False
    # BDDs are optional where they only help SAT, which does the deciding.
    bdds: Literal["needed", "optional", "unused"] = "needed"
    # Whether it also runs on the explicit back end, and on a monolithic relation.
    takes_any_relation: bool = False
    takes_a_depth: bool = False
    # Whether it takes more memory with each step of depth.
    unrolls: bool = False
    # Whether it can give the lasso that an LTL property needs as its trace.
    gives_lassos: bool = True
    # Whether its proof of a justice property is a ranking, as a certificate needs.
    gives_rankings: bool = False
    # Roughly the seconds within which it wins, if it does. Its share of a race fades after that.
    patience: float = math.inf
    # Whether slow steps are a bad sign, as they are in a BDD search that needs many.
    takes_many_steps: bool = False
    # Whether it also tries `AG p` and `G p` in a model that can block, and may leave them open.
    tries_blocking_models: bool = False
    # Whether its engine takes the model before any reduction.
    reduces_by_itself: bool = False

    @property
    def needs_bdds(self) -> bool:
        """Whether BDDs do the deciding."""
        return self.bdds == "needed"

    def configure(self, settings: Settings) -> Settings:
        """Returns the settings with this strategy's variable order and kind of image."""
        return replace(
            settings,
            heuristic=self.heuristic,
            per_image=self.per_image,
            sifts_late=self.sifts_late,
            chains=self.chains,
        )

    def load_engine(self) -> Engine:
        """Imports the strategy's engine, and returns it."""
        module = import_module(f"{__package__}.{self.module}")
        if self.sat_search:
            from symgraph.engines.sat import round_robin

            return partial(round_robin.decide, search=getattr(module, self.sat_search))
        decide: Engine = module.decide
        return decide

    def takes(self, model: Model, claim: Property) -> bool:
        """Tells whether the property is in the strategy's scope."""
        if claim.unsupported:
            return False
        match self.scope:
            case "Everything":
                return True
            case "Safety" if self.tries_blocking_models:
                return is_always_without_fairness(model, claim)
            case "Safety":
                return is_safety(model, claim)
            case "Bad states" if needs_a_lasso(model, claim):
                return False
        return is_linear_time(model, claim)

    def can_refute(self, claim: Property) -> bool:
        """Tells whether the strategy can give a trace for a property that it takes."""
        return self.gives_lassos or claim.kind != "ltl"

    def is_sure_to_refute(self, model: Model, claim: Property) -> bool:
        """Tells whether the strategy goes on until it has a trace for a property that fails."""
        return self.can_refute(claim) and (self.scope != "Safety" or is_safety(model, claim))


_forward = partial(
    SearchStrategy,
    "bdd.forward_reachability",
    scope="Everything",
    takes_any_relation=True,
    takes_a_depth=True,
    gives_rankings=True,
    takes_many_steps=True,
)
_by_sat = partial(
    SearchStrategy, scope="Safety, liveness", sat_search="search", uses_sat=True, bdds="unused"
)

STRATEGIES = {
    "forward": _forward(
        "Reachable states, on clusters with a fixed schedule; wavefront order", sifts_late=True
    ),
    "forward-depth-first": _forward(
        "The same, ordered by a search through the next-state functions", heuristic="depth-first"
    ),
    "forward-declared": _forward("The same, in the order of declaration", heuristic="declared"),
    "breadth-first": _forward(
        "The same, in whole steps even where processes take turns",
        heuristic="declared",
        sifts_late=True,
        chains=False,
    ),
    "per-image": _forward(
        "Reachable states, on small conjuncts, simplified and scheduled anew in each image",
        heuristic="depth-first",
        per_image=True,
    ),
    "backward": SearchStrategy(
        "bdd.backward_reachability",
        "From the bad states, by vector composition",
        scope="Safety",
        heuristic="depth-first",
        gives_lassos=False,
    ),
    "bidirectional": SearchStrategy(
        "bdd.bidirectional_reachability",
        "From both ends, at the one with the smaller frontier",
        scope="Safety",
        patience=2,
        tries_blocking_models=True,
    ),
    "localisation": SearchStrategy(
        "bdd.cegar_localisation",
        "Forward with most variables free; a false alarm shows which to add",
        scope="Safety",
        gives_lassos=False,
        patience=0.5,
    ),
    "forward-merged": SearchStrategy(
        "sat.signal_correspondence",
        "`forward-depth-first`, after SAT has merged a circuit's equal signals",
        scope="Everything",
        heuristic="depth-first",
        uses_sat=True,
        takes_many_steps=True,
    ),
    "ic3": _by_sat("sat.ic3_pdr", "IC3; for liveness, on the states that close a loop", patience=3),
    "ic3-ctg": _by_sat(
        "sat.ic3_pdr",
        "The same, blocking counterexamples to generalisation",
        sat_search="search_with_ctgs",
    ),
    "ic3-localisation": _by_sat(
        "sat.ic3_localisation",
        "IC3, and now and then BDDs on just the latches that its lemmas have",
        sat_search=None,
        heuristic="depth-first",
        bdds="optional",
    ),
    "k-induction": _by_sat(
        "sat.k_induction", "k-induction, soon with equal signals merged", unrolls=True, patience=2
    ),
    "k-liveness": _by_sat(
        "sat.k_liveness",
        "IC3 bounds how often the fairness conditions are met",
        gives_rankings=True,
    ),
    "bmc": _by_sat(
        "sat.bmc",
        "Bounded model checking, one step at a time",
        scope="Counterexamples",
        takes_a_depth=True,
        unrolls=True,
    ),
    "bmc-leaps": _by_sat(
        "sat.bmc",
        "Long paths at once, each with a limit on conflicts; `bmc` follows with a small share",
        scope="Counterexamples",
        sat_search="search_in_leaps",
        unrolls=True,
    ),
    "simulation": _by_sat(
        "sat.random_simulation", "2,048 random runs at once", scope="Bad states", patience=1
    ),
    "ic3-words": _by_sat(
        "sat.ic3_pdr",
        "IC3, whose lemmas may also compare two words, as in `x < y`",
        sat_search="search_with_word_relations",
        patience=3,
    ),
    "ic3-memories": _by_sat(
        "sat.ic3_memories",
        "IC3, first with one cell of each large memory, at a symbolic address",
        sat_search=None,
        patience=1,
        reduces_by_itself=True,
    ),
}
# A new strategy goes last, since this tuple is public.
STRATEGY_NAMES = tuple(STRATEGIES)
