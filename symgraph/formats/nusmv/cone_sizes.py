"""Counts the variables in a property's cone of influence as NuSMV does, which is by the syntax.

NuSMV checks the properties with small cones first, so this decides the order of its output.
A variable depends on those that its assignments mention, and on those that share a conjunct of a
constraint with it. The variables of fairness conditions are in every cone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache

from symgraph.expressions.parser import Instruction
from symgraph.formats.smv import syntax
from symgraph.formats.smv.reader import Flattened
from symgraph.model.model import SELECTOR, Property
from symgraph.model.names import Scope
from symgraph.model.source_map import whole_of


class ConeSizes:
    """A graph whose edges lead to what must be in a cone too.

    Its vertices are names, the numbers of conjuncts, and for a name `x` the tuple `(x,)`, which
    leads to all conjuncts that mention `x`, be it through DEFINEs.
    """

    def __init__(self, flat: Flattened) -> None:
        self._flat, self._reads = flat, flat.model.source_map.reads
        self._variables = {each.name for each in flat.model.variables if each.type.size > 1}
        self._cells = defaultdict[str, list[str]](list)
        self._edges = defaultdict[Hashable, list[Hashable]](list)
        self._fairness: list[str] = []
        self._size = cache(self._count)
        for name in self._variables:
            self._edges[name].append((name,))
            for end in (end for end, character in enumerate(name) if character == "["):
                self._cells[name[:end]].append(name)
        running = [f"{process.name}.running" for process in flat.model.processes[1:]]
        for name, reads in (
            dict.fromkeys(["running", *running], (SELECTOR,)) | self._reads
        ).items():
            if name not in self._variables:
                self._add_reader(name, (name,), reads)
        for instance in flat.instances:
            for item in instance.declarations:
                self._add(item, instance.scope)

    def _parts_of(self, names: Sequence[str]) -> Iterator[str]:
        """Yields the variables and DEFINEs that the names stand for."""
        for name in names:
            if name in self._variables:
                yield name
            else:
                yield from self._cells.get(name) or [whole_of(name, self._reads)]

    def _add_reader(self, reader: Hashable, upward: Hashable, names: Sequence[str]) -> None:
        for name in self._parts_of(names):
            self._edges[reader].append(name)
            self._edges[name,].append(upward)

    def _names(self, code: Sequence[Instruction], scope: Scope) -> tuple[str, ...]:
        written = (name for operator, _, name, _ in code if operator == "name")
        return self._flat.evaluator.full_names(written, scope)

    def _add(self, item: syntax.Declaration, scope: Scope) -> None:
        if isinstance(item, syntax.Assign):
            reads = list(self._parts_of(self._names(item.value.code, scope)))
            reads += [SELECTOR] * (item.moment == "next")
            for variable in self._flat.assigned_by(item, scope):
                self._edges[variable.name] += reads
        elif isinstance(item, syntax.Constraint):
            for expression in item.expressions:
                if item.keyword not in ("INIT", "INVAR", "TRANS"):
                    self._fairness += self._names(expression.code, scope)
                    continue
                for conjunct in _conjuncts(expression.code):
                    number = len(self._edges)
                    self._edges[number] = []
                    self._add_reader(number, number, self._names(conjunct, scope))

    def of(self, claim: Property) -> int:
        return self._size(frozenset(name for each in claim.written for name in each.names))

    def _count(self, names: frozenset[str]) -> int:
        reached: set[Hashable] = set(self._parts_of([*names, *self._fairness]))
        pending = list(reached)
        while pending:
            fresh = set(self._edges.get(pending.pop(), ())) - reached
            reached |= fresh
            pending += fresh
        return len(reached & self._variables)


def _conjuncts(code: Sequence[Instruction]) -> Iterator[Sequence[Instruction]]:
    """Yields the postfix code of each operand of the outermost conjunctions."""
    end = len(code)
    while end:
        if code[end - 1][0] == "&":
            end -= 1
            continue
        start, missing = end, 1
        while missing:
            start -= 1
            missing += code[start][1] - 1
        yield code[start:end]
        end = start
