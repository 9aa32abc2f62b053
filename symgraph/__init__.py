"""symgraph: a symbolic model checker, and graph algorithms that run on BDDs or on networkx.

The names in `__all__` are the public API. docs/reference/library.md is its manual.
"""

from importlib import import_module

__version__ = "0.1.0"

# Each module with its public names. It is imported when one is first used: start-up time counts.
_MODULES = {
    "algorithms.almost_sure_winning": ["almost_sure_winning"],
    "algorithms.bottom_sccs": ["bottom_components"],
    "algorithms.biconnectivity": [
        "articulation_points",
        "biconnected_components",
        "connected_components",
    ],
    "algorithms.diameter": ["diameter_bounds", "eccentricities", "radius_bounds"],
    "algorithms.maximal_end_components": ["maximal_end_components"],
    "algorithms.fair_cycles": ["Fairness"],
    "algorithms.streett_games": ["sure_winning"],
    "algorithms.objectives": [
        "buchi",
        "cobuchi",
        "generalized_buchi",
        "reachability",
        "safety",
        "streett",
    ],
    "algorithms.zielonka": ["parity_winning"],
    "algorithms.reachability": ["forward"],
    "algorithms.scc": ["strongly_connected_components"],
    "driver.analysis": ["Analysis"],
    "networks.phenotypes": ["Phenotype"],
    "files.save_attractors": ["save_attractors"],
    "networks.perturbation_screen": ["Perturbation"],
    "analyses.attractors": ["Attractors", "attractors"],
    "files.save_certificate": ["save_certificate"],
    "analyses.certify.verb": ["Certification", "certify"],
    "analyses.check.report": ["Report"],
    "engines.results": ["Result"],
    "analyses.check.verb": ["check"],
    "analyses.connectivity": ["Connectivity", "connectivity"],
    "analyses.diameter.verb": ["Diameter", "diameter"],
    "files.save_dot": ["save_dot"],
    "graph_api.encode": ["encode", "from_networkx"],
    "graph_api.encode_arena": ["StateArena", "encode_arena"],
    "analyses.info": ["Summary", "info"],
    "files.load": ["FORMATS", "load", "load_networkx", "loads"],
    "analyses.lint.report": ["LintFinding", "LintReport"],
    "analyses.lint.verb": ["lint"],
    "analyses.mec": ["EndComponents", "mec"],
    "driver.options": ["Options"],
    "analyses.replay": ["replay"],
    "files.witnesses": ["load_witness", "save_witness"],
    "files.save_order": ["save_order"],
    "files.save_profiles": ["save_profiles"],
    "files.save_strategy": ["save_strategy"],
    "files.save_model": ["save_model"],
    "analyses.scc": ["Decomposition", "scc"],
    "analyses.simulate": ["Simulation", "Successor", "simulate"],
    "analyses.solve.verb": ["solve"],
    "analyses.traps": ["TrapSpaces", "traps"],
    "analyses.validate": ["validate"],
    "building.expression": ["Expression"],
    "building.operators": ["CTL", "LTL", "all_of", "any_of", "ite"],
    "building.system": ["System"],
    "engines.portfolio": ["STRATEGIES"],
    "errors": ["InputError", "SymgraphError", "UsageError"],
    "evidence.explanation": ["Cause", "Explanation"],
    "evidence.replay": ["Replay"],
    "evidence.witness": ["Objective", "Witness"],
    "formats.witnesses.json_format": ["witness_to_json"],
    "graph.arena": ["Arena", "Game", "Mdp"],
    "graph.protocols": ["StateSet", "Graph", "VertexSet"],
    "graph.views": ["Counted", "reverse", "subgraph", "undirected"],
    "model.model": ["Model", "Property"],
    "model.species": ["Species"],
    "runtime.profile": ["Profile", "Sample"],
    "runtime.stats": ["Progress", "Stats"],
    "model.component": ["Component"],
    "graph_api.state_graph": ["StateGraph"],
    "graph_api.own_bdds": ["from_bdd", "load_bdd"],
    "graph_api.detached": ["DetachedSet"],
    "algorithms.paths_and_lassos": ["shortest_path"],
    "graph_api.measure": ["MeasuredStats", "Measurement", "measure"],
    "files.sets": ["load_set", "save_set"],
    "files.draw_bdd": ["draw_bdd"],
    "comparing.comparison": ["Comparison", "Disagreement", "compare"],
    "files.save_comparison": ["save_comparison"],
    "analyses.solve.solution": ["Solution"],
    "algorithms.gr1": ["gr1_winning"],
}
_MODULE_OF = {name: module for module, names in _MODULES.items() for name in names}
# The public names that are spelled otherwise in their modules.
_INNER_NAMES = {"Model": "BaseModel", "STRATEGIES": "STRATEGY_NAMES"}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    """Imports a public name on its first use, and keeps it for the next."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'symgraph' has no attribute {name!r}")
    module = import_module(f"symgraph.{_MODULE_OF[name]}")
    globals()[name] = getattr(module, _INNER_NAMES.get(name, name))
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
