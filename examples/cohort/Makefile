# From a folder of subjects to a table, pictures and statistics. Copy this file, edit the settings
# or give them on the command line, and run `make -j`. See README.md beside it.
#
#   make          everything that is out of date
#   make tables   only the tables of features, invariants, failures and diagnostics
#   make slurm    everything, with the subjects spread over a Slurm job array
#   make retry    everything, after forgetting the subjects that failed
#   make clean    remove the results

# The folder of label volumes or meshes, searched at any depth. Empty for a generated cohort,
# if generate.sh is beside this file.
SUBJECTS =
# Which of its files, as in */mri/aseg.mgz. Empty for all with the suffix of a volume or a mesh.
FILES =
# The label to take from a volume, as in 17, or 1,2 for a union. Empty for all but 0.
LABEL =
# More options for reading a subject, as in --dataset label --spacing 0.2,0.2,1. See sh-mesh(1).
MESH_OPTIONS =
# A table with the columns name and group, as a spreadsheet saves it. Empty for no test.
GROUPS =
# Other columns of that table to adjust the test for, as in age,sex.
COVARIATES =
# equal-area, which sees tails; low-stretch, for shapes that branch; or conformal.
MAP = equal-area
# The harmonic degree.
L = 6
# none to let size count; f0 or norm to take it out.
SCALE = none
# How sh-align may turn the shapes. Empty for near if they come from volumes, and any otherwise.
POSE =
# More options for sh-invariants, which makes table.tsv, as in --model coord --set core,power.
TABLE_OPTIONS =
# The folder of results. Its name, unlike the others, may have no spaces.
OUT = results
# For `make slurm`: the size of the array, and options for sbatch, as in --time=1:00:00.
TASKS = 20
SBATCH_OPTIONS =

# Tools

SHELL := bash
.SHELLFLAGS := -o pipefail -c
MAKEFLAGS += --keep-going --no-builtin-rules
unexport CDPATH
.DEFAULT_GOAL := all
.PHONY: all tables slurm task retry clean FORCE

THIS := $(lastword $(MAKEFILE_LIST))
WORK := $(OUT)/work
quote = '$(subst ','\'',$1)'

# Inside the source tree, the commands need not be installed.
COMMANDS := $(shell command -v sh-cat || realpath -eq $(dir $(THIS))../../build/bin/sh-cat)
ifeq ($(COMMANDS),)
$(error the commands of shinv are not on the PATH)
endif
export PATH := $(PATH):$(COMMANDS:%/sh-cat=%)

ifneq ($(words $(OUT)),1)
$(error OUT must name one folder, without spaces)
endif
ifneq ($(words $(filter equal-area low-stretch conformal,$(MAP))),1)
$(error MAP must be equal-area, low-stretch or conformal)
endif

# Every file is written under this name and then renamed, so it is either whole or absent.
TEMPORARY = $(WORK)/temporary/$$HOSTNAME.$$$$$(suffix $@)
$(shell mkdir -p $(WORK)/temporary)

# Ends a command whose output is the target. Status 1 says only that some shape failed.
SAVE_AS = >$(TEMPORARY); [ $$? -le 1 ] && [ -s $(TEMPORARY) ] && mv $(TEMPORARY)
SAVE = $(SAVE_AS) $@

# Makes $(WORK)/NAME a file that changes when the variable NAME does.
define remember
ifneq ($$(strip $$($1)),$$(strip $$(shell cat $(WORK)/$1 2>/dev/null)))
$(WORK)/$1: FORCE
endif
$(WORK)/$1:
	@$$(file >$(WORK)/temporary/$1,$$($1))mv $(WORK)/temporary/$1 $$@
endef

# The subjects

ifeq ($(SUBJECTS),)
$(if $(shell test -x $(dir $(THIS))generate.sh && echo yes),,$(error set SUBJECTS to the folder of your subjects))
GENERATED := yes
override SUBJECTS := $(OUT)/generated
GROUPS := $(or $(GROUPS),$(SUBJECTS)/groups.csv)
COVARIATES := $(or $(COVARIATES),age)
MISSING_COHORT := $(if $(wildcard $(SUBJECTS)),,yes)
endif

# Every format of meshes or volumes that the commands read. FreeSurfer's surfaces have no suffix of
# their own, and go by their usual names.
SUFFIXES := $(shell $(call quote,$(COMMANDS)) --formats | \
    awk '$$2 ~ /mesh|volume/ { printf "%s|", substr($$3, 2) }')pial|white|smoothwm|orig|surf|srf
SELECT := $(if $(FILES),-path $(call quote,./$(FILES)),-iregex '.*\.($(SUFFIXES))(\.gz)?')
# Every file, of which a Zarr folder is one.
FIND := find -L . -regextype posix-extended -name '.?*' -prune -o \
    -samefile $(call quote,$(abspath $(OUT))) ! -name . -prune -o \( ! -type d -o -iname '*.zarr' -prune \)

# Names the other files, but for the table of groups and the .img that belongs to a .hdr.
define PASS_OVER
cd $(call quote,$(SUBJECTS)) &&
$(FIND) ! $(SELECT) -printf '%P\n' | LC_ALL=C sort | while IFS= read -r file; do
    stem=$${file%.gz}; stem=$${stem%.[iI][mM][gG]};
    [[ $$file -ef $(call quote,$(if $(filter /%,$(firstword $(GROUPS))),,$(CURDIR)/)$(GROUPS)) ||
        ($$stem != "$${file%.gz}" && (-e $$stem.hdr || -e $$stem.hdr.gz || -e $$stem.HDR)) ]] || echo "$$file";
done | tee $(call quote,$(abspath $(WORK))/passed-over.txt) | awk '
    NR <= 10 { names = names (NR > 1 ? ", " : "") $$0 }
    END { if (NR) print "passed over " NR " that are no volume or mesh by their names (FILES chooses others): " names
        (NR > 10 ? ", and the rest of $(WORK)/passed-over.txt" : "") }' >&2
endef

# A subject's stream is named after its file's path, size and time, so a changed file has a new one.
# A folder has a checksum of those of its files instead.
# What make would trip over in a path is written +XX.
define SCAN
cd $(call quote,$(SUBJECTS)) &&
$(FIND) $(SELECT) \( ! -type d -printf '%s-%T@ ' -o -exec sh -c '
    find -L "$$0" -type f -printf "%P %s %T@\n" | LC_ALL=C sort | cksum | tr " \n" "- "' {} \; \) -printf '%P\n' |
LC_ALL=C sort -k 2 | LC_ALL=C awk '
    BEGIN { for (i = 1; i < 128; i++) code[sprintf("%c", i)] = sprintf("+%02x", i) }
    {
        path = "";
        for (i = length($$1) + 2; (c = substr($$0, i, 1)) != ""; i++)
            path = path (c in code && c !~ /[A-Za-z0-9_.\/-]/ ? code[c] : c);
        print "$(WORK)/shapes/" path "@" $$1 ".shs";
    }'
endef

ifeq ($(MAKECMDGOALS),task)
SHAPES := $(shell tr ' ' '\n' <$(WORK)/SHAPES | awk 'NR % $(TASKS) == $(SLURM_ARRAY_TASK_ID)')
else ifeq ($(MAKECMDGOALS),clean)
else ifdef MISSING_COHORT
# Having made this file, make starts again and finds the cohort.
-include $(SUBJECTS)/done.mk
$(SUBJECTS)/done.mk:
	@$(dir $(THIS))generate.sh $(TEMPORARY) && touch $(TEMPORARY)/done.mk && mv $(TEMPORARY) $(@D)
else
$(if $(FILES)$(GENERATED),,$(shell $(strip $(PASS_OVER))))
SHAPES := $(shell $(strip $(SCAN)))
ifeq ($(SHAPES),)
$(error $(SUBJECTS) holds no $(or $(FILES),volumes or meshes))
endif
$(eval $(call remember,SHAPES))
endif

# One subject

EXPAND := sh-describe --quiet --set measures --map $(MAP) -L $(L) $(if $(LABEL),--label $(call quote,$(LABEL))) \
    $(MESH_OPTIONS)
METHOD := $(EXPAND) ($(shell $(call quote,$(COMMANDS)) --version))
$(eval $(call remember,METHOD))

# A bad file gives an error record, which is a result like any other. If the command dies, that record
# is written here, with a date so old that the next run tries again. Wrong settings stop the run.
$(WORK)/shapes/%.shs: $(WORK)/METHOD
	@printf -v file %b '$(subst +,\x,$(firstword $(subst @, ,$*)))'; echo "shape $$file"; \
	stream=$$(realpath -m $(TEMPORARY)); \
	said=$$( (cd $(call quote,$(SUBJECTS)) && $(EXPAND) --save "$$stream" -- "$$file") 2>&1 >/dev/null); \
	status=$$?; \
	[ -z "$$said" ] || echo "$${said%%$$'\n'*}" >&2; \
	[[ $$said != *'--help".'* ]] || exit 2; \
	if [ $$status -gt 1 ]; then \
	    said="make: sh-describe ended with status $$status: $${said%%$$'\n'*}"; \
	    printf 'shinv-stream 1\nshape %s\nerror %s\nend\nend-stream\n' \
	        "$${file//\\/\\x5c}" "$${said//\\/\\x5c}" >$(TEMPORARY) && \
	    touch -t 200001010000 $(TEMPORARY) || exit; \
	fi; \
	mkdir -p $(@D) && mv $(TEMPORARY) $@

# The cohort

GROUPS_SUM := $(if $(GROUPS),$(shell cksum 2>&1 <$(call quote,$(GROUPS))))
$(foreach name,GROUPS_SUM COVARIATES SCALE POSE TABLE_OPTIONS,$(eval $(call remember,$(name))))

TABLES := features.tsv table.tsv failures.tsv diagnostics.tsv
TEST_RESULTS := test.tsv map.shs map.png
RESULTS := $(TABLES) contact.png mean.shs mean.png pca.tsv scores.png modes.shs modes.png \
    $(if $(GROUPS),$(TEST_RESULTS))

tables: $(TABLES:%=$(OUT)/%)

all: $(RESULTS:%=$(OUT)/%)
	@rm -rf $(WORK)/temporary/*
	@awk 'END { print NR - 1, "of $(words $(SHAPES)) subjects failed; see", FILENAME }' $(OUT)/failures.tsv
	@$(if $(GROUPS),cat $(WORK)/join.log $(OUT)/test.tsv)

# Streams join with cat. Those of files that have changed or gone are removed.
$(WORK)/merged.shs: $(WORK)/SHAPES $(WORK)/METHOD $(SHAPES)
	@find $(WORK)/shapes -type f | LC_ALL=C awk 'NR == FNR { for (i = 1; i <= NF; i++) kept[$$i]; next } \
	    !($$0 in kept)' $< - | xargs -r rm
	@xargs cat <$< >$(TEMPORARY) && mv $(TEMPORARY) $@

$(OUT)/shapes.shs: $(WORK)/merged.shs $(WORK)/GROUPS_SUM
	@rm -f $(TEST_RESULTS:%=$(OUT)/%)
ifdef GROUPS
	@sh-stats join --groups $(call quote,$(GROUPS)) $< 2>$(WORK)/join.log $(SAVE) || \
	    { cat $(WORK)/join.log >&2; false; }
else
	@cat $< >$(TEMPORARY) && mv $(TEMPORARY) $@
endif

# The features need L = 6.
$(OUT)/features.tsv: $(OUT)/shapes.shs $(WORK)/SCALE
	@sh-describe --quiet --map $(MAP) --scale $(SCALE) $(if $(filter 0 1 2 3 4 5,$(L)),--set measures) $< $(SAVE)

$(OUT)/table.tsv: $(OUT)/shapes.shs $(WORK)/SCALE $(WORK)/TABLE_OPTIONS
	@sh-invariants --wide --scale $(SCALE) $(TABLE_OPTIONS) $< $(SAVE)

$(OUT)/failures.tsv: $(OUT)/table.tsv
	@awk -F '\t' 'NR == 1 { for (i = 1; i <= NF; i++) at[$$i] = i } \
	    NR == 1 || $$at["status"] == "failed" { print $$at["name"] FS $$at["error"] }' $< \
	    >$(TEMPORARY) && mv $(TEMPORARY) $@

$(OUT)/diagnostics.tsv: $(OUT)/shapes.shs
	@sh-diag --wide --quick $< $(SAVE)

$(WORK)/aligned.shs: $(OUT)/shapes.shs $(WORK)/SCALE $(WORK)/POSE
	@pose=$(or $(POSE),$$(grep -aq '^voxel_grid ' $< && echo near || echo any)); \
	sh-align --pose "$$pose" --scale $(SCALE) $< $(SAVE)

$(OUT)/aligned.shs: $(WORK)/aligned.shs
	@sh-cat --drop-failed $< 2>/dev/null $(SAVE)

$(OUT)/mean.shs: $(OUT)/aligned.shs
	@sh-stats mean $< $(SAVE)

# A pattern, which here stands for the dot, lets one command make two files.
$(OUT)/pca%tsv $(OUT)/modes%shs: $(OUT)/aligned.shs
	@sh-stats pca --components 5 --modes $(OUT)/modes.shs $< $(SAVE_AS) $(OUT)/pca.tsv

$(OUT)/test%tsv $(OUT)/map%shs: $(OUT)/aligned.shs $(WORK)/COVARIATES
	@sh-stats test $(if $(COVARIATES),--covariates $(call quote,$(COVARIATES))) --map $(OUT)/map.shs $< \
	    $(SAVE_AS) $(OUT)/test.tsv

$(OUT)/contact.png: $(WORK)/aligned.shs
$(OUT)/mean.png: $(OUT)/mean.shs
$(OUT)/scores.png: $(OUT)/pca.tsv
$(OUT)/modes.png: $(OUT)/modes.shs
$(OUT)/map.png: $(OUT)/map.shs
$(OUT)/%.png:
	@sh-plot -o $(TEMPORARY) $<; [ $$? -le 1 ] && mv $(TEMPORARY) $@

# Each task of the array makes every TASKS-th stream. This machine then makes whatever they left.
# sbatch prints a line for a job that it accepts, even if a task then fails.
slurm: export TASK_MAKEFLAGS = -- $(MAKEOVERRIDES)
slurm: $(WORK)/SHAPES $(WORK)/METHOD
	job=$$(sbatch --wait --job-name=shinv --array=0-$$(($(TASKS) - 1)) --output=$(WORK)/task-%a.log \
	    $(SBATCH_OPTIONS) --wrap 'MAKEFLAGS=$$TASK_MAKEFLAGS make -f $(THIS) task') || \
	    [ -n "$$job" ] || { echo "sbatch refused the job, so nothing was run" >&2; exit 1; }; echo "$$job"
	@$(MAKE) --no-print-directory -f $(THIS)

task: $(SHAPES)

retry:
	@grep -rlsa '^error ' $(WORK)/shapes | xargs -r rm; $(MAKE) --no-print-directory -f $(THIS)

clean:
	rm -rf $(WORK) $(OUT)/generated $(addprefix $(OUT)/,shapes.shs aligned.shs $(RESULTS) $(TEST_RESULTS))
