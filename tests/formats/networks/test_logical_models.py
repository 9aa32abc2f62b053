"""SBML-qual, GINML and unknown functions. In a bad text, `§` marks the line of the error."""

import csv
import io
import zipfile
from html.parser import HTMLParser

import pytest

import symgraph
from symgraph import input_limits
from tests.conftest import MODELS
from tests.oracles.networks import apply, compare, ginml, sbml, transition


def species(name, /, **attributes):
    more = "".join(f' q:{key}="{value}"' for key, value in attributes.items())
    return f'<q:qualitativeSpecies q:id="{name}"{more}/>\n'


def patterns(text, **options):
    found = symgraph.attractors(symgraph.loads(text, **options), listed=100)
    return sorted(component.pattern for component in found.components)


def following(condition, inputs=""):
    """An input a with three levels, and b, whose target is 1 under the condition."""
    return sbml(species("a", maxLevel=2) + species("b"), transition("b", [(1, condition)], inputs))


A, ONE = "<ci>a</ci>", "<cn>1</cn>"


@pytest.mark.parametrize(
    ("condition", "values"),
    [
        (compare("neq", "a", 1), "101"),
        (compare("gt", "a", 1), "001"),
        (compare("leq", "a", 1), "110"),
        (compare("geq", "a", 3), "000"),
        (apply("lt", "<cn>0</cn>", A, "<cn>2.0</cn>"), "010"),
        (apply("geq", A, "<ci>threshold</ci>"), "001"),
        (apply("xor", compare("geq", "a", 1), compare("eq", "a", 2), "<true/>"), "101"),
        (apply("implies", A, "<false/>"), "100"),
        (apply("eq", apply("minus", apply("plus", A, A), ONE), ONE), "010"),
        (apply("eq", apply("max", A, ONE), apply("min", A, ONE)), "010"),
        (f"<semantics>{apply('not', A)}<annotation>x</annotation></semantics>", "100"),
        ("<apply><not/>" * 3001 + A + "</apply>" * 3001, "100"),
    ],
    ids=range(12),
)
def test_mathml(condition, values):
    inputs = '<q:input q:id="threshold" q:qualitativeSpecies="a" q:thresholdLevel="2"/>'
    assert patterns(following(condition, inputs)) == [f"{k}{v}" for k, v in enumerate(values)]


def test_inputs_and_levels_that_are_not_stated():
    names = species("a") + species("b") + species("c", constant="true")
    rules = transition("b", [(2, compare("eq", "a", 1))]) + transition("c", [], default=1)
    assert patterns(sbml(names, rules)) == ["000", "001", "120", "121"]


def test_two_targets_at_once():
    cases = [(2, compare("geq", "a", 1)), (1, compare("leq", "a", 1))]
    text = sbml(species("a", maxLevel=2) + species("b", maxLevel=2), transition("b", cases))
    assert patterns(text) == ["01", "12", "22"]
    assert "two targets" in symgraph.attractors(symgraph.loads(text)).warnings[0]
    assert not symgraph.attractors(symgraph.loads(text.replace("leq", "lt"))).warnings


def test_initial_levels_apply_only_on_request():
    text = sbml(species("a", maxLevel=2, initialLevel=2) + species("b"))
    assert len(patterns(text)) == 6 and patterns(text, initial_levels=True) == ["20", "21"]
    with pytest.raises(symgraph.UsageError, match="no initial levels"):
        symgraph.loads("a, !a", initial_levels=True)


def test_display_names(symgraph_cli):
    text = sbml(species("s1", name="Cyclin D", maxLevel=2) + species("s2", name="s1"))
    assert [variable.title for variable in symgraph.loads(text).species] == [
        "Cyclin D (s1)",
        "s1 (s2)",
    ]
    assert patterns(text, fix={"Cyclin D": True}) == ["20", "21"]
    assert patterns(text, init="s1 = 1") == ["10", "11"]
    flags = "--fix", "Cyclin D=2", "--invar", '"Cyclin D" < 2'
    run = symgraph_cli("check", "-", *flags, stdin=text.encode())
    assert run.status == 1 and "Cyclin D (s1)" in run.out
    with pytest.raises(symgraph.UsageError, match="0 to 2, not 3"):
        symgraph.loads(text, fix={"s1": 3})


NODES = '<node id="a" maxvalue="2" input="true"/>\n<node id="b" maxvalue="1"{}>\n{}</node>\n'
EDGES = (
    '<edge id="a_b_0" from="a" to="b" minvalue="1" maxvalue="1"/>\n'
    '<edge id="a_b_1" from="a" to="b" minvalue="2" maxvalue="max"/>'
)


def regulated(content, attributes=""):
    return ginml(NODES.format(attributes, content) + EDGES)


def function(text):
    return f'<value val="1"><exp str="{text}"/></value>'


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (regulated(""), "000"),
        (regulated("", ' basevalue="1"'), "100"),
        (regulated('<parameter idActiveInteractions="a_b_0" val="1"/>'), "010"),
        (regulated('<parameter idActiveInteractions="a_b_0 a_b_1" val="1"/>'), "000"),
        (regulated(function("a")), "011"),
        (regulated(function("a:1")), "010"),
        (regulated(function("!a | a#2 &amp; !(a:1 | !a)")), "101"),
    ],
    ids=range(7),
)
def test_ginml(text, values):
    assert patterns(text) == [f"{k}{v}" for k, v in enumerate(values)]


def archive(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in members.items():
            file.writestr(f"GINsim-data/{name.replace('_', '.')}", text)
    return data.getvalue()


def test_an_archive(monkeypatch):
    packed = archive(mutant="x", regulatoryGraph_ginml=(MODELS / "lysogeny.ginml").read_bytes())
    assert patterns(packed) == ["0*", "10"]
    for data, message in (archive(mutant="x"), "no regulatory graph"), (packed[:-30], "damaged"):
        with pytest.raises(symgraph.InputError, match=message):
            symgraph.loads(data, "ginml")
    monkeypatch.setattr(input_limits, "ARCHIVED_BYTES", 100)
    with pytest.raises(symgraph.InputError, match="larger than the limit"):
        symgraph.loads(packed)


def test_a_dtd_is_not_read(tmp_path):
    (tmp_path / "x.dtd").write_text("<!ATTLIST node input CDATA 'true'>")
    assert len(patterns(f'<!DOCTYPE gxl SYSTEM "{tmp_path / "x.dtd"}">' + regulated(""))) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('§<sbml level="2"><model><listOfSpecies/></model></sbml>', "without the qual package"),
        ('<!DOCTYPE sbml [\n§<!ENTITY a "aa">]>\n<sbml>&a;</sbml>', "'a' is not expanded"),
        ('<!DOCTYPE gxl [\n§<!ENTITY a SYSTEM "x">]>\n<gxl>&a;</gxl>', "'a' is not expanded"),
        ("<sbml>\n<model>\n§</sbml>", "not well-formed XML: mismatched tag"),
        (sbml(species("a") + "§" + species("a")), "taken, on line 4"),
        (sbml("§" + species("a", maxLevel="two")), "whole number"),
        (sbml("§" + species("a", maxLevel=999)), "at most 255"),
        (following("\n§<ci>c</ci>"), "'c' is no species"),
        (following("\n§" + apply("sin", A)), "<sin> is not supported"),
        (following("\n§" + apply("not", A, A)), "cannot have 2"),
        (following("\n§" + compare("gt", "a", 0.5)), "whole one"),
        (following(A, '§<q:input q:qualitativeSpecies="z"/>'), "no species 'z'"),
        (
            following(A, '§<q:input q:qualitativeSpecies="a" q:transitionEffect="consumption"/>'),
            "Petri",
        ),
        (sbml(species("a", maxLevel=1), transition("a", [], default='2" x="§')), "but not 2"),
        (sbml(species("a"), transition("a", []) + transition('a" x="§', [])), "already"),
        ('<gxl>\n§<graph class="dynamical"/></gxl>', "no regulatory graph"),
        (regulated("§" + function("b")), "no edge leads from 'b'"),
        (regulated("§" + function("a:3")), "no interaction 'a:3'"),
        (regulated("§" + function("a a")), "out of place"),
        (regulated("§" + function("(a")), "ends too soon"),
        (regulated('§<parameter idActiveInteractions="a_c" val="1"/>'), "has the id 'a_c'"),
        ("a -> b\n§$b: f(a) | f(a, a)", "2 argument"),
        ("§a -> b\n$b: f(a) & !a", "no choice of the unknown functions"),
        ("a -> b\n§$b: a(b)", "is a variable"),
        ("a -> b\n§$b: f(a,)", "expected an expression"),
        ("§" + "".join(f"a{k} -> b\n" for k in range(11)), "more than 1,024 rows"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_bad_files(text, message):
    with pytest.raises(symgraph.InputError, match=message) as caught:
        symgraph.loads(text.replace("§", ""), "aeon" if "->" in text else None)
    assert caught.value.location.line == text.partition("§")[0].count("\n") + 1


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a -> b\nb -| a", 1),
        ("a -?? b\nb -> a", 5),
        ("a -? b\nb -> a", 3),
        ("a ->? b\nb -> a\n$b: p & a", 3),
        ("a -> b\nb -> a\n$b: p() & a", 3),
        ("a ->? b\n$b: f(a) ^ p", 2 * 2 * 2),
        ("a -> b\nb -> a\n$b: f(a)\n$a: f(b)", 2),
        ("a -> b\nb -> a\n$b: f(!g(a))", 4),
        ("a -> b\nb -> a\n$b: f(a, a)", 8),
        # Nine monotone functions depend on all of three arguments.
        ("a -> d\nb -> d\nc -| d", 9 * 8),
    ],
)
def test_unknown_functions(text, count):
    assert symgraph.attractors(symgraph.loads(text, "aeon")).count == count


def test_an_unknown_function_in_sbml():
    inputs = '<q:input q:qualitativeSpecies="a" q:sign="negative"/>'
    text = following(f"<apply><csymbol>f</csymbol>{compare('eq', 'a', 2)}</apply>", inputs)
    assert patterns(text) == ["0110", "1110", "2010"]


def test_a_rule_against_its_signs_still_opens():
    assert patterns("a -> b\n$b: !a") == ["01", "10"]
    assert len(patterns("a -> b\n$b: !a & p")) == 4


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_names_stay_text_in_the_table_and_on_the_page(symgraph_cli, tmp_path):
    names = species("a", name="=1+1, ß") + species("b", name="&lt;script&gt;x&lt;/script&gt;")
    text = sbml(names, transition("b", [(1, apply("and", A, compare("eq", "b", 0)))]))
    flags = "--csv", "t.csv", "--html", "t.html", "--screen"
    assert symgraph_cli("attractors", "-", *flags, stdin=text.encode()).status == 0
    rows = list(csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:6] for row in rows[:3]] == [
        [
            "attractor",
            "states",
            "weak basin",
            "strong basin",
            "'=1+1, ß (a)",
            "<script>x</script> (b)",
        ],
        ["1", "1", "2", "2", "0", "0"],
        ["2", "2", "2", "2", "1", "*"],
    ]
    page = Page((tmp_path / "t.html").read_text("utf-8"))
    assert "script" not in page.tags and {"<script>x</script> (b)", "50%"} <= {*page.texts}
