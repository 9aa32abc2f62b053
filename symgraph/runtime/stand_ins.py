"""Messages that leave the caller's own objects at home, such as the nodes of a graph.

Their classes may be unknown to a worker, and a copy that came back might not equal the original.
"""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(eq=False)
class _StandIn:
    number: int
    text: str
    representation: str

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return self.representation


class StandIns:
    """A forked worker shares the `objects`. A spawned one starts with none, and makes its own."""

    def __init__(self, objects: Iterable[object]) -> None:
        self._objects = dict(enumerate(objects))
        self._numbers = {id(own): number for number, own in self._objects.items()}

    def dumps(self, message: object, described: bool = False) -> bytes:
        """The objects are `described` for a reader that does not have them."""
        if not self._numbers:
            return pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        numbers, told = self._numbers, set[int]()

        class Pickler(pickle.Pickler):
            def persistent_id(self, own: object) -> tuple[Any, ...] | None:
                if (number := numbers.get(id(own))) is None:
                    return None
                if not described or number in told:
                    return (number,)
                told.add(number)
                return number, str(own), repr(own)

        Pickler(data := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(message)
        return data.getvalue()

    def loads(self, data: bytes) -> Any:
        objects, numbers = self._objects, self._numbers

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: Any) -> object:
                if (number := key[0]) not in objects:
                    objects[number] = _StandIn(*key)
                    numbers[id(objects[number])] = number
                return objects[number]

        return Unpickler(io.BytesIO(data)).load()
