# Every target sets up what it needs in .venv. PYTHON picks the interpreter (3.11 or later).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-page test-all bench lint format generated

run: $(VENV)/.run  ## serve the dashboard; ARGS="--port 9000" passes options
	$(BIN)/inertia-desk serve $(ARGS)

test: $(VENV)/.dev  ## run the tests; ARGS goes to pytest
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

test-page: $(VENV)/.dev  ## the browser tests that `make test` leaves out, but for the crowd of twenty
	$(BIN)/python -m pytest tests/browser -m exhaustive -k "not twenty_browsers" $(ARGS)

test-all: $(VENV)/.dev  ## also every known optimum with every method, and more random cases
	$(BIN)/python -m pytest -n auto -m "" $(ARGS)

bench: $(VENV)/.dev  ## the figures of docs/reference/performance.md; ARGS=--quick for a short form
	$(BIN)/python -m benchmarks $(ARGS)

lint: $(VENV)/.dev  ## check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

generated: $(VENV)/.dev  ## rewrite the samples and the reference tables in the docs
	$(BIN)/python -m sample_cases.generate
	$(BIN)/python docs/update_case_format.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.run: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.dev: pyproject.toml requirements.txt $(wildcard requirements-*.txt) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ $(VENV)/.run
