PYTHON ?= python3
BIN := .venv/bin
STUDIES := $(wildcard studies/*/*.toml)

.PHONY: run test lint validate benchmark studies gallery setup

run: setup
	$(BIN)/tunrel run studies/sunkoshi-marin/study.toml --out results/sunkoshi-marin/study

test: lint
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: setup
	$(BIN)/pytest -m slow

benchmark: setup
	$(BIN)/python -m pip install --quiet --editable ".[benchmark]"
	$(BIN)/python -m tests.benchmarks

# Status 3 is a result: the report says which analysis did not converge.
studies: setup
	@for study in $(STUDIES); do \
		name=$${study#studies/}; \
		$(BIN)/tunrel run $$study --out results/$${name%.toml} || [ $$? -eq 3 ] || exit 1; \
	done

gallery: setup
	cd docs/gallery && for script in *.py; do ../../$(BIN)/python $$script || exit 1; done

setup: .venv/installed
	@sh .ci/gmsh-libraries $(BIN)/python

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "tunrel needs Python 3.11 or newer. Name one: make PYTHON=python3.12"; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[cluster,pardiso,dev]"
	touch $@
