# Each target sets up .venv by itself. Only Python 3.11 or newer is needed.
PYTHON ?= python3
BIN := .venv/bin
UV := UV_COMPILE_BYTECODE=1 $(BIN)/uv pip install --quiet --python $(BIN)/python --constraints constraints.txt
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
# The planning step, the papers, the public API, and the manual, whose examples also plan and approve.
QUICK := $(addprefix tests/,forecast planning settings simulation released test_docs.py test_reference_cases.py)

.PHONY: demo quick test test-odoo lint docs bench

demo: .venv/.product
	$(BIN)/replen demo

quick: .venv/.tools
	$(PYTEST) --quick $(QUICK) $(ARGS)

test: .venv/.tools
	$(PYTEST) $(ARGS)

# Not in CI, since Debian's package of Odoo can change at any time. ARGS=--record rewrites the replies that CI uses.
test-odoo: .venv/.tools .odoo/.fetched
	@$(BIN)/pytest tests/odoo $(ARGS)

.odoo/.fetched: tests/odoo/fetch.sh tests/odoo/requirements.txt | .venv/.tools
	tests/odoo/fetch.sh .odoo
	@touch $@

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.tools
	$(BIN)/mkdocs build --strict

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
