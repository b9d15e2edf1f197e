// Progress within one shape, for the low-stretch map of a large mesh.
#pragma once

#include "cmd/common/cli.h"
#include "sphere/relax.h"

// Shows the steps as cli_progress does, from any thread.
RelaxProgress steps_progress(Cli *cli);
