"""The strategies that `check` races: each is an engine with its settings."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from symgraph.bdd.static_order import Heuristic
from symgraph.engines.interface import Engine, bad_state_literal
from symgraph.model.model import Model, Property
from symgraph.spaces.settings import Settings


class Strategy(NamedTuple):
    """`engine` names a module of this package. Unless it is `complete`, it decides only safety."""

    engine: str
    summary: str
    complete: bool = False
    heuristic: Heuristic = "wavefront"
    per_image: bool = False

    def tuned(self, settings: Settings) -> Settings:
        return replace(settings, heuristic=self.heuristic, per_image=self.per_image)

    def load(self) -> Engine:
        decide: Engine = import_module(f"{__package__}.{self.engine}").decide
        return decide

    def can_prove(self, model: Model, asked: Property) -> bool:
        if asked.unsupported or self.complete:
            return not asked.unsupported
        # A safety engine cannot tell whether a formula holds for want of a fair path.
        unfair = model.may_block or model.justice or (model.compassion and asked.kind == "ltl")
        return (asked.is_about_states or not unfair) and bad_state_literal(model, asked) is not None

    def can_refute(self, asked: Property) -> bool:
        """Whether it gives the trace, too, of a property that it can prove. LTL needs a lasso."""
        return self.complete or asked.kind != "ltl"


STRATEGIES = {
    "forward": Strategy(
        "forward",
        "Reachable states, on clusters with a fixed schedule; wavefront order",
        complete=True,
    ),
    "forward-depth-first": Strategy(
        "forward",
        "The same, ordered by a search through the next-state functions",
        complete=True,
        heuristic="depth-first",
    ),
    "forward-declared": Strategy(
        "forward", "The same, in the order of declaration", complete=True, heuristic="declared"
    ),
    "per-image": Strategy(
        "forward",
        "Reachable states, on small conjuncts, simplified and scheduled anew in each image",
        complete=True,
        heuristic="depth-first",
        per_image=True,
    ),
    "backward": Strategy(
        "backward", "From the bad states, by vector composition", heuristic="depth-first"
    ),
    "localisation": Strategy(
        "localisation", "Forward with most variables free; a false alarm shows which to add"
    ),
}
STRATEGY_NAMES = tuple(STRATEGIES)


def likeliest_first(model: Model) -> list[str]:
    if model.wiring and all(asked.is_about_states for asked in model.properties):
        return ["forward-depth-first", "backward", "forward", "per-image", "localisation"]
    other_order = "forward-depth-first" if model.wiring else "forward-declared"
    return ["forward", "backward", other_order, "localisation", "per-image"]
