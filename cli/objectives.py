"""The options that state an objective, which `solve` and `certify` share."""

from __future__ import annotations

import click

from .options import all_of

OBJECTIVE_KEYS = ("reach", "safe", "buchi", "cobuchi", "streett", "assume", "fair_opponent", "game")


def _once(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> str | None:
    """Refuses an option that is repeated, where click would keep only the last."""
    if len(texts) > 1:
        raise click.BadParameter("give it once; join conditions with & or |")
    return texts[0] if texts else None


objective_options = all_of(
    click.option(
        "--reach", multiple=True, callback=_once, metavar="EXPR", help="Reach such a state."
    ),
    click.option(
        "--safe",
        multiple=True,
        callback=_once,
        metavar="EXPR",
        help="Stay in such states for ever.",
    ),
    click.option(
        "--buchi",
        multiple=True,
        metavar="EXPR",
        help="Visit such states infinitely often (repeatable).",
    ),
    click.option(
        "--cobuchi",
        multiple=True,
        callback=_once,
        metavar="EXPR",
        help="From some time on, stay in such states.",
    ),
    click.option(
        "--streett",
        multiple=True,
        nargs=2,
        metavar="REQUEST RESPONSE",
        help="If REQUEST recurs, so does RESPONSE (repeatable).",
    ),
    click.option(
        "--assume",
        multiple=True,
        metavar="EXPR",
        help="A game's opponent must meet this infinitely often (repeatable).",
    ),
    click.option(
        "--fair-opponent", is_flag=True, help="Assume the model's fairness of a game's opponent."
    ),
    click.option("--game", is_flag=True, help="Play an automaton that has controllable-AP."),
)
