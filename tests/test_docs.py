"""The manual's examples run, and show what they say."""

import re
import shlex
import shutil

import pytest

from .conftest import MODELS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    found = [(page, block) for page in PAGES for block in pattern.findall(page.read_text())]
    return [pytest.param(block, id=f"{page.stem}-{k}") for k, (page, block) in enumerate(found)]


@pytest.fixture(autouse=True)
def beside_the_models(tmp_path, monkeypatch):
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples(code):
    scope = {}
    exec(code, scope)
    assert "symgraph" in scope


@pytest.mark.parametrize("script", [b for b in blocks("sh") if b.values[0].startswith("symgraph")])
def test_commands_reach_a_verdict(script, symgraph_cli):
    for line in script.splitlines():
        assert symgraph_cli(*shlex.split(line, comments=True)[1:]).status in (0, 1), line


def test_the_readmes_counterexample(symgraph_cli):
    shown = blocks("console")[0].values[0].partition("\n")[2]
    assert symgraph_cli("check", "models/broken_lock.smv").out.strip() == shown.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
