# Every target first installs the project into .venv, and compiles what has changed.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
PACKAGING := pyproject.toml setup.py
CYTHON := $(wildcard spacy_disco/*/*.pyx spacy_disco/*/*.pxd)
HEADERS := $(wildcard spacy_disco/*/*.hpp)

.PHONY: demo test lint install

# VARS goes to the project, as in: make demo VARS="--vars.lang nl"
demo: install
	$(BIN)/spacy project run train . $(VARS)
	$(BIN)/spacy project run demo . $(VARS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/cython-lint $(CYTHON)
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(INSTALLED)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# pip compiles every module; build_ext compiles only those that are out of date.
$(INSTALLED): $(PACKAGING) $(CYTHON) $(HEADERS) | $(BIN)/pip
	$(if $(filter $(PACKAGING),$?),\
	$(BIN)/python -m pip install --quiet --editable ".[dev]",\
	$(BIN)/python setup.py --quiet build_ext --inplace)
	touch $@
