"""Emptiness for Emerson-Lei acceptance: any positive Boolean combination of Fin and Inf.

A cycle meets Inf(mark) if it visits a vertex with that mark, and Fin(mark) if it does not. The
search follows Baier et al. (2019), but hands a Streett condition whole to a fair-cycle solver.

A Streett condition is a conjunction of clauses such as Fin(0) | Inf(1), each with at most one Fin.
The vertices of the Fin mark are the clause's request, and those of its Inf marks the response. A
`Fairness` states such a condition by sets of vertices. Its fair core is a set that contains every
cycle that meets the condition, and from each vertex of which such a cycle can be reached.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from symgraph.algorithms.fair_cycles import FairCore, Fairness
from symgraph.algorithms.scc.skeleton import cyclic_components
from symgraph.graph.protocols import Graph, S, union
from symgraph.graph.views import subgraph

# An atom, ("Fin", mark) or ("Inf", mark); or a junction, ("&", operands) or ("|", operands).
Condition = tuple[str, Any]
ALWAYS: Condition = ("&", [])
NEVER: Condition = ("|", [])
_JUNCTIONS = ("&", "|")


def from_postfix(code: Iterable[tuple[str, int]], known: Mapping[Any, bool] = {}) -> Condition:
    """Builds a condition from postfix code, and replaces the `known` atoms by their truth values.

    In the code, a junction comes after its operands, and has their number as its argument.
    """
    stack: list[Condition] = []
    for kind, argument in code:
        if kind in _JUNCTIONS:
            operands = [stack.pop() for _ in range(argument)]
            stack.append(_junction(kind, operands[::-1]))
        elif (kind, argument) in known:
            stack.append(ALWAYS if known[kind, argument] else NEVER)
        else:
            stack.append((kind, argument))
    return stack[0]


def _to_postfix(condition: Condition) -> list[tuple[str, int]]:
    """Returns the condition as postfix code, which can be read without recursion."""
    code, stack = [], [condition]
    while stack:
        kind, argument = stack.pop()
        if kind in _JUNCTIONS:
            code.append((kind, len(argument)))
            stack += argument
        else:
            code.append((kind, argument))
    return code[::-1]


def _operands(condition: Condition, junction: str) -> list[Condition]:
    """Returns the condition's conjuncts for "&", or disjuncts for "|", however they are nested."""
    operands, stack = [], [condition]
    while stack:
        kind, argument = operand = stack.pop()
        if kind == junction:
            stack += reversed(argument)
        else:
            operands.append(operand)
    return operands


def _junction(kind: str, operands: Sequence[Condition]) -> Condition:
    """Returns the conjunction or disjunction of the operands, with constants simplified away.

    It does not flatten nested junctions, which would take quadratic time on a long chain.
    """
    neutral, deciding = (ALWAYS, NEVER) if kind == "&" else (NEVER, ALWAYS)
    if deciding in operands:
        return deciding
    relevant = [operand for operand in operands if operand != neutral]
    return relevant[0] if len(relevant) == 1 else (kind, relevant)


def _values_if_absent(marks: Iterable[int]) -> dict[Condition, bool]:
    """Returns the truth values of the atoms on a cycle that has none of these marks."""
    return {(kind, mark): kind == "Fin" for mark in marks for kind in ("Fin", "Inf")}


def accepting_cores(
    graph: Graph[S],
    condition: Condition,
    marked: Mapping[int, S],
    find_core: Callable[[Graph[S], Fairness[S]], FairCore[S]],
) -> Iterator[tuple[S, Fairness[S]]]:
    """Yields fair cores, each with a fairness that implies the acceptance condition.

    Every accepting cycle reaches one of them. `marked` has the vertices of each mark, and
    `find_core` returns a graph's fair core. Each disjunct is solved alone: a conjunct Fin removes
    vertices, a Streett condition goes to `find_core`, and any other is split in each SCC.
    """
    pending = [(graph.vertices, condition)]
    while pending:
        vertices, condition = pending.pop()
        if not vertices:
            continue
        for disjunct in _operands(condition, "|"):
            clauses = _operands(disjunct, "&")
            if avoided := [mark for kind, mark in clauses if kind == "Fin"]:
                rest = vertices - union(graph, (marked[mark] for mark in avoided))
                simplified = from_postfix(_to_postfix(disjunct), _values_if_absent(avoided))
                pending.append((rest, simplified))
            elif (fairness := _as_streett(graph, clauses, marked)) is not None:
                if core := find_core(subgraph(graph, vertices), fairness).vertices:
                    yield core, fairness
            else:
                for component in cyclic_components(subgraph(graph, vertices)):
                    cases = _simpler_cases(component, _to_postfix(disjunct), marked)
                    pending += ((component, case) for case in cases)


def _simpler_cases(
    component: S, code: list[tuple[str, int]], marked: Mapping[int, S]
) -> list[Condition]:
    """Returns simpler conditions to try in place of the condition in the postfix `code`.

    The SCC `component` has a cycle that meets `code` just if it has a cycle that meets one of the
    returned conditions.
    """
    atoms = [(kind, mark) for kind, mark in code if kind not in _JUNCTIONS]
    if absent := [mark for _, mark in atoms if not component & marked[mark]]:
        return [from_postfix(code, _values_if_absent(absent))]
    if from_postfix(code, {(kind, mark): kind == "Inf" for kind, mark in atoms}) == ALWAYS:
        # A cycle through all of the SCC sees every mark, and is accepted. Ask for such a cycle.
        return [("&", [(kind, mark) for kind, mark in atoms if kind == "Inf"])]
    # Split on whether the first atom Fin is true.
    fin = next((kind, mark) for kind, mark in atoms if kind == "Fin")
    return [_junction("&", [fin, from_postfix(code)]), from_postfix(code, {fin: False})]


def _as_streett(
    graph: Graph[S], clauses: Sequence[Condition], marked: Mapping[int, S]
) -> Fairness[S] | None:
    """Returns the conjunction of the clauses as a fairness, or None if it is no Streett condition.

    It is one if each clause is a disjunction of atoms, of which at most one is Fin.
    """
    recurring, pairs = [], []
    for clause in clauses:
        disjuncts = _operands(clause, "|")
        requests = [mark for kind, mark in disjuncts if kind == "Fin"]
        if len(requests) > 1 or any(kind == "&" for kind, _ in disjuncts):
            return None
        response = union(graph, (marked[mark] for kind, mark in disjuncts if kind == "Inf"))
        if requests:
            pairs.append((marked[requests[0]], response))
        else:
            recurring.append(response)
    return Fairness(recurring, pairs=pairs)
