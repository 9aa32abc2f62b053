"""Which strategies race, by what the model is like."""

import pytest

import symgraph
from symgraph.engines.portfolio import STRATEGIES
from symgraph.engines.schedules import schedule_for


def adders(count, width, spec="INVARSPEC x0 != x1"):
    """Returns a ring of words, each of which adds the one before it."""
    names = [f"x{k}" for k in range(count)]
    declared = " ".join(f"{name} : word[{width}];" for name in names)
    steps = " ".join(f"next({name}) := {name} + {names[k - 1]};" for k, name in enumerate(names))
    return symgraph.loads(f"MODULE main VAR {declared} ASSIGN {steps} {spec}")


def leader_of(model, engine="auto"):
    return next(iter(schedule_for(model, engine)))


@pytest.mark.parametrize(
    ("count", "width", "leader"),
    [(4, 3, "forward"), (4, 10, "forward"), (4, 32, "ic3"), (120, 3, "ic3")],
)
def test_sat_leads_on_many_bits_and_on_wide_words(count, width, leader):
    assert leader_of(adders(count, width)) == leader


def test_bits_outside_the_cone_do_not_count():
    model = symgraph.loads("MODULE main VAR x : boolean; far : word[400]; INVARSPEC x | !x")
    assert leader_of(model) == "forward"


def test_bdds_lead_on_liveness_at_any_width():
    assert leader_of(adders(4, 32, "LTLSPEC G F x0 = x1")) == "forward"


@pytest.mark.parametrize(
    ("count", "width", "joins"), [(4, 32, True), (4, 10, True), (4, 3, False), (30, 32, False)]
)
def test_words_are_compared_only_where_a_few_numbers_are_the_whole_state(count, width, joins):
    assert ("ic3-words" in schedule_for(adders(count, width), "auto")) == joins


@pytest.mark.parametrize(("count", "width"), [(4, 3), (4, 10), (4, 32), (120, 3)])
def test_the_format_makes_no_difference(count, width, tmp_path):
    model = adders(count, width)
    symgraph.save_model(tmp_path / "same.aig", model)
    circuit = symgraph.load(tmp_path / "same.aig")
    assert list(schedule_for(circuit, "auto").items()) == list(schedule_for(model, "auto").items())


@pytest.mark.parametrize("spec", ["INVARSPEC x0 != x1", "LTLSPEC G F x0 = x1"])
def test_an_engine_keeps_to_its_kind(spec):
    model = adders(4, 32, spec)
    assert not any(STRATEGIES[name].uses_sat for name in schedule_for(model, "bdd"))
    assert not any(STRATEGIES[name].needs_bdds for name in schedule_for(model, "sat"))
