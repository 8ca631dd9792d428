# Needs Python 3.11 or later, pip and a C++ compiler. All else is installed into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

# One build folder serves the editable install and the wheel, so the kernel is compiled once.
BUILD := --no-build-isolation --config-settings=build-dir=build/kernel
KERNEL := CMakeLists.txt $(shell find kernel nearby steiner -name '*.[ch]pp')

.PHONY: example test lint wheel clean

example: $(VENV)/installed
	"$(BIN)/matroid-parity" solve examples/problem.json --certificate build/proof.json
	"$(BIN)/matroid-parity" verify examples/problem.json build/proof.json

test: $(VENV)/installed $(VENV)/extra-test
	"$(BIN)/pytest" -q -n auto --maxprocesses 8 --dist worksteal

lint: $(VENV)/installed $(VENV)/extra-dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/clang-format" --dry-run --Werror $(filter %pp,$(KERNEL))

wheel: $(VENV)/installed
	"$(BIN)/pip" wheel -q $(BUILD) --no-deps --wheel-dir dist .

clean:
	rm -rf build dist $(VENV)/installed

$(VENV)/created:
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/python" -m pip install -q --upgrade pip scikit-build-core nanobind cmake ninja
	touch $@

$(VENV)/installed: $(VENV)/created pyproject.toml $(KERNEL)
	"$(BIN)/pip" install -q --no-compile $(BUILD) --editable .
	touch $@

$(VENV)/extra-%: $(VENV)/created pyproject.toml
	"$(BIN)/pip" install -q --no-compile $(BUILD) --editable '.[$*]'
	touch $@
