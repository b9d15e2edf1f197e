# libFuzzer under ASan and UBSan. `make -j2 fuzz` runs each parser for FUZZ_SECONDS, and
# `make fuzz-ply` one of them. `make fuzz-short` is a fixed number of seeded runs, for CI.
# A failing input and the log stay in build/fuzz/PARSER.*, and the corpus grows in build/fuzz/corpus.

FUZZ_SECONDS ?= 300
FUZZ_SHORT_RUNS ?= 3000
# The formats of the registry, by the names in their rows.
FUZZ_FORMATS := $(shell sed -n 's/^    \.name = "\(.*\)",$$/\1/p' lib/io/*.c lib/io/*/*.c)
# HDF5 is parsed by its own library.
FUZZ_PARSERS := any sheet names stream $(filter-out shs hdf5,$(sort $(FUZZ_FORMATS)))
FUZZ := $(BUILD)/fuzz

.PHONY: fuzz fuzz-short fuzz-tools $(FUZZ_PARSERS:%=fuzz-%) $(FUZZ_PARSERS:%=fuzz-short-%)

$(BUILD)/fuzzer: $(BUILD)/obj/tests/fuzz/fuzzer.o $(ARCHIVE)
	$(link)

# Instrumenting is slow, so a trial link with the plain library tells which sources it takes.
FUZZ_OBJECTS = $(shell $(CC) -r -nostdlib -Wl,-t,-t $^ -o /dev/null | sed -n 's/^(.*)//p')
FUZZ_SOURCES = $(filter $(FUZZ_OBJECTS:%.o=\%/%.c),$(LIB_SOURCES))

# No parser runs the vector code, which takes minutes to instrument.
ifdef FUZZING
$(BUILD)/obj/%_kernel.o: override CFLAGS = -O0
endif

fuzz-tools: $(BUILD)/obj/tests/fuzz/fuzzer.o $(ARCHIVE)
	$(MAKE) $(PARALLEL) BUILD=$(FUZZ) CC=clang LIB_SOURCES='$(FUZZ_SOURCES)' WARNINGS=-w \
	    FUZZING=1 ARITHMETIC= \
	    CFLAGS='-O1 -g1 $(SANITIZERS) -fsanitize=fuzzer-no-link' LDFLAGS=-fsanitize=fuzzer \
	    $(FUZZ)/fuzzer
	rm -rf $(FUZZ)/seeds
	mkdir -p $(FUZZ)/store/0
	PYTHONPATH=tests $(PYTHON) tests/fuzz/seeds.py $(FUZZ)/seeds

# Takes the parser, and libFuzzer's options and folders. No input of 4 kB may claim 256 MB at once.
define run_fuzzer
SHINV_FUZZ_FOLDER=$(FUZZ)/store SHINV_FUZZ_PARSER=$1 $(FUZZ)/fuzzer -max_len=4096 -timeout=60 -malloc_limit_mb=256 \
    -artifact_prefix=$(FUZZ)/$1. $2 $(FUZZ)/seeds/$1 2> $(FUZZ)/$1.log \
    || { tail -n 60 $(FUZZ)/$1.log; exit 1; }
@echo "fuzz $1: $$(tail -n 1 $(FUZZ)/$1.log)"
endef

fuzz: $(FUZZ_PARSERS:%=fuzz-%)
$(FUZZ_PARSERS:%=fuzz-%): fuzz-%: fuzz-tools
	@mkdir -p $(FUZZ)/corpus/$*
	@$(call run_fuzzer,$*,-max_total_time=$(FUZZ_SECONDS) $(FUZZ)/corpus/$*)

fuzz-short: $(FUZZ_PARSERS:%=fuzz-short-%)
$(FUZZ_PARSERS:%=fuzz-short-%): fuzz-short-%: fuzz-tools
	@$(call run_fuzzer,$*,-seed=1 -runs=$(FUZZ_SHORT_RUNS))
