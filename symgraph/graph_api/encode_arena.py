"""Games and MDPs for the algorithms, from a model.

An arena is a graph in which the controller moves at some vertices, and an opponent (in a game) or
chance (in a Markov decision process, or MDP) moves at the others.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic

from symgraph.driver.arguments import require_model
from symgraph.driver.games import players_in
from symgraph.errors import UsageError
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.formats.variable_order import Order
from symgraph.graph.arena import Arena
from symgraph.graph.protocols import S, StateSet
from symgraph.graph_api.any_thread import for_any_thread, stack_safe_caller
from symgraph.graph_api.detached import AttachedSet, DetachedSet, attach, detach
from symgraph.graph_api.encode import checked_settings
from symgraph.graph_api.metered import Meter, Metered
from symgraph.graph_api.selection import literal_for
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel, Roles
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.profile import Observer
from symgraph.spaces.arenas import EncodedArena, build_arena
from symgraph.spaces.settings import Settings
from symgraph.stack import with_stack_enough


class StateArena(Arena[S], Metered, Generic[S]):
    """An `Arena` that can name its vertices: the game or the MDP of a model, from `encode_arena`.

    A step of the model passes through vertices of its own, at which a player picks some inputs. So
    a vertex has a `state` and the `stages` passed, each a tuple of (name, value) pairs.

    Attributes:
        initial: The initial states.
        at_rest: The vertices that are states of the model, and not steps under way.
        warnings: What an analysis of the model would warn of.

    Example:
        >>> import symgraph
        >>> text = "MODULE main IVAR c : boolean; VAR x : boolean; TRANS next(x) = c"
        >>> encode_arena(symgraph.loads(text), control="c").at_rest.count()
        2
    """

    initial: S
    at_rest: S
    warnings: tuple[str, ...] = ()

    def __init__(
        self, encoded: EncodedArena[S], condition: Callable[[str], int], meter: Meter | None = None
    ) -> None:
        super().__init__(for_any_thread(encoded.arena), encoded.arena.controlled)
        self.conceded = encoded.arena.conceded
        self.initial = encoded.initial
        self.at_rest = encoded.states
        self._satisfying = encoded.satisfying
        self._compile_condition = condition
        self._edges_in_a_step = encoded.edges_in_a_step
        if meter:
            self._meter = meter

    def controllable_pre(self, states: S) -> S:
        """Returns the states from which the controller can force the next state into `states`.

        That is over one whole step, in which every player has moved. Steps under way are ignored
        in the argument, and the result has none.

        Example:
            >>> import symgraph
            >>> text = "MODULE main IVAR c : boolean; VAR x : boolean; TRANS next(x) = (c & !x)"
            >>> game = encode_arena(symgraph.loads(text), control="c")
            >>> game.controllable_pre(game.states("x")) == game.states("!x") & game.at_rest
            True
        """
        forced = states & self.at_rest
        for _ in range(self._edges_in_a_step):
            forced = self.cpre(forced)
        return forced & self.at_rest

    def states(self, expression: Any) -> S:
        """Returns the states in which an expression is true, with the steps that leave them.

        Args:
            expression: A condition on the model's states, such as "n < 3", or a dictionary of
                values. A set of another arena of the same model stands for just its members.

        Raises:
            SymgraphError: The expression cannot be read.

        Example:
            >>> import symgraph
            >>> text = "MODULE main IVAR c : boolean; VAR x : boolean; TRANS next(x) = c"
            >>> game = encode_arena(symgraph.loads(text), control="c")
            >>> (game.states("x") & game.at_rest).count()
            1
        """
        if isinstance(expression, DetachedSet | AttachedSet):
            attached: S = attach(detach(expression), self.vertices)
            return attached & self.vertices
        call = stack_safe_caller(self.vertices)  # BDD operations may need a larger stack
        states: S = call(self._satisfying, self._compile_condition(expression))
        return states


def encode_arena(
    model: BaseModel,
    *,
    control: Texts | None = None,
    actions: Texts | None = None,
    backend: str = "auto",
    all_states: bool = False,
    order: Order | None = None,
    reorder: bool = True,
    monolithic: bool = False,
    cluster_size: int | None = None,
    observer: Observer | None = None,
) -> StateArena[StateSet]:
    """Returns the game or the MDP that `solve` would solve, to run the algorithms on.

    Args:
        model: A model from `load`, `loads` or a `System`.
        control: For a game, the inputs that the controller picks. An opponent picks the others.
        actions: For an MDP, the inputs that the controller picks. Chance picks the others. Neither
            is needed if the model's file says who picks what.
        backend: The BDD kernel to use, or "explicit". "auto" takes the fastest kernel that is
            installed, and "explicit" for an explicit model.
        all_states: Whether it has all states, and not only the reachable ones.
        order, reorder, monolithic, cluster_size, observer: As in `encode`.

    Returns:
        A `StateArena`.

    Raises:
        SymgraphError: Nothing says who picks which input, an argument is not valid, or an
            expression of the model may have no value.

    Example:
        >>> import symgraph
        >>> text = "MODULE main IVAR c : boolean; VAR x : boolean; TRANS next(x) = c"
        >>> game = encode_arena(symgraph.loads(text), control="c")
        >>> (symgraph.sure_winning(game, safe=game.states("x")) & game.at_rest).count()
        1
    """
    model = require_model(model)
    roles = require_roles(model, control, actions)
    settings = Settings(backend, reorder=reorder, monolithic=monolithic, cluster_size=cluster_size)
    settings, notices = checked_settings(model, settings, order)
    monitor = Monitor.outside_race(observer, notices.append)
    arena = state_arena_of(model, roles, settings, all_states, monitor)
    monitor.enter_phase("in use")
    arena.warnings = tuple(notices)
    return arena


def require_roles(model: AnyModel, control: Texts | None, actions: Texts | None) -> Roles:
    """Returns who picks which inputs, or raises a `UsageError` if nothing says that."""
    if (roles := players_in(model, control, actions)) is None:
        raise UsageError(
            "the model does not say what the controller picks; "
            "give 'control' for a game, or 'actions' for an MDP"
        )
    return roles


@with_stack_enough
def state_arena_of(
    model: AnyModel, roles: Roles, settings: Settings, all_states: bool, monitor: Monitor
) -> StateArena[Any]:
    """Returns the arena that `encode_arena` gives, whose work is told to the `monitor`."""
    condition: Callable[[str], int]
    if isinstance(model, ExplicitModel):
        condition = partial(vertices_satisfying, model, label="states")
    else:
        extension = ModelExtension(model)
        model = extension.model
        condition = partial(literal_for, extension, settings.backend)
    encoded = build_arena(model, roles, all_states, settings, monitor)
    return StateArena(encoded, condition, Meter.of(model, settings.backend, monitor))
