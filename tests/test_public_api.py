"""The names, signatures, flags and JSON keys that programs rely on."""

import subprocess
import sys

import symgraph
from tests import interface
from tests.conftest import MODELS, ROOT


def test_type_checkers_see_the_names_that_are_loaded():
    stub = {}
    exec((ROOT / "symgraph/__init__.pyi").read_text(), stub)
    exported = {name for name in stub if not name.startswith("__") or name == "__version__"}
    exported -= {"BaseModel", "STRATEGY_NAMES"}
    assert {name: stub[name] for name in exported} == {
        name: getattr(symgraph, name) for name in symgraph.__all__
    }


def test_checking_smv_imports_no_other_reader_or_analysis():
    code = "import sys, symgraph; symgraph.check(symgraph.load(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, MODELS / "peterson.smv"]).split()
    assert b"symgraph.formats.smv.reader" in loaded
    assert not {b"symgraph.formats.aiger", b"symgraph.analyses.solve"} & {*loaded}


def test_the_interface_is_the_frozen_one():
    frozen = (ROOT / "tests/stored/interface.txt").read_text().splitlines()
    assert list(interface.lines()) == frozen
