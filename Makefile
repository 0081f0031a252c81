# Every target sets up what it needs, so each works alone on a fresh clone.
# ARGS goes to the command behind run, check, test and bench: make test ARGS="-m 'not browser'"

PYTHON ?= python3
BIN := .venv/bin
PIP := -m pip --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest --numprocesses logical --maxprocesses 4 --dist worksteal
INSTALLED := .venv/.installed
RUNNABLE := .venv/.runnable
JS_INSTALLED := node_modules/.installed

.DEFAULT_GOAL := help
.PHONY: help install run check test browser lint format bench wheel pictures reference data pins

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-9s %s\n", $$1, $$2 }' Makefile

install: $(INSTALLED) ## Install Brushline and its tools into .venv, at the tested versions

run: $(RUNNABLE) ## Serve the demos
	$(BIN)/brushline serve $(ARGS)

check: lint ## Run the linters and the quick tests
	$(PYTEST) -m 'not browser and not slow' $(ARGS)

# Without npm there is no axe-core, and its tests are skipped, except in CI.
test: $(INSTALLED) browser $(if $(shell command -v npm),$(JS_INSTALLED)) ## Run the tests, including those in a browser
	$(PYTEST) $(ARGS)

browser: $(INSTALLED) ## Obtain Chromium, unless it is on PATH
	@if command -v chromium >/dev/null; then \
		:; \
	elif [ "$$(id -u)" = 0 ] && grep -qsx 'ID=debian' /etc/os-release; then \
		apt-get update && DEBIAN_FRONTEND=noninteractive \
			apt-get install --yes --no-install-recommends chromium fonts-liberation; \
	elif [ "$$(id -u)" = 0 ]; then \
		$(BIN)/playwright install --with-deps chromium; \
	else \
		$(BIN)/playwright install chromium; \
	fi

lint: $(INSTALLED) $(JS_INSTALLED) ## Check the Python, its types and layers, the scripts and the styles
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	npm run --silent lint

format: $(INSTALLED) ## Format the Python code and apply ruff's safe fixes
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(INSTALLED) ## Run the benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

wheel: $(INSTALLED) browser ## Build the wheel into dist/, install it elsewhere and use it
	rm -f dist/brushline-*.whl
	$(BIN)/python $(PIP) wheel --quiet --no-deps --wheel-dir dist .
	$(BIN)/python .ci/check_wheel.py dist/brushline-*.whl
	PYTHONPATH=$(CURDIR) $(BIN)/python .ci/check_install.py $(CURDIR)/dist/brushline-*.whl

pictures: $(INSTALLED) browser ## Remake the manual's pictures
	$(BIN)/python -m docs.pictures $(ARGS)

reference: $(INSTALLED) ## Rewrite the layout reference and the JSON Schema from the models
	$(BIN)/python -m docs.reference

data: $(INSTALLED) ## Rebuild the demo data from its sources
	$(BIN)/python data/build.py

# A scratch environment keeps whatever was added to .venv by hand out of the pins.
pins: ## Rewrite constraints.txt with the newest versions that pyproject.toml allows
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(PYTHON) -m venv "$$scratch"; \
	"$$scratch/bin/python" $(PIP) install --quiet --no-compile --editable '.[dev]'; \
	echo '# The tested versions. Written by `make pins`.' > "$$scratch/pins"; \
	"$$scratch/bin/python" $(PIP) freeze --exclude-editable >> "$$scratch/pins"; \
	cp "$$scratch/pins" constraints.txt

# Serving needs none of the tools, which are most of the packages.
$(RUNNABLE): EXTRAS := dask,delta,sql
$(INSTALLED): EXTRAS := dev
$(RUNNABLE) $(INSTALLED): pyproject.toml constraints.txt
	@test -x $(BIN)/pip || $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'Brushline needs Python 3.11 or newer. Name one: make PYTHON=python3.11 ...' >&2; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) install --constraint constraints.txt --editable '.[$(EXTRAS)]'
	@touch $@ $(RUNNABLE)

$(JS_INSTALLED): package.json package-lock.json
	@command -v npm >/dev/null || \
		{ echo 'Linting scripts and styles needs npm. Install Node.js 18 or newer.' >&2; exit 1; }
	npm ci --no-audit --no-fund
	@touch $@
