PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: help lab test lint bench
.PRECIOUS: $(VENV)/installed-%

help:
	@echo "make lab     open the quick start in JupyterLab (LAB_ARGS go to Jupyter)"
	@echo "make test    run the tests and the notebooks (PYTEST_ARGS go to pytest)"
	@echo "make lint    check style and types"
	@echo "make bench   run the benchmarks"

lab: $(VENV)/installed-app
	$(BIN)/srgm lab $(LAB_ARGS)

# nbval starts its kernel with the `python` on PATH.
test: $(VENV)/installed-test
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m pytest tests notebooks \
		--nbval --nbval-current-env --nbval-sanitize-with notebooks/nbval.cfg $(PYTEST_ARGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "srgm_widgets needs Python 3.11 or later, and $(PYTHON) is: $$($(PYTHON) --version 2>&1)"; \
		echo "Name a newer one, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --disable-pip-version-check --editable ".[$*]"
	@touch $@
