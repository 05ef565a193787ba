PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# The workers fill the cores, so NumPy's own threads would only compete with them.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal
# Many tests start the command, which would compile all of its modules each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-slow test-postgres lint bench bench-workers scorecard screenshots

demo: .venv/installed
	$(BIN)/assetapp demo --port $(PORT)

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-all: test test-slow test-postgres

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

test-postgres: .venv/installed-dev
	$(PYTEST) --postgres

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m benchmarks.speed $(PUMPS)

bench-workers: .venv/installed-dev
	$(BIN)/python -m benchmarks.workers $(PUMPS)

scorecard: .venv/installed
	$(BIN)/python -m benchmarks.scorecard "$(or $(DATA),$(error Say where the data sets are: make scorecard DATA=folder))"

screenshots: .venv/installed-dev
	$(BIN)/python scripts/screenshots.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("assetapp needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[network]'
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,network,postgres]'
	touch $@ .venv/installed
