PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FACTOR ?= 10
LIMIT ?= 20
MODEL ?= models/peterson.smv

.PHONY: run test test-long bench clean

run: $(VENV)/.installed
	@$(BIN)/symgraph check $(MODEL) || test $$? -eq 1  # a counterexample is no error

test: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto

# The same tests, with FACTOR times as many random cases.
test-long: $(VENV)/.installed-dev
	SYMGRAPH_TEST_FACTOR=$(FACTOR) $(BIN)/pytest -q -n auto

# MODELS names folders or files. Without it, generated families are used.
bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.compare $(MODELS) --limit $(LIMIT)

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
