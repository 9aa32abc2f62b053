"""Every public name. Type checkers read this; `symgraph/__init__.py` loads the same on demand."""

from symgraph.algorithms.almost_sure import almost_sure_winning
from symgraph.algorithms.attractors import bottom_components
from symgraph.algorithms.biconnectivity import (
    articulation_points,
    biconnected_components,
    connected_components,
)
from symgraph.algorithms.diameter import diameter_bounds, eccentricities, radius_bounds
from symgraph.algorithms.end_components import maximal_end_components
from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.games import sure_winning
from symgraph.algorithms.objectives import (
    buchi,
    cobuchi,
    generalized_buchi,
    reachability,
    safety,
    streett,
)
from symgraph.algorithms.parity import parity_winning
from symgraph.algorithms.reachability import forward
from symgraph.algorithms.scc import strongly_connected_components
from symgraph.api.arenas import StateArena, encode_arena
from symgraph.api.checking import check
from symgraph.api.components import attractors, mec, scc
from symgraph.api.drawing import save_dot
from symgraph.api.files import FORMATS, load, load_networkx, loads
from symgraph.api.graphs import StateGraph, encode, from_bdd, from_networkx
from symgraph.api.inspection import info, replay, validate
from symgraph.api.solving import solve
from symgraph.api.storing import (
    load_witness,
    save_certificate,
    save_order,
    save_profiles,
    save_strategy,
    save_witness,
)
from symgraph.api.structure import connectivity, diameter
from symgraph.checking.answers import (
    Attractors,
    Component,
    Connectivity,
    Decomposition,
    Diameter,
    EndComponents,
    Solution,
    Summary,
)
from symgraph.checking.options import Options, Progress
from symgraph.checking.results import Analysis, Report, Result, Stats
from symgraph.checking.strategies import STRATEGY_NAMES as STRATEGIES
from symgraph.errors import InputError, SymgraphError, UsageError
from symgraph.evidence.replay import Replay
from symgraph.evidence.witness import Objective, Witness
from symgraph.formats.witness_json import witness_to_json
from symgraph.graph.arena import Arena, Game, Mdp
from symgraph.graph.protocols import Graph, VertexSet
from symgraph.graph.views import Counted, reverse, subgraph, undirected
from symgraph.model.model import BaseModel as Model
from symgraph.model.model import Property
from symgraph.model.profile import Profile, Sample

__all__ = [
    "FORMATS",
    "STRATEGIES",
    "Analysis",
    "Arena",
    "Attractors",
    "Component",
    "Connectivity",
    "Counted",
    "Decomposition",
    "Diameter",
    "EndComponents",
    "Fairness",
    "Game",
    "Graph",
    "InputError",
    "Mdp",
    "Model",
    "Objective",
    "Options",
    "Profile",
    "Progress",
    "Property",
    "Replay",
    "Report",
    "Result",
    "Sample",
    "Solution",
    "StateArena",
    "StateGraph",
    "Stats",
    "Summary",
    "SymgraphError",
    "UsageError",
    "VertexSet",
    "Witness",
    "almost_sure_winning",
    "articulation_points",
    "attractors",
    "biconnected_components",
    "bottom_components",
    "buchi",
    "check",
    "cobuchi",
    "connected_components",
    "connectivity",
    "diameter",
    "diameter_bounds",
    "eccentricities",
    "encode",
    "encode_arena",
    "forward",
    "from_bdd",
    "from_networkx",
    "generalized_buchi",
    "info",
    "load",
    "load_networkx",
    "load_witness",
    "loads",
    "maximal_end_components",
    "mec",
    "parity_winning",
    "radius_bounds",
    "reachability",
    "replay",
    "reverse",
    "safety",
    "save_certificate",
    "save_dot",
    "save_order",
    "save_profiles",
    "save_strategy",
    "save_witness",
    "scc",
    "solve",
    "streett",
    "strongly_connected_components",
    "subgraph",
    "sure_winning",
    "undirected",
    "validate",
    "witness_to_json",
]
