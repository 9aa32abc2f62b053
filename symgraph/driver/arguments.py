"""Checks the arguments that several functions share, and gives them their meaning in a model.

A `Model` is a circuit over variables, and an *explicit* model lists its vertices and edges. To
*compile* an expression is to add its gates to the circuit, through a `ModelExtension`; the result
is a *literal*, the number of a gate or of its negation. In an explicit model a condition becomes a
bit mask instead, whose bit k is set if vertex k meets the condition.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from numbers import Integral

from symgraph.driver.options import Options
from symgraph.errors import UsageError, require_if_given
from symgraph.evidence.witness import Goal, Objective
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Text, Texts, text_of, texts_of
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.model.explicit import AnyModel, DecisionProcess, ExplicitModel, ParityGame
from symgraph.model.formulas import Formula
from symgraph.model.model import BaseModel, Model, Property, Roles
from symgraph.model.variables import Variable
from symgraph.source import suggestion
from symgraph.spaces.faults import refuse_faults_in_any_state

_UNTIL_A_COMMA = re.compile(r'(?:"[^"]*"|[^,])+')
_UNTIL_A_SPACE = re.compile(r'(?:"[^"]*"|\S)+')


def require_model(model: BaseModel) -> AnyModel:
    """Returns its argument if that is a model, and raises `UsageError` otherwise."""
    if not isinstance(model, Model | ExplicitModel):
        raise UsageError(
            f"the model must be a Model, not {type(model).__name__}; "
            "symgraph.load reads one from a file"
        )
    return model


def require_network(model: BaseModel, what: str, options: Options) -> Model:
    """Returns the model if it is a logical network and BDDs may be used.

    `what` is the plural by which an error names what was asked for, such as "trap spaces".
    """
    model = require_model(model)
    if not (isinstance(model, Model) and model.network):
        raise UsageError(
            f"{what} are those of a logical network, and {model.name} is none; "
            "give a network, such as a .bnet or SBML file"
        )
    if options.get("backend") == "explicit":
        raise UsageError(f"{what} need BDDs, which the explicit back end has not; choose another")
    return model


def number_to_list(listed: int | None) -> int:
    """Checks how many components are to be described, where None stands for all."""
    if listed is None or listed == math.inf:
        return sys.maxsize
    if not isinstance(listed, Integral):
        raise UsageError(f"listed must be a number of components, or None for all, not {listed!r}")
    if listed < 0:
        raise UsageError("the number of components to list must not be negative")
    return min(int(listed), sys.maxsize)


def species_named(model: Model, names: Texts) -> list[str]:
    """Returns the variable's name for each of a network's species that is named, without repeats.

    Commas or spaces separate names, unless they are part of one. A display name will do.
    """
    terms, species = model.names.terms, []
    for text in texts_of(names):
        for name in _split_names(text, terms):
            term = terms.get(name.strip('"'))
            if not (term and term.variable):
                raise UsageError(f"there is no variable '{name}'{suggestion(name, terms)}")
            species.append(term.variable.name)
    return list(dict.fromkeys(species))


def _split_names(text: str, known: Container[str]) -> list[str]:
    """Splits a text at commas and then at spaces, but never inside quotes or a `known` name."""
    if text in known:
        return [text]
    names: list[str] = []
    for piece in map(str.strip, _UNTIL_A_COMMA.findall(text)):
        names += [piece] if piece in known else _UNTIL_A_SPACE.findall(piece)
    return names


def objective_from(
    reach: Text | None,
    safe: Text | None,
    buchi: Texts,
    cobuchi: Text | None,
    streett: Iterable[tuple[Text, Text]],
) -> Objective | None:
    """Returns the objective that the arguments state, or None if they state none."""
    reach, safe, cobuchi = (
        None if condition is None else text_of(condition) for condition in (reach, safe, cobuchi)
    )
    require_if_given(streett, Iterable, "streett", "a list of (request, response) pairs")
    pairs = [texts_of(pair) for pair in streett or ()]
    if any(len(pair) != 2 for pair in pairs):
        raise UsageError("streett must be a list of (request, response) pairs")
    streett_pairs = tuple((request, response) for request, response in pairs)
    objective = Objective(reach, safe, texts_of(buchi), cobuchi, streett_pairs)
    return None if objective == Objective() else objective


def compile_objective(
    model: AnyModel, objective: Objective, assume: Sequence[str] = ()
) -> tuple[AnyModel, Goal]:
    """Returns the model with the gates that the objective needs, and the compiled objective.

    Only an explicit model has assumptions here; `compile_game` has those of any other.
    """
    if isinstance(model, ExplicitModel):
        everywhere = (1 << len(model.vertices)) - 1
        goal = Goal.of(objective, partial(vertices_satisfying, model), everywhere)
        assumed = tuple(vertices_satisfying(model, text, "assume") for text in assume)
        return model, goal._replace(assumed=assumed)
    extension = ModelExtension(model)
    goal = Goal.of(objective, extension.compile_condition)
    return extension.model, goal


def compile_condition(extension: ModelExtension, backend: str, text: Text) -> int:
    """Compiles an expression to a literal. It must have a value in every state, reached or not."""
    if not isinstance(text, Text):
        raise UsageError("the states of a model are described by an expression, as a string")
    # A hazard records where an expression may have no value. Dropping those recorded so far keeps
    # the check below from testing them along with the new expression's.
    extension.model.faults.hazards.clear()
    literal = extension.compile_condition(text_of(text), "states")
    refuse_faults_in_any_state(extension.model, backend)
    return literal


def compile_ctl(extension: ModelExtension, backend: str, text: str) -> Formula:
    """Compiles a CTL formula, whose conditions must have a value in every state."""
    extension.model.faults.hazards.clear()
    [formula] = extension.compile_property(Property("ctl", text), "states").formulas
    refuse_faults_in_any_state(extension.model, backend)
    return formula


def roles_in(model: AnyModel, control: Texts | None, actions: Texts | None) -> Roles | None:
    """Returns who chooses which inputs, or None if the model is neither a game nor an MDP.

    `control` names the inputs that the player of a game chooses, against an opponent who chooses
    the rest. `actions` names the inputs that are chosen in an MDP, where the rest are random.
    """
    if control is not None and actions is not None:
        raise UsageError("'control' makes a game and 'actions' an MDP; give one of them")
    names = actions if control is None else control
    if isinstance(model, Model):
        if names is None:
            return model.roles
        return Roles(_inputs_named(model, names), random=control is None)
    if names is not None:
        raise UsageError(
            "an explicit file has no inputs, so 'control' and 'actions' do not apply; "
            "leave them out"
        )
    if isinstance(model, ParityGame | DecisionProcess):
        return Roles(random=isinstance(model, DecisionProcess))
    return None


def _inputs_named(model: Model, names: Texts) -> tuple[Variable, ...]:
    """Returns the named inputs, in the model's order. Commas or spaces separate names."""
    chosen: set[Variable] = set()
    for name in " ".join(texts_of(names)).replace(",", " ").split():
        if name not in model.names.terms:
            name = name.replace('"', "")
        matches = _variables_matching(model, name)
        if not matches:
            inputs = [variable.name for variable in model.inputs]
            listing = f"; its inputs are: {', '.join(inputs[:10]) or 'none'}"
            hint = suggestion(name, inputs) or listing
            raise UsageError(f"{model.name} has no input '{name}'{hint}")
        if not any(variable.role == "input" for variable in matches):
            raise UsageError(f"'{name}' is part of the state; only an input (IVAR) can be chosen")
        chosen.update(matches)
    return tuple(variable for variable in model.inputs if variable in chosen)


def _variables_matching(model: Model, name: str) -> list[Variable]:
    """Returns the variables that a name covers: as a pattern with `*`, an array or an instance.

    For example, `req*` covers `req1`, the array `a` covers `a[0]`, and the instance `m` covers
    `m.x`.
    """
    # To `fnmatch`, "[[]" is a literal bracket. So `a[0]` is an index, not a class of characters.
    pattern = name.replace("[", "[[]")
    # A circuit's signal may have several names.
    alias = model.names.terms.get(name) if model.wiring else None
    return [
        variable
        for variable in model.variables
        if fnmatchcase(variable.name, pattern)
        or variable.name.startswith((f"{name}[", f"{name}."))
        or (alias and variable.bits == (alias.value,))
    ]


def properties_named(
    model: Model, wanted: str | int | Iterable[str | int | Property]
) -> list[Property]:
    """Returns the wanted properties, in the model's order. Numbers count from 1."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        wanted = [wanted]
    numbered = list(enumerate(model.properties, 1))
    number_of: dict[object, int] = {declared: number for number, declared in numbered}
    # A `Property` is replaced by its number. A name or a number stands for itself.
    names = [str(number_of.get(reference, reference)) for reference in wanted]
    labels = [_labels_of(declared, number) for number, declared in numbered]
    known = set().union(*labels)
    for name in names:
        if name not in known:
            hint = suggestion(name, known) or f"; the model has {len(labels)}"
            raise UsageError(f"no property has the name or number '{name}'{hint}")
    return [declared for number, declared in numbered if labels[number - 1].intersection(names)]


def _labels_of(declared: Property, number: int) -> set[str]:
    """Returns all the texts by which a user may name a property."""
    labels = {str(number)}
    if declared.name:
        labels |= {declared.name, f"{declared.instance}.{declared.name}".lstrip(".")}
    if declared.kind in ("bad", "justice"):
        # An output that serves as a bad state, such as o2, is also known as b2.
        labels |= {declared.text, declared.kind[0] + declared.text[1:]}
    return labels


def compile_claims(model: Model, claims: Sequence[Property]) -> tuple[Model, list[Property]]:
    """Compiles the claims that the model lacks, and returns the extended model and all claims.

    A claim is a property that some stored evidence is about. Each claim is compiled in an extension
    of its own, so that its tableau (the automaton for an LTL formula) is the same whichever other
    claims come with it.
    """
    completed, declared = [], set(model.properties)
    for claim in claims:
        if claim not in declared:
            extension = ModelExtension(model)
            claim = extension.compile_property(replace(claim, formulas=()))
            model = extension.model
        completed.append(claim)
    return model, completed
