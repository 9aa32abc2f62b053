"""The commands that check, add and list properties."""

from __future__ import annotations

from functools import partial

from symgraph import internal

from . import bounded, verdicts
from .output import CommandError, redirected, say
from .registry import Arguments, command
from .session import Entry, Session

_WHICH = "[-n NUMBER | -p FORMULA | -P NAME]"
_LETTERS: dict[str, internal.Kind] = dict(zip("cqlsi", internal.KINDS, strict=True))
_TITLES = dict(zip(internal.KINDS, ("CTL", "Quantitative", "LTL", "PSL", "Invar"), strict=True))


def numbered(session: Session, number: int) -> Entry:
    if number >= len(entries := session.design.entries):
        raise CommandError(
            f"Error: {number} is not a valid property index; there are {len(entries)}"
        )
    return entries[number]


def _chosen(session: Session, arguments: Arguments, kind: internal.Kind | None) -> list[Entry]:
    """Returns the property that -n, -p or -P gives, or else all of the kind."""
    design = session.design
    if len(arguments.keys() & {"n", "p", "P"}) > 1:
        raise CommandError("Error: give only one of -n, -p and -P")
    if "p" in arguments:
        if not kind:
            raise CommandError("Error: a formula needs its kind: -c, -l, -i, -s or -q")
        return [design.add(kind, arguments["p"])]
    if "n" in arguments:
        entries = [numbered(session, arguments.number("n", ""))]
    elif "P" in arguments:
        if not (entries := [each for each in design.entries if each.name == arguments["P"]][:1]):
            raise CommandError(f'No property named "{arguments["P"]}"')
    else:
        return [entry for entry in design.entries if kind in (None, entry.claim.kind)]
    if kind not in (None, found := entries[0].claim.kind):
        raise CommandError(f"Error: that property is {_TITLES[found]}, and not {_TITLES[kind]}")
    return entries


def _kind_in(arguments: Arguments) -> internal.Kind | None:
    kinds = [kind for letter, kind in _LETTERS.items() if letter in arguments]
    if len(kinds) > 1:
        raise CommandError("Error: give only one kind of property")
    return kinds[0] if kinds else None


def _check(kind: internal.Kind | None, session: Session, arguments: Arguments) -> None:
    entries = _chosen(session, arguments, kind or _kind_in(arguments))
    if path := arguments.get("o"):
        say(f"Output to file: {path}")
    with redirected(path):
        verdicts.check(session, entries)


def _enter_check(names: str, kind: internal.Kind | None, options: str = "") -> None:
    summary = "Checks one property, or all unchecked ones."
    command(names, f"{_WHICH} [-o FILE] {options}".strip(), summary)(partial(_check, kind))


_enter_check("check_ctlspec check_spec", "ctl")
_enter_check("check_compute compute", "compute")
_enter_check("check_ltlspec", "ltl")
_enter_check("check_pslspec", "psl")
_enter_check("check_invar", "invariant", "[-s STRATEGY] [-e NAME] [-j NAME] [-t SIZE] [-k BOUND]")
_enter_check("check_property", None, "[-c | -l | -i | -s | -q]")


def _check_to_a_bound(
    kind: internal.Kind, session: Session, arguments: Arguments, variant: str
) -> None:
    settings = session.settings
    bound = arguments.number("k", settings["bmc_length"])
    for entry in verdicts.in_order(session, _chosen(session, arguments, kind)):
        if entry.status == "Unchecked" and kind == "invariant":
            is_classic = variant == "bmc" and arguments.get("a", "classic") == "classic"
            bounded.check_invariant(session, entry, bound, tells_bounds=not is_classic)
        elif entry.status == "Unchecked":
            loopback = arguments.get("l", settings["bmc_loopback"])
            bounded.check_ltl(session, entry, bound, loopback, variant, "c" in arguments)


def _enter_bounded(names: str, kind: internal.Kind, options: str, also: str = "") -> None:
    summary = f"Looks for a counterexample of at most BOUND steps. {also}".strip()
    for name in names.split():
        action = partial(_check_to_a_bound, kind, variant=name.split("_", 2)[2])
        command(name, f"{_WHICH} [-k BOUND] {options}", summary)(action)


_enter_bounded("check_ltlspec_bmc check_ltlspec_bmc_inc check_ltlspec_sbmc", "ltl", "[-l LOOP]")
_enter_bounded("check_pslspec_bmc check_pslspec_bmc_inc check_pslspec_sbmc", "psl", "[-l LOOP]")
_enter_bounded("check_ltlspec_bmc_onepb", "ltl", "[-l LOOP]")
_enter_bounded("check_ltlspec_sbmc_inc", "ltl", "[-N] [-c]", "-c then tries a proof.")
_enter_bounded("check_pslspec_sbmc_inc", "psl", "[-N] [-c]", "-c then tries a proof.")
_enter_bounded(
    "check_invar_bmc check_invar_bmc_inc", "invariant", "[-a NAME]", "Then tries a proof."
)


@command("add_property", "(-c | -l | -i | -s | -q) -p FORMULA [-n NAME]")
def _add_property(session: Session, arguments: Arguments) -> None:
    """Adds a property to the list, without checking it."""
    if not ((kind := _kind_in(arguments)) and "p" in arguments):
        raise CommandError("add_property needs a kind and a formula")
    session.design.add(kind, arguments["p"], arguments.get("n"))


@command("show_property", "[-c | -l | -i | -q] [-u | -t | -f] [-n NUMBER | -P NAME] [-s] [-o FILE]")
def show_property(session: Session, arguments: Arguments) -> None:
    """Lists the properties: the unchecked, true or false ones. -s only counts them."""
    design = session.design
    if "s" in arguments:
        say(f"Current number of stored properties: {len(design.entries)}")
        return
    chosen = set(_chosen(session, arguments, _kind_in(arguments)))
    statuses = [each for each in ("Unchecked", "True", "False") if each[0].lower() in arguments]
    with redirected(arguments.get("o")):
        say("**** PROPERTY LIST [ Type, Status, Counter-example Number, Name ] ****")
        say("--------------------------  PROPERTY LIST  -------------------------")
        for number, entry in enumerate(design.entries):
            if entry in chosen and (entry.status in statuses or not statuses):
                kind, trace, name = _TITLES[entry.claim.kind], entry.trace, entry.name
                say(f"{number:03} :{design.program.text_of(entry.claim)}")
                say(f"  [{kind:15}{entry.status:15}{trace or 'N/A':<7}{name or 'N/A'}]")
