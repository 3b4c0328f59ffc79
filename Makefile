PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find engine rules -type d -name __pycache__ -prune -o -type f -print)

# Tests and benchmarks start the command hundreds of times, and must not compile it each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-slow lint bench bench-full clean

run: .venv/runnable
	$(BIN)/strictum derive '.; .; x : A ->1 A ->1 B, y : A |- (x y^1) y^1 : B'
	$(BIN)/strictum query -s lambda '|- Not(lam (\x. app (E x^0) x)) => ?N : exp'

test: .venv/installed
	$(BIN)/pytest -n auto --dist worksteal -m 'not slow'

test-slow: .venv/installed
	$(BIN)/pytest -n auto --dist worksteal -m slow

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p strictum
	$(BIN)/lint-imports

bench: .venv/runnable
	$(BIN)/python -m benchmarks $(WORKLOAD)

bench-full: .venv/plotting
	$(BIN)/python -m benchmarks --full --output docs/performance

clean:
	rm -rf .venv build dist *.egg-info

# A strict editable install is a tree of links, which mypy can follow. It is
# remade when a source changes, since only that picks up a new file.
.venv/runnable: EXTRAS :=
.venv/installed: EXTRAS := [dev]
.venv/runnable .venv/installed: pyproject.toml $(SOURCES)
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.$(EXTRAS)' --config-settings editable_mode=strict
	touch $@

.venv/plotting: .venv/installed
	$(BIN)/pip install --quiet matplotlib
	touch $@
