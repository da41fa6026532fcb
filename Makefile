# Every target does its own set-up: uv if it is absent, .venv from the lock file, and Pango.
UV := $(or $(shell command -v uv 2>/dev/null),.tools/bin/uv)
BIN := .venv/bin

.PHONY: demo test lint setup

demo: setup
	$(BIN)/earnotch demo demo

test: setup
	$(BIN)/pytest -n auto --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: | $(UV)
	@$(UV) sync --frozen --all-extras --quiet
	@sh scripts/ensure-pango.sh $(BIN)/python

.tools/bin/uv:
	python3 -m pip install --quiet --target .tools uv || (python3 -m venv .tools && .tools/bin/pip install --quiet uv)
