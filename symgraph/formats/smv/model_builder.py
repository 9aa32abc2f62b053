"""Collects declarations with SMV's meaning into a model, for the SMV reader and for `System`.

Conditions are kept as literals, the ints that stand for gates of the model's circuit. A term is a
compiled expression, and its fault is the condition under which it has no value, as in a division by
zero. To forbid a fault is to record that no run of the model may reach the fault, which is checked
later. A scope is the module instance in which an expression's names are looked up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.notes import Notes
from symgraph.expressions.term_builder import literal_of
from symgraph.formats.smv.assignments import Assignments
from symgraph.formats.smv.syntax import Assign, Constraint
from symgraph.logic import bitvectors
from symgraph.logic.aig import INPUT, NEXT, TRUE
from symgraph.model.faults import Moment
from symgraph.model.model import SELECTOR, Model, Process, Property
from symgraph.model.names import Scope, Term, symbol_term, variable_term
from symgraph.model.variables import EnumerationType, Variable

# What each kind of constraint may read besides the current state.
_MAY_READ = {
    "INIT": 0,
    "INVAR": 0,
    "TRANS": NEXT | INPUT,
    "FAIRNESS": INPUT,
    "JUSTICE": INPUT,
    "COMPASSION": INPUT,
}
# When each kind of constraint is evaluated: in an initial state, in every state, or in every step.
_MOMENTS: dict[str, Moment] = {"INIT": "init", "INVAR": "always", "TRANS": "next"}


class ModelBuilder:
    """The variables, processes, assignments, constraints and properties of a model so far.

    Processes are numbered, and `main` is 0. With several processes, the input variable `selector`
    picks the one that runs in each step. `running[n]` is the literal that process n runs.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.circuit = evaluator.builder.circuit
        self.variables: list[Variable] = []
        self.properties: list[Property] = []
        self.selector: Variable | None = None
        self.running = [TRUE]
        self._process_names: Sequence[str] = ["main"]
        self._assignments = Assignments(evaluator)
        self._constraints: dict[str, list[int]] = defaultdict(list)

    def declare_symbols(self, values: Iterable[str | int]) -> None:
        """Declares the strings among these values as symbolic constants."""
        constants = self.evaluator.names.constants
        for value in values:
            if isinstance(value, str) and value not in constants:
                constants[value] = symbol_term(value)

    def declare_processes(self, names: Sequence[str]) -> dict[str, Term]:
        """Declares the input that selects one of these processes in each step. `main` is first.

        Returns the names that come with it, for the caller to declare: the selector's, and
        `p.running` for each other process `p`.
        """
        circuit = self.circuit
        self._process_names = names
        self.declare_symbols(names)
        self.selector = Variable.declare(circuit, SELECTOR, EnumerationType(tuple(names)), "input")
        self.variables.append(self.selector)
        terms = {SELECTOR: variable_term(circuit, self.selector)}
        bits = self.selector.bits
        self.running = [bitvectors.equals_constant(circuit, bits, n) for n in range(len(names))]
        for name, running in zip(names[1:], self.running[1:], strict=True):
            terms[f"{name}.running"] = Term(running, INPUT)
        return terms

    def assign(self, line: Assign, scope: Scope, process: int) -> None:
        """Adds a line of ASSIGN. A `next` takes effect in the steps in which `process` runs."""
        self._assignments.add(line, scope, process, self.running[process])

    def constrain(self, section: Constraint, scope: Scope, role: str) -> None:
        """Adds the condition of a section such as INIT, or COMPASSION's pair. Errors say `role`."""
        keyword, expressions, offset = section
        terms = []
        for expression in expressions:
            notes = Notes(is_initial=keyword == "INIT", is_constraint=keyword in _MOMENTS)
            may_read = _MAY_READ[keyword]
            terms.append(self.evaluator.boolean(expression, scope, role, may_read, notes=notes))
        if keyword not in _MOMENTS:
            first, last = literal_of(terms[0]), literal_of(terms[-1])
            condition = (first, last) if keyword == "COMPASSION" else first
            place = expressions[0].source.location(offset)
            self.evaluator.source_map.fairness.setdefault(condition, (place, scope.path))
        faults = self.evaluator.builder.faults
        for term in terms:
            self._constraints[keyword].append(literal_of(term))
            if moment := _MOMENTS.get(keyword):
                # `is_guarded` lets another constraint rule the fault out. NuSMV accepts
                # `INIT x > 0 INIT y = 6 / x`, and the like for INVAR, but not for TRANS.
                faults.forbid(term.fault, moment, literal_of(term), is_guarded=keyword != "TRANS")
            else:
                faults.forbid(term.fault)

    def model(self, name: str) -> Model:
        """Returns the model so far, which shares its circuit and its tables with the builder."""
        assignments, constraints = self._assignments, self._constraints
        requests, responses = constraints["COMPASSION"][::2], constraints["COMPASSION"][1::2]
        term_builder = self.evaluator.builder
        return Model(
            name=name,
            circuit=self.circuit,
            variables=tuple(self.variables),
            definitions=assignments.definitions(),
            initial_values=assignments.initial_values(),
            processes=tuple(
                Process(process_name, assignments.updates(number))
                for number, process_name in enumerate(self._process_names)
            ),
            selector=self.selector,
            initial_constraints=tuple(constraints["INIT"]),
            state_constraints=tuple(constraints["INVAR"]),
            step_constraints=tuple(constraints["TRANS"]),
            justice=tuple(dict.fromkeys(constraints["FAIRNESS"] + constraints["JUSTICE"])),
            compassion=tuple(zip(requests, responses, strict=True)),
            properties=tuple(self.properties),
            aligned=tuple(term_builder.aligned),
            indexed=tuple(term_builder.indexed),
            names=self.evaluator.names,
            faults=term_builder.faults,
            source_map=self.evaluator.source_map,
        )
