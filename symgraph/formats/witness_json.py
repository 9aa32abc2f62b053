"""Witnesses as JSON. docs/formats/witnesses.md describes the format."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar

from symgraph.errors import InputError, Location
from symgraph.evidence.witness import Objective, Valuation, Witness
from symgraph.model.model import Property
from symgraph.source import Source

SCHEMA = 1
_Read = TypeVar("_Read")
_EXACT_IN_A_DOUBLE = 1 << 53
_DECIMAL = re.compile(r"-?[1-9][0-9]*|0")
_NO_TRACE = "a strategy is not a trace, and cannot be replayed; 'certify' checks it"
_HINTS = {"$": "; VCD is for viewers, so save the witness as .json", "paritysol": f"; {_NO_TRACE}"}
_REPLAYABLE = ("invariant", "ctl", "ltl", "psl", "bad", "justice")


def valuation_to_json(values: Valuation) -> Valuation:
    return {
        name: str(value) if isinstance(value, int) and abs(value) > _EXACT_IN_A_DOUBLE else value
        for name, value in values.items()
    }


def witness_to_json(witness: Witness) -> dict[str, Any]:
    """The witness as data for `json.dump`."""
    data: dict[str, Any] = {"schema": SCHEMA}
    if isinstance(claim := witness.claim, Property):
        data["property"] = {
            key: getattr(claim, key) for key in ("kind", "instance", "name", "text")
        }
    elif claim:
        data["objective"] = asdict(claim)
    for key, rows in ("states", witness.states), ("inputs", witness.inputs):
        data[key] = [valuation_to_json(row) for row in rows]
    return data | {"loop_start": witness.loop_start, "shortest": witness.shortest}


def witness_from_json(source: Source) -> Witness:
    return read_json(source, _witness, "a witness")


def read_json(source: Source, read: Callable[[Any], _Read], what: str) -> _Read:
    """`read` raises `ValueError` for data that is not `what` it takes."""
    try:
        data = json.loads(source.text)
        if (schema := field_of(data, "schema", int, SCHEMA)) > SCHEMA:
            raise ValueError(f"its schema {schema} needs a later symgraph")
        return read(data)
    except json.JSONDecodeError as error:
        hint = next((hint for start, hint in _HINTS.items() if source.text.startswith(start)), "")
        raise source.error(error.pos, f"this is not JSON: {error.msg}{hint}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not {what}: {error}", Location(source.name)) from None


def field_of(data: Any, key: str, kind: Any, default: Any = None) -> Any:
    if not isinstance(data, dict):
        raise ValueError(f"expected an object with '{key}'")
    value = data.get(key, default)
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ValueError(f"'{key}' is missing or has the wrong type")
    return value


def _witness(data: Any) -> Witness:
    if "decisions" in data:
        raise ValueError(_NO_TRACE)
    return Witness(
        tuple(map(valuation_from_json, field_of(data, "states", list))),
        tuple(map(valuation_from_json, field_of(data, "inputs", list, []))),
        field_of(data, "loop_start", int | None),
        _claim(data),
        data.get("shortest") is True,
    )


def valuation_from_json(row: Any) -> Valuation:
    if not isinstance(row, dict) or not all(isinstance(v, int | str) for v in row.values()):
        raise ValueError("each state and input must map names to booleans, integers or strings")
    # No symbol starts with a digit, so such a string is a number too large for a double.
    return {
        name: int(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value
        for name, value in row.items()
    }


def _texts(items: Any) -> tuple[str, ...]:
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise ValueError("the objective's conditions must be strings")
    return tuple(items)


def _claim(data: dict[str, Any]) -> Property | Objective | None:
    if (stated := data.get("property")) is not None:
        if (kind := field_of(stated, "kind", str)) not in _REPLAYABLE:
            raise ValueError(f"a property of kind '{kind}' has no witness")
        name, instance = field_of(stated, "name", str | None), field_of(stated, "instance", str, "")
        return Property(kind, field_of(stated, "text", str), name, instance)
    return None if (stated := data.get("objective")) is None else objective_in(stated)


def objective_in(stated: Any) -> Objective:
    pairs = [_texts(pair) for pair in field_of(stated, "streett", list, [])]
    return Objective(
        field_of(stated, "reach", str | None),
        field_of(stated, "safe", str | None),
        _texts(field_of(stated, "buchi", list, [])),
        field_of(stated, "cobuchi", str | None),
        tuple((request, response) for request, response in pairs),
    )
