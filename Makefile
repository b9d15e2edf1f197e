VERSION := 1.0.0

BUILD ?= build
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3
PKG_CONFIG ?= pkg-config
JOBS ?= $(shell nproc)

# Debian's packages: to build, for the demo, and for the tests and linters.
BUILD_PACKAGES := gcc libc6-dev make pkg-config libsuitesparse-dev libopenblas-dev libmpfr-dev \
	libgmp-dev zlib1g-dev libexpat1-dev libtiff-dev libcairo2-dev fonts-dejavu-core
DEMO_PACKAGES := mricron-data
TEST_PACKAGES := clang clang-format clang-tidy libclang-rt-dev shellcheck mandoc flake8 \
	python3-pytest python3-pytest-xdist python3-numpy python3-scipy python3-mpmath \
	python3-nibabel python3-meshio python3-pandas python3-pil time

SUITESPARSE_INCLUDE ?= /usr/include/suitesparse
LIBRARY_INCLUDES = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags cairo openblas)) \
	-isystem $(SUITESPARSE_INCLUDE)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wwrite-strings -Wundef -Wfloat-conversion
LANGUAGE = -std=c11 -D_GNU_SOURCE -DSHINV_VERSION='"$(VERSION)"' -Ilib $(LIBRARY_INCLUDES)
# No fused multiply-add outside the kernels, so that seeded values are the same on any machine.
ARITHMETIC = -fno-math-errno -fno-trapping-math -ffp-contract=off
# The linker keeps only the libraries that a command uses, which keeps its start-up short.
LIBRARIES := -Wl,--as-needed -lcholmod -lopenblas -lmpfr -lgmp -lcairo -ltiff -lexpat -lz -lm -pthread

LIB_SOURCES := $(wildcard lib/*/*.c)
COMMAND_SOURCES := $(wildcard cmd/*.c)
UNIT_SOURCES := $(wildcard tests/unit/*/*.c)
BENCH_SOURCES := $(wildcard tests/bench/*.c)
C_FILES := $(wildcard cmd/*.c lib/*/*.[ch] lib/*/*/*.h tests/*/*.[ch] tests/unit/*/*.[ch])

ARCHIVE := $(BUILD)/libshinv.a
COMMANDS := $(COMMAND_SOURCES:cmd/%.c=$(BUILD)/bin/%)
UNITS := $(UNIT_SOURCES:tests/%.c=$(BUILD)/%)
BENCH_TOOLS := $(BENCH_SOURCES:tests/%.c=$(BUILD)/%)
# `make deps X` must install first, even under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: all deps units sanitized test lint format bench clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(COMMANDS)

# Building

$(BUILD)/obj/%_kernel.o: ARITHMETIC += -O3 -ffp-contract=fast -fopenmp-simd
$(BUILD)/obj/tests/%.o: LANGUAGE += -Itests

$(BUILD)/obj/%.o: %.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(ARITHMETIC) -MMD -MP -c $< -o $@

# Appended, not replaced: objects of two folders may share a name.
$(ARCHIVE): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	rm -f $@
	$(AR) qcs $@ $^

define link
@mkdir -p $(@D)
$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) $(LDLIBS) -o $@
endef

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(TEST_SHIM) $(ARCHIVE)
	$(link)
$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/obj/tests/support/check.o $(TEST_SHIM) $(ARCHIVE)
	$(link)
$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(ARCHIVE)
	$(link)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

deps:
	@missing=$$(for package in $(BUILD_PACKAGES) $(DEMO_PACKAGES) \
	    $(if $(filter test lint bench fuzz test-slurm,$(MAKECMDGOALS)),$(TEST_PACKAGES)); do \
	    dpkg-query -W -f '$${Status}' $$package 2>/dev/null | grep -q 'ok installed' || echo $$package; done); \
	if [ -n "$$missing" ]; then \
	    root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	    $$root apt-get update && \
	    $$root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; \
	fi

clean:
	rm -rf $(BUILD)

# Testing

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

units: $(UNITS)

# The shim makes the allocation that SHINV_FAIL_ALLOCATION numbers fail.
sanitized: | $(AFTER_DEPS)
	$(MAKE) BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZERS)' \
	    TEST_SHIM=$(BUILD)/sanitized/obj/tests/support/failing_alloc.o \
	    LDFLAGS='$(LDFLAGS) -Wl,--wrap=calloc,--wrap=realloc' all units

test: | $(AFTER_DEPS)
	$(MAKE) -j$(JOBS) all units sanitized
	SHINV_BUILD=$(BUILD) $(PYTHON) -m pytest -n $(JOBS) tests

TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))

$(BUILD)/tidy/%.ok: %.c .clang-tidy | $(AFTER_DEPS)
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE) -Itests
	$(if $(filter tests/%,$<),,$(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only $<)
	@touch $@

lint: $(TIDY_STAMPS)
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck .ci/run $$(find examples tests -name '*.sh' -o -name '*.bash')
	flake8 --max-line-length 100 examples tests
	mandoc -T lint -W warning man/*.[1-9]

format:
	clang-format -i $(C_FILES)

bench: all $(BENCH_TOOLS)
	SHINV_BUILD=$(BUILD) $(PYTHON) tests/bench/run.py $(ROWS)

-include $(wildcard tests/*/rules.mk examples/*/rules.mk)
