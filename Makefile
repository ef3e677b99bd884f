PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
# Idle threads of linear algebra spin, and would take the other test process's core.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder
STAGE ?= build/lint

.PHONY: run test test-all lint format docs tutorial clean

run: $(VENV)/.installed  ## Build the database from the bundled papers
	$(BIN)/ildb refresh

test: $(VENV)/.installed
	$(PYTEST) -m "not slow"

test-all: $(VENV)/.installed  ## With the slowest tests too
	$(PYTEST)

# mypy and import-linter do not follow package-dir, so they read a copy in the installed layout.
lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(STAGE)/ildb && mkdir -p $(STAGE)
	cp -Rp ildb $(STAGE)/ && cp -Rp flows raw schemas $(STAGE)/ildb/
	cd $(STAGE) && $(BIN)/mypy --config-file $(CURDIR)/pyproject.toml -p ildb
	cd $(STAGE) && $(BIN)/lint-imports --no-cache --config $(CURDIR)/pyproject.toml

format: $(VENV)/.installed
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

docs: $(VENV)/.installed  ## Regenerate the data dictionary, the command reference and the validation page
	$(BIN)/python scripts/generate_docs.py

tutorial: $(VENV)/.installed  ## Run the tutorial's commands, and write their output into it
	$(BIN)/python scripts/run_tutorial.py

clean:
	rm -rf $(VENV) build dist *.egg-info

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dask,dev]"
	$(BIN)/python -m compileall -q ildb flows raw schemas
	touch $@
