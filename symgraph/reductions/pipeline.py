"""The reductions in their order: grouping the properties, and making a model for each group.

The order is: inline the defined variables; drop the variables outside the properties' *cone* of
influence, which cannot affect them; merge latches that are always equal; group the properties whose
cones are alike; and for each group cut off the *dead ends*, the states from which none of its
properties can fail any more.

An engine may then ask for two more reductions. A *switch* is an input that can turn constraints
off, which may then be dropped. A *stored input* is an input `i` with a latch
`next(l) := i`. The latch's next value can replace the input.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace

from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import TRUE
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.model import Model, Property
from symgraph.model.rewriting import Restrictions, restrict_to
from symgraph.model.variables import Variable
from symgraph.reductions.dead_ends import without_dead_ends
from symgraph.reductions.definition_inlining import inline_definitions
from symgraph.reductions.latch_correspondence import equal_latches, merge_latches
from symgraph.reductions.stored_inputs import with_free_latches
from symgraph.reductions.switches import Switch, find_switches, is_read_by, switched_off

# Properties share a search if that makes none of their cones more than this much larger. More gives
# fewer searches, on larger models. It is a rough choice that no benchmark has tuned.
_TOLERATED_GROWTH = 1.5
# A cone is tried on only this many groups, those nearest in size. More might give fewer groups, but
# trying all would be quadratic. It is a rough choice that no benchmark has tuned.
_GROUPS_TRIED = 32

REDUCTIONS = frozenset(("cone", "latches", "dead ends", "switches", "stored inputs", "cut points"))


@dataclass(frozen=True)
class Reduced:
    """A reduced `model` for the original's properties at `indexes`, and how it was reduced.

    `whole` still has the steps into `dead_ends`, so only it tells of deadlocks and fair paths.
    `equalities` has the literal that replaced each merged latch, and `stored_inputs` the latch's
    literal that replaced each input. `lemma` is an inductive invariant on which a further reduction
    rests. `switches` are the inputs that a path must hold, to meet constraints that were dropped.
    """

    model: Model
    whole: Model
    indexes: Sequence[int]
    equalities: dict[int, int]
    dead_ends: list[list[int]]
    stored_inputs: dict[int, int] = field(default_factory=dict)
    lemma: int = TRUE
    switches: Sequence[Switch] = ()

    @property
    def properties(self) -> dict[int, Property]:
        """The reduced properties, by their indexes in the original model."""
        return dict(zip(self.indexes, self.model.properties, strict=True))

    @staticmethod
    def not_at_all(model: Model, indexes: Sequence[int]) -> Reduced:
        """Returns the model as it is, but for its properties: only those at `indexes`."""
        model = replace(model, properties=tuple(model.properties[index] for index in indexes))
        return Reduced(model, model, indexes, {}, [])

    def reduced_further(self, indexes: Sequence[int], enabled: Container[str]) -> Iterator[Reduced]:
        """Yields the usual reductions of a model that has had none, for some of its `indexes`."""
        positions = [*map(self.indexes.index, indexes)]
        for group in reduced_models(self.model, positions, enabled):
            yield replace(group, indexes=[self.indexes[position] for position in group.indexes])

    def split_by_switches(self, enabled: Container[str]) -> list[Reduced]:
        """Returns a reduction for each group of justice properties that leave the same switches.

        Each lacks the constraints that those switches turn off, and what only those read.
        """
        model = self.model
        is_justice = all(property_.kind == "justice" for property_ in model.properties)
        if not (is_justice and "switches" in enabled and (switches := find_switches(model))):
            return [self]
        groups: dict[tuple[Switch, ...], dict[int, Property]] = {}
        for index, property_ in self.properties.items():
            unread = (
                each for each in switches if not is_read_by(model, each, property_.literals())
            )
            groups.setdefault(tuple(unread), {})[index] = property_
        parts = []
        for unread_switches, members in groups.items():
            properties = tuple(members.values())
            part = replace(switched_off(model, unread_switches), properties=properties)
            parts.append(
                replace(
                    self,
                    model=on_its_cone(part, enabled),
                    whole=replace(self.whole, properties=properties),
                    indexes=list(members),
                    switches=unread_switches,
                )
            )
        return parts

    def with_free_latches(self) -> Reduced:
        """Returns the reduction with each stored input replaced by its latch's next value.

        That saves variables in a transition relation. But those latches lose their next-state
        functions, so it does not suit an engine that composes such functions.
        """
        model, stored = with_free_latches(self.model)
        return replace(self, model=model, stored_inputs=stored)

    def with_inputs_restored(self, path: BitPath) -> BitPath:
        """Returns the path with each switch, and each stored input as its latch has it next."""
        if not (self.stored_inputs or self.switches):
            return path
        held = {switch.input: switch.value for switch in self.switches}
        inputs = [values | held for values in path.inputs]
        for step, successor in enumerate(path.successors()[: len(inputs)]):
            stored = self.stored_inputs.items()
            # `latch` is a literal: `& ~1` gives the latch's bit, and `& 1` says if it is negated.
            values = {bit: successor[latch & ~1] ^ (latch & 1) for bit, latch in stored}
            inputs[step] = inputs[step] | values
        return path._replace(inputs=inputs)


def _bit_count(cone: frozenset[Variable]) -> int:
    return sum(len(variable.bits) for variable in cone)


def on_its_cone(model: Model, enabled: Container[str]) -> Model:
    """Returns the model on its properties' cone of influence, if that reduction is enabled."""
    if "cone" not in enabled:
        return model
    return restrict_to(model, ConeOfInfluence(model).cone(model.property_literals()))


def reduced_models(
    model: Model, indexes: Sequence[int], enabled: Container[str]
) -> Iterator[Reduced]:
    """Yields a reduced model for each group of properties with like cones, the smallest first.

    The properties are those at `indexes`. `enabled` names the reductions to use, of `REDUCTIONS`.
    """
    model = replace(model, properties=tuple(model.properties[index] for index in indexes))
    model = on_its_cone(inline_definitions(model)[0], enabled)
    equalities = equal_latches(model) if "latches" in enabled else {}
    if equalities:
        model = merge_latches(model, equalities)
    influence, restrictions = ConeOfInfluence(model), Restrictions(model)
    cones = [influence.cone(property_.literals()) for property_ in model.properties]
    for cone, members in _group_by_cone(cones):
        properties = tuple(model.properties[member] for member in members)
        on_cone = restrictions.to(cone) if "cone" in enabled else model
        whole = pruned = replace(on_cone, properties=properties)
        dead_ends: list[list[int]] = []
        if "dead ends" in enabled:
            pruned, dead_ends = without_dead_ends(whole, [*map(_needed_to_fail, properties)])
        yield Reduced(pruned, whole, [indexes[member] for member in members], equalities, dead_ends)


def _needed_to_fail(property_: Property) -> list[int]:
    """Returns literals that each hold again and again on a counterexample, or at its end."""
    if property_.kind == "justice":
        return property_.literals()
    return [property_.violation] if property_.is_about_states else []


def _group_by_cone(cones: Sequence[frozenset[Variable]]) -> list[tuple[set[Variable], list[int]]]:
    """Returns the union and the indexes of each group of like cones, the smallest group first.

    The cones are taken from the largest down. A cone joins the first group whose union, with that
    cone, has at most `_TOLERATED_GROWTH` times the cone's bits. Otherwise it starts a group.
    """
    indexes_of: dict[frozenset[Variable], list[int]] = {}
    for index, cone in enumerate(cones):
        indexes_of.setdefault(cone, []).append(index)
    groups: list[tuple[set[Variable], list[int]]] = []
    sizes: list[int] = []
    for cone in sorted(indexes_of, key=_bit_count, reverse=True):
        tolerated = _TOLERATED_GROWTH * _bit_count(cone)
        for position in range(len(groups))[-_GROUPS_TRIED:]:
            union, members = groups[position]
            if (size := sizes[position] + _bit_count(cone - union)) <= tolerated:
                union |= cone
                members += indexes_of[cone]
                sizes[position] = size
                break
        else:
            groups.append((set(cone), indexes_of[cone]))
            sizes.append(_bit_count(cone))
    return [(union, sorted(members)) for union, members in reversed(groups)]
