"""Saturation by nodes, against the explicit back end."""

import random

import pytest

import symgraph
from symgraph.bdd import space
from symgraph.bdd.relations import node_saturation
from tests.conftest import seeds


def row_of_processes(seed, count=9):
    """Returns processes that each set a bit from their neighbours', with CTL about them."""
    rng = random.Random(seed)

    def literal(*places):
        return f"{rng.choice(['', '!'])}b{rng.choice(places) % count}"

    def condition():
        return f"({literal(*range(count))} {rng.choice('&|')} {literal(*range(count))})"

    text = "MODULE cell(own, value) ASSIGN next(own) := value;\nMODULE main VAR "
    text += " ".join(f"b{k} : boolean;" for k in range(count))
    for k in range(count):
        before, after = literal(max(k - 1, 0)), literal(k, min(k + 1, count - 1))
        text += f" p{k} : process cell(b{k}, {before} {rng.choice(['&', '|', 'xor'])} {after});"
    text += " ASSIGN " + " ".join(
        f"init(b{k}) := {rng.choice(['TRUE', 'FALSE'])};" for k in range(count)
    )
    text += f" CTLSPEC AG EF {condition()} CTLSPEC E [{condition()} U {condition()}]"
    return symgraph.loads(f"{text} CTLSPEC AG ({condition()} -> E [{condition()} U {condition()}])")


@pytest.fixture
def closures(monkeypatch):
    """Lets these short rows count as narrow, and collects the sets that saturation returns."""
    found, closure = [], node_saturation.Saturation.closure

    def record(*arguments):
        found.append(closure(*arguments))
        return found[-1]

    monkeypatch.setattr(node_saturation, "_WIDEST_SPAN", 1)
    monkeypatch.setattr(space, "join_small_parts", lambda parts, limit=1: list(parts))
    monkeypatch.setattr(node_saturation.Saturation, "closure", record)
    return found


@pytest.mark.parametrize("seed", seeds(8))
def test_ctl_and_the_reachable_states(seed, bdd_backend, closures):
    model = row_of_processes(seed)

    def answers(backend):
        report = symgraph.check(model, strategies="forward", backend=backend)
        counted = symgraph.info(model, backend=backend).reachable_states
        return [result.verdict for result in report], counted

    assert answers(bdd_backend) == answers("explicit")
    assert closures
