"""The corners of slugs's two formats. Random ones are in `tests/analyses/test_synthesis.py`."""

import pytest

import symgraph

DECLARED = "[INPUT]\na\nn:1...5\n[OUTPUT]\np\nq\n"


def is_realizable(sections):
    return symgraph.solve(symgraph.loads(DECLARED + sections, "structuredslugs")).initial_wins


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ("", True),
        # Only the declared values exist, though three bits have more.
        ("[SYS_TRANS]\nn' >= 1 & n' <= 5", True),
        ("[SYS_TRANS]\nn' + 3 > 3", True),
        ("[SYS_TRANS]\nn' < 5", False),
        # `->` groups from the left, and `!` binds less tightly than a comparison.
        ("[SYS_INIT]\nFALSE -> FALSE -> FALSE", False),
        ("[SYS_INIT]\n! n = 0", True),
        # The opponent moves first, and an assumption without a prime binds one step late.
        ("[SYS_TRANS]\np' <-> a'", True),
        ("[SYS_TRANS]\np <-> a'", False),
        ("[ENV_TRANS]\na'\n[SYS_TRANS]\na'", True),
        ("[ENV_TRANS]\na\n[SYS_TRANS]\na'", False),
        ("[ENV_TRANS]\nFALSE\n[SYS_TRANS]\nFALSE", True),
        ("[ENV_INIT]\na\n[SYS_INIT]\na", True),
        ("[SYS_INIT]\na", False),
        ("[SYS_LIVENESS]\np & !p'", True),
        ("[SYS_LIVENESS]\na & X !a", False),
        ("[ENV_LIVENESS]\na\n!a\n[SYS_LIVENESS]\na & X !a", True),
        ("[SYS_INIT]\n$ 2 & p q | ? 0 0  # a line in prefix form", True),
    ],
)
def test_meaning(sections, expected):
    assert is_realizable(sections) is expected


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ("[SYS_TRANS]\nr", "'r' is not declared"),
        ("[SYS_TRANS]\np''", "only one step ahead"),
        ("[ENV_TRANS]\np'", "cannot read p', which is the next value of an output"),
        ("[ENV_INIT]\np", "cannot read p, which is an output"),
        ("[SYS_TRANS]\n(p & q", "not closed"),
        ("[SYS_TRANS]\np &", "an operand is expected"),
        ("[SYS_TRANS]\nn - 1 = 2", "its only arithmetic is"),
        ("[SYS_TRANS]\np = q", "'<->' compares conditions"),
        ("[SYS_TRANS]\nn", "is a number"),
        ("[SYS_LIVENESS]\np U q", "temporal operator"),
        ("[SYS_TRANS]\n& p", "before '&' has all its operands"),
        ("[SYS_TRANS]\n$ 1 ? 0", "no earlier formula"),
        ("\n[SYS_LIVENES]", "no section of GR.1.*SYS_LIVENESS"),
        ("[OUTPUT]\na", "declared twice"),
        ("[OUTPUT]\nm:3...1", "is empty"),
        ("[OUTPUT]\nm:0..3", "three dots"),
    ],
)
def test_a_mistake_is_refused_with_its_line(sections, cause):
    with pytest.raises(symgraph.InputError, match=cause) as caught:
        is_realizable(sections)
    assert caught.value.location.line == 8
