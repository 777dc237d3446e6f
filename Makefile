PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Without cached bytecode, each import of the CDK takes over ten seconds.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python
COMPILE := $(BIN)/uv pip compile --quiet pyproject.toml --universal --python-version 3.11 --no-header --no-annotate

.PHONY: help setup setup-dev demo test lint bench deploy pins

## Lists these targets.
help:
	@awk '/^## /{about = substr($$0, 4); next} about{printf "make %-10s %s\n", substr($$1, 1, length($$1) - 1), about; about = ""}' Makefile

## The edge client, at .venv/bin/vitaledge, and what a deployment needs. No TensorFlow.
setup: .venv/.setup

## The same, with TensorFlow and the test tools.
setup-dev: .venv/.setup-dev node_modules/.setup

## A day goes through the edge client into a local backend. RECORDING=path replays a file.
demo: setup
	$(BIN)/python -m ops demo $(if $(RECORDING),--recording "$$RECORDING")

## Lint, types and every test. ARGS go to pytest.
test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

## Only lint and types.
lint: setup-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent check

## Speed, size and cost beside the reference design. ARGS="speed sizes" runs only those.
bench: setup-dev
	$(BIN)/python -m benchmarks $(ARGS)

## Deploys to the AWS account of your current credentials.
deploy: setup
	$(BIN)/python -m ops cdk deploy $(ARGS)

## Run after changing a dependency in pyproject.toml. ARGS=--upgrade moves every pin.
pins: $(BIN)/uv
	$(COMPILE) --group cloud --group train --group sagemaker --group test $(ARGS) -o requirements-dev.txt
	$(COMPILE) --group cloud --constraints requirements-dev.txt -o requirements.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vitaledge needs Python 3.11 or newer: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $$(grep '^uv==' requirements.txt)

.venv/.setup: requirements.txt pyproject.toml | $(BIN)/uv
	$(INSTALL) --constraints requirements.txt --compile-bytecode --editable .
	$(BIN)/python -m compileall -q edge_client health_protocol
	$(INSTALL) -r requirements.txt
	@touch $@

.venv/.setup-dev: requirements-dev.txt .venv/.setup
	$(INSTALL) -r requirements-dev.txt
	@touch $@

node_modules/.setup: package.json .venv/.setup
	npm install --silent --no-audit --no-fund
	@touch $@
