#include "cli/loop.h"
#include "mesh/preflight.h"
#include "sphere/conformal.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/tidy.h"

typedef struct {
    double edge;
    bool no_refine;
} Settings;

// A reader has tidied a mesh from a file, but one from a stream may come from anywhere.
static bool get_checked_mesh(Record *record, Mesh *mesh, Error *err) {
    if (!record_get_mesh(record, mesh, err))
        return false;
    if (mesh_preflight(mesh, err))
        return true;
    return !is_out_of_memory(err) && record_tidy_mesh(record, err) &&
           record_get_mesh(record, mesh, err) && mesh_preflight(mesh, err);
}

static bool map_shape(Record *record, const void *context, Error *err) {
    const Settings *settings = context;
    Mesh mesh;
    SphereMap map;
    if (!get_checked_mesh(record, &mesh, err))
        return false;
    if (!(settings->no_refine
              ? conformal_map(&map, &mesh, (Uniformizing){0}, &record->pool, err)
              : conformal_map_refined(&map, &mesh, settings->edge, &record->pool, err)))
        return false;
    if (map.mesh.vertex_count != mesh.vertex_count)
        record_replace_mesh(record, &map.mesh);
    record_set_map(record, &map);
    record_set_map_kind(record, MAP_CONFORMAL);
    return true;
}

int main(int argc, char **argv) {
    Settings settings = {.edge = DEFAULT_EDGE};
    const Option options[] = {
        {"edge", .argument = "X", .real = &settings.edge, .min = 0.003, .max = 2,
         .help = "longest edge on the sphere; the error goes as its square [0.1]"},
        {"no-refine", .flag = &settings.no_refine, .help = "map the mesh as it is"},
        {0},
    };
    const Command command = {
        .name = "sh-confmap",
        .summary = "Map each closed genus-0 mesh conformally to the sphere.",
        .example = "sh-confmap m.off | sh-center | sh-coef | sh-invariants",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, map_shape, &settings);
}
