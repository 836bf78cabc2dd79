PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGE_FOLDERS := app examples export ingest model ontology schemas server shapes store
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint format generate bench install always

demo: $(VENV)/installed
	$(BIN)/fondsgraph demo $(ARGS)

test: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pytest -n auto --dist loadfile $(ARGS)

# In a strict editable install, mypy finds the package where it is linked together.
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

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

# A strict editable install links each file, so it is made again when one is added or removed.
$(VENV)/files: always | $(BIN)/python
	@find $(PACKAGE_FOLDERS) -type f ! -name '*.pyc' | sort > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(VENV)/installed: pyproject.toml constraints.txt $(VENV)/files
	$(PIP_INSTALL) --editable . --config-settings editable_mode=strict
	@touch $@

$(VENV)/dev-tools: pyproject.toml constraints.txt | $(VENV)/installed
	$(PIP_INSTALL) --group dev
	@touch $@
