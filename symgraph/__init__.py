"""symgraph: a symbolic model checker, and graph algorithms that run on BDDs or on networkx.

The names in `__all__` are the public API. docs/library.md is its manual.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from symgraph.api.public import *  # noqa: F403

# Each module with its public names. It is imported when one is first used: start-up time counts.
_MODULES = {
    "algorithms.almost_sure": ["almost_sure_winning"],
    "algorithms.attractors": ["bottom_components"],
    "algorithms.biconnectivity": [
        "articulation_points",
        "biconnected_components",
        "connected_components",
    ],
    "algorithms.diameter": ["diameter_bounds", "eccentricities", "radius_bounds"],
    "algorithms.end_components": ["maximal_end_components"],
    "algorithms.fair_cycles": ["Fairness"],
    "algorithms.games": ["sure_winning"],
    "algorithms.objectives": [
        "buchi",
        "cobuchi",
        "generalized_buchi",
        "reachability",
        "safety",
        "streett",
    ],
    "algorithms.parity": ["parity_winning"],
    "algorithms.reachability": ["forward"],
    "algorithms.scc": ["strongly_connected_components"],
    "api.arenas": ["StateArena", "encode_arena"],
    "api.checking": ["check"],
    "api.components": ["attractors", "mec", "scc"],
    "api.drawing": ["save_dot"],
    "api.files": ["FORMATS", "load", "load_networkx", "loads"],
    "api.graphs": ["StateGraph", "encode", "from_bdd", "from_networkx"],
    "api.inspection": ["info", "replay", "validate"],
    "api.solving": ["solve"],
    "api.storing": [
        "load_witness",
        "save_certificate",
        "save_order",
        "save_profiles",
        "save_strategy",
        "save_witness",
    ],
    "api.structure": ["connectivity", "diameter"],
    "checking.answers": [
        "Attractors",
        "Component",
        "Connectivity",
        "Decomposition",
        "Diameter",
        "EndComponents",
        "Solution",
        "Summary",
    ],
    "checking.options": ["Options", "Progress"],
    "checking.results": ["Analysis", "Report", "Result", "Stats"],
    "checking.strategies": ["STRATEGIES"],
    "errors": ["InputError", "SymgraphError", "UsageError"],
    "evidence.replay": ["Replay"],
    "evidence.witness": ["Objective", "Witness"],
    "formats.witness_json": ["witness_to_json"],
    "graph.arena": ["Arena", "Game", "Mdp"],
    "graph.protocols": ["Graph", "VertexSet"],
    "graph.views": ["Counted", "reverse", "subgraph", "undirected"],
    "model.model": ["Model", "Property"],
    "model.profile": ["Profile", "Sample"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
_INNER_NAMES = {"Model": "BaseModel", "STRATEGIES": "STRATEGY_NAMES"}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'symgraph' has no attribute {name!r}")
        module = import_module(f"symgraph.{_HOMES[name]}")
        globals()[name] = getattr(module, _INNER_NAMES.get(name, name))
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
