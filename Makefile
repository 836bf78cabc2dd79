PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGE_FOLDERS := examples export ingest model ontology schemas server shapes sparql store transfers
LINKS := build/links
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# Tests and benchmarks start many processes, and each would otherwise compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint format generate bench install

demo: $(VENV)/installed
	$(BIN)/fondsgraph demo $(ARGS)

# With one order of sets, a run that passes here passes in CI too.
test: export PYTHONHASHSEED ?= 1
test: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pytest -n auto --dist loadfile $(ARGS)

# mypy and the layer check do not follow an editable install, so they read the package as links.
lint: install
	@rm -rf $(LINKS) && mkdir -p $(LINKS)/fondsgraph
	@ln -s $(abspath $(wildcard app/*) $(PACKAGE_FOLDERS)) $(LINKS)/fondsgraph
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=$(LINKS) $(BIN)/lint-imports --no-cache

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

generate: install
	$(BIN)/python -m tools.generate

bench: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m benchmarks $(ARGS)

install: $(VENV)/installed $(VENV)/dev-tools

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("fondsgraph needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(PIP_INSTALL) --upgrade pip

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP_INSTALL) --editable .
	@touch $@

$(VENV)/dev-tools: pyproject.toml constraints.txt | $(VENV)/installed
	$(PIP_INSTALL) --group dev
	@touch $@
