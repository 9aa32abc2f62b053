"""Reads and writes witnesses as JSON. docs/formats/witnesses.md describes the format.

A witness is a path of a model: its states, the inputs of each step, and `loop_start`, the index of
the state that the path returns to if it ends in a loop. Its claim is the property that it violates,
or the objective of a game that it meets. A valuation maps names of variables to values.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from symgraph.errors import InputError, Location, require
from symgraph.evidence.witness import Objective, Valuation, Witness
from symgraph.model.model import Property
from symgraph.source import Source

# The version of the format. A file of a later version is refused.
SCHEMA = 1
_Parsed = TypeVar("_Parsed")
_EXACT_IN_A_DOUBLE = 1 << 53
# An integer as `str` writes it.
_DECIMAL = re.compile(r"-?[1-9][0-9]*|0")
_NO_TRACE = "a strategy is not a trace, and cannot be replayed; 'certify' checks it"
# Advice for files that are given by mistake: a VCD, and the solution of a parity game.
_HINTS_BY_START = {
    "$": "; VCD is for viewers, so save the witness as .json",
    "paritysol": f"; {_NO_TRACE}",
}
_REPLAYABLE_KINDS = ("invariant", "ctl", "ltl", "psl", "bad", "justice", "cover", "pctl")


def valuation_to_json(values: Valuation) -> Valuation:
    """Returns the values, with strings for the integers that other JSON readers would round."""
    return {
        name: str(value) if isinstance(value, int) and abs(value) > _EXACT_IN_A_DOUBLE else value
        for name, value in values.items()
    }


def witness_to_json(witness: Witness) -> dict[str, Any]:
    """Returns a witness as plain data for `json.dump`, in the form that `--witness` writes.

    Args:
        witness: The trace, such as the `witness` of a property that fails.

    Returns:
        A dictionary with `schema`, `states`, `inputs`, `signals`, `loop_start` and `shortest`, and
        the `property` or the `objective` that the trace is about. Integers beyond 2**53 are
        strings.

    Example:
        >>> import symgraph
        >>> text = "MODULE main VAR x : boolean; INIT x INVARSPEC !x"
        >>> [result] = symgraph.check(symgraph.loads(text)).results
        >>> symgraph.witness_to_json(result.witness)["states"]
        [{'x': True}]
    """
    require(witness, Witness, "the witness")
    data: dict[str, Any] = {"schema": SCHEMA}
    if isinstance(claim := witness.claim, Property):
        data["property"] = {
            key: getattr(claim, key) for key in ("kind", "instance", "name", "text")
        }
        if claim.preamble:
            data["property"]["definitions"] = claim.preamble
    elif claim:
        data["objective"] = asdict(claim)
    signals = witness.signals or [Valuation()] * len(witness.states)
    for key, rows in ("states", witness.states), ("inputs", witness.inputs), ("signals", signals):
        data[key] = [valuation_to_json(row) for row in rows]
    return data | {"loop_start": witness.loop_start, "shortest": witness.shortest}


def witness_from_json(source: Source) -> Witness:
    """Reads a witness from JSON, or raises an `InputError`. It is not checked against a model."""
    return read_json(source, _parse_witness, "a witness")


def read_json(source: Source, parse: Callable[[Any], _Parsed], description: str) -> _Parsed:
    """Returns what `parse` builds from the JSON in a file, or raises an `InputError`.

    `parse` raises a `ValueError` for data that does not fit. `description` says what the file
    should be, such as "a witness".
    """
    try:
        data = json.loads(source.text)
        if (schema := typed_field(data, "schema", int, SCHEMA)) > SCHEMA:
            raise ValueError(f"its schema {schema} needs a later symgraph")
        return parse(data)
    except json.JSONDecodeError as error:
        hints = (hint for start, hint in _HINTS_BY_START.items() if source.text.startswith(start))
        raise source.error(error.pos, f"this is not JSON: {error.msg}{next(hints, '')}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not {description}: {error}", Location(source.name)) from None


def typed_field(data: Any, key: str, kind: Any, default: Any = None) -> Any:
    """Returns a field of a JSON object, or raises a `ValueError` if it is not of the type `kind`.

    A Boolean does not pass for an integer.
    """
    if not isinstance(data, dict):
        raise ValueError(f"expected an object with '{key}'")
    value = data.get(key, default)
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ValueError(f"'{key}' is missing or has the wrong type")
    return value


def _parse_witness(data: Any) -> Witness:
    """Builds a witness from parsed JSON, or raises a `ValueError` with the cause."""
    if "decisions" in data:
        raise ValueError(_NO_TRACE)
    return Witness(
        tuple(map(valuation_from_json, typed_field(data, "states", list))),
        tuple(map(valuation_from_json, typed_field(data, "inputs", list, []))),
        typed_field(data, "loop_start", int | None),
        _parse_claim(data),
        data.get("shortest") is True,
    )


def valuation_from_json(row: Any) -> Valuation:
    """Returns the values of one state or one step's inputs, or raises a `ValueError`."""
    if not isinstance(row, dict) or not all(isinstance(value, int | str) for value in row.values()):
        raise ValueError("each state and input must map names to booleans, integers or strings")
    # No value of an enumeration is a name that starts with a digit. So a string of digits is an
    # integer, which `valuation_to_json` quoted as it is too large for a double.
    return {
        name: int(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
        for name, value in row.items()
    }


def _parse_conditions(items: Any) -> tuple[str, ...]:
    """Returns a JSON list of an objective's conditions, or raises a `ValueError`."""
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise ValueError("the objective's conditions must be strings")
    return tuple(items)


def _parse_claim(data: dict[str, Any]) -> Property | Objective | None:
    """Returns the property that a witness claims to violate, or the objective that it meets."""
    if (stated := data.get("property")) is not None:
        if (kind := typed_field(stated, "kind", str)) not in _REPLAYABLE_KINDS:
            raise ValueError(f"a property of kind '{kind}' has no witness")
        name = typed_field(stated, "name", str | None)
        instance = typed_field(stated, "instance", str, "")
        preamble = typed_field(stated, "definitions", str, "")
        return Property(kind, typed_field(stated, "text", str), name, instance, preamble=preamble)
    return None if data.get("objective") is None else objective_from_json(data["objective"])


def objective_from_json(stated: Any) -> Objective:
    """Builds a game's objective from parsed JSON, or raises a `ValueError`."""
    pairs = [_parse_conditions(pair) for pair in typed_field(stated, "streett", list, [])]
    return Objective(
        typed_field(stated, "reach", str | None),
        typed_field(stated, "safe", str | None),
        _parse_conditions(typed_field(stated, "buchi", list, [])),
        typed_field(stated, "cobuchi", str | None),
        tuple((request, response) for request, response in pairs),
    )
