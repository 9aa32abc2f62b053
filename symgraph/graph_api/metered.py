"""The figures of a graph that the caller keeps: what its work has cost, and its order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from symgraph.bdd.kernels import best_kernel
from symgraph.formats.variable_order import order_lines
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.stats import Stats


class Meter(NamedTuple):
    """The `monitor` of a graph on some `backend`, and a function that gives the graph's order."""

    monitor: Monitor
    backend: str
    order: Callable[[], Sequence[str]]

    @staticmethod
    def of(model: AnyModel, backend: str, monitor: Monitor) -> Meter:
        backend = best_kernel()[0] if backend == "auto" else backend
        return Meter(monitor, backend, partial(_order_of, model, monitor))


def _order_of(model: AnyModel, monitor: Monitor) -> Sequence[str]:
    return order_lines(model, monitor.order()) if isinstance(model, Model) else ()


class Metered:
    """The base of a graph that has the `stats` and the `order` of an analysis."""

    _meter: Meter

    @property
    def stats(self) -> Stats:
        """What the graph has cost up to now, with building it and finding its vertices."""
        _, stats = self._meter.monitor.costs()
        return replace(stats, backend=self._meter.backend)

    @property
    def order(self) -> tuple[str, ...]:
        """The variable order as it is now, in the lines of an order file."""
        return tuple(self._meter.order())
