PYTHON ?= python3
FACTOR ?= 10
LIMIT ?= 20
export VENV ?= .venv

.PHONY: run test test-long bench clean

run:
	@$(PYTHON) tasks.py run $(MODEL)

test:
	$(PYTHON) tasks.py test

# The same tests, with FACTOR times as many random cases.
test-long:
	SYMGRAPH_TEST_FACTOR=$(FACTOR) $(PYTHON) tasks.py test

# MODELS names folders or files. Without it, generated families are used.
bench:
	$(PYTHON) tasks.py bench $(MODELS) --limit $(LIMIT)

clean:
	rm -rf $(VENV) build *.egg-info .*_cache .hypothesis
