# `make demo` and `make test` need only Python 3.11 or later. They install the rest.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: demo test lowest lint gfortran clean

demo: .venv/product gfortran
	@examples/demo

test: .venv/tools gfortran
	"$(BIN)/pytest" -n auto $(PYTEST_FLAGS)

lowest: gfortran
	.ci/lowest $(PYTEST_FLAGS)

lint: .venv/tools
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	.ci/types

gfortran:
	@.ci/gfortran

clean:
	rm -rf .venv build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
	    echo "Factran needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12" >&2; \
	    exit 2; }
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | .venv/bin/pip
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/tools: pyproject.toml | .venv/bin/pip
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/product
