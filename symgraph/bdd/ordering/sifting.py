"""Dynamic reordering: decides when the kernel sifts the variables (Rudell 1993).

CUDD's own trigger fires at 4004 nodes, however dear a pass of sifting is, and never in a long
computation on BDDs that do not grow. This one weighs a pass against the work done. It counts
nodes and not seconds, so that runs repeat exactly.

A pass of sifting moves each variable through the order, and leaves it at the level where the BDDs
are smallest. The kernel is the BDD package, and work is the sum of the nodes of its results.
"""

from __future__ import annotations

from symgraph.bdd.kernels.interface import Kernel, Node

# These weigh the time spent sifting against the time lost to a bad order. They, and the factors
# in `SiftingTrigger`, are rough choices: no benchmark on record has tuned them.
#
# A variable stops moving once the table has grown by this factor. More searches further.
MAX_GROWTH = 1.1
# The same in the middle of a vector composition, which sifts whenever its nodes have doubled. On 14
# safety games this took the same time as 1.1, and solved one more.
MAX_GROWTH_WHILE_COMPOSING = 1.03
# A BDD of this size sets off the first pass. Less would mend a bad order sooner, but would spend
# the run on sifting small BDDs of many variables.
_FIRST_SIZE = 5000
_FIRST_SIZE_PER_VARIABLE = 30
# A BDD may grow by this factor after a pass before it sets off the next.
_GROWTH_BETWEEN_PASSES = 2.5
# A pass has paid off if it leaves less than this share of the nodes.
_WORTHWHILE_SHRINKAGE = 0.7
# A trigger that is late waits for this many times the work. A large BDD then sets off a pass only
# once that work is done in part, or if the BDD is this many times too large. On 20 SMV models and
# circuits that take 1 to 6 s, that saved a tenth of the time, and most of it on the quicker ones.
_LATE_WORK, _LATE_SHARE, _LATE_GROWTH = 6, 0.3, 8


class SiftingTrigger:
    """Sifts when a result outgrows a limit, or when the work since the last pass would pay for one.

    Work is counted in nodes of results. Both limits rise faster after a pass that gained little.
    A trigger that `is_late` trusts the first order for longer.
    """

    def __init__(self, kernel: Kernel, variables: int, is_late: bool = False) -> None:
        self._is_late = is_late
        self._kernel = kernel
        self._variables = variables
        self._size_limit: float = max(_FIRST_SIZE, _FIRST_SIZE_PER_VARIABLE * variables)
        self._work = 0
        self._patience = 1
        # `_patience` triples after each pass that gains little, and is 1 again after a good pass.
        self._work_limit = self._work_worth_a_pass(self._size_limit)

    def _work_worth_a_pass(self, live_nodes: float) -> float:
        """Returns how much work justifies a pass: its estimated cost, times `_patience`.

        The estimate assumes that each variable is moved past every node, and past every level even
        if the level is empty.
        """
        cost = self._variables * (live_nodes / 4 + 8 * self._variables)
        return self._patience * cost * (_LATE_WORK if self._is_late else 1)

    def sift_if_due(self, result: Node, size: int, unmeasured: int) -> float:
        """Adds a new BDD's `size` and the `unmeasured` nodes to the work, and sifts if that is due.

        It returns the estimated cost of the pass, or 0 if it did not sift.
        """
        self._work += size + unmeasured
        if size <= self._size_limit and self._work <= self._work_limit:
            return 0
        is_early = self._work * self._patience < _LATE_SHARE * self._work_limit
        if self._is_late and is_early and size < _LATE_GROWTH * self._size_limit:
            return 0
        # Counting the live nodes is dear, so the work limit is a guess that is only checked now.
        nodes_before = self._kernel.live_nodes()
        if size <= self._size_limit and self._work < self._work_worth_a_pass(nodes_before):
            self._work_limit = 1.2 * self._work_worth_a_pass(nodes_before)
            return 0
        self._kernel.reorder(MAX_GROWTH, is_brief=True)
        nodes_after = self._kernel.live_nodes()
        growth = _GROWTH_BETWEEN_PASSES * self._kernel.reordering_cost
        if nodes_after < _WORTHWHILE_SHRINKAGE * nodes_before:
            self._patience = 1
        else:
            self._patience *= 3
            growth *= 2
        self._size_limit = max(self._size_limit, growth * self._kernel.size(result))
        self._work = 0
        self._work_limit = self._work_worth_a_pass(nodes_after)
        # Without its factors, the limit is the estimated cost of one pass.
        return self._work_limit / self._patience / (_LATE_WORK if self._is_late else 1)
