"""The commands that read a model, describe it and write it."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable

import symgraph
from symgraph import internal

from .output import CommandError, redirected, say
from .registry import Arguments, command
from .session import Session

_ROLES = {"input": "i", "state": "s", "frozen": "f"}


def require_file(path: str) -> None:
    if not os.path.exists(path):
        raise CommandError(f"Error: file '{path}' not found.")


@command("read_model", "[-i FILE]")
def _read_model(session: Session, arguments: Arguments) -> None:
    """Reads an SMV file."""
    if session.loaded:
        raise CommandError(f"A model is already read from {session.loaded.model.name}; use reset.")
    session.settings["input_file"] = arguments.get("i", session.settings["input_file"])
    session.design  # noqa: B018


@command("go", "[-f]")
@command("build_model", "[-f] [-m METHOD]")
def build(session: Session, arguments: Arguments) -> None:
    """Reads the model, and makes sure that no run reaches an undefined value."""
    design = session.design
    if design.model.faults.hazards:
        design.model = internal.rule_out_hazards(design.model.extendable()).frozen()


@command("go_bmc bmc_setup build_flat_model build_boolean_model", "[-f]")
@command("flatten_hierarchy", "[-d] [-e]")
@command("encode_variables", "[-i FILE]")
@command("dynamic_var_ordering", "[-d] [-e METHOD] [-f METHOD]")
def _prepare(session: Session, arguments: Arguments) -> None:
    """Reads the model, if that is still to do. Each check prepares the rest for itself."""
    if "i" in arguments:
        require_file(arguments["i"])
    session.design  # noqa: B018


@command("reset")
def _reset(session: Session, arguments: Arguments) -> None:
    """Forgets the model, its properties and the traces."""
    session.loaded = None


@command("write_flat_model", "[-o FILE]")
def write_flat_model(session: Session, arguments: Arguments) -> None:
    """Writes the model as one module."""
    with redirected(arguments.get("o") or session.settings["output_flatten_model_file"] or None):
        say(session.design.program.flat_text(), end="")


@command("write_boolean_model", "[-o FILE]")
def write_boolean_model(session: Session, arguments: Arguments) -> None:
    """Writes the model with a Boolean variable for each bit."""
    with redirected(arguments.get("o") or session.settings["output_boolean_model_file"] or None):
        say(internal.boolean_text(session.design.model), end="")


@command("write_order", "[-b] [-o FILE | -f FILE]")
def write_order(session: Session, arguments: Arguments) -> None:
    """Writes the variable order of the last search on BDDs, or else that of the declarations."""
    design = session.design
    path = arguments.get("o") or arguments.get("f") or session.settings["output_order_file"]
    declared = [each.name for each in design.model.variables if each.bits]
    symgraph.save_order(path, design.order or declared)


def _type_text(type_: object) -> str:
    """Returns a type as NuSMV shows it, with the values of a range listed."""
    low, dots, high = (text := str(type_)).partition("..")
    if not dots or text.startswith("{"):
        return text
    return "{" + ", ".join(map(str, range(int(low), int(high) + 1))) + "}"


def _tally(types: Iterable[object]) -> list[str]:
    return [f"{count:5}: {text}" for text, count in Counter(map(_type_text, types)).items()]


@command("show_vars", "[-s] [-f] [-i] [-v] [-t | -V] [-o FILE]")
def _show_vars(session: Session, arguments: Arguments) -> None:
    """Lists the state, frozen and input variables. -t only counts them, and -V only lists them."""
    variables = [each for each in session.design.model.variables if each.bits]
    roles = [role for role, letter in _ROLES.items() if letter in arguments] or [*_ROLES]
    by_role = {role: [each for each in variables if each.role == role] for role in _ROLES}
    chosen = [variable for role in roles for variable in by_role[role]]
    bits = {role: sum(len(each.bits) for each in by_role[role]) for role in sorted(_ROLES)}
    with redirected(arguments.get("o")):
        if "t" in arguments:
            say(f"Number of all selected variables: {len(chosen)}")
            say(*_tally(each.type for each in chosen))
            return
        for role, members in () if "V" in arguments else by_role.items():
            say(f"Number of {role.title()} Variables: {len(members)}")
            say(*_tally(each.type for each in members))
        say(*(f"  {each.name} : {_type_text(each.type)}" for each in chosen))
        if "V" not in arguments:
            parts = ", ".join(f"{count} {role}" for role, count in bits.items())
            say(f"Number of bits: {sum(bits.values())} ({parts})")
