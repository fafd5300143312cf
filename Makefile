ULPINE := target/release/ulpine
VENV := target/venv

.PHONY: demo test bench micro build clang

demo: build clang
	@echo '== Can a positive x vanish in x + 1e12?'
	$(ULPINE) solve examples/absorption.smt2
	@echo '== What does z in [1, 2] say about x and y in z = x + y?'
	$(ULPINE) bounds examples/max-ulp.smt2
	@echo '== What can go wrong in this C file? (Status 1 means that there are findings.)'
	$(ULPINE) check examples/c/throttle.c || [ $$? -eq 1 ]

test: clang
	cargo test --workspace --locked

# make bench FOLDER=some/smt2/files ARGS='--jobs 2'
bench: build $(VENV)/ready
	$(if $(FOLDER),,$(error name the files to run: make bench FOLDER=some/folder))
	$(VENV)/bin/python bench/compare.py "$$FOLDER" $(ARGS)

micro:
	cargo bench -p ulpine-filter
	cargo bench -p ulpine --features internal-benchmarks --bench tape

build:
	cargo build --release --locked

clang:
	@scripts/ensure-clang

$(VENV)/ready: bench/requirements.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --upgrade -r bench/requirements.txt
	touch $@
