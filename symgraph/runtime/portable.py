"""Carries a caller's function to a worker, and its value or its exception back.

Plain pickle sends a function by its name, which a spawned worker cannot look up if the function is
a closure or was typed into a notebook. cloudpickle sends its code instead.
"""

from __future__ import annotations

import pickle
import sys
from types import ModuleType
from typing import Any, NamedTuple

from symgraph.errors import SymgraphError, UsageError

# The names of the modules that a worker could not import.
_sent_by_value: set[str] = set()
_TRACEBACK = "_symgraph_traceback"


def send_by_value(module: ModuleType) -> None:
    """Has the code of a module go along with any function that uses it."""
    _sent_by_value.add(module.__name__)


class Portable:
    """An object that is pickled by value, and only if it has to leave its process.

    `role` is what an error calls it.
    """

    def __init__(self, content: Any, role: str, pickled: bytes | None = None) -> None:
        self._content, self._role, self._pickled = content, role, pickled

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        module = sys.modules.get(getattr(self._content, "__module__", ""))
        if module and not _can_be_imported(module.__name__):
            send_by_value(module)
        for name in _sent_by_value & sys.modules.keys():
            cloudpickle.register_pickle_by_value(sys.modules[name])
        try:
            return Portable, (None, self._role, cloudpickle.dumps(self._content))
        except Exception as error:
            raise self._refusal(error) from None

    def unpack(self) -> Any:
        """Returns the object, or raises a `UsageError` if this process cannot rebuild it."""
        if self._pickled is None:
            return self._content
        try:
            return pickle.loads(self._pickled)
        except Exception as error:
            raise self._refusal(error) from None

    def survives(self) -> bool:
        """Tells whether the object can be pickled and rebuilt, which many exceptions cannot."""
        try:
            pickle.loads(pickle.dumps(self)).unpack()
        except UsageError:
            return False
        return True

    def _refusal(self, error: Exception) -> UsageError:
        return UsageError(
            f"under a limit the work is done in another process, and {self._role} cannot be sent "
            f"between the two: {error}"
        )


def _can_be_imported(module: str) -> bool:
    """Tells whether a new interpreter could import a module by its name."""
    package = module.partition(".")[0]
    return any(finder.find_spec(package, None) for finder in sys.meta_path)


class Raised(NamedTuple):
    """An `exception` of a caller's function, with its `traceback` as text."""

    exception: Portable | None
    traceback: str

    @staticmethod
    def of(exception: BaseException, is_to_be_sent: bool) -> Raised:
        """Returns the record of an exception, without the frame that has caught it."""
        import traceback

        frames = exception.__traceback__ and exception.__traceback__.tb_next
        text = "".join(traceback.format_exception(type(exception), exception, frames)).rstrip()
        portable = Portable(exception, "the exception")
        return Raised(None if is_to_be_sent and not portable.survives() else portable, text)

    def again(self) -> BaseException:
        """Returns the exception to raise. One from another process has its traceback in a note."""
        exception: BaseException = (
            self.exception.unpack()
            if self.exception
            else SymgraphError(f"the function raised {self.traceback.splitlines()[-1]}")
        )
        if exception.__traceback__ is None:
            exception.add_note(f"In the worker:\n{self.traceback}")
        vars(exception)[_TRACEBACK] = self.traceback
        return exception


def users_traceback_of(exception: BaseException) -> str | None:
    """Returns the traceback within a caller's function, if that has raised the exception."""
    return vars(exception).get(_TRACEBACK)
