PYTHON ?= python3
VENV ?= .venv
LOWEST_VENV ?= .venv-lowest
COURSE_VENV ?= .venv-course
BIN := $(VENV)/bin
BUNDLE_HASH := labextension/sources.sha256
WORKERS ?= 2
PACKAGES := import sysconfig; print(sysconfig.get_path("purelib"))

# nbval starts its kernel with the `python` on PATH. The workers fill the cores, so BLAS gets one thread.
# Dozens of servers and kernels import the package, so its bytecode is kept.
# glibc is told to keep the memory of numpy's temporaries, since mapping it afresh can take a fifth of the time.
PYTEST = PATH="$(abspath $(BIN)):$$PATH" OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
	MALLOC_TRIM_THRESHOLD_=500000000 MALLOC_MMAP_THRESHOLD_=32000000 \
	$(BIN)/python -m pytest -n $(WORKERS) --dist loadgroup --no-loadscope-reorder

# The course's environment borrows Lab and its widgets, so Jupyter is told where their files are.
COURSE_PYTHON = JUPYTER_PATH="$(abspath $(VENV))/share/jupyter" JUPYTERLAB_DIR="$(abspath $(VENV))/share/jupyter/lab" \
	OPENBLAS_NUM_THREADS=1 $(COURSE_VENV)/bin/python

.PHONY: help lab test quick lowest lint docs pictures marking slides bench bundle check-bundle
.PRECIOUS: $(VENV)/installed-%

help:
	@echo "make lab           open the quick start in JupyterLab (LAB_ARGS go to Jupyter)"
	@echo "make test          run the tests and the notebooks (PYTEST_ARGS go to pytest; WORKERS=0 for one process)"
	@echo "make quick         the same without the browser, the notebooks and the tests marked slow"
	@echo "make lowest        the quick tests, with the lowest versions that pyproject.toml allows (needs Python 3.11)"
	@echo "make lint          check the style, the types and the layers of the Python code"
	@echo "make docs          build the manual as a site, in build/site"
	@echo "make pictures      take the manual's pictures again, from the real pages (GUIDES picks some)"
	@echo "make marking       test the assignment with nbgrader"
	@echo "make slides        present the lessons' slides in a browser, and test them"
	@echo "make bench         run the benchmarks"
	@echo "make bundle        rebuild labextension/ from frontend/ (needs Node)"
	@echo "make check-bundle  check the TypeScript, and that labextension/ is up to date (needs Node)"

# A copy is opened, so that running and saving it leaves the checkout clean.
lab: $(VENV)/installed-app
	$(BIN)/srgm tutorials srgm-tutorials
	$(BIN)/srgm lab srgm-tutorials/00-quick-start.ipynb $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_ARGS)

test: $(VENV)/installed-test
	@$(BIN)/python tests/browser/executable.py
	$(PYTEST) tests notebooks --nbval --nbval-current-env --nbval-sanitize-with notebooks/nbval.cfg $(PYTEST_ARGS)

quick: $(VENV)/installed-test
	$(PYTEST) tests -m "not slow" $(PYTEST_ARGS)

# In an environment of its own. Some of those versions have no wheel for a newer Python.
lowest:
	mkdir -p $(LOWEST_VENV)
	$(PYTHON) .ci/lowest.py > $(LOWEST_VENV)/lowest.txt
	$(MAKE) quick VENV=$(LOWEST_VENV) PIP_ARGS="--constraint $(LOWEST_VENV)/lowest.txt"

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(COURSE_VENV)/installed
	$(COURSE_VENV)/bin/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/doctrees . build/site
	@echo "Open build/site/index.html"

marking: $(COURSE_VENV)/installed
	PATH="$(abspath $(COURSE_VENV)/bin):$$PATH" $(COURSE_VENV)/bin/python -m pytest tests/course/test_marking.py

slides: $(COURSE_VENV)/installed
	@$(BIN)/python tests/browser/executable.py
	$(COURSE_PYTHON) -m pytest tests/browser/test_slides.py $(PYTEST_ARGS)

pictures: $(COURSE_VENV)/installed
	@$(BIN)/python tests/browser/executable.py
	$(COURSE_PYTHON) -m docs.pictures.take $(GUIDES)

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks

bundle: frontend/node_modules/.package-lock.json
	rm -rf frontend/lib
	npm --prefix frontend run build
	$(PYTHON) frontend/source_hash.py > $(BUNDLE_HASH)

check-bundle: frontend/node_modules/.package-lock.json
	npm --prefix frontend run check
	@$(PYTHON) frontend/source_hash.py | cmp -s - $(BUNDLE_HASH) || { \
		echo "labextension/ is older than frontend/. Run 'make bundle', and commit the result." >&2; exit 1; }

frontend/node_modules/.package-lock.json: frontend/package.json frontend/package-lock.json
	npm --prefix frontend ci --ignore-scripts --no-audit --no-fund

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "srgm_widgets needs Python 3.11 or later, and $(PYTHON) is: $$($(PYTHON) --version 2>&1)"; \
		echo "Name a newer one, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv $(VENV)

# Even an editable install copies the bundle, so a new bundle needs a new install.
$(VENV)/installed-%: pyproject.toml $(BUNDLE_HASH) | $(BIN)/pip
	@echo "Installing into $(VENV). The first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_ARGS) --editable ".[$*]"
	@touch $@

# nbgrader and jupyterlab-deck add menus to any Lab beside them, so they get an environment of their own.
# It borrows the tests' packages.
$(COURSE_VENV)/installed: $(VENV)/installed-test
	$(BIN)/python -m venv $(COURSE_VENV)
	$(BIN)/python -c '$(PACKAGES)' > "$$($(COURSE_VENV)/bin/python -c '$(PACKAGES)')/borrowed.pth"
	$(COURSE_VENV)/bin/python -m pip install --quiet --disable-pip-version-check $(PIP_ARGS) --editable ".[course,slides]"
	@touch $@
