"""Reading .bnet and .aeon. In a bad text, `§` marks where the error must point."""

import pytest

import symgraph


def patterns(text, format=None):
    found = symgraph.attractors(symgraph.loads(text, format), listed=100)
    return sorted(component.pattern for component in found.components)


@pytest.mark.parametrize(
    "text",
    [
        "targets, factors\na, 1\nb, a & !c\n",
        "# PyBoolNet\n\na,   1   # on\nb,a&!c\nc, c",
        "Targets, Functions\r\na, TRUE\r\nb, a && ~c\r\n",
        "targets, factors, probabilities\na, 1, 1\nb, a & !c, 1.0\n",
        "#position:a:1,2\na -> b\nc -| b\n$a: true\n$b: a & !c\n",
        "$a: true\na ->? b\nc -?? b\n$b: !(a => c)",
    ],
)
def test_one_network_as_different_tools_write_it(text):
    assert patterns(text) == ["101", "110"]


def test_aeon_binds_its_operators_its_own_way():
    assert patterns("$a: false & true ^ true") == ["0"]
    assert patterns("$a: false => true <=> false") == ["0"]


def test_a_rule_of_several_hundred_kilobytes():
    rule = " | ".join(f"(a & !b{k % 5} & (c | !a))" for k in range(20_000))
    assert symgraph.info(symgraph.loads(f"a, {rule}")).state_bits == 7


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("bnet", "a, b\n§a, !b", "given twice; the first is on line 1"),
        ("bnet", "a, §(b & (c | a)", "never closed"),
        ("bnet", "a, b & c§)", "closes nothing"),
        ("bnet", "a, b§, 0.6\na, c, 0.4", "probabilistic"),
        ("bnet", "a, b§:2 & c", "multi-valued"),
        ("bnet", "a, §2", "multi-valued"),
        ("bnet", "b, 1\n§a:2, b", "multi-valued"),
        ("bnet", "a, b &§", "expected an expression"),
        ("bnet", "a, b §c", "expected an operator"),
        ("bnet", "a, b §+ c", "no meaning"),
        ("bnet", "§a = b", "expected a rule"),
        ("bnet", "§targets, factors", "no rule"),
        ("aeon", "$a: true\n§a -> b", "'b' is left unspecified"),
        ("aeon", "a -> b\n$b: §f(a)", "unspecified"),
        ("aeon", "§a --> b", "expected a regulation"),
    ],
)
def test_bad_networks(format, text, message):
    before = text.partition("§")[0].split("\n")
    with pytest.raises(symgraph.InputError, match=message) as caught:
        symgraph.loads(text.replace("§", ""), format)
    assert caught.value.location[1:3] == (len(before), len(before[-1]) + 1)
