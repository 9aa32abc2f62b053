"""Prints Storm's answer about a PRISM program: storm_peer.py ENGINE MODEL VERB [options]

The verb and the options are symgraph's. It runs in the Python that has `stormpy`, so it imports
nothing of ours.
"""

from __future__ import annotations

import argparse

import stormpy


def answer(engine: str, model: str, verb: str, const: str, pctl: str | None) -> object:
    """Returns the number of states for `info`, of end components for `mec`, or else the verdict."""
    program = stormpy.parse_prism_program(model, prism_compatibility=True)
    properties = stormpy.parse_properties(pctl, program) if pctl else []
    program, properties = stormpy.instantiate_constants(program, const, properties)
    build = stormpy.build_model if engine == "sparse" else stormpy.build_symbolic_model
    built = build(program, properties)
    if verb == "info":
        return built.nr_states
    if verb == "mec":
        return stormpy.analysis.get_maximal_end_components(built).size
    result = stormpy.model_checking(built, properties[0], only_initial_states=True)
    verdicts = str(stormpy.filter_initial_states(result, built))
    return "fails" if "false" in verdicts else "holds"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engine", choices=("sparse", "dd"))
    parser.add_argument("model")
    parser.add_argument("verb", choices=("info", "mec", "check"))
    parser.add_argument("--const", default="")
    parser.add_argument("--pctl")
    print("answer:", answer(**vars(parser.parse_args())))
