PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
TO_RUN := .venv/.to-run
TO_TEST := .venv/.to-test
LOWEST := .venv/lowest
# Node comes as a Python wheel, and goes before any other on the PATH.
NODE := PATH="$(CURDIR)/$(BIN):$$PATH"
CATALOGUE := webapp/translations/vi/LC_MESSAGES/messages
COMPILED := bytecode $(CATALOGUE).mo

.PHONY: run test quick bytecode lint lowest soak bench messages pictures

run: $(TO_RUN) $(CATALOGUE).mo
	$(BIN)/homphieu demo --port $(PORT)

test: lint $(COMPILED)
	$(BIN)/pytest -n 2

# For the inner loop: no linters, browsers, servers, PostgreSQL or whole sales.
quick: $(COMPILED)
	$(BIN)/pytest -n 2 -m 'not slow'

# The tests start many processes. Where Python may not cache bytecode, each would compile the site.
bytecode: $(TO_TEST)
	$(BIN)/python -m compileall -q webapp

lint: $(TO_TEST)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/djlint templates --lint
	$(NODE) node_modules/.bin/eslint static eslint.config.mjs stylelint.config.mjs
	$(NODE) node_modules/.bin/stylelint 'static/*.css'

# The tests, on the lowest version that pyproject.toml allows of each dependency.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet -r $(LOWEST)/pins.txt -e '.[postgres,test]'
	$(LOWEST)/bin/pytest -n 2

soak: $(TO_TEST) $(CATALOGUE).mo
	KILL_ROUNDS=50 $(BIN)/pytest tests/system/test_kill.py
	SALE_SEEDS=40 $(BIN)/pytest -n 2 tests/whole_sale/test_obedient_investors.py

# QUICK=1 takes a tenth of the investors, and LARGE=1 adds ten times as many. ONLY=PART runs one part.
# POSTGRES=1 uses TEST_POSTGRES_URL, and starts a redis-server.
bench: $(TO_TEST) $(CATALOGUE).mo
	$(BIN)/python -m benchmarks $(if $(QUICK),--quick) $(if $(LARGE),--large) \
		$(if $(POSTGRES),--postgres) $(addprefix --only=,$(ONLY))

pictures: $(TO_TEST) $(CATALOGUE).mo
	$(BIN)/python docs/pictures.py

# Bring the Vietnamese catalogue in line with the code; then translate its empty entries.
messages: $(TO_RUN)
	$(BIN)/pybabel extract -F webapp/translations/babel.cfg -k N_ -k Message -k Caution -k Refused \
		-k Plural:1,2 --no-location --sort-output -o .venv/messages.pot .
	$(BIN)/pybabel update -i .venv/messages.pot -d webapp/translations \
		--no-fuzzy-matching --ignore-obsolete --no-wrap

$(CATALOGUE).mo: $(CATALOGUE).po | $(TO_RUN)
	$(BIN)/pybabel -q compile -d webapp/translations

$(TO_RUN): pyproject.toml constraints.txt package-lock.json hatch_build.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

$(TO_TEST): $(TO_RUN)
	$(BIN)/pip install --quiet -c constraints.txt -e '.[postgres,test]'
	$(NODE) npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	touch $@
