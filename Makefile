# Each target first installs the tools that it lacks; see scripts/with-tools.
WITH := scripts/with-tools
LCDTB ?= target/release/lcdtb
export LCDTB
export LCDTB_CACHE ?= $(CURDIR)/target/tmp/cache

.PHONY: run test lint build install mutants soak synth bench

# Builds, shows a screen, and runs the conformance suite on the bundled core.
run: build
	$(LCDTB) run examples/hello.lcd
	$(LCDTB) verify

test:
	$(WITH) test scripts/test

lint:
	$(WITH) lint scripts/lint

build:
	$(WITH) build cargo build --locked --release

install:
	$(WITH) build cargo install --locked --path .

mutants: build
	$(WITH) synth scripts/mutants --design all

# The oscillator is as fast as the core allows, so that the clocks go on transfers and not on waits.
soak: build
	$(LCDTB) verify --filter random/ --random 10000000 --fosc 6.25MHz

# A netlist simulates slowly, so the one that is verified has a faster oscillator.
synth: build
	$(WITH) synth scripts/synth
	OSC_HZ=2700000 $(WITH) synth scripts/synth
	$(WITH) build $(LCDTB) verify target/synth/lcdtb.toml

bench: build
	$(WITH) bench target/tools/bin/python benches/compare.py $(ONLY)
