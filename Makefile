PYTHON ?= python3
OLD_PYTHON ?= $(PYTHON)
VENV := .venv
BIN := $(VENV)/bin
INSTALL := -m pip install --quiet --no-compile
export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(abspath $(BIN)/python)
# Cargo would look for make's job server, which is not passed on.
unexport MAKEFLAGS MFLAGS
# Modules are compiled when they are first used, which is quicker than compiling all.
unexport PYTHONDONTWRITEBYTECODE

# Linking with zig gives a wheel for an old glibc on any Linux.
PORTABLE := $(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux2014)

# The dependency groups of all goals are installed in one step, so that parallel jobs never run two pips.
GOALS := $(MAKECMDGOALS:test-oldest=dist)
NEEDS := $(sort build $(if $(filter-out demo build clean dist,$(GOALS)),checks) $(filter bench dist,$(GOALS)))
READY := $(VENV)/ready-$(subst $() ,-,$(NEEDS))

# rustfmt does not follow the modules that a macro declares.
ENGINES := $(wildcard rust/core/src/engines/*/mod.rs)

.PHONY: demo build test test-rust test-python test-oldest test-aarch64 test-windows
.PHONY: soak lint lint-rust lint-python format bench dist clean

demo: build
	$(BIN)/cyclesieve cycles examples/transfers.csv --directed
	$(BIN)/python examples/karate.py

build: $(READY)
	PIP_QUIET=1 $(BIN)/maturin develop --release --quiet

test: test-python test-rust

# With several jobs, the release build goes first, since the Python tests wait for it.
test-rust:
	nice cargo test --quiet --locked --lib --package cyclesieve-core

test-python: build
	$(BIN)/pytest -q -n auto

soak: build
	$(BIN)/python tests/soak.py $(if $(MINUTES),--minutes $(MINUTES)) $(if $(SEED),--seed $(SEED))

# Tests the wheel, in an environment of its own. The pins need an OLD_PYTHON of 3.10 or 3.11.
test-oldest: dist
	$(OLD_PYTHON) -m venv --clear target/oldest
	$(BIN)/python -m pip --python target/oldest install --quiet --group oldest dist/*.whl
	target/oldest/bin/python -m pytest -q -n auto -W ignore::DeprecationWarning tests

# Each fetches its compiler, Python and libraries into target/.
test-aarch64 test-windows: test-%:
	tests/platforms/$*.sh $(ARGS)

lint: lint-rust lint-python

lint-rust: $(READY)
	cargo fmt --all --check -- $(ENGINES)
	nice cargo clippy --quiet --locked --workspace --all-targets -- -D warnings

lint-python: build
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml cyclesieve._core

format: $(READY)
	cargo fmt --all -- $(ENGINES)
	$(BIN)/ruff format
	$(BIN)/ruff check --fix

bench: build
	$(BIN)/python benches/run.py $(ARGS)

# The wheel is built from the sdist, which shows that the sdist is whole.
dist: $(READY)
	rm -rf dist
	PATH="$(abspath $(BIN)):$$PATH" maturin build --release --strip --sdist --out dist $(PORTABLE)

clean:
	rm -rf $(VENV) target dist python/cyclesieve/_core.*.so

# Dependency groups need pip 25.1.
$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python $(INSTALL) "pip>=25.1"
	$(BIN)/python $(INSTALL) $(addprefix --group ,$(NEEDS))
	touch $@
