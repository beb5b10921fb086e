# Every target first installs the project into .venv, and compiles what has changed.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
PACKAGING := pyproject.toml setup.py
CYTHON := $(wildcard spacy_disco/*/*.pyx spacy_disco/*/*.pxd)
HEADERS := $(wildcard spacy_disco/*/*.hpp)

.PHONY: demo test test-ray lint sanitize fuzz install

# VARS goes to the project, as in: make demo VARS="--vars.lang nl"
demo: install
	$(BIN)/spacy project run train . $(VARS)
	$(BIN)/spacy project run demo . $(VARS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-ray: install
	$(BIN)/python -m pip install --quiet "ray>=2.40"
	$(BIN)/pytest -m ray tests/cli/test_parse_many.py

# cython-lint looks for pycodestyle on the PATH.
lint: export PATH := $(CURDIR)/$(BIN):$(PATH)
lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/cython-lint $(CYTHON)
	$(BIN)/mypy
	$(BIN)/lint-imports

# The engine's tests under AddressSanitizer and UBSan, in a copy with modules of its own. Needs gcc.
SANITIZERS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS
sanitize: install
	mkdir -p build/sanitized
	tar -c --exclude '*.so' spacy_disco tests $(PACKAGING) README.md LICENSE | tar -xC build/sanitized
	cd build/sanitized && SPACY_DISCO_FLAGS="$(SANITIZERS)" ../../$(BIN)/python setup.py -q build_ext -i
	cd build/sanitized && ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	../../$(BIN)/python -m pytest -s tests/grammars tests/parsing tests/neural

# Damaged treebanks and models, as in: make fuzz SECONDS=600 SEED=1
fuzz: install
	$(BIN)/python tests/fuzz.py $(or $(SECONDS),60) $(or $(SEED),0)

install: $(INSTALLED)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# pip compiles every module; build_ext compiles only those that are out of date.
$(INSTALLED): $(PACKAGING) $(CYTHON) $(HEADERS) | $(BIN)/pip
	$(if $(filter $(PACKAGING),$?),\
	$(BIN)/python -m pip install --quiet --editable ".[dev]",\
	$(BIN)/python setup.py --quiet build_ext --inplace)
	touch $@
