PYTHON ?= python3
VENV ?= .venv
OUT ?= tables_out
BIN = $(VENV)/bin

.PHONY: tables test test-slow lint docs sweep bench clean

# The tables that no paper has.
durbin-watson-bounds = dw --N 6:40,45:100:5,150,200 --k 1:20 --alpha 0.05,0.025,0.01
koopmans-points = koopmans --N 3:100,150,200,500,1000 --alpha 0.05,0.025,0.01
phases-critical = phases --critical 6:100,150,200,500,1000,inf
in_three_formats = for format in csv md tex; do $(BIN)/sigtables $($(1)) -o $(OUT)/$(1).$$format || exit; done

tables: $(VENV)/.installed
	$(BIN)/sigtables check
	$(BIN)/sigtables paper --all -o $(OUT)
	$(call in_three_formats,durbin-watson-bounds)
	$(call in_three_formats,koopmans-points)
	$(call in_three_formats,phases-critical)

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -q -n auto -m "not slow"

test-slow: $(VENV)/.installed-test
	$(BIN)/python -m pytest -q -n auto -m slow

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-test
	$(BIN)/python -m tests.manual

sweep: $(VENV)/.installed
	$(BIN)/python -m tests.sweep

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
