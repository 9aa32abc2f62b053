"""The BDD packages, one module each. Nothing else imports one, or knows which is in use."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

from symgraph.bdd.kernels.interface import Kernel
from symgraph.errors import UsageError

# Each back end's module, the best first. It has `create()`, and needs its package to import.
KERNELS = {"cudd": "cudd", "python": "autoref"}
BACKENDS = ("auto", *KERNELS, "explicit")
_NO_CUDD = (
    "CUDD is missing, so the far slower dd.autoref is used; with a C compiler, get it by: "
    "pip install cython setuptools wheel && DD_FETCH=1 DD_CUDD=1 "
    "pip install --force-reinstall --no-binary dd --no-build-isolation 'dd<0.7'"
)


def installed(name: str) -> Callable[[], Kernel] | None:
    """What makes that kernel, if its package is there."""
    try:
        create: Callable[[], Kernel] = import_module(f"{__name__}.{KERNELS[name]}").create
    except ImportError:
        return None
    return create


def best_kernel() -> tuple[str, list[str]]:
    """The name of the best that is installed, and a warning if that one is slow."""
    name = next(filter(installed, KERNELS))
    return name, [_NO_CUDD] * (name == "python")


def new_kernel(backend: str) -> Kernel:
    """The back end's kernel. One that has none of its own gets the best."""
    if create := installed(backend if backend in KERNELS else best_kernel()[0]):
        return create()
    raise UsageError(f"this installation of dd has no {backend.upper()}; use the back end 'python'")


def import_without_networkx() -> None:
    """dd imports networkx if it can, which takes longer than most checks.

    This turns off dd's export to networkx, so it is only for a process of our own.
    """
    if "networkx" not in sys.modules:
        sys.modules["networkx"] = None  # type: ignore[assignment]
        try:
            import_module("dd")
        finally:
            del sys.modules["networkx"]


@contextmanager
def memory_errors() -> Iterator[None]:
    """dd tells that CUDD found no memory only in the words of another error."""
    try:
        yield
    except (ValueError, RuntimeError) as error:
        if any(words in str(error) for words in ("NULL", "out of memory")):
            raise MemoryError from error
        raise
