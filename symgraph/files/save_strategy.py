"""Writes a winning strategy, in the format that suits its kind."""

from __future__ import annotations

from symgraph.driver.games import compile_game
from symgraph.errors import UsageError
from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.evidence.winning_strategy import (
    Controller,
    ParitySolution,
    StrategyTable,
    WinningStrategy,
)
from symgraph.formats.aiger.writer import hardware_to_aiger
from symgraph.formats.closed_loops.aiger import closed_loop_to_aiger
from symgraph.formats.closed_loops.smv import closed_loop_to_smv
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.games.pgsolver import solution_to_pgsolver
from symgraph.formats.games.winning_strategies import controlled_circuit, winning_strategy_to_json
from symgraph.model.game_steps import GameSteps
from symgraph.model.model import BaseModel, Model
from symgraph.reductions.closing import closed_loop


def save_strategy(path: FilePath, model: BaseModel, strategy: WinningStrategy) -> None:
    """Writes a winning strategy to a file, in the format that suits its kind.

    A game on a model is written with the strategy built in: as SMV for `.smv`, as ASCII AIGER for
    `.aag`, and as binary AIGER for `.aig`. Under another name a table of moves is JSON, the
    solution of a parity game is in PGSolver's format, and any other strategy is binary AIGER.

    Args:
        path: The file.
        model: The model that was solved.
        strategy: The `strategy` or the `counter_strategy` of a solution.

    Raises:
        UsageError: `strategy` is none, as when `solve` was not asked to synthesize one.

    Example:
        >>> import os, symgraph, tempfile
        >>> game = symgraph.loads("parity 0; 0 2 0 0;", "pgsolver")
        >>> solution = symgraph.solve(game, synthesize=True)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_strategy(f"{folder}/game.sol", game, solution.strategy)
        ...     os.listdir(folder)
        ['game.sol']
    """
    extension = extension_of(path)
    if isinstance(strategy, StrategyTable) and extension in (".smv", ".aig", ".aag"):
        strategy = strategy.closed_loop or strategy
    if isinstance(strategy, Controller) and isinstance(model, Model) and extension == ".smv":
        strategy = _as_closed_loop(model, strategy)
    if isinstance(strategy, ClosedLoop):
        if extension == ".json":
            raise UsageError("this strategy is a circuit; save it as .smv, .aig or .aag")
        if extension == ".smv":
            write_file(path, closed_loop_to_smv(strategy).encode())
        else:
            write_file(path, closed_loop_to_aiger(strategy, binary=extension != ".aag"))
    elif isinstance(strategy, Controller) and isinstance(model, Model):
        circuit = controlled_circuit(model, strategy)
        write_file(path, hardware_to_aiger(circuit, binary=extension != ".aag"))
    elif isinstance(strategy, ParitySolution):
        write_file(path, solution_to_pgsolver(strategy).encode())
    elif isinstance(strategy, StrategyTable):
        write_file(path, winning_strategy_to_json(strategy).encode())
    else:
        raise UsageError("there is no strategy; solve a game or an MDP with synthesize=True")


def _as_closed_loop(model: Model, controller: Controller) -> ClosedLoop:
    """Returns a circuit's own safety game under its controller, from the states that win."""
    chosen = [each for each in model.inputs if each.bits[0] in controller.functions]
    steps = GameSteps(compile_game(model, chosen, Terms()))
    is_winning = controller.winning.literal(steps.model.circuit)
    return closed_loop(steps, Terms(), controller.functions, [is_winning])
