"""What is not read is named, and never taken for something else."""

import bz2
import io
import lzma
import pickle
import random
import zipfile

import pytest

import symgraph


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "1 2\n2 3\n")
    return data.getvalue()


@pytest.mark.parametrize("extension", ["", ".txt", ".smv", ".csv", ".bnet", ".aig"])
@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (zipped("g.edges"), "a zip archive.*unpack"),
        (zipped("[Content_Types].xml"), "office document.*CSV"),
        (bz2.compress(b"1 2"), "bzip2"),
        (lzma.compress(b"1 2"), "xz"),
        (pickle.dumps([1, 2]), "pickle"),
        (random.Random(0).randbytes(3000), "a binary file"),
        (bytes(500), "a binary file"),
        (b"// a chain\n@type: DTMC\n@model\nstate 0\n", "DRN.*-exporttrans"),
        (b"module top(clk);\n input clk;\nendmodule", "Verilog.*Yosys"),
        (b"@TIME_DOMAIN continuous\nMODULE main", "timed nuXmv"),
        (b"MODULE main\nVAR\n  t : clock;", "timed nuXmv"),
        (b"define(`N', 3)dnl\nMODULE main VAR n : 0..N;", "m4 FILE"),
        (b"---- MODULE Lamp ----\nVARIABLE on\nInit == on = 0\n====", "TLA"),
        (b"#define N 2\nactive [N] proctype user() {\n skip\n}", "Promela"),
        (b"library ieee;\nentity lamp is\n port (a : in bit);\nend;", "VHDL"),
        (b"p cnf 2 1\n1 -2 0\n", "CNF"),
        (b'*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2\n', "Pajek"),
        (b"digraph g {\n a -> b\n b -> c\n}", "DOT"),
        (b'<?xml version="1.0"?>\n<sbml level="3"/>', "SBML"),
        (b'{\n "nodes": []}', "JSON"),
        (b"<!DOCTYPE html>\n<p>1 2</p>", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_is_named(data, kind, extension, tmp_path):
    (path := tmp_path / f"model{extension}").write_bytes(data)
    with pytest.raises(symgraph.InputError, match=kind):
        symgraph.load(path)


def test_unknown_content_is_not_blamed_on_smv():
    with pytest.raises(
        symgraph.InputError, match=r"<string>:2:1: the content does not tell.*--format"
    ):
        symgraph.loads(
            "\nDear colleague, the model is attached. Have fun with it!\nBest wishes; me."
        )
    with pytest.raises(symgraph.InputError, match="the file is empty"):
        symgraph.loads(" \n")


def test_a_comment_does_not_hide_an_error_of_smv():
    with pytest.raises(symgraph.InputError, match="'y' is not defined"):
        symgraph.loads("/--\nendmodule\n--/\n-- define(`N', 3)\nMODULE main SPEC y")


@pytest.mark.parametrize("extension", ["", ".smv"])
@pytest.mark.parametrize(
    "text",
    [
        "--------\nMODULE main",
        "---- MODULE main ----\n-- lamps\nMODULE main VAR\nVARIABLE : boolean;",
        "MODULE main VAR\nURGENT : boolean;\ndnl : boolean;\nendmodule : boolean;",
        "MODULE clock\nMODULE main VAR\n  tick : clock;",
        "MODULE define(a)\nMODULE main VAR m :\ndefine(TRUE);",
        "#define N\n/*\ndefine(`N', 3)\ndigraph g {\n*/\nMODULE main",
        "#if 0\nproctype user() {}\n#endif\nMODULE main",
    ],
)
def test_an_error_of_smv_is_not_blamed_on_another_language(text, extension, tmp_path):
    (path := tmp_path / f"model{extension}").write_text(f"{text}\nINVARSPEC lmap\n")
    with pytest.raises(symgraph.InputError, match="'lmap' is not defined"):
        symgraph.load(path)


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("m.aag", "aag 1 1 0 1 0\n2\n9\nc\nmodule top(input a);\nendmodule\n", 3),
        ("m.bnet", "targets, factors\nURGENT, dnl\ndnl, URGENT &\n", 3),
        ("m.hoa", "HOA: v1\nStates: x\n/*\ndigraph g {\n*/\n", 2),
        ("m.btor2", "1 sort bitvec 1\n2 input 1\n3 bad\n.model top\n", 3),
    ],
)
def test_nor_is_an_error_of_another_format(name, text, line, tmp_path):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(symgraph.InputError) as caught:
        symgraph.load(path)
    assert caught.value.location.line == line and "not read" not in str(caught.value)


@pytest.mark.parametrize("name", ["URGENT", "dnl", "endmodule", "INPUT(a)", "proctype"])
@pytest.mark.parametrize("separator", ", ")
def test_a_node_may_have_a_name_from_another_language(name, separator, tmp_path):
    (path := tmp_path / "graph.edges").write_text(f"a b\n{name} a\nb c\n".replace(" ", separator))
    assert name in symgraph.load(path).vertices
