"""Answers as flat tables, and arguments of other types than the usual ones."""

import csv

import pytest

import symgraph
from tests.conftest import MODELS

CELL = symgraph.load(MODELS / "cell_fate.sbml")
TRAILS = symgraph.load(MODELS / "trails.csv", undirected=True)
RIVER = symgraph.load(MODELS / "river.smv")


@pytest.mark.parametrize(
    ("ask", "column"),
    [
        (lambda: symgraph.info(RIVER, count="across"), "satisfying_states"),
        (lambda: symgraph.solve(RIVER, reach="across", winning=True), "winning_formula"),
        (lambda: symgraph.diameter(TRAILS, radius=True, eccentricities=True), "radius lower"),
        (lambda: symgraph.diameter(TRAILS, eccentricities=True), "eccentricity vertices"),
        (
            lambda: symgraph.connectivity(TRAILS, "biconnected", listed=None),
            "articulation vertices",
        ),
        (lambda: symgraph.attractors(CELL, basins=True, listed=None), "weak basin"),
        (lambda: symgraph.attractors(CELL, phenotype="Death", listed=None), "condition"),
        (lambda: symgraph.attractors(CELL, screen=1, listed=None), "perturbation"),
        (lambda: symgraph.traps(CELL, listed=None), "p53"),
        (lambda: symgraph.simulate(RIVER, show="across"), "across"),
        (lambda: symgraph.measure(lambda graph: graph.initial, RIVER), "sets_held"),
    ],
)
def test_flat_rows_and_html_have_what_was_asked_for(ask, column):
    answer = ask()
    assert any(row.get(column) is not None for row in answer.rows())
    cells = (cell for row in answer.rows() for cell in row.values())
    assert all(cell is None or isinstance(cell, int | float | str) for cell in cells)
    assert f"<th>{column}</th>" in answer._repr_html_()


def test_rows_say_when_they_are_not_all():
    answer = symgraph.attractors(CELL, listed=2)
    with pytest.warns(UserWarning, match=f"2 of {answer.count}"):
        assert len(answer.rows()) == 2
    assert len(symgraph.attractors(CELL, listed=None).rows()) == answer.count


def test_the_csv_has_phenotypes_and_the_screen(tmp_path):
    model = symgraph.loads("table, change\ncondition, table")
    answer = symgraph.attractors(model, screen=1, phenotype="condition,table")
    symgraph.save_attractors(tmp_path / "all.csv", model, answer)
    rows = list(csv.DictReader((tmp_path / "all.csv").read_text().splitlines()))
    assert [row["(table)"] for row in rows] == [row["(table)"] for row in answer.rows()]
    phenotypes = [row for row in rows if row["(table)"] == "phenotypes"]
    assert {(row["condition"], row["(condition)"]) for row in phenotypes} == {
        ("0", "!change"),
        ("1", "change"),
    }
    assert sum(row["(change)"] == "vanishes" for row in rows) == sum(
        len(perturbation.vanish) for perturbation in answer.perturbations
    )


@pytest.mark.parametrize("knock_outs", [False, True])
@pytest.mark.parametrize("names", [(), ("casp", "AKT", "p53")])
def test_a_narrower_screen_is_a_part_of_the_whole(names, knock_outs):
    def screen(**scope):
        return symgraph.attractors(CELL, phenotype="Death", screen=2, jobs=1, **scope).perturbations

    def is_kept(fixed):
        return fixed.keys() <= {*(names or fixed)} and not (knock_outs and any(fixed.values()))

    expected = [each for each in screen() if is_kept(each.fixed)]
    assert sorted(screen(perturb=names, knock_outs=knock_outs), key=repr) == sorted(
        expected, key=repr
    )
    assert expected


@pytest.mark.parametrize(
    ("name", "values", "text"),
    [
        ("elevator.smv", {"floor": 0}, "floor = 0"),
        ("cell_fate.sbml", {"p53": True, "Growth factor": 0}, "p53 = 2 & !gf"),
        ("cell_fate.sbml", ["Damage | gf", "AKT"], "(Damage | gf) & AKT"),
        ("retry.tra", {"vertex": 2}, "vertex = 2"),
    ],
)
def test_init_as_a_dictionary_or_a_list(name, values, text):
    given, written = (
        symgraph.encode(symgraph.load(MODELS / name, init=init)) for init in (values, text)
    )
    assert given.states(written.initial) == given.initial and given.initial


@pytest.mark.parametrize(
    "call",
    [
        lambda: symgraph.load(None),
        lambda: symgraph.loads(MODELS),
        lambda: symgraph.load(MODELS / "bus.smv", const="FIXES=1"),
        lambda: symgraph.load(MODELS / "elevator.smv", init={"flor": 0}),
        lambda: symgraph.load(MODELS / "cell_fate.sbml", fix=["p53"]),
        lambda: symgraph.scc(RIVER, listed="all"),
        lambda: symgraph.scc(RIVER, backend=["cudd"]),
        lambda: symgraph.info(RIVER, order=3),
        lambda: symgraph.info(RIVER, progress=True),
        lambda: symgraph.info(RIVER, cluster_size=0),
        lambda: symgraph.simulate(RIVER, choose=1),
        lambda: symgraph.measure(RIVER, len),
        lambda: symgraph.witness_to_json(None),
        lambda: symgraph.save_certificate("unwritten.aig", RIVER, None),
    ],
)
def test_a_wrong_type_gets_our_own_error(call):
    with pytest.raises(symgraph.UsageError):
        call()
