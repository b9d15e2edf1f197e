# Apart from `make test`, since it installs Slurm and runs its daemons.
.PHONY: test-slurm

ifneq ($(filter test-slurm,$(MAKECMDGOALS)),)
TEST_PACKAGES += slurm-wlm munge iproute2
endif

test-slurm: deps
	$(MAKE) $(PARALLEL) all
	SHINV_BUILD=$(BUILD) SHINV_BUILDS=plain $(PYTHON) -m pytest tests/slurm/job_array.py
