"""Checks the values that a caller gives to variables in a dictionary, and finds their codes."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from symgraph.errors import UsageError
from symgraph.model.model import Model
from symgraph.model.variables import BooleanType, Type
from symgraph.source import suggestion

Values = Mapping[str, object]


def code_of(type_: Type, value: Any) -> int | None:
    """Returns the code of a caller's value, or None. As in Python, 1 and True are the same."""
    if type_ == BooleanType():
        return int(value) if value in (False, True) else None
    return type_.encode(int(value) if isinstance(value, Integral) else value)


def codes_in(state: Values, types: Mapping[str, Type]) -> dict[str, int]:
    """Returns the code of each of a state's values, or raises a `UsageError`."""
    codes = {}
    for name, value in state.items():
        if name not in types:
            raise UsageError(f"there is no state variable {name!r}{suggestion(str(name), types)}")
        if (code := code_of(types[name], value)) is None:
            raise UsageError(f"'{name}' has the type {types[name]}, and so no value {value!r}")
        codes[name] = code
    return codes


def literals_for(model: Model, state: Values) -> list[int]:
    """Returns a literal for each of a state's values, and adds their gates to the circuit."""
    variables = {variable.name: variable for variable in model.state_variables}
    codes = codes_in(state, {name: variable.type for name, variable in variables.items()})
    return [variables[name].has_code(model.circuit, code) for name, code in codes.items()]
