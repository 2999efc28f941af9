# Each target sets up .venv by itself. Only Python 3.11 or newer is needed.
PYTHON ?= python3
BIN := .venv/bin
UV := UV_COMPILE_BYTECODE=1 $(BIN)/uv pip install --quiet --python $(BIN)/python --constraints constraints.txt

.PHONY: demo test lint bench

demo: .venv/.product
	$(BIN)/replen demo

test: .venv/.tools
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.tools .venv-peers/.peers
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

.venv/.product: $(BIN)/uv pyproject.toml constraints.txt
	$(UV) --editable .
	@touch $@

.venv/.tools: .venv/.product
	$(UV) --editable '.[dev]'
	@touch $@

.venv-peers/.peers: $(BIN)/uv benchmarks/peers/requirements.txt
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-peers
	$(BIN)/uv pip install --quiet --python .venv-peers/bin/python --requirements benchmarks/peers/requirements.txt
	@touch $@
