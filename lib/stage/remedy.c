#include "stage/stages.h"

static const char *const REMEDIES[ERROR_KIND_COUNT] = {
    [ERROR_DAMAGED_MESH] = "repair it with sh-mesh",
    [ERROR_COARSE_MESH] = "let sh-confmap refine the mesh",
    [ERROR_EDGE_TOO_SHORT] = "raise --edge",
    [ERROR_BAD_MAP] = "run sh-confmap again",
    [ERROR_INSIDE_OUT] = "mirror a shape with sh-cat --mirror, or run sh-confmap again",
    [ERROR_OFF_CENTER] = "run sh-center first",
    [ERROR_DEGREE_TOO_HIGH] = "lower -L",
    [ERROR_DEGREE_TOO_LOW] = "run sh-coef with a larger -L",
    [ERROR_NEEDS_RADIAL] = "use --model radial",
    [ERROR_WEAK_FRAME] = "prefer --set complete",
    [ERROR_SYMMETRIC] = "use --set maxfilter or sh-orbitdist",
    [ERROR_OVERFLOW] = "use --scale or --precision",
    [ERROR_OUTSIDE_CHART] = "use --metric gauged or orbit",
    [ERROR_SEVERAL_DATASETS] = "choose one with --dataset",
};

const char *error_with_remedy(Error *err) {
    if (REMEDIES[err->kind])
        error_set(err, ERROR_OTHER, "%s; %s", err->message, REMEDIES[err->kind]);
    return err->message;
}
