PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: demo build test lint format bench clean

demo: build
	$(BIN)/cyclesieve cycles examples/transfers.csv --directed
	$(BIN)/python examples/karate.py

build: $(VENV)/ready
	PIP_QUIET=1 $(BIN)/maturin develop --release --quiet

test: build
	cargo test --locked --package cyclesieve-core
	$(BIN)/pytest -q -n auto

lint: build
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml cyclesieve._core

format: $(VENV)/ready
	cargo fmt --all
	$(BIN)/ruff format
	$(BIN)/ruff check --fix

bench: build
	$(BIN)/python benches/run.py $(ARGS)

clean:
	rm -rf $(VENV) target dist python/cyclesieve/_core.*.so

# Dependency groups need pip 25.1.
$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --group dev
	touch $@
