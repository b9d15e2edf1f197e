# pip gets the package without this file, so the version stands there.
VERSION := $(shell sed -n 's/^VERSION = "\(.*\)"/\1/p' lib/python/shinv/version.py)

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O3 -g
PYTHON ?= /usr/bin/python3
PKG_CONFIG ?= pkg-config
JOBS ?= $(shell nproc)
# For a make that this one starts, unless it shares the jobs of this one.
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# Debian's packages: to build, for the demo, and for the tests and linters.
BUILD_PACKAGES := gcc libc6-dev make pkg-config libsuitesparse-dev libopenblas-dev libmpfr-dev \
	libgmp-dev zlib1g-dev libexpat1-dev libtiff-dev libcairo2-dev libunistring-dev nettle-dev \
	libqhull-dev libhdf5-dev libblosc-dev libzstd-dev libjansson-dev fonts-dejavu-core
DEMO_PACKAGES := mricron-data
TEST_PACKAGES := clang clang-format clang-tidy libclang-rt-dev shellcheck mandoc flake8 \
	python3-pytest python3-pytest-xdist python3-numpy python3-scipy python3-mpmath \
	python3-nibabel python3-meshio python3-pandas python3-pil python3-tifffile python3-vtk9 \
	python3-sklearn python3-statsmodels python3-h5py python3-zarr python3-mrcfile time dpkg-dev \
	mypy python3-skimage python3-pip python3-setuptools python3-wheel git r-base-core

# conda's pkg-config would take PREFIX for the place of its own environment.
ask_pkg_config = $(shell env -u PREFIX $(PKG_CONFIG) $1)
# Beside the other libraries' headers, whether those are Debian's or conda's.
SUITESPARSE_INCLUDE ?= $(call ask_pkg_config,--variable=includedir zlib)/suitesparse
# Asked once, when first used: `make deps` may have to install pkg-config.
HDF5_FLAGS = $(eval HDF5_FLAGS := $(call ask_pkg_config,--silence-errors --cflags --libs hdf5))$(HDF5_FLAGS)
LIBRARY_INCLUDES = $(eval LIBRARY_INCLUDES := -isystem $(SUITESPARSE_INCLUDE) $(patsubst -I%,-isystem %, \
	$(call ask_pkg_config,--cflags cairo openblas) $(filter -I%,$(HDF5_FLAGS))))$(LIBRARY_INCLUDES)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wwrite-strings -Wundef -Wfloat-conversion -Werror=implicit-function-declaration
LANGUAGE = -std=c11 -D_GNU_SOURCE -DSHINV_VERSION='"$(VERSION)"' -Ilib -iquote . $(LIBRARY_INCLUDES)
# No fused multiply-add outside the kernels, so that seeded values are the same on any machine.
ARITHMETIC = -fno-math-errno -fno-trapping-math -ffp-contract=off
# Debian's shared HDF5 loads curl, TLS and Kerberos, which would triple sh-mesh's start-up.
HDF5_ARCHIVE ?= $(wildcard $(patsubst -L%,%/libhdf5.a,$(filter -L%,$(HDF5_FLAGS))))
HDF5 = $(if $(HDF5_ARCHIVE),$(HDF5_ARCHIVE) -lsz,$(filter -L%,$(HDF5_FLAGS)) -lhdf5)
# The linker keeps only the libraries that a command uses, which keeps its start-up short.
LIBRARIES = -Wl,--as-needed -lcholmod -lopenblas -lmpfr -lgmp -lcairo -ltiff -lexpat -lunistring \
	-lnettle -lqhull_r $(HDF5) -lblosc -lzstd -ljansson -lz -lm -pthread

LIB_SOURCES := $(wildcard lib/*/*.c lib/*/*/*.c)
COMMAND_SOURCES := $(wildcard cmd/*.c)
COMMAND_PARTS := $(wildcard cmd/*/*.c)
UNIT_SOURCES := $(wildcard tests/unit/*/*.c)
BENCH_SOURCES := $(wildcard tests/bench/*.c)
C_FILES := $(wildcard cmd/*.c cmd/*/*.[ch] lib/*/*.[ch] lib/*/*/*.[ch] tests/*/*.[ch] tests/unit/*/*.[ch])

ARCHIVE := $(BUILD)/libshinv.a
PARTS_ARCHIVE := $(BUILD)/libcommands.a
ONE_THREAD := $(BUILD)/obj/cmd/common/one_thread.o
COMMANDS := $(COMMAND_SOURCES:cmd/%.c=$(BUILD)/bin/%)
UNITS := $(UNIT_SOURCES:tests/%.c=$(BUILD)/%)
BENCH_TOOLS := $(BENCH_SOURCES:tests/%.c=$(BUILD)/%)
# `make deps X` must install first, even under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: all deps demo clean install uninstall dist deb units sanitized test lint format bench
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
$(PARTS_ARCHIVE): $(COMMAND_PARTS:%.c=$(BUILD)/obj/%.o)
$(ARCHIVE) $(PARTS_ARCHIVE):
	rm -f $@
	$(AR) qcs $@ $^

define link
@mkdir -p $(@D)
$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) $(LDLIBS) -o $@
endef

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(ONE_THREAD) $(TEST_SHIM) $(PARTS_ARCHIVE) $(ARCHIVE)
	$(link)
$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/obj/tests/support/check.o $(ONE_THREAD) \
	$(TEST_SHIM) $(ARCHIVE)
	$(link)
$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(ONE_THREAD) $(ARCHIVE)
	$(link)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

deps:
	@missing=$$(for package in $(BUILD_PACKAGES) $(DEMO_PACKAGES) \
	    $(if $(filter test lint bench fuzz% test-slurm,$(MAKECMDGOALS)),$(TEST_PACKAGES)) \
	    $(if $(filter deb,$(MAKECMDGOALS)),dpkg-dev); do \
	    dpkg-query -W -f '$${Status}' $$package 2>/dev/null | grep -q 'ok installed' || echo $$package; done); \
	if [ -n "$$missing" ]; then \
	    root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	    $$root apt-get update && \
	    $$root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; \
	fi

demo: | $(AFTER_DEPS)
	$(MAKE) -s $(PARALLEL) all
	@mkdir -p $(BUILD)/demo
	@cd $(BUILD)/demo && PATH="$(abspath $(BUILD))/bin:$$PATH" "$(CURDIR)/examples/demo.sh"

clean:
	rm -rf $(BUILD)

# Installing

# What git tracks or, in an unpacked archive, all that is there.
source_files = $(sort $(or $(shell test -e .git && git ls-files $1 2>/dev/null), \
	$(shell find $1 -type f ! -name '*.pyc' ! -path '*/results/*')))

NAMES := $(notdir $(COMMANDS))
SHARE = $(DESTDIR)$(PREFIX)/share
COMPLETIONS = $(SHARE)/bash-completion/completions
# Where Debian's Python looks under /usr and /usr/local, and any Python under another prefix.
PYTHON_NAME = python$(shell $(firstword $(wildcard $(PREFIX)/bin/python3) $(PYTHON)) -V 2>/dev/null \
	| grep -o ' 3\.[0-9]*' | tr -d ' ')
PYTHON_DIR ?= $(PREFIX)/lib/$(if $(filter /usr,$(PREFIX)),python3,$(PYTHON_NAME))/$(if \
	$(filter /usr /usr/local,$(PREFIX)),dist,site)-packages

install: all
	install -D -t "$(DESTDIR)$(PREFIX)/bin" $(COMMANDS)
	install -D -m 644 -t "$(SHARE)/man/man1" man/*.1
	install -D -m 644 -t "$(SHARE)/man/man7" man/*.7
	install -D -m 644 cmd/completion.bash "$(COMPLETIONS)/shinv"
	for name in $(NAMES); do ln -sf shinv "$(COMPLETIONS)/$$name"; done
	install -D -m 644 -t "$(DESTDIR)$(PYTHON_DIR)/shinv" lib/python/shinv/*.py lib/python/shinv/py.typed
	install -D -m 644 -t "$(SHARE)/shinv" lib/r/shinv.R
	for file in README.md LICENSE $(call source_files,formats examples); do \
	    install -D -m "$$(test -x $$file && echo 755 || echo 644)" $$file "$(SHARE)/shinv/$$file" || exit; \
	done

uninstall:
	for name in $(NAMES) shinv; do rm -f "$(COMPLETIONS)/$$name"; done
	for name in $(NAMES); do rm -f "$(DESTDIR)$(PREFIX)/bin/$$name"; done
	for page in $(notdir $(wildcard man/*.[17])); do rm -f "$(SHARE)/man/man$${page##*.}/$$page"; done
	rm -rf "$(SHARE)/shinv" "$(DESTDIR)$(PYTHON_DIR)/shinv"

dist:
	@mkdir -p $(BUILD)
	@tar -czf $(BUILD)/shinv-$(VERSION).tar.gz --owner=0 --group=0 --transform 's,^,shinv-$(VERSION)/,' \
	    $(call source_files,Makefile README.md LICENSE .ci .clang-format .clang-tidy .debian .gitattributes .gitignore \
	    cmd lib formats tests examples man)
	@echo $(BUILD)/shinv-$(VERSION).tar.gz

DEB := $(BUILD)/deb

# dpkg-shlibdeps works in a folder with a debian/control, even an empty one.
deb: all
	rm -rf $(DEB)
	$(MAKE) install PREFIX=/usr DESTDIR=$(DEB)/root
	mkdir -p $(DEB)/debian $(DEB)/root/DEBIAN $(DEB)/root/usr/share/doc/shinv
	strip $(DEB)/root/usr/bin/*
	gzip -9n $(DEB)/root/usr/share/man/*/*
	{ cat .debian/copyright; sed '1,4d; s/^$$/./; s/^/ /' LICENSE; } > $(DEB)/root/usr/share/doc/shinv/copyright
	cp /usr/share/doc/libhdf5-dev/copyright $(DEB)/root/usr/share/doc/shinv/copyright.hdf5
	install .debian/prerm $(DEB)/root/DEBIAN
	touch $(DEB)/debian/control
	depends=$$(cd $(DEB) && dpkg-shlibdeps -O root/usr/bin/*) && \
	hdf5=$$(dpkg-query -W -f '$${source:Package} (= $${source:Version})' libhdf5-dev) && \
	sed "s/@HDF5@/$$hdf5/; s/@VERSION@/$(VERSION)/; s/@ARCHITECTURE@/$$(dpkg --print-architecture)/; \
	    s/@SIZE@/$$(du -sk $(DEB)/root | cut -f 1)/; s/@DEPENDS@/$${depends#*=}/" .debian/control \
	    > $(DEB)/root/DEBIAN/control
	dpkg-deb --root-owner-group --build $(DEB)/root $(BUILD)

# Testing

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

units: $(UNITS)

# The shim makes the allocation that SHINV_FAIL_ALLOCATION numbers fail. It must not reach into HDF5,
# which is therefore shared here.
sanitized: | $(AFTER_DEPS)
	$(MAKE) BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZERS)' HDF5_ARCHIVE= \
	    TEST_SHIM=$(BUILD)/sanitized/obj/tests/support/failing_alloc.o \
	    LDFLAGS='$(LDFLAGS) -Wl,--wrap=calloc,--wrap=realloc' all units

test: | $(AFTER_DEPS)
	$(MAKE) $(PARALLEL) all units sanitized
	SHINV_BUILD=$(BUILD) $(PYTHON) -m pytest -n $(JOBS) tests

TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))

$(BUILD)/tidy/%.ok: %.c .clang-tidy | $(AFTER_DEPS)
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE) -Itests -fno-caret-diagnostics
	$(CC) $(LANGUAGE) $(if $(filter tests/%,$<),-Itests,$(WARNINGS) -Werror) -fopenmp-simd -fsyntax-only \
	    -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@touch $@

-include $(wildcard $(TIDY_STAMPS:.ok=.d))

lint: $(TIDY_STAMPS)
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck .ci/run $$(find cmd examples tests -name '*.sh' -o -name '*.bash')
	flake8 --max-line-length 100 examples tests lib/python/shinv
	mypy --config-file lib/python/pyproject.toml --cache-dir $(BUILD)/mypy lib/python/shinv
	mandoc -T lint -W warning man/*.[1-9]

format:
	clang-format -i $(C_FILES)

bench: all $(BENCH_TOOLS)
	SHINV_BUILD=$(BUILD) $(PYTHON) tests/bench/run.py $(ROWS)

-include $(wildcard tests/*/rules.mk)
