# Every target first installs the project into .venv, and compiles what has changed.
PYTHON ?= python3
TORCH ?= torch
BIN := .venv/bin
PACKAGING := pyproject.toml setup.py
CYTHON := $(shell find spacy_disco -name '*.pyx' -o -name '*.pxd')
HEADERS := $(shell find spacy_disco -name '*.hpp')

.PHONY: demo test test-transformers test-lowest test-ray test-kernels test-arm lint docs sanitize fuzz install tools

# VARS goes to the project, as in: make demo VARS="--vars.lang nl"
demo: install
	$(BIN)/spacy project run train . $(VARS)
	$(BIN)/spacy project run demo . $(VARS)

test: tools
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# spaCy imports PyTorch in every process if it is installed, which would slow down all other tests.
# So it goes in a folder of its own. Only the test of a listener needs spacy-transformers.
test-transformers: .venv/transformers
	PYTHONPATH=.venv/transformers $(BIN)/pytest -k transformer tests/pipeline/training tests/released

.venv/transformers: | .venv/tools
	$(BIN)/python -m pip install --quiet --no-compile --target $@.new $(TORCH) transformers spacy-alignments
	$(BIN)/python -m pip install --quiet --no-deps --target $@.new spacy-transformers
	mv $@.new $@

test-ray: tools
	$(BIN)/python -m pip install --quiet "ray>=2.40"
	$(BIN)/pytest -m ray tests/cli/test_parse_many.py

# The tests on the oldest version of each dependency that pyproject.toml allows. The project's own
# installation is copied, which spares compiling it again.
LOWEST := build/lowest
TEST_TOOLS := pip build conllu httpx hypothesis nltk playwright pyparsing pytest pytest-xdist treetools
test-lowest: tools
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --extra web pyproject.toml -o $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) -r $(LOWEST)/pins.txt $(TEST_TOOLS)
	-tests/install_pipelines.sh $(LOWEST)/bin/python
	cp -r .venv/lib/*/site-packages/*spacy_disco* $(LOWEST)/lib/*/site-packages
	sed '1s|.*|#!$(CURDIR)/$(LOWEST)/bin/python|' $(BIN)/spacy-disco > $(LOWEST)/bin/spacy-disco
	chmod +x $(LOWEST)/bin/spacy-disco
	$(LOWEST)/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(TESTS)

# The network's kernels by themselves, for each instruction set of this processor.
KERNEL_TEST := -std=c++17 -O2 -Wall -Wextra -Ispacy_disco/scorers/network/native tests/scorers/network/test_kernels.cpp
test-kernels:
	mkdir -p build
	$(CXX) $(KERNEL_TEST) $(CXXFLAGS) -o build/test-kernels
	build/test-kernels

# The same for ARM. Needs Debian's g++-aarch64-linux-gnu and qemu-user.
test-arm:
	mkdir -p build
	aarch64-linux-gnu-g++ $(KERNEL_TEST) -static -o build/test-arm
	qemu-aarch64 build/test-arm

# cython-lint looks for pycodestyle on the PATH.
lint: export PATH := $(CURDIR)/$(BIN):$(PATH)
lint: tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/cython-lint $(CYTHON)
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: tools
	$(BIN)/mkdocs build

# The engine's tests under AddressSanitizer and UBSan, in a copy with modules of its own. Needs gcc.
SANITIZERS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS
sanitize: tools
	mkdir -p build/sanitized
	tar -c --exclude '*.so' spacy_disco tests $(PACKAGING) README.md LICENSE | tar -xC build/sanitized
	cd build/sanitized && SPACY_DISCO_FLAGS="$(SANITIZERS)" ../../$(BIN)/python setup.py -q build_ext -i
	cd build/sanitized && ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	../../$(BIN)/python -m pytest -s tests/grammars tests/parsing tests/scorers tests/trees tests/treebanks/formats

# Damaged treebanks and models, as in: make fuzz SECONDS=600 SEED=1
fuzz: tools
	$(BIN)/python tests/fuzz.py $(or $(SECONDS),60) $(or $(SEED),0)

install: .venv/compiled
tools: .venv/tools

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# pip compiles every module; build_ext compiles only those that are out of date.
.venv/installed: $(PACKAGING) | $(BIN)/pip
	@echo "Installing the compiler's tools into .venv ..."
	@$(BIN)/python -m pip install --quiet "setuptools>=77" "Cython>=3.1"
	@echo "Installing spaCy and compiling the parser. This takes a minute or two, once ..."
	@$(BIN)/python -m pip install --quiet --no-build-isolation --editable .
	@touch $@ .venv/compiled

.venv/compiled: $(CYTHON) $(HEADERS) | .venv/installed
	@[ -z "$$(find $^ -newer $@)" ] || $(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

# The extra `dev`, without compiling the project once more.
LIST_TOOLS := from importlib.metadata import requires; \
print(*(r.partition(';')[0].replace(' ', '') for r in requires('spacy-disco') if r.endswith('\"dev\"')))
TOOLS = $$($(BIN)/python -c "$(LIST_TOOLS)")
.venv/tools: pyproject.toml | .venv/compiled
	@echo "Installing the linters and the test tools ..."
	@$(BIN)/python -m pip install --quiet $(TOOLS)
	@tests/install_pipelines.sh $(BIN)/python || echo "The tests that need it will be skipped."
	@touch $@
