"""Defines and checks the keyword arguments that every analysis takes.

The user's `Options` are split in two. `Limits` are enforced from outside a search, such as the
timeout. `Settings` tell a search how to work, such as the back end. A *back end* represents sets of
states: it is a BDD package (a *kernel*), or `explicit` for adjacency lists. An *engine* is the way
in which properties are decided, such as with BDDs or with SAT.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields
from numbers import Integral
from typing import Any, NamedTuple, TypedDict

from symgraph.algorithms import fair_cycles
from symgraph.bdd.kernels import BACKENDS, KERNELS, require_kernel
from symgraph.errors import UsageError, require_choice
from symgraph.formats.variable_order import Order
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.runtime.limits import Limits, time_left
from symgraph.runtime.profile import Observer
from symgraph.runtime.stats import Progress
from symgraph.spaces.settings import ENGINES, Settings

# The algorithms that work on adjacency lists, and so need the explicit back end.
ON_ADJACENCY = ("classical", "hierarchical")


class Options(TypedDict, total=False):
    """The keyword arguments that every analysis takes. All are optional.

    Args:
        timeout: The most seconds. A limit raises nothing: it sets `stopped` in the answer.
        memory: The most bytes that the analysis may add to what the program already holds.
        interruptible: Whether Ctrl-C acts as a limit, and does not raise `KeyboardInterrupt`.
        jobs: How many search strategies may run at once. With 1, a run repeats exactly.
        backend: A BDD package, `explicit` for adjacency lists, or `auto`.
        algorithm: One of the algorithms of the analysis, in place of its default.
        order: The first variable order: an order file, or the `order` of an earlier analysis.
        reorder: Whether the BDD variables may be reordered on the way.
        monolithic: Whether the transition relation is built as one BDD.
        cluster_size: The nodes up to which the relation's conjuncts are joined. 1 joins none.
        progress: A function that is called now and then with a `Progress`.
        observer: A function that is called with each `Sample`, such as a `Profile`.

    Example:
        >>> import symgraph
        >>> options = Options(jobs=1, reorder=False)
        >>> symgraph.info(symgraph.loads("a, !a"), **options).reachable_states
        2
    """

    timeout: float | None
    memory: int | None
    interruptible: bool
    jobs: int | None
    backend: str
    algorithm: str | None
    order: Order | None
    reorder: bool
    monolithic: bool
    cluster_size: int | None
    progress: Callable[[Progress], None] | None
    observer: Observer | None


class Choice(NamedTuple):
    """The `names` that an argument takes, and its `default` in words, for the command's help."""

    names: tuple[str, ...]
    default: str


def require_backend(backend: str) -> None:
    """Raises `UsageError` unless the back end is known and installed."""
    require_choice(backend, BACKENDS, "back end")
    if backend in KERNELS:
        require_kernel(backend)


def require_cluster_size(nodes: int | None) -> None:
    """Raises `UsageError` unless the size is None or a positive whole number."""
    if nodes is not None and not (isinstance(nodes, Integral) and nodes > 0):
        raise UsageError(f"cluster_size must be a positive number of nodes, not {nodes!r}")


def split_options(options: Options, order: tuple[int, ...]) -> tuple[Limits, Settings]:
    """Checks the options, and sorts them into limits for the race and settings for its tasks.

    `order` is the variable order as bits, already read from the user's `order` option.
    """
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    given["order"] = order
    require_cluster_size(given.get("cluster_size"))
    # Whoever fixes both the package and the order wants counts that repeat, as a race's do not.
    if given.get("backend") in (*KERNELS,) and given.get("reorder") is False:
        given.setdefault("jobs", 1)

    def given_for(kind: type[Limits | Settings]) -> dict[str, Any]:
        return {field.name: given[field.name] for field in fields(kind) if field.name in given}

    limits, settings = Limits(**given_for(Limits)), Settings(**given_for(Settings))
    require_backend(settings.backend)
    fair_cycles.solver_named(settings.algorithm)  # refuses an unknown name
    return limits, settings


def options_after(options: Options, seconds: float) -> Options:
    """Returns the options for a further run, when `seconds` of the timeout are spent."""
    return {**options, "timeout": time_left(options.get("timeout"), seconds)}


def engine_for(stated: str | None, options: Options) -> str:
    """Returns the name of the engine to use.

    `stated` is the engine that the user named, or None. Without one, the engine is `bdd` if any
    option only makes sense with BDDs, such as a variable order, and `auto` otherwise.
    """
    if stated is not None:
        require_choice(stated, ENGINES, "engine")
        return stated
    is_about_bdds = (
        options.get("backend") not in (None, "auto")
        or options.get("reorder") is False
        or options.get("monolithic")
        or options.get("cluster_size")
        or any(options.get(name) is not None for name in ("order", "algorithm", "observer"))
    )
    return "bdd" if is_about_bdds else "auto"


def uses_explicit_backend(model: AnyModel, options: Options) -> bool:
    """Tells whether the explicit back end will be used, by request or by default."""
    by_default = isinstance(model, ExplicitModel) and options.get("backend") in (None, "auto")
    return by_default or options.get("backend") == "explicit"


def take_algorithm(
    names: Sequence[str], options: Options, role: str, on_adjacency: Sequence[str] = ON_ADJACENCY
) -> str:
    """Removes the algorithm from `options` and returns it. The default is the first of `names`.

    If the algorithm is among `on_adjacency`, which need adjacency lists, the explicit back end is
    also set in `options`. `role` is what an error message calls the algorithm.
    """
    algorithm = options.pop("algorithm", None) or names[0]
    require_choice(algorithm, names, role)
    if algorithm in on_adjacency:
        if options.get("backend") not in (None, "auto", "explicit"):
            message = f"the algorithm '{algorithm}' needs the explicit back end"
            if symbolic := [name for name in names if name not in on_adjacency]:
                message += f"; '{symbolic[0]}' runs on all"
            raise UsageError(message)
        options["backend"] = "explicit"
    return algorithm
