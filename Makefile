PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MODEL ?= models/peterson.smv

.PHONY: run test clean

run: $(VENV)/.installed
	@$(BIN)/symgraph check $(MODEL) || test $$? -eq 1  # a counterexample is no error

test: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed

clean:
	rm -rf $(VENV) build *.egg-info .*_cache .hypothesis
