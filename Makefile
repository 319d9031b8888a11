# make        install into .venv and run the bundled study
# make test   install the development tools too, then run every check and test

PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
# uv installs the same pinned packages as pip, several times faster.
INSTALL := $(if $(shell command -v uv),uv pip install --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install)

.PHONY: study install test lint constraints

study: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

install: .venv/installed-dev

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy src
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

# One file for every platform and Python. It keeps the present pins unless UPGRADE=--upgrade.
constraints: .venv/installed-dev
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 $(UPGRADE) \
		--no-annotate --custom-compile-command "make constraints" --quiet --output-file constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("scfsol needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -f $@; exit 1; }

# While these two marks are newer than the lists of packages, make needs no network.
.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable ".[dev]"
	@touch .venv/installed $@
