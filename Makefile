PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
READY := .venv/.ready
CATALOGUE := webapp/translations/vi/LC_MESSAGES/messages

.PHONY: run test lint soak bench messages

run: $(READY) $(CATALOGUE).mo
	$(BIN)/homphieu demo --port $(PORT)

test: lint $(CATALOGUE).mo
	$(BIN)/pytest -n 2

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

soak: $(READY) $(CATALOGUE).mo
	KILL_ROUNDS=50 $(BIN)/pytest tests/system/test_kill.py

# `make bench QUICK=1` is the smaller run.
bench: $(READY) $(CATALOGUE).mo
	$(BIN)/python -m benchmarks $(if $(QUICK),--quick)

# Bring the Vietnamese catalogue in line with the code; then translate its empty entries.
messages: $(READY)
	$(BIN)/pybabel extract -F webapp/translations/babel.cfg -k N_ -k Message -k Refused \
		--no-location --sort-output -o .venv/messages.pot .
	$(BIN)/pybabel update -i .venv/messages.pot -d webapp/translations \
		--no-fuzzy-matching --ignore-obsolete --no-wrap

$(CATALOGUE).mo: $(CATALOGUE).po | $(READY)
	$(BIN)/pybabel -q compile -d webapp/translations

$(READY): pyproject.toml constraints.txt package-lock.json hatch_build.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[postgres,test]'
	touch $@
