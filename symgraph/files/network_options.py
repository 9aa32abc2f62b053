"""Applies the options of `load` that only a Boolean or multi-valued network takes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, get_args

from symgraph.errors import UsageError, require_choice
from symgraph.files.load_options import LoadOptions, initial_condition
from symgraph.model.given_values import Values
from symgraph.model.model import Model
from symgraph.model.networks import Network, Update, names_by_alias, network_model
from symgraph.source import suggestion


def model_of_network(network: Network, options: LoadOptions) -> tuple[Model, str | Values | None]:
    """Builds a network's model under the options `update`, `fix` and `initial_levels`.

    Also returns the option `init`, a further condition on the initial states, rewritten in SMV's
    syntax. The caller compiles it.
    """
    update = options.get("update")
    if update is not None:
        require_choice(update, get_args(Update), "update")
    fixed = _levels(network, options.get("fix") or {}, "fix")
    if options.get("initial_levels"):
        # A network starts at its `initial` levels in any case. Its `stated` levels, such as SBML's
        # initialLevel, are only a suggestion of the file, which this option takes up.
        if not (network.stated or network.initial):
            raise UsageError("the file gives no initial levels; use 'init' to choose some")
        network = network._replace(initial=network.stated or network.initial)
    init = initial_condition(options)
    if isinstance(init, Mapping):
        init = _levels(network, init, "start")
    elif init:
        from symgraph.formats.networks.conditions import in_smv

        init = in_smv(init, network)
    return network_model(network, update or "asynchronous", fixed), init


def _levels(network: Network, given: Mapping[str, Any], verb: str) -> dict[str, int]:
    """Checks levels to `fix` or `start` at, and returns them by name. True is the highest."""
    names = names_by_alias(network)
    highest_of = {variable.name: variable.type.size - 1 for variable in network.variables}
    fixed = {}
    for name, level in given.items():
        if name not in names:
            raise UsageError(
                f"there is no variable '{name}' to {verb}{suggestion(str(name), names)}"
            )
        highest = highest_of[names[name]]
        if level not in range(highest + 1):
            levels = "0 or 1" if highest == 1 else f"0 to {highest}"
            raise UsageError(
                f"'{name}' can {'be fixed' if verb == 'fix' else verb} at {levels}, not {level!r}"
            )
        fixed[names[name]] = highest if level is True else int(level)
    return fixed
