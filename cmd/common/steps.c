#include "cmd/common/steps.h"

#include <stdio.h>

// Steps times vertices, of a fraction of a second. Quicker shapes leave the line to their count.
#define SLOW_WORK 2e5

static void show_steps(void *cli, int steps, int vertices) {
    if ((double)steps * vertices < SLOW_WORK)
        return;
    char things[64];
    snprintf(things, sizeof things, "step%s on %d vertices", plural((size_t)steps), vertices);
    cli_progress(cli, (size_t)steps, 0, things);
}

RelaxProgress steps_progress(Cli *cli) {
    return (RelaxProgress){show_steps, cli};
}
