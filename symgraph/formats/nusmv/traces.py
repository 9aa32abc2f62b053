"""Traces as NuSMV lays them out, and its XML format for them.

A trace is a list of *nodes*. Each has the values of a state and, unless it is the last, those of
the step that leaves it. A lasso ends with a second copy of the state in which its loop starts.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from symgraph.evidence.replay import replay
from symgraph.evidence.trace_values import TraceValues
from symgraph.evidence.witness import Valuation, Witness
from symgraph.formats.markup.xml_tree import Element, parse_xml
from symgraph.formats.nusmv.values import value_in, value_text
from symgraph.logic.aig import INPUT, NEXT, STATE
from symgraph.model.model import SELECTOR, Model
from symgraph.model.names import Term
from symgraph.model.signals import Signals
from symgraph.model.values import Word
from symgraph.model.variables import Type, WordType
from symgraph.source import Source

_ROOT = "counter-example"
_TYPES = ("Counterexample", "Simulation")  # by their numbers in XML


class Node(NamedTuple):
    """Names with the texts of their values. A `combinatorial` DEFINE reads a state and its step."""

    state: dict[str, str]
    combinatorial: dict[str, str]
    input: dict[str, str]


class Trace(NamedTuple):
    """A witness with NuSMV's two headings."""

    witness: Witness
    description: str = "Simulation Trace"
    type: str = "Simulation"


def up_to_the_violation(model: Model, witness: Witness) -> Witness:
    """Cuts a lasso against `AG p`, the model's one property, at the first state without p.

    Scripts take the last state for the goal of a plan. The rest only shows that the path is fair.
    """
    claim = model.properties[0].in_its_logic()
    body = claim.formulas[0].body_of_always()
    if claim.kind != "ctl" or body is None or (good := claim.formulas[0].literal_of(body)) is None:
        return witness
    values = TraceValues(model, witness)
    values.evaluate([good])
    bad = values.where(good ^ 1)
    length = (bad & -bad).bit_length()
    return Witness(witness.states[:length], witness.inputs[: length - 1]) if bad else witness


def _part_of(term: Term) -> str:
    if term.reads & NEXT or (term.reads & INPUT and term.reads & STATE):
        return "combinatorial"
    return "input" if term.reads & INPUT else "state"


def nodes_of(model: Model, witness: Witness, with_defines: bool = True) -> list[Node]:
    """Returns the nodes of a witness: frozen variables, the others, then DEFINEs from the last."""
    variables = sorted(model.variables, key=lambda variable: variable.role != "frozen")
    places: dict[str, tuple[str, Type | None]] = {
        each.name: ("input" if each.role == "input" else "state", each.type) for each in variables
    }
    names = [*model.source_map.defines] if with_defines else []
    if with_defines and model.selector and model.selector.name == SELECTOR:
        names += [*(f"{process.name}.running" for process in model.processes[1:]), "running"]
    defines = Signals(model).named(reversed(names))
    for name, term in defines.items():
        word = term.value if isinstance(term.value, Word) else None
        places[name] = _part_of(term), WordType(len(word.bits), word.signed) if word else None
    signals = TraceValues(model, witness).signal_rows(defines)
    nodes = []
    rows = zip_longest(witness.states, witness.inputs, signals, fillvalue=Valuation())
    for state, inputs, row in rows:
        values, node = state | inputs | row, Node({}, {}, {})
        for name, (part, type_) in places.items():
            if name in values:
                getattr(node, part)[name] = value_text(type_, values[name])
        nodes.append(node)
    last = nodes.pop() if witness.loop_start is None else nodes[witness.loop_start]
    return [*nodes, Node(last.state, {}, {})]


def xml_lines(trace: Trace, nodes: Sequence[Node], number: int) -> Iterator[str]:
    """Yields the XML element for a trace, without a declaration before it."""
    type_, description = _TYPES.index(trace.type), quoteattr(trace.description)
    yield f'<{_ROOT} type="{type_}" id="{number}" desc={description} >'
    for place, node in enumerate(nodes, 1):
        yield "\t<node>"
        for part, values in node._asdict().items():
            if values or part == "state":
                yield f'\t\t<{part} id="{place + (part != "state")}">'
                for name, text in values.items():
                    yield f"\t\t\t<value variable={quoteattr(name)}>{escape(text)}</value>"
                yield f"\t\t</{part}>"
        yield "\t</node>"
    loop = trace.witness.loop_start
    yield f"\t<loops> {'' if loop is None else f'{loop + 1} '}</loops>"
    yield f"</{_ROOT}>"


def read_xml_trace(source: Source, model: Model) -> Trace:
    """Reads a trace of the model. DEFINEs follow from the variables, so their values are unused."""
    root = parse_xml(source, skipped=())
    nodes = list(root.find_all("node"))
    if root.tag != _ROOT or not nodes:
        raise root.error(f"a trace of NuSMV is a <{_ROOT}> with a <node> for each state")
    types = {variable.name: variable.type for variable in model.variables}
    states = [_values_in(node, "state", types, model) for node in nodes]
    inputs = [_values_in(node, "input", types, model) for node in nodes[:-1]]
    # A variable with one value is a constant to NuSMV, which may leave it out.
    for variable in model.variables:
        for row in inputs if variable.role == "input" else states:
            if variable.type.size == 1:
                row.setdefault(variable.name, variable.type.decode(0))
    witness = Witness(tuple(states), tuple(inputs))
    if (loops := root.find_one("loops")) and (starts := re.findall("[0-9]{1,9}", loops.text)):
        # Of several loops, only the longest need be fair.
        start = min(map(int, starts)) - 1
        if not 0 <= start < len(states) - 1 or states[start] != states[-1]:
            raise loops.error(f"the last state is no copy of state {start + 1}")
        # NuSMV also marks a loop wherever a finite counterexample happens to repeat a state.
        if replay(model, lasso := Witness(witness.states[:-1], witness.inputs, start), None):
            witness = lasso
    type_ = _TYPES[root.attributes.get("type") != "0"]
    return Trace(witness, root.attributes.get("desc", ""), type_)


def _values_in(node: Element, part: str, types: Mapping[str, Type], model: Model) -> Valuation:
    values = {}
    for element in node.find_all(part, "value"):
        name, text = element.required_attribute("variable"), element.text.strip()
        if name in types:
            if (value := value_in(types[name], text)) is None:
                raise element.error(f"'{text}' is no value of {name}, whose type is {types[name]}")
            values[name] = value
        elif name not in model.names.terms and name.partition("[")[0] not in model.names.terms:
            raise element.error(f"the model has no variable '{name}'")
    return values
