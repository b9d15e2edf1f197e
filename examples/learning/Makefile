# Compares shinv's features with three peers on labelled shapes; see shinv-benchmarks(7).
#
#     make DATA=folder      results/comparison.tsv
#
# The folder holds adrenals/ and spines/, each with a list.tsv of path, group and any subject;
# subcortical/, with FreeSurfer's labels in a volume for each head; and hippocampi/.
# It needs Debian's python3-sklearn, python3-pandas and python3-nibabel.

DATA ?=
OUT ?= results
PYTHON ?= /usr/bin/python3
# How often the shapes are split into folds.
SPLITS ?= 10

export PATH := $(PATH):$(abspath ../../build/bin)
export PYTHONPATH := $(PYTHONPATH):$(abspath ../../lib/python)
export PYTHONDONTWRITEBYTECODE := 1
# The matrices are small, so more threads only spin.
export OPENBLAS_NUM_THREADS := 1

SETS := adrenals spines left right mirrored hippocampi again
TABLES := $(foreach kind,features polynomials peers,$(SETS:%=$(OUT)/%.$(kind).tsv))

ifeq ($(DATA)$(filter clean,$(MAKECMDGOALS)),)
$(error set DATA to the folder of the data)
endif

.PHONY: clean
.DELETE_ON_ERROR:
.SECONDARY:

$(OUT)/comparison.tsv: compare.py $(TABLES)
	$(PYTHON) $< $(OUT) $(SPLITS) > $@

$(OUT):
	mkdir -p $@

# Every descriptor is given the same surfaces.
$(OUT)/adrenals.mesh.shs $(OUT)/spines.mesh.shs: $(OUT)/%.mesh.shs: | $(OUT)
	sh-mesh --quiet --from '$(DATA)/$*/list.tsv' > $@
$(OUT)/left.mesh.shs: | $(OUT)
	sh-mesh --quiet --each --label 10-13,17,18 '$(DATA)'/subcortical/*.nii.gz > $@
$(OUT)/right.mesh.shs: | $(OUT)
	sh-mesh --quiet --each --label 49-54 '$(DATA)'/subcortical/*.nii.gz > $@
$(OUT)/mirrored.mesh.shs: $(OUT)/right.mesh.shs
	sh-cat --mirror $< > $@
$(OUT)/hippocampi.mesh.shs: | $(OUT)
	sh-mesh --quiet '$(DATA)'/hippocampi/*.nii.gz > $@
$(OUT)/again.mesh.shs: again.py | $(OUT)
	mkdir -p $(OUT)/again
	$(PYTHON) $< $(OUT)/again '$(DATA)'/hippocampi/*.nii.gz
	sh-mesh --quiet $(OUT)/again/*.nii.gz > $@

$(OUT)/%.features.tsv $(OUT)/%.coef.shs: $(OUT)/%.mesh.shs
	sh-describe --quiet --save $(OUT)/$*.coef.shs $< > $(OUT)/$*.features.tsv

$(OUT)/%.polynomials.tsv: $(OUT)/%.coef.shs
	sh-invariants --quiet --wide $< > $@

$(OUT)/%.peers.tsv: peers.py $(OUT)/%.mesh.shs
	$(PYTHON) $^ > $@

clean:
	rm -rf $(OUT)/again $(OUT)/comparison.tsv $(TABLES) $(SETS:%=$(OUT)/%.mesh.shs) $(SETS:%=$(OUT)/%.coef.shs)
