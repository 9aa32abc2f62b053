"""Order files as NuSMV's users write them."""

import pytest

import symgraph

MODEL = "MODULE main VAR x : 0..7; y : boolean; z : boolean;"


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("x\ny\nx.1\nz", "x.0 x.2 y x.1 z"),
        ("x.1\ny\nx\nz", "x.1 y x.0 x.2 z"),
        ("z /-- x --/ y -- x\nx", "z y x"),
        ("/-- not\nx\nnor this --/ z\ny\nx", "z y x"),
        ("z -- /-- is no start here\ny\nx", "z y x"),
    ],
)
def test_bits_and_comments(text, order):
    found = symgraph.info(symgraph.loads(MODEL), order=text.split("\n"), reorder=False)
    assert (found.order, found.warnings) == (tuple(order.split()), ())
