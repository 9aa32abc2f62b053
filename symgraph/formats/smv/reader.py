"""From SMV text to a model."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.properties import compile_property, psl_property
from symgraph.expressions.term_builder import TermBuilder, literal_of
from symgraph.formats.smv import syntax
from symgraph.formats.smv.assignments import Assignments
from symgraph.formats.smv.hierarchy import Hierarchy
from symgraph.formats.smv.parser import parse_modules
from symgraph.logic import bitvectors
from symgraph.logic.aig import INPUT, NEXT, Circuit
from symgraph.model.faults import Faults
from symgraph.model.model import Model, Process, Property
from symgraph.model.names import Names, Scope
from symgraph.source import Source

MAY_READ = {
    "INIT": 0,
    "INVAR": 0,
    "TRANS": NEXT | INPUT,
    "FAIRNESS": INPUT,
    "JUSTICE": INPUT,
    "COMPASSION": INPUT,
}


def read_smv(source: Source) -> Model:
    circuit, faults, names = Circuit(), Faults(), Names()
    evaluator = Evaluator(TermBuilder(circuit, faults), names)
    hierarchy = Hierarchy(source, parse_modules(source), evaluator)
    assignments = Assignments(evaluator, len(hierarchy.process_names))
    selector_bits = hierarchy.selector.bits if hierarchy.selector else ()
    constraints: dict[str, list[int]] = defaultdict(list)
    # NuSMV accepts `INIT x > 0 INIT y = 6 / x`, and the like for INVAR, but not for TRANS.
    conjunctions = {"INIT": assignments.conjuncts["init"], "INVAR": assignments.conjuncts["always"]}
    properties: list[Property] = []
    for instance in hierarchy.instances:
        scope = instance.scope
        running = bitvectors.equals_constant(circuit, selector_bits, instance.process)
        taken_names: set[str | None] = set()
        for item in instance.declarations:
            if isinstance(item, syntax.Assign):
                assignments.add(item, scope, instance.process, running)
            elif isinstance(item, syntax.Constraint):
                keyword = item.keyword
                for expression in item.expressions:
                    term = evaluator.boolean(expression, scope, keyword, MAY_READ[keyword])
                    constraints[keyword].append(literal_of(term))
                    if keyword in conjunctions:
                        conjunctions[keyword].append((literal_of(term), term.fault))
                    else:
                        faults.forbid(term.fault)
            elif isinstance(item, syntax.Specification):
                if (name := item.heading.name) and name in taken_names:
                    raise source.error(item.offset, f"another property is named '{name}'")
                taken_names.add(name)
                properties.append(_property(evaluator, item, scope))
    for conjuncts in conjunctions.values():
        faults.forbid_in_conjunction(circuit, conjuncts)
    hierarchy.evaluate_spare_parameters()
    compassion = constraints["COMPASSION"]
    return Model(
        name=source.name,
        circuit=circuit,
        variables=tuple(hierarchy.variables),
        definitions=assignments.definitions(),
        initial_values=assignments.initial_values(),
        processes=tuple(
            Process(name, assignments.updates(index))
            for index, name in enumerate(hierarchy.process_names)
        ),
        selector=hierarchy.selector,
        initial_constraints=tuple(constraints["INIT"]),
        state_constraints=tuple(constraints["INVAR"]),
        step_constraints=tuple(constraints["TRANS"]),
        justice=tuple(dict.fromkeys(constraints["FAIRNESS"] + constraints["JUSTICE"])),
        compassion=tuple(zip(compassion[::2], compassion[1::2], strict=True)),
        properties=tuple(properties),
        aligned=tuple(evaluator.builder.aligned),
        indexed=tuple(evaluator.builder.indexed),
        names=names,
        faults=faults,
    )


def _property(evaluator: Evaluator, item: syntax.Specification, scope: Scope) -> Property:
    if item.context:
        context = evaluator.finish(evaluator.run(item.context, scope)).value
        if not isinstance(context, Scope):
            raise item.context.error("IN must be followed by a module instance")
        scope = context
    heading = replace(item.heading, instance=scope.path)
    if item.tokens:
        return psl_property(evaluator, heading, item.tokens, scope)
    return compile_property(evaluator, heading, item.expressions, scope)
