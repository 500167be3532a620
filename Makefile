PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
TEACHER ?= FacebookAI/roberta-base
PIECES ?= sentence-transformers/all-mpnet-base-v2
CACHE ?= build/stages
FILE ?= docs/sample.txt
OUT ?= speech.mp3
BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
TESTERS := pytest hypothesis httpx

.PHONY: serve speak test test-train test-extras test-clients test-browser lint check-deploy check-wheel
.PHONY: models reader evaluate experiments benchmark lock

serve: .venv/runtime
	$(BIN)/phrasebreak serve --host $(HOST) --port $(PORT)

speak: .venv/piper
	$(BIN)/phrasebreak speak $(FILE) --engine piper --out $(OUT) $(ARGS)

test: .venv/dev
	$(BIN)/pytest

test-train: .venv-train/ready
	.venv-train/bin/pytest tests/extras/test_recipe.py

test-extras: .venv-extras/ready
	.venv-extras/bin/pytest tests/extras --ignore tests/extras/test_recipe.py

test-clients: .venv/dev
	$(BIN)/pytest tests/clients

test-browser: .venv/dev
	$(BIN)/pytest -m browser

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-deploy: .venv/dev
	$(BIN)/hadolint Dockerfile
	$(BIN)/kubernetes-validate --strict deploy/kubernetes/*.yaml
	docker-compose --profile replicas --profile speech config --quiet

check-wheel: .venv/dev
	.ci/check-wheel

models: .venv-train/ready
	.venv-train/bin/python -m phrasebreak.training.recipe $(corpora) --more data \
		--teacher $(TEACHER) --pieces $(PIECES) --cache $(CACHE) --out models $(ARGS)

reader: .venv/dev
	$(BIN)/python -m phrasebreak.training.reader $(corpora)

evaluate: .venv/runtime
	$(BIN)/phrasebreak evaluate data/test/everyday.jsonl --model neural
	$(BIN)/phrasebreak evaluate data/test/everyday.jsonl --model neural --bare

experiments: .venv/dev
	$(BIN)/python benchmarks/experiments.py $(corpora) $(or $(TEST_SETS),$(error Set TEST_SETS to the folder of test sets))

benchmark: .venv/dev
	$(BIN)/python benchmarks/serving.py $(or $(SENTENCES),data/test/everyday.jsonl)
	$(if $(CORPORA),$(BIN)/python benchmarks/speed.py $(CORPORA))

lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements/runtime.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements/speech.txt --extra speech -c requirements/runtime.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements/dev.txt --extra dev -c requirements/speech.txt

corpora = $(or $(CORPORA),$(error Set CORPORA to the folder of corpora; see docs/training.md))

.venv/runtime: pyproject.toml requirements/runtime.txt
	@$(PYTHON) requirements/check_platform.py
	$(PYTHON) -m venv .venv
	$(BIN)/python $(PIP) -r requirements/runtime.txt
	$(BIN)/python $(PIP) --no-deps --editable .
	touch $@

.venv/piper: .venv/runtime requirements/speech.txt
	$(BIN)/python $(PIP) -c requirements/speech.txt --editable '.[piper]'
	touch $@

.venv/dev: .venv/runtime requirements/dev.txt
	$(BIN)/python $(PIP) -r requirements/dev.txt
	touch $@

# PyTorch has its own environment: spaCy imports it when it is present, which slows the service's start.
.venv-train/ready: pyproject.toml requirements/runtime.txt
	$(PYTHON) -m venv .venv-train
	.venv-train/bin/python $(PIP) -c requirements/runtime.txt --editable '.[train]' $(TESTERS)
	touch $@

# The frameworks pin their own versions of some locked packages, so the lock does not apply here.
.venv-extras/ready: pyproject.toml
	$(PYTHON) -m venv .venv-extras
	.venv-extras/bin/python $(PIP) --editable '.[align,pipecat,livekit,piper]' $(TESTERS)
	touch $@
