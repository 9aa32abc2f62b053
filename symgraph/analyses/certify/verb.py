"""Defines the function `certify`, and picks the audit for each kind of file."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from symgraph import sat
from symgraph.driver.arguments import (
    compile_claims,
    compile_objective,
    objective_from,
    require_model,
    roles_in,
)
from symgraph.driver.validation import validate_by_sat
from symgraph.errors import InputError, Location, UsageError
from symgraph.evidence.closed_loop import Terms
from symgraph.evidence.winning_strategy import StrategyTable
from symgraph.evidence.witness import Objective
from symgraph.expressions.text import Text, Texts, texts_of
from symgraph.formats.aiger.annotated import read_aiger_with_tables
from symgraph.formats.aiger.parser import looks_like_aiger
from symgraph.formats.closed_loops.comment import claim_in
from symgraph.formats.file_io.reading import FilePath, decode, display_name, read_bytes
from symgraph.model.automaton_game import automaton_game
from symgraph.model.controllable_inputs import controllable_inputs
from symgraph.model.explicit import AnyModel, Automaton, DecisionProcess, ExplicitModel, ParityGame
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.hardware import Hardware
from symgraph.model.model import BaseModel, Model, Property
from symgraph.model.variables import Variable
from symgraph.source import Source

_SMV = re.compile(r"^\s*MODULE\s", re.MULTILINE)
# Where a strategy wins, by whether it does so from all initial states.
_WINS_FROM = {True: "from every initial state", False: "from some initial states, but not from all"}


@dataclass(frozen=True)
class Certification:
    """The answer of `certify`. It is true if the file is valid.

    Args:
        valid: Whether the file is right. None if it cannot be checked, so that it may be either.
        reason: What it proves, or why it does not.
        properties: The properties that a certificate proves. A winning strategy proves none.

    Example:
        >>> answer = Certification(None, "it is a controller")
        >>> bool(answer), answer.verdict
        (False, 'unsupported')
    """

    valid: bool | None
    reason: str
    properties: tuple[Property, ...] = ()

    @property
    def verdict(self) -> Literal["valid", "invalid", "unsupported"]:
        """Gives `valid` as a word: "valid", "invalid", or for None "unsupported"."""
        if self.valid is None:
            return "unsupported"
        return "valid" if self.valid else "invalid"

    def __bool__(self) -> bool:
        return bool(self.valid)


class _Demand(NamedTuple):
    """What the caller insists on, for a strategy."""

    control: Texts | None
    terms: Terms | None
    every_initial: bool

    def answer(self, reason: str, is_from_all: bool) -> Certification:
        """Returns the answer for a strategy that wins, from all initial states or from some."""
        return Certification(is_from_all or not self.every_initial, reason)


def certify(
    model: BaseModel,
    path: FilePath,
    *,
    control: Texts | None = None,
    reach: Text | None = None,
    safe: Text | None = None,
    buchi: Texts = (),
    cobuchi: Text | None = None,
    streett: Iterable[tuple[Text, Text]] = (),
    assume: Texts = (),
    fair_opponent: bool = False,
    game: bool = False,
    every_initial: bool = False,
) -> Certification:
    """Checks a certificate or a winning strategy, without the code that has found it.

    Args:
        model: The model that the file is about.
        path: A certificate in AIGER; a controller or a counter-strategy in AIGER or SMV; a
            strategy's table in JSON; or the solution of a parity game in PGSolver's format.
        control: The inputs that a winning strategy may choose. By default these are a circuit's
            `controllable_` ones, and otherwise those that the strategy chooses.
        reach, safe, buchi, cobuchi, streett, assume, fair_opponent: The objective that a strategy
            must be for, as in `solve`. By default it is the one that the file names.
        game: Whether the model is an automaton to be played. A closed loop implies that.
        every_initial: Whether a controller must win from every initial state. Without it, a
            counter-strategy must do so, if an objective is given.

    Returns:
        A `Certification`, which is true if the file is valid.

    Raises:
        InputError: The file cannot be read as any of those.
        UsageError: No SAT solver is installed.

    Example:
        >>> import symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR a : boolean; INIT a TRANS next(a) INVARSPEC a")
        >>> report = symgraph.check(model, certify=True)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = symgraph.save_certificate(f"{folder}/proof.aag", model, report)
        ...     certify(model, f"{folder}/proof.aag").reason
        'it proves 1 property'
    """
    model = require_model(model)
    name, data = display_name(path), read_bytes(path)
    if not sat.is_installed():
        raise UsageError(f"{sat.MISSING}, so nothing can be certified")
    from symgraph.audit.prover import RefutedError, UnsupportedError

    if isinstance(model, Model):
        validate_by_sat(model)
    objective = objective_from(reach, safe, buchi, cobuchi, streett) or Objective()
    terms = Terms(objective, texts_of(assume), bool(fair_opponent))
    demand = _Demand(control, None if terms == Terms() else terms, every_initial)
    try:
        is_aiger = data.startswith(b"aig") or looks_like_aiger(data)
        claim = claim_in(name, data)
        is_game = game or demand.terms or (isinstance(model, Model) and model.specification)
        if claim or (is_game if is_aiger else _SMV.search(decode(data))):
            model = automaton_game(model) if game or isinstance(model, Automaton) else model
            return _certify_closed_loop(model, name, data, claim, demand)
        if is_aiger:
            return _certify_circuit(as_symbolic_model(model), name, data, demand)
        return _certify_text(model, Source(name, decode(data)), demand)
    except RefutedError as error:
        return Certification(False, str(error))
    except UnsupportedError as error:
        return Certification(None, str(error))


def _certify_closed_loop(
    model: AnyModel, name: str, data: bytes, claim: tuple[Terms, bool] | None, demand: _Demand
) -> Certification:
    """Audits a model with a strategy built in. `claim` is what its comment says, if it has one."""
    from symgraph.analyses.certify.closed_loops import require_closed_loop
    from symgraph.formats.aiger.reader import read_aiger
    from symgraph.formats.smv.reader import read_smv

    if not isinstance(model, Model):
        return _about_another_model("an explicit file has no closed loop")
    is_aiger = data.startswith(b"aig") or looks_like_aiger(data)
    closed = read_aiger(name, data) if is_aiger else read_smv(Source(name, decode(data)))
    if not claim and closed.wiring and (closed.wiring.bad_are_outputs or not closed.wiring.outputs):
        reason = "it has no outputs for its choices, so it cannot be checked for another objective"
        return Certification(None, reason)
    named, is_counter = claim or (Terms(), None)
    terms = demand.terms or named
    try:
        game, is_counter, from_all = require_closed_loop(
            model, closed, terms, demand.control, is_counter
        )
    except InputError as error:
        if demand.terms:
            raise
        return _about_another_model(error.message)
    objective = _objective_as_text(terms)
    if model.specification:
        objective = f"the specification with {objective}" if objective else "the specification"
    elif game.wins_dead_ends:
        objective = "never a bad state"
    where = "" if model.specification else f", {_WINS_FROM[from_all]}"
    chosen = "" if model.specification else _by_choosing(game.chosen)
    if is_counter:
        reason = f"it is a counter-strategy: {chosen}no controller meets [{objective}]{where}"
        # To refute that every initial state wins, one that loses is enough.
        return Certification(from_all or demand.every_initial or not demand.terms, reason)
    return demand.answer(f"{chosen}it meets [{objective}] against every opponent{where}", from_all)


def _certify_circuit(model: Model, name: str, data: bytes, demand: _Demand) -> Certification:
    """Audits an AIGER file: as a controller if it looks like one, and else as a certificate."""
    hardware = read_aiger_with_tables(name, data)
    roles = roles_in(model, demand.control, None)
    chosen = roles.chosen if roles else controllable_inputs(model)
    # Without our table, a controller shows in that it has taken over some of the inputs.
    is_closed = bool(chosen) and len(hardware.inputs) < len(model.inputs)
    if "CONTROLS" not in hardware.tables and not is_closed:
        return _certify_witness_circuit(model, hardware)
    if not (model.wiring and chosen):
        return Certification(
            None, "it is a controller; 'control' names the inputs that it may choose"
        )
    from symgraph.audit.controller import require_controller
    from symgraph.formats.games.winning_strategies import safety_game

    if "INVARIANT" not in hardware.tables and not _add_invariant(hardware, name, data):
        return Certification(False, "the controlled circuit reaches a bad state")
    game = safety_game(model)
    inputs = {game.translated(bit) for variable in chosen for bit in variable.bits}
    positions = {position for position, leaf in enumerate(game.hardware.inputs) if leaf in inputs}
    from_all = require_controller(game.hardware, positions, hardware)
    return demand.answer(f"the controller avoids the bad states {_WINS_FROM[from_all]}", from_all)


def _add_invariant(closed: Hardware, name: str, data: bytes) -> bool:
    """Searches for an invariant of a controlled circuit that has none, and adds it to its tables.

    Returns False if a bad state is reachable. The invariant is then audited like any other.
    """
    from symgraph.analyses.check.verb import check
    from symgraph.audit.prover import UnsupportedError
    from symgraph.formats.aiger.reader import read_aiger

    model = read_aiger(name, data)
    searches = ["forward-depth-first"]
    # A controller need not keep the constraints in states that it never reaches.
    if not closed.constraints:
        searches += ["backward", "ic3"]
    report = check(model, certify=True, strategies=searches)
    if any(result.verdict == "fails" for result in report):
        return False
    proofs = [result.certificate for result in report if result.certificate]
    if len(proofs) < len(report):
        raise UnsupportedError("it has no invariant in its comments, and the search found none")
    bits = (variable.bits[0] for variable in model.variables)
    leaves = dict(zip(bits, closed.leaves, strict=False))
    closed.tables["INVARIANT"] = [(proof.literal(closed.circuit, leaves),) for proof in proofs]
    return True


def _certify_witness_circuit(model: Model, witness: Hardware) -> Certification:
    """Audits a certificate for the properties that it names, or else for any of the model's."""
    from symgraph.audit.witness_circuit import MismatchError, WitnessCircuitAudit
    from symgraph.formats.aiger.claims import claims_in
    from symgraph.reductions.to_hardware import HardwareConversion, is_for_hardware

    try:
        model, claims = compile_claims(model, claims_in(model, witness.comments))
    except (InputError, ValueError, RecursionError) as error:
        return _about_another_model(getattr(error, "message", error))
    for claim in claims:
        if not is_for_hardware(claim):
            reason = f"a circuit cannot prove the {claim.kind} property {claim.text}"
            return Certification(False, reason)
    tried = claims or list(filter(is_for_hardware, model.properties))
    conversion = HardwareConversion(model, tried)
    try:
        audit = WitnessCircuitAudit(conversion.hardware, witness)
        is_live = bool(conversion.hardware.justice)
        if is_live and (claims or witness.justice):
            audit.require_liveness()
        elif is_live:
            is_live = audit.shows_live()
    except MismatchError as error:
        if not claims:
            raise
        # Only our own certificates name properties, and they fit the model that they are for.
        return _about_another_model(error)
    proved = []
    for claim, view in zip(tried, conversion.views, strict=True):
        is_proved = is_live if view.bad is None else audit.shows_safe(view.bad)
        if is_proved:
            proved.append(claim)
        elif claims:
            return Certification(False, f"its invariant does not imply {claim.text}")
    if not proved:
        return Certification(False, "it proves none of the model's properties")
    count = f"{len(proved)} properties" if len(proved) > 1 else "1 property"
    return Certification(True, f"it proves {count}", tuple(proved))


def _about_another_model(cause: object) -> Certification:
    return Certification(False, f"it is about another model: {cause}")


def _certify_text(model: AnyModel, source: Source, demand: _Demand) -> Certification:
    """Audits a text file: a winning strategy's table in JSON, or a solution of a parity game."""
    from symgraph.audit.plays import require_parity_solution
    from symgraph.formats.games.pgsolver import solution_from_pgsolver
    from symgraph.formats.games.winning_strategies import winning_strategy_from_json

    if source.text.lstrip().startswith("{"):
        return _certify_table(model, winning_strategy_from_json(source), demand)
    if not isinstance(model, ParityGame):
        message = (
            "expected a certificate or a controller in AIGER or SMV, or a strategy's table in JSON"
        )
        raise InputError(message, Location(source.name))
    if demand.terms:
        return Certification(None, "a parity game's solution is for the game's own objective")
    require_parity_solution(model, solution_from_pgsolver(source))
    return Certification(True, "each player wins from the vertices that it gives them")


def _certify_table(model: AnyModel, table: StrategyTable, demand: _Demand) -> Certification:
    """Audits a strategy's table against the objective that is demanded, or that it names."""
    from symgraph.audit.game_rules import ExplicitRules, ModelRules
    from symgraph.audit.plays import Rules, require_winning
    from symgraph.audit.prover import RefutedError

    is_specification = isinstance(model, Model) and model.specification
    if is_specification or (demand.terms and demand.terms != Terms(demand.terms.objective)):
        return Certification(None, "a table cannot be checked under assumptions")
    if demand.terms:
        table = replace(table, objective=demand.terms.objective)
    if table.objective == Objective():
        return Certification(False, "it names no objective")
    try:
        model, goal = compile_objective(model, table.objective)
    except InputError as error:
        if demand.terms:
            raise
        return _about_another_model(error.message)
    rules: Rules
    # `readings` says in which ways the table is tried: False as a game, and True as an MDP.
    if isinstance(model, ExplicitModel):
        rules, readings = ExplicitRules(model), [isinstance(model, DecisionProcess)]
        means = ""
    else:
        roles = roles_in(model, demand.control, None)
        chosen = roles.chosen if roles else _inputs_chosen_in(table, model)
        rules = ModelRules(model, chosen)
        if roles:
            readings = [roles.random]
        elif table.random is None:
            # A table need not say which it is for. What wins a game also wins with probability 1.
            readings = [False, True]
        else:
            readings = [table.random]
        means = _by_choosing(chosen)
    for is_random in readings:
        try:
            from_all = require_winning(table, goal, rules, is_random)
            break
        except RefutedError:
            if is_random == readings[-1]:
                raise
    objective = _objective_as_text(Terms(table.objective))
    how = "with probability 1" if is_random else "against every opponent"
    return demand.answer(f"{means}it meets [{objective}] {how}, {_WINS_FROM[from_all]}", from_all)


def _inputs_chosen_in(table: StrategyTable, model: Model) -> list[Variable]:
    """Returns the inputs of the model to which some row of the table gives a value."""
    names = {name for row in table.decisions for name in row.choice}
    return [variable for variable in model.inputs if variable.name in names]


def _by_choosing(chosen: Sequence[Variable]) -> str:
    return f"by choosing {', '.join(variable.name for variable in chosen) or 'nothing'}, "


def _objective_as_text(terms: Terms) -> str:
    """Returns the conditions that an objective states, such as `reach "goal"; safe "!crash"`."""
    parts = {"assume": terms.assume, "fair opponent": terms.fair_opponent, **vars(terms.objective)}
    stated = ((kind, value) for kind, value in parts.items() if value)
    return "; ".join(f"{kind} {json.dumps(value, ensure_ascii=False)}" for kind, value in stated)
