PYTHON ?= python3
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --prefer-binary
TESTS := -m pytest -q -n auto --maxprocesses 4 --dist loadfile
STUDIES := $(wildcard studies/*/*.toml)

.PHONY: run test lint oldest wheels validate benchmark studies docs gallery setup

run: setup
	$(BIN)/tunrel run studies/sunkoshi-marin/study.toml --out results/sunkoshi-marin/study

test: lint
	$(BIN)/python $(TESTS)

lint: .venv/tools setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests again, on the oldest libraries that pyproject.toml allows. Their wheels need Python 3.11 or 3.12.
oldest: setup
	$(PYTHON) -m venv build/oldest
	$(PYTHON) .ci/oldest > build/oldest/pins.txt
	build/oldest/bin/python $(INSTALL) --constraint build/oldest/pins.txt --editable ".[cluster,pardiso,test]"
	NUMBA_CACHE_DIR=$(CURDIR)/build/oldest/kernels build/oldest/bin/python $(TESTS)

wheels: setup
	$(BIN)/python .ci/wheels

validate: .venv/tools setup
	$(BIN)/pytest -m slow

benchmark: .venv/tools setup
	$(BIN)/python $(INSTALL) --editable ".[benchmark]"
	$(BIN)/python -m tests.benchmarks

# Status 3 is a result: the report says which analysis did not converge.
studies: setup
	@for study in $(STUDIES); do \
		name=$${study#studies/}; \
		$(BIN)/tunrel run $$study --out results/$${name%.toml} || [ $$? -eq 3 ] || exit 1; \
	done

docs: setup
	$(BIN)/python $(INSTALL) --editable ".[docs]"
	$(BIN)/python docs/reference.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/docs
	@echo "Open build/docs/index.html"

gallery: setup
	cd docs/gallery && for script in *.py; do ../../$(BIN)/python $$script || exit 1; done

setup: .venv/installed
	@sh .ci/gmsh-libraries $(BIN)/python

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "tunrel needs Python 3.11 or newer. Name one: make PYTHON=python3.12"; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python $(INSTALL) --editable .
	touch $@

.venv/tools: .venv/installed
	$(BIN)/python $(INSTALL) --editable ".[cluster,pardiso,dev]"
	touch $@
