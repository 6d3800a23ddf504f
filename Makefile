# Each target does the set-up that it needs: system packages on Debian and Ubuntu, then .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-slow portability lowest lint docs bench pictures system-render system-test system-portability system-bench

demo: system-render $(VENV)/.has-package
	$(BIN)/wgpu-shading demo -o demo.png

test: system-test $(VENV)/.has-test
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

test-slow: system-test $(VENV)/.has-test
	$(BIN)/python -m pytest -n 2 --dist worksteal -m slow

portability: system-test system-portability $(VENV)/.has-browser-test
	sh tools/portability.sh $(BIN)

lowest: system-test $(VENV)/.has-lowest
	sh tools/lowest_versions.sh $(BIN)

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.has-docs
	$(BIN)/python -m mkdocs build

bench: system-bench $(VENV)/.has-bench
	$(BIN)/python benchmarks/compare.py

pictures: system-test $(VENV)/.has-test
	$(BIN)/python tools/make_pictures.py

system-render system-test system-portability system-bench:
	@PYTHON=$(PYTHON) sh tools/system_packages.sh $(@:system-%=%)

$(VENV)/.has-package: pyproject.toml | system-render
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.has-%: $(VENV)/.has-package
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
