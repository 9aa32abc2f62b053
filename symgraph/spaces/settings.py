"""The settings that tell a task how to encode a model and how to search it.

A task is a piece of work on a model. A search strategy is an engine, such as IC3, with its
settings, and in a race several strategies work on the same question. Sifting reorders the BDD
variables during a run, and the static order is the order chosen before any BDD is built.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from symgraph.algorithms import fair_cycles
from symgraph.bdd.ordering.static_order import Heuristic
from symgraph.reductions.pipeline import REDUCTIONS

ENGINES = ("auto", "bdd", "sat")


@dataclass(frozen=True)
class Settings:
    """The choices that one search strategy works under: the user's options, and its own."""

    backend: str = "auto"
    # How fair cycles are found, or the verb's own choice of algorithm.
    algorithm: str = fair_cycles.DEFAULT
    # The bits that an order file lists, from the top down.
    order: tuple[int, ...] = ()
    # Whether the variables are sifted as the BDDs grow.
    reorder: bool = True
    # Whether sifting waits for longer, in the hope that the first order is good enough.
    sifts_late: bool = False
    # Whether the relation is one BDD, and not partitioned.
    monolithic: bool = False
    # The nodes up to which the relation's BDDs are joined, if the user has chosen that.
    cluster_size: int | None = None
    # Whether a proof comes with a certificate.
    certify: bool = False
    # Whether a failure comes with a trace.
    traces: bool = True
    # How the static order is chosen.
    heuristic: Heuristic = "wavefront"
    # Whether early quantification is scheduled anew for each image.
    per_image: bool = False
    # Whether a search may apply the parts of the relation in turn, in place of breadth-first steps.
    chains: bool = True
    # The names of the reductions that may be applied to the model.
    reductions: frozenset[str] = REDUCTIONS
    # The order that an earlier attempt had reached by sifting.
    learned_order: tuple[int, ...] = ()
    # Whether the properties are taken in reverse, so as not to repeat the work of a race's leader.
    last_first: bool = False
    # The number of steps after which a bounded search stops, if any.
    depth: int | None = None
    # Whether a search by SAT may call on BDDs for help.
    allows_bdds: bool = True
    # Whether a search on BDDs may call on SAT to shorten a lasso.
    allows_sat: bool = False
    # Whether a search has shown that no run reaches an undefined expression.
    faults_are_ruled_out: bool = False

    @property
    def most_cluster_nodes(self) -> float | None:
        """The user's bound on a BDD that joins others in the relation, if there is one."""
        return math.inf if self.monolithic else self.cluster_size
