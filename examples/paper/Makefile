# Reproduces the tables and the figure of Shaska and Siadat's paper; see shinv-paper(7).
#
#     make                  Table 2 (table1.tsv) and the three benchmarks, into results/
#     make ATLAS=folder     Table 3 (table2.tsv) too, from STRUCTURE_L.obj and STRUCTURE_R.obj there
#
# It needs pandas (Debian's python3-pandas). After changing a sample size, run `make clean`.

OUT ?= results
ATLAS ?=
PYTHON ?= /usr/bin/python3

# The paper's sample sizes. TRAINING and TEST are for each class.
TRAINING ?= 100
TEST ?= 400
REPETITIONS ?= 5
NOISE ?= 0 0.01 0.02 0.035 0.05 0.075 0.1 0.15 0.2
PERTURBATIONS ?= 300

export PATH := $(PATH):$(abspath ../../build/bin)
export PYTHONPATH := $(PYTHONPATH):$(abspath ../../lib/python)
export PYTHONDONTWRITEBYTECODE := 1

BENCHMARKS := discrimination frames stability
TABLES := table1 $(if $(ATLAS),table2) $(BENCHMARKS) fits
LINES := sh-plot --lines --by descriptor

.PHONY: all always clean
.DELETE_ON_ERROR:

all: $(TABLES:%=$(OUT)/%.tsv) $(BENCHMARKS:%=$(OUT)/%.svg)

$(OUT):
	mkdir -p $@

$(OUT)/level%.off: ../surface.awk | $(OUT)
	awk -v level=$* -f $< > $@

$(OUT)/table1.tsv: table1.py $(OUT)/level5.off $(OUT)/level4.off
	$(PYTHON) $^ > $@

# Made each time, since ATLAS may name another folder.
$(OUT)/table2.tsv: table2.py always | $(OUT)
	$(PYTHON) $< '$(ATLAS)' > $@

$(OUT)/discrimination.tsv: discrimination.py pairs.py | $(OUT)
	$(PYTHON) $< $(TRAINING) $(TEST) $(REPETITIONS) $(NOISE) > $@

$(OUT)/frames.tsv $(OUT)/stability.tsv: $(OUT)/%.tsv: %.py pairs.py | $(OUT)
	$(PYTHON) $< $(PERTURBATIONS) > $@

$(OUT)/fits.tsv: fits.py $(OUT)/frames.tsv $(OUT)/stability.tsv
	$(PYTHON) $^ > $@

$(OUT)/discrimination.svg: $(OUT)/discrimination.tsv
	$(LINES) -x noise -y accuracy --title 'Telling two shapes and their mirror images apart' -o $@ $<

$(OUT)/frames.svg: $(OUT)/frames.tsv
	$(LINES) -x gap -y ratio --log xy --title 'Lipschitz ratio as two eigenvalues meet' -o $@ $<

$(OUT)/stability.svg: $(OUT)/stability.tsv
	$(LINES) -x distance -y change --log xy --title 'Change of descriptor with orbit distance' -o $@ $<

clean:
	rm -f $(addprefix $(OUT)/,level[45].off table2.tsv $(TABLES:=.tsv) $(BENCHMARKS:=.svg))
