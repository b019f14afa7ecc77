PYTHON ?= python3
BIN := .venv/bin
NEWEST_PYTHON ?= python3.15
NEWEST := .venv-newest
OLDEST := .venv-oldest
# The parts that lean on other packages.
OLDEST_TESTS := $(addprefix tests/,analysis checking cli engines formats report sweeps)
# The parts that lean on Python's syntax trees and objects.
NEWEST_TESTS := $(addprefix tests/,lang player registry released)

.PHONY: run test test-browser test-oldest test-newest soak lint bench results

run: .venv/installed
	$(BIN)/tapesim compare sieves --brief

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

test-browser: .venv/installed-browser
	$(BIN)/oxlint --deny-warnings -c tests/browser/oxlint.json tapesim/player/static
	$(BIN)/pytest -q tests/browser

soak: .venv/installed-dev
	$(BIN)/python -m tools.soak $(SOAK)

test-oldest: $(OLDEST)/installed
	$(OLDEST)/bin/pytest -q -n auto $(OLDEST_TESTS)

test-newest: $(NEWEST)/installed
	$(NEWEST)/bin/tapesim compare sieves --brief
	$(NEWEST)/bin/pytest -q -n auto $(NEWEST_TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python benchmarks/engines.py $(BENCH)

results: .venv/installed
	$(BIN)/python -m tools.stale_runs
	$(BIN)/python -m tools.results_page.sweep
	$(BIN)/python -m tools.calibrate
	$(BIN)/python -m tools.results_page.page
	$(BIN)/python -m tools.figures

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q tapesim algorithms
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q tapesim algorithms
	touch $@ .venv/installed

.venv/installed-browser: .venv/installed-dev
	$(BIN)/python -m pip install --quiet --editable '.[browser]'
	touch $@

$(OLDEST)/installed: pyproject.toml tools/oldest_versions.py
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python tools/oldest_versions.py > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/python -m pip install --quiet -c $(OLDEST)/constraints.txt --editable '.[dev]'
	touch $@

$(NEWEST)/installed: pyproject.toml $(shell command -v $(NEWEST_PYTHON))
	$(NEWEST_PYTHON) -m venv --clear $(NEWEST)
	$(NEWEST)/bin/python -m pip install --quiet --editable '.[dev]'
	touch $@
