PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: book test refresh benchmarks

book: .venv/installed
	$(BIN)/troutbook build

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env tests notebooks

# Rewrites the committed notebook outputs and data/derived/.
refresh: .venv/installed
	$(BIN)/python -m analysis.compendium.refresh

benchmarks: .venv/installed-test
	for script in benchmarks/*_speed.py; do $(BIN)/python $$script || exit 1; done

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-test: .venv/installed
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test]"
	touch $@
