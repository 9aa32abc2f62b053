"""The keyword arguments that every analysis takes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypedDict

from symgraph.algorithms import fair_cycles
from symgraph.bdd.kernels import KERNELS
from symgraph.checking.strategies import STRATEGIES, Strategy
from symgraph.errors import UsageError, require_choice
from symgraph.formats.order_file import Order
from symgraph.model.profile import Observer

BACKENDS = ("auto", *KERNELS, "explicit")
# The algorithms that need the explicit back end.
ON_ADJACENCY = ("classical", "hierarchical")
REDUCTIONS = frozenset(("cone", "latches", "dead ends", "stored inputs", "cut points"))


class Progress(NamedTuple):
    phase: str
    seconds: float
    steps: int
    nodes: int


class Options(TypedDict, total=False):
    """See "Options" in docs/library.md."""

    timeout: float | None
    memory: int | None
    interruptible: bool
    jobs: int | None
    backend: str
    algorithm: str | None
    order: Order | None
    reorder: bool
    monolithic: bool
    progress: Callable[[Progress], None] | None
    observer: Observer | None


@dataclass(frozen=True)
class Limits:
    """What the parent process enforces."""

    timeout: float | None = None
    memory: int | None = None
    interruptible: bool = False
    jobs: int | None = None
    progress: Callable[[Progress], None] | None = None
    observer: Observer | None = None

    def __post_init__(self) -> None:
        for name in "timeout", "memory", "jobs":
            if (value := getattr(self, name)) is not None and not (
                isinstance(value, int | float) and value > 0
            ):
                raise UsageError(f"{name} must be a positive number, not {value!r}")

    @property
    def need_a_worker(self) -> bool:
        return self.timeout is not None or self.memory is not None or self.interruptible


@dataclass(frozen=True)
class Settings:
    """How a worker goes about its task.

    `order` has the bits that an order file lists, and `learned_order` those of an earlier try.
    A helper in a race takes the properties `last_first`, so as not to repeat the leader's work.
    """

    backend: str = "auto"
    algorithm: str = fair_cycles.DEFAULT
    order: tuple[int, ...] = ()
    reorder: bool = True
    monolithic: bool = False
    certify: bool = False
    strategy: Strategy = STRATEGIES["forward"]
    reductions: frozenset[str] = REDUCTIONS
    learned_order: tuple[int, ...] = ()
    last_first: bool = False

    def __post_init__(self) -> None:
        require_backend(self.backend)
        fair_cycles.solver_named(self.algorithm)


def require_backend(backend: str) -> None:
    require_choice(backend, BACKENDS, "back end")


def split_options(options: Options, order: tuple[int, ...]) -> tuple[Limits, Settings]:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    given["order"] = order
    limits, settings = (
        {field.name: given[field.name] for field in fields(kind) if field.name in given}
        for kind in (Limits, Settings)
    )
    return Limits(**limits), Settings(**settings)
