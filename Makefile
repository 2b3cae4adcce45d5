PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo docs test lint wheel-check

demo: $(VENV)/.product
	$(BIN)/graphstates ancillas example:rhine --part Duisburg,Essen,Bochum,Dortmund,Hagen --rest --whole -o split.json
	$(BIN)/graphstates plan split.json example:rhine --hardware near-term --memories 8 -o plan

test: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto

docs: $(VENV)/.dev
	$(BIN)/python -m docs.tools.site

wheel-check: $(VENV)/.dev
	$(BIN)/python -m tests.installed_wheel

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/.product
